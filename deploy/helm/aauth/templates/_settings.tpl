{{/* The operator's settings for a party, with each key in its dashed spelling. */}}
{{- define "aauth.given" -}}
{{- $given := dict -}}
{{- range $settings := list .Values.settings .party.settings -}}
  {{- range $key, $value := $settings -}}
    {{- $_ := set $given (replace "_" "-" $key) $value -}}
  {{- end -}}
{{- end -}}
{{- toYaml $given -}}
{{- end -}}

{{/* The trust lists by which the parties of one release deal with each other. */}}
{{- define "aauth.trust" -}}
{{- $lists := dict -}}
{{- $trusted := dict
  "personserver" (dict "agent-providers" .Values.agentprovider "access-servers" .Values.accessserver)
  "accessserver" (dict "person-servers" .Values.personserver) -}}
{{- range $key, $other := get $trusted .name | default dict -}}
  {{- if $other.enabled -}}
    {{- $_ := set $lists $key (list (print "https://" $other.host)) -}}
  {{- end -}}
{{- end -}}
{{- if and (eq .name "accessserver") .Values.gateway.enabled -}}
  {{- range .Values.gateway.settings.resources -}}
    {{- if eq (.access_server | default "") (print "https://" $.party.host) -}}
      {{- $_ := set $lists "resources" (append ($lists.resources | default list) .issuer) -}}
    {{- end -}}
  {{- end -}}
{{- end -}}
{{- toYaml $lists -}}
{{- end -}}

{{/* A party's --config file. */}}
{{- define "aauth.config" -}}
{{- $config := include "aauth.trust" . | fromYaml -}}
{{- $given := include "aauth.given" . | fromYaml -}}
{{- if ne .name "gateway" -}}
  {{- $_ := set $config "issuer" (print "https://" .party.host) -}}
{{- end -}}
{{- range concat (list "database-url" "secret") (.party.secretSettings | default list) -}}
  {{- $_ := set $config (print . "-file") (print "/etc/aauth/secrets/" .) -}}
{{- end -}}
{{- if .Values.caRoots.configMap -}}
  {{- $_ := set $config "ca-roots" (list (print "/etc/aauth/ca/" .Values.caRoots.key)) -}}
{{- end -}}
{{- if eq ($given.policy | default "") "cedar" -}}
  {{- $_ := set $config "cedar-policies" "/etc/aauth/config" -}}
{{- end -}}
{{- range $key, $value := $given -}}
  {{- if kindIs "invalid" $value -}}
    {{- $_ := unset $config $key -}}
  {{- else -}}
    {{- $_ := set $config $key $value -}}
  {{- end -}}
{{- end -}}
{{- toYaml $config -}}
{{- end -}}

{{/* A digest of the settings that a running party does not take, so that only those replace its pods. */}}
{{- define "aauth.restartDigest" -}}
{{- $config := include "aauth.config" . | fromYaml -}}
{{- $reloaded := dict
  "agentprovider" (list "person-servers")
  "personserver" (list "agent-providers" "access-servers" "access-server-for" "scope-roles")
  "accessserver" (list "person-servers" "resources" "agent-providers" "keycloak-resources")
  "gateway" (list "resources") -}}
{{- /* These lists admit anyone when empty, and a running party refuses to empty them. */ -}}
{{- $open := get (dict "agentprovider" "person-servers" "accessserver" "agent-providers") .name -}}
{{- $admitsAnyone := empty (get $config $open) -}}
{{- range append (get $reloaded .name) "log-level" -}}
  {{- $_ := unset $config . -}}
{{- end -}}
{{- list $config $admitsAnyone | toJson | sha256sum -}}
{{- end -}}
