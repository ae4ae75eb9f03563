{{/* What is wrong with one party's values, a line for each fault. */}}
{{- define "aauth.partyFaults" -}}
{{- $name := .name -}}
{{- $hostPattern := "^([a-z0-9]([-a-z0-9]*[a-z0-9])?\\.)+[a-z]([-a-z0-9]*[a-z0-9])?$" -}}
{{- if not (regexMatch "^[a-z][-a-z0-9]{0,62}$" .fullname) }}
{{ .fullname }} cannot name a Service: choose a release name of at most 49 letters, digits and dashes, which starts with a letter
{{- end }}
{{- if not .party.existingSecret }}
{{ $name }}.existingSecret is required: name a Secret with the keys database-url and secret
{{- else if eq .party.existingSecret .party.migration.existingSecret }}
{{ $name }}.migration.existingSecret must be another Secret, or the server could read the owner's password
{{- end }}
{{- if and .party.migration.args (not .party.migration.existingSecret) }}
{{ $name }}.migration.args needs {{ $name }}.migration.existingSecret
{{- end }}
{{- if eq $name "gateway" }}
  {{- if .party.host }}
gateway.host is not used: the hosts are the issuers in gateway.settings.resources
  {{- end }}
  {{- range $i, $resource := .party.settings.resources }}
    {{- $issuer := $resource.issuer | default "" }}
    {{- if not (and (hasPrefix "https://" $issuer) (regexMatch $hostPattern (trimPrefix "https://" $issuer))) }}
gateway.settings.resources[{{ $i }}].issuer must be https:// and a host in lower case, with no port or path
    {{- end }}
  {{- else }}
gateway.settings.resources is required: list the APIs to protect
  {{- end }}
{{- else if not (regexMatch $hostPattern .party.host) }}
{{ $name }}.host is required: give a DNS name in lower case, such as id.example.com, with no scheme, port or path
{{- end }}
{{- $given := include "aauth.given" . | fromYaml }}
{{- range $key, $_ := $given }}
  {{- $setting := trimSuffix "-file" $key }}
  {{- if has $setting (list "database-url" "secret") }}
{{ $name }}: {{ $key }} cannot be in settings: make {{ $setting }} a key of existingSecret
  {{- else if eq $setting "migration-database-url" }}
{{ $name }}: {{ $key }} cannot be in settings: make {{ $setting }} a key of migration.existingSecret
  {{- else if regexMatch "(-secrets?|-token|^database-direct-url)$" $key }}
{{ $name }}: {{ $key }} cannot be in settings: make it a key of existingSecret, and list it in secretSettings
  {{- else if has $key (list "config" "issuer" "listen" "metrics-listen" "shutdown-delay") }}
{{ $name }}: {{ $key }} cannot be in settings: the chart sets it
  {{- else if or (has $key (list "dev" "tls-cert" "tls-key")) (hasSuffix "-listen" $key) }}
{{ $name }}: {{ $key }} cannot be in settings: the chart does not support it
  {{- end }}
{{- end }}
{{- if hasKey .party.files "config.yaml" }}
{{ $name }}.files cannot have config.yaml, which the chart writes from settings
{{- end }}
{{- if and (eq ($given.policy | default "") "cedar") (not (regexMatch "(?im)\\.cedar$" (keys .party.files | join "\n"))) }}
{{ $name }}.files needs a file named *.cedar, since the policy is cedar
{{- end }}
{{- range $label, $_ := include "aauth.selector" . | fromYaml }}
  {{- if hasKey ($.party.podLabels | default dict) $label }}
{{ $name }}.podLabels cannot have {{ $label }}, by which the chart finds its pods
  {{- end }}
{{- end }}
{{- end -}}

{{/* What a party may share with no other, a line for each. */}}
{{- define "aauth.exclusive" -}}
{{- range include "aauth.hosts" . | fromJsonArray | compact }}
the host {{ . }}
{{- end }}
{{- range list .party.existingSecret .party.migration.existingSecret | compact | uniq }}
the Secret {{ . }}
{{- end }}
{{- end -}}

{{/* Stops the rendering with every fault in the values. */}}
{{- define "aauth.check" -}}
{{- $faults := include "aauth.each" (list . "aauth.partyFaults") | splitList "\n" | compact -}}
{{- $seen := dict -}}
{{- range include "aauth.each" (list . "aauth.exclusive") | splitList "\n" | compact -}}
  {{- if hasKey $seen . -}}
    {{- $faults = append $faults (print . " is used twice: each party and resource needs its own") -}}
  {{- end -}}
  {{- $_ := set $seen . true -}}
{{- end -}}
{{- with .Values -}}
  {{- if not (or .agentprovider.enabled .personserver.enabled .accessserver.enabled .gateway.enabled) -}}
    {{- $faults = append $faults "no party is enabled: set enabled to true for agentprovider, personserver, accessserver or gateway" -}}
  {{- end -}}
  {{- if not (and .image.prefix .image.tag) -}}
    {{- $faults = append $faults "image.prefix and image.tag are required: push what `make images` builds, and say where" -}}
  {{- end -}}
  {{- if .networkPolicy.enabled -}}
    {{- range $key, $what := dict "proxy" "the Ingress controller" "postgres" "Postgres" "dns" "the cluster's DNS" -}}
      {{- if not (get $.Values.networkPolicy $key) -}}
        {{- $faults = append $faults (printf "networkPolicy.%s is required: say where %s is, or set networkPolicy.enabled to false" $key $what) -}}
      {{- end -}}
    {{- end -}}
  {{- end -}}
{{- end -}}
{{- if $faults -}}
  {{- fail (print "\n- " (join "\n- " $faults)) -}}
{{- end -}}
{{- end -}}
