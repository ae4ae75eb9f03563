# Any flag may be a key here: see docs/configuration.md. A change to a list of
# trusted servers is taken at once, and most others need a restart.
issuer: https://as.{{.Domain}}
person-servers: [https://ps.{{.Domain}}]
resources: [https://mcp.{{.Domain}}]

policy: cedar
cedar-policies: policies
# People approve at their Person Server. Here they only sign in, unless a rule has @consent.
no-consent: true

{{template "shared" .}}
