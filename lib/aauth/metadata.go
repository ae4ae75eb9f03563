package aauth

// A Party is one of the four kinds of server. Its value is the name of its
// metadata document under /.well-known/, which tokens carry as dwk.
type Party string

// The four kinds of server.
const (
	AgentProvider Party = "aauth-agent.json"
	PersonServer  Party = "aauth-person.json"
	AccessServer  Party = "aauth-access.json"
	Resource      Party = "aauth-resource.json"
)

// Name returns what the party is called in a sentence.
func (p Party) Name() string {
	switch p {
	case AgentProvider:
		return "agent provider"
	case PersonServer:
		return "Person Server"
	case AccessServer:
		return "Access Server"
	case Resource:
		return "resource"
	}
	return "signer"
}

// An AccessMode is the flow that a resource tells agents to expect.
type AccessMode string

// The access modes of draft 11, Resource Metadata.
const (
	AccessAgentToken   AccessMode = "agent-token"
	AccessPersonToken  AccessMode = "person-token"
	AccessSessionToken AccessMode = "session-token"
	AccessAuthToken    AccessMode = "auth-token"
	// AccessPerCall is R3's: each call needs a token of its own.
	AccessPerCall AccessMode = "per-call"
)

// Metadata is any party's well-known document (draft 11, Metadata Documents).
// Its text is the publisher's, and its descriptions are Markdown.
type Metadata struct {
	Issuer              string   `json:"issuer"`
	JWKSURI             string   `json:"jwks_uri,omitempty"`
	AcceptSignatureAlgs []string `json:"accept_signature_algs,omitempty"`
	Name                string   `json:"name,omitempty"`
	Description         string   `json:"description,omitempty"`
	LogoURI             string   `json:"logo_uri,omitempty"`
	LogoDarkURI         string   `json:"logo_dark_uri,omitempty"`
	DocumentationURI    string   `json:"documentation_uri,omitempty"`
	TermsURI            string   `json:"tos_uri,omitempty"`
	PolicyURI           string   `json:"policy_uri,omitempty"`
	RevocationEndpoint  string   `json:"revocation_endpoint,omitempty"`

	// An agent provider's members. The drafts leave enrolment to each
	// provider, so the last three are ours.
	CallbackEndpoint         string `json:"callback_endpoint,omitempty"`
	LocalhostCallbackAllowed bool   `json:"localhost_callback_allowed,omitempty"`
	EnrolEndpoint            string `json:"enrol_endpoint,omitempty"`
	RefreshEndpoint          string `json:"refresh_endpoint,omitempty"`
	SubagentEndpoint         string `json:"subagent_endpoint,omitempty"`

	// A Person Server's members. An Access Server has only the first, which
	// the discovery package also reads and writes under its draft 01 name.
	AuthTokenEndpoint   string   `json:"auth_token_endpoint,omitempty"`
	PersonTokenEndpoint string   `json:"person_token_endpoint,omitempty"`
	MissionEndpoint     string   `json:"mission_endpoint,omitempty"`
	PermissionEndpoint  string   `json:"permission_endpoint,omitempty"`
	AuditEndpoint       string   `json:"audit_endpoint,omitempty"`
	InteractionEndpoint string   `json:"interaction_endpoint,omitempty"`
	ScopesSupported     []string `json:"scopes_supported,omitempty"`
	ClaimsSupported     []string `json:"claims_supported,omitempty"`

	// A resource's members.
	AccessMode                    AccessMode        `json:"access_mode,omitempty"`
	AuthorizationEndpoint         string            `json:"authorization_endpoint,omitempty"`
	ScopeDescriptions             map[string]string `json:"scope_descriptions,omitempty"`
	SignatureWindow               int               `json:"signature_window,omitempty"` // seconds
	AdditionalSignatureComponents []string          `json:"additional_signature_components,omitempty"`
	// Vocabularies says where the resource's operations are listed (R3).
	Vocabularies map[Vocabulary]string `json:"r3_vocabularies,omitempty"`
}
