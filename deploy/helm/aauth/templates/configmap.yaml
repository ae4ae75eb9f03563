{{- include "aauth.each" (list . "aauth.configMap") }}

{{- define "aauth.configMap" }}
---
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
data:
  config.yaml: |
    {{- include "aauth.config" . | nindent 4 }}
  {{- range $name, $text := .party.files }}
  {{ quote $name }}: {{ toJson $text }}
  {{- end }}
{{- end }}
