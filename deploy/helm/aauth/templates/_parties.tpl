{{/*
aauth.each renders a template once for each enabled party. It takes (list ROOT TEMPLATE).
The template gets the chart's Values, Release and Chart, with the party's name, its values
as party, and the name of its objects as fullname.
*/}}
{{- define "aauth.each" -}}
{{- $root := first . -}}
{{- $template := last . -}}
{{- range $name := list "agentprovider" "personserver" "accessserver" "gateway" -}}
{{- $party := get $root.Values $name -}}
{{- if $party.enabled -}}
{{- $fullname := printf "%s-%s" $root.Release.Name $name -}}
{{- include $template (dict "Values" $root.Values "Release" $root.Release "Chart" $root.Chart "name" $name "party" $party "fullname" $fullname) -}}
{{- end -}}
{{- end -}}
{{- end -}}

{{- define "aauth.selector" -}}
app.kubernetes.io/name: {{ .name }}
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "aauth.metadata" -}}
name: {{ .fullname }}
namespace: {{ .Release.Namespace | quote }}
labels:
  {{- include "aauth.selector" . | nindent 2 }}
  app.kubernetes.io/part-of: aauth
  app.kubernetes.io/managed-by: {{ .Release.Service }}
  helm.sh/chart: {{ printf "%s-%s" .Chart.Name .Chart.Version | replace "+" "_" }}
{{- end -}}

{{/* The hosts at which a party answers, as a JSON list. */}}
{{- define "aauth.hosts" -}}
{{- $hosts := list -}}
{{- if eq .name "gateway" -}}
  {{- range .party.settings.resources -}}
    {{- $hosts = append $hosts (.issuer | default "" | trimPrefix "https://") -}}
  {{- end -}}
{{- else -}}
  {{- $hosts = list .party.host -}}
{{- end -}}
{{- toJson $hosts -}}
{{- end -}}
