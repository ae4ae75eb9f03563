# Any flag may be a key here: see docs/configuration.md. A change to a list of
# trusted servers is taken at once, and most others need a restart.
issuer: https://agents.{{.Domain}}
person-servers: [https://ps.{{.Domain}}]

{{template "shared" .}}
