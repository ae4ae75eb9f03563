{{- include "aauth.each" (list . "aauth.service") }}

{{- define "aauth.service" }}
---
apiVersion: v1
kind: Service
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
spec:
  selector:
    {{- include "aauth.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 80, targetPort: http}
    - {name: metrics, port: 9090, targetPort: metrics}
{{- end }}
