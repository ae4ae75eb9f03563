# Any flag may be a key here: see docs/configuration.md. A change to a list of
# trusted servers is taken at once, and most others need a restart.
issuer: https://ps.{{.Domain}}
agent-providers: [https://agents.{{.Domain}}]
access-servers: [https://as.{{.Domain}}]

{{template "shared" .}}
