{{- include "aauth.check" . -}}
