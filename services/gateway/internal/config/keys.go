package config

import "aauth.example/stack/internal/server/yamlfile"

// These types are the file as it is written. deploy/gateway/gateway.schema.json
// and docs/gateway-file.md have the same keys.

type (
	at[T any] = yamlfile.At[T]
	words     = at[[]at[string]]
)

// Section is the file's key for the resources. Its other keys are flags.
const Section = "resources"

type resourceKeys struct {
	Issuer               at[string]                       `key:"issuer"`
	Name                 string                           `key:"name"`
	Description          string                           `key:"description"`
	PersonServers        words                            `key:"person_servers"`
	TrustAnyPersonServer at[bool]                         `key:"trust_any_person_server"`
	AccessServer         at[string]                       `key:"access_server"`
	AgentProviders       words                            `key:"agent_providers"`
	Upstream             upstreamKeys                     `key:"upstream"`
	Scopes               at[map[string]at[string]]        `key:"scopes"`
	Routes               at[[]at[routeKeys]]              `key:"routes"`
	MCP                  at[mcpKeys]                      `key:"mcp"`
	OpenAPI              at[string]                       `key:"openapi"`
	Operations           at[map[string]at[operationKeys]] `key:"operations"`
}

type upstreamKeys struct {
	URL            at[string]                `key:"url"`
	Headers        map[string]at[secretKeys] `key:"headers" secret:"true"`
	OAuth          at[oauthKeys]             `key:"oauth"`
	Timeout        at[string]                `key:"timeout"`
	H2C            at[bool]                  `key:"h2c"`
	CARoots        at[fileNames]             `key:"ca_roots"`
	MaxConnections at[int]                   `key:"max_connections"`
}

type fileNames []at[string]

func (f *fileNames) FromScalar(name at[string]) { *f = fileNames{name} }

type secretKeys struct {
	Prefix string     `key:"prefix"`
	Value  at[string] `key:"value"`
	File   at[string] `key:"file"`
	Env    at[string] `key:"env"`
}

func (s *secretKeys) FromScalar(value at[string]) { s.Value = value }

type oauthKeys struct {
	Issuer                at[string]     `key:"issuer"`
	AuthorizationEndpoint at[string]     `key:"authorization_endpoint"`
	TokenEndpoint         at[string]     `key:"token_endpoint"`
	RevocationEndpoint    at[string]     `key:"revocation_endpoint"`
	ClientID              at[string]     `key:"client_id"`
	ClientSecret          at[secretKeys] `key:"client_secret" secret:"true"`
	Scopes                words          `key:"scopes"`
}

type routeKeys struct {
	Match     at[string] `key:"match"`
	Operation at[string] `key:"operation"`
	ruleSet
}

// operationKeys are the rule for operations of an OpenAPI description.
type operationKeys struct {
	Hide bool `key:"hide"`
	ruleSet
}

type ruleSet struct {
	Public              bool `key:"public"`
	AllowEncodedSlashes bool `key:"allow_encoded_slashes"`

	Scopes     words                `key:"scopes"`
	Roles      words                `key:"roles"`
	Groups     words                `key:"groups"`
	RolesFrom  at[map[string]words] `key:"roles_from"`
	GroupsFrom at[map[string]words] `key:"groups_from"`
	Person     bool                 `key:"person"`
	Agent      bool                 `key:"agent"`
	Level      at[string]           `key:"level"`
	Schemes    words                `key:"schemes"`
	ThreeParty bool                 `key:"three_party"`

	Covers     words      `key:"covers"`
	SignedBody bool       `key:"signed_body"`
	NoReplay   at[string] `key:"no_replay"`
	Deferred   bool       `key:"deferred"`

	InsecureSkipAudience           bool `key:"insecure_skip_audience"`
	InsecureSkipIssuerVerification bool `key:"insecure_skip_issuer_verification"`

	Approve     at[string] `key:"approve"`
	Description at[string] `key:"description"`
	ReadOnly    at[bool]   `key:"read_only"`
}

type mcpKeys struct {
	Path      at[string]                     `key:"path"`
	Handshake at[string]                     `key:"handshake"`
	Tools     at[map[string]at[toolKeys]]    `key:"tools"`
	Resources at[map[string]at[mcpItemKeys]] `key:"resources"`
	Prompts   at[map[string]at[mcpItemKeys]] `key:"prompts"`
}

// mcpItemKeys are the rule for one of an MCP server's resources or prompts.
type mcpItemKeys struct {
	Hide       bool                 `key:"hide"`
	Scopes     words                `key:"scopes"`
	Roles      words                `key:"roles"`
	Groups     words                `key:"groups"`
	RolesFrom  at[map[string]words] `key:"roles_from"`
	GroupsFrom at[map[string]words] `key:"groups_from"`
	ThreeParty bool                 `key:"three_party"`
}

func (k *mcpItemKeys) rules() ruleSet {
	return ruleSet{Scopes: k.Scopes, Roles: k.Roles, Groups: k.Groups, RolesFrom: k.RolesFrom, GroupsFrom: k.GroupsFrom, ThreeParty: k.ThreeParty}
}

type toolKeys struct {
	mcpItemKeys
	Approve  at[string] `key:"approve"`
	ReadOnly at[bool]   `key:"read_only"`
}
