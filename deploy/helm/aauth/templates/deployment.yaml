{{- include "aauth.each" (list . "aauth.deployment") }}

{{- define "aauth.deployment" }}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "aauth.metadata" . | nindent 2 }}
spec:
  replicas: {{ int .party.replicas }}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels:
      {{- include "aauth.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "aauth.selector" . | nindent 8 }}
        {{- with .party.podLabels }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
      annotations:
        checksum/settings: {{ include "aauth.restartDigest" . | quote }}
        {{- with .party.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      {{- /* After the delay, a server gives its requests 25 seconds to finish. */}}
      terminationGracePeriodSeconds: {{ add .Values.shutdownDelaySeconds 30 }}
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
        {{- range $key, $id := .Values.podSecurityContext }}
        {{- if $id }}
        {{ $key }}: {{ int64 $id }}
        {{- end }}
        {{- end }}
      {{- with .Values.image.pullSecrets }}
      imagePullSecrets:
        {{- range . }}
        - name: {{ quote . }}
        {{- end }}
      {{- end }}
      topologySpreadConstraints:
        {{- range list "kubernetes.io/hostname" "topology.kubernetes.io/zone" }}
        - topologyKey: {{ . }}
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              {{- include "aauth.selector" $ | nindent 14 }}
        {{- end }}
      {{- range $key, $value := pick .party "nodeSelector" "tolerations" "affinity" }}
      {{- if $value }}
      {{ $key }}:
        {{- toYaml $value | nindent 8 }}
      {{- end }}
      {{- end }}
      {{- if .party.migration.existingSecret }}
      initContainers:
        - name: migrate
          args:
            - migrate
            - --migration-database-url-file=/etc/aauth/migration/migration-database-url
            {{- range .party.migration.args }}
            - {{ quote . }}
            {{- end }}
          {{- include "aauth.container" . | nindent 10 }}
            - {name: migration, mountPath: /etc/aauth/migration, readOnly: true}
      {{- end }}
      containers:
        - name: {{ .name }}
          args:
            - serve
            - --listen=:8080
            - --metrics-listen=:9090
            - --shutdown-delay={{ int .Values.shutdownDelaySeconds }}s
          ports:
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9090}
          {{- /* A server answers nothing until it has migrated its database. */}}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 300
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          {{- include "aauth.container" . | nindent 10 }}
      volumes:
        - name: config
          configMap: {name: {{ .fullname }}}
        - name: secrets
          secret: {secretName: {{ quote .party.existingSecret }}, defaultMode: 288} # 0440
        {{- with .party.migration.existingSecret }}
        - name: migration
          secret: {secretName: {{ quote . }}, defaultMode: 288}
        {{- end }}
        {{- with .Values.caRoots.configMap }}
        - name: ca
          configMap: {name: {{ quote . }}}
        {{- end }}
{{- end }}

{{- /*
What the server and the init container share. It ends in the list of mounts, so that a caller can add one.
The file is named by a variable, which the commands run by `kubectl exec` then have too.
*/}}
{{- define "aauth.container" -}}
image: {{ printf "%s/%s:%s" .Values.image.prefix .name .Values.image.tag | quote }}
imagePullPolicy: {{ .Values.image.pullPolicy }}
securityContext:
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: {drop: [ALL]}
{{- with .party.resources }}
resources:
  {{- toYaml . | nindent 2 }}
{{- end }}
env:
  - name: AAUTH_{{ get (dict "agentprovider" "AP" "personserver" "PS" "accessserver" "AS" "gateway" "GATEWAY") .name }}_CONFIG
    value: /etc/aauth/config/config.yaml
  {{- with .party.env }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
volumeMounts:
  - {name: config, mountPath: /etc/aauth/config, readOnly: true}
  - {name: secrets, mountPath: /etc/aauth/secrets, readOnly: true}
  {{- if .Values.caRoots.configMap }}
  - {name: ca, mountPath: /etc/aauth/ca, readOnly: true}
  {{- end }}
{{- end }}
