{{- if .Values.serviceMonitor.enabled }}
{{- include "aauth.each" (list . "aauth.serviceMonitor") }}
{{- end }}

{{- define "aauth.serviceMonitor" }}
---
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  {{- $metadata := include "aauth.metadata" . | fromYaml }}
  {{- merge $metadata (dict "labels" .Values.serviceMonitor.labels) | toYaml | nindent 2 }}
spec:
  selector:
    matchLabels:
      {{- include "aauth.selector" . | nindent 6 }}
  endpoints:
    - port: metrics
{{- end }}
