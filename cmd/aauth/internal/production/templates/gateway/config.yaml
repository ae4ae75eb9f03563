# See docs/gateway-file.md. A change under "resources" is taken at once.
resources:
  - issuer: https://mcp.{{.Domain}}
    person_servers: [https://ps.{{.Domain}}]
    access_server: https://as.{{.Domain}}
{{- if .Upstream}}
    name: Tools at {{.Domain}}
{{- else}}
    # A SAMPLE, which forgets its notes when it stops. docs/deploy.md says how to replace it.
    name: Sample notes
{{- end}}
    upstream:
      url: "{{.UpstreamOrigin}}"
      headers:
        Authorization: {prefix: "Bearer ", file: /run/secrets/upstream/token}
    mcp:
      path: "{{.MCPPath}}"
      tools:
        "*": {}
{{- if .Upstream}}
        # To have each call of a tool approved:
        # delete_file: {approve: each-call}
{{- else}}
        delete_note: {approve: each-call}
{{- end}}
      # Resources and prompts are hidden until a rule here exposes them.

{{template "shared" .}}
