{{- if .Values.ingress.enabled }}
{{- include "aauth.each" (list . "aauth.ingress") }}
{{- end }}

{{- define "aauth.ingress" }}
{{- $hosts := include "aauth.hosts" . | fromJsonArray }}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
  {{- with .Values.ingress.annotations }}
  annotations:
    {{- toYaml . | nindent 4 }}
  {{- end }}
spec:
  {{- with .Values.ingress.className }}
  ingressClassName: {{ quote . }}
  {{- end }}
  tls:
    - hosts: {{ toJson $hosts }}
      secretName: {{ .party.tlsSecret | default (print .fullname "-tls") | quote }}
  rules:
    {{- range $hosts }}
    - host: {{ quote . }}
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: {{ $.fullname }}
                port: {name: http}
    {{- end }}
{{- end }}
