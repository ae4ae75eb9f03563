// A change here is taken within seconds. docs/cedar.md says what a rule can see.
// What no rule permits is denied.

// `make production-invite` gives each person this role.
@id("members")
permit (principal in Role::"member", action, resource == Resource::"https://mcp.{{.Domain}}");
