{{- if .Values.networkPolicy.enabled }}
{{- include "aauth.each" (list . "aauth.networkPolicy") }}
{{- end }}

{{- define "aauth.networkPolicy" }}
{{- $policy := .Values.networkPolicy }}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
spec:
  podSelector:
    matchLabels:
      {{- include "aauth.selector" . | nindent 6 }}
  policyTypes: [Ingress, Egress]
  ingress:
    - from: {{ toJson $policy.proxy }}
      ports: [{port: 8080}]
    {{- with $policy.monitoring }}
    - from: {{ toJson . }}
      ports: [{port: 9090}]
    {{- end }}
  egress:
    - to: {{ toJson $policy.dns }}
      ports: [{port: 53, protocol: UDP}, {port: 53, protocol: TCP}]
    {{- range $peer := list "postgres" "proxy" }}
    - to: {{ get $policy $peer | toJson }}
      ports:
        {{- range get $policy (print $peer "Ports") }}
        - port: {{ int . }}
        {{- end }}
    {{- end }}
    {{- if $policy.publicHTTPS }}
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            except: [10.0.0.0/8, 100.64.0.0/10, 169.254.0.0/16, 172.16.0.0/12, 192.168.0.0/16]
        - ipBlock: {cidr: "2000::/3"}
      ports: [{port: 443}]
    {{- end }}
    {{- with .party.egress }}
    {{- toYaml . | nindent 4 }}
    {{- end }}
{{- end }}
