{{- include "aauth.each" (list . "aauth.disruptionBudget") }}

{{- define "aauth.disruptionBudget" }}
{{- if .party.disruptionBudget.enabled }}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
spec:
  maxUnavailable: {{ toJson .party.disruptionBudget.maxUnavailable }}
  {{- /* While Postgres is away no pod is ready, and that must not hold up a drain. */}}
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      {{- include "aauth.selector" . | nindent 6 }}
{{- end }}
{{- end }}
