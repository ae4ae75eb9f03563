{{- define "aauth.noteHosts" -}}
{{- range include "aauth.hosts" . | fromJsonArray }}
  https://{{ . }} ({{ $.name }})
{{- end }}
{{- end -}}

{{- define "aauth.noteSteps" -}}
{{- $config := include "aauth.config" . | fromYaml -}}
{{- $run := printf "kubectl --namespace %s exec deploy/%s -- /service" .Release.Namespace .fullname -}}
{{- if eq .name "agentprovider" }}
Make an enrolment token for an agent:
  {{ $run }} tokens create
{{- else if not (or (eq .name "gateway") (get $config "oidc-issuer") (eq ($config.policy | default "") "keycloak")) }}
Invite a person to {{ .party.host }}, where they need an account to sign in:
  {{ $run }} users invite NAME
{{- end }}
{{- if not (get $config "trusted-proxies") }}
Warning: {{ .name }} has no trusted-proxies in its settings, so its rate limits count all clients as one.
{{- end }}
{{- if and (eq .name "gateway") .Values.networkPolicy.enabled (not .party.egress) }}
Warning: gateway.egress is empty, so the gateway cannot reach an upstream at a private address.
{{- end }}
{{- if and .Values.serviceMonitor.enabled .Values.networkPolicy.enabled (not .Values.networkPolicy.monitoring) }}
Warning: networkPolicy.monitoring is empty, so Prometheus cannot reach {{ .name }}.
{{- end }}
{{- end -}}
