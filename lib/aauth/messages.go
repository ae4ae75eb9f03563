package aauth

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"aauth.example/stack/lib/aauth/internal/rules"
)

const (
	// MaxTextLength bounds a justification, a question, an answer or any other
	// Markdown that an agent sends, in bytes.
	MaxTextLength = 16 << 10

	maxDeviceLength = 64
	maxHintLength   = 320
)

// Hints are what an agent may tell its Person Server along with a token
// request (draft 11, Auth Token Request). They are the agent's own word.
type Hints struct {
	Justification string       `json:"justification,omitempty"` // Markdown
	LoginHint     string       `json:"login_hint,omitempty"`
	Tenant        string       `json:"tenant,omitempty"`
	DomainHint    string       `json:"domain_hint,omitempty"`
	Prompt        string       `json:"prompt,omitempty"`
	Platform      string       `json:"platform,omitempty"`
	Device        string       `json:"device,omitempty"`
	Capabilities  []Capability `json:"capabilities,omitzero"`
}

// Validate checks the hints. The error is [ErrInvalidRequest].
func (h Hints) Validate() error {
	prompts := strings.Fields(h.Prompt)
	switch {
	case len(h.Justification) > MaxTextLength:
		return ErrInvalidRequest.Withf("justification is longer than %d bytes", MaxTextLength)
	case max(len(h.LoginHint), len(h.Tenant), len(h.DomainHint)) > maxHintLength:
		return ErrInvalidRequest.Withf("login_hint, tenant and domain_hint may each have %d bytes", maxHintLength)
	case utf8.RuneCountInString(h.Device) > maxDeviceLength || strings.ContainsFunc(h.Device, func(r rune) bool { return !unicode.IsGraphic(r) }):
		return ErrInvalidRequest.Withf("device must be at most %d printable characters", maxDeviceLength)
	case !slices.Contains([]string{"", "web", "mobile", "desktop", "workload", "self-hosted"}, h.Platform):
		return ErrInvalidRequest.Withf("platform must be web, mobile, desktop, workload or self-hosted")
	case !(Scopes{"none", "login", "consent", "select_account"}).Has(prompts...):
		return ErrInvalidRequest.Withf("prompt may hold none, login, consent and select_account")
	case h.Prompts("none") && len(prompts) > 1:
		return ErrInvalidRequest.Withf("prompt=none cannot be combined with another value")
	}
	return nil
}

// Prompts reports whether the prompt parameter holds value.
func (h Hints) Prompts(value string) bool { return slices.Contains(strings.Fields(h.Prompt), value) }

// Can reports whether the agent can handle c. In a draft whose token requests
// declare no capabilities, an agent that is silent is taken to handle them all.
func (h Hints) Can(d Draft, c Capability) bool {
	return slices.Contains(h.Capabilities, c) || h.Capabilities == nil && !rules.For(d).Capabilities
}

// A PersonTokenRequest is the body of a POST to a Person Server's
// person_token_endpoint.
type PersonTokenRequest struct {
	Resource      ServerID `json:"resource"`
	Mission       string   `json:"mission_s256,omitempty"`
	SubagentToken string   `json:"subagent_token,omitempty"`
	UpstreamToken string   `json:"upstream_token,omitempty"`
	Hints
}

// An AuthTokenRequest is the body of a POST to an auth_token_endpoint: from an
// agent to its Person Server, with hints, or from that server to an Access
// Server, with the agent's token.
type AuthTokenRequest struct {
	ResourceToken  string `json:"resource_token"`
	PresentedToken string `json:"presented_token,omitempty"`
	AgentToken     string `json:"agent_token,omitempty"`
	SubagentToken  string `json:"subagent_token,omitempty"`
	UpstreamToken  string `json:"upstream_token,omitempty"`
	Hints
}

// An AuthorizationRequest is the body of a POST to a resource's
// authorization_endpoint.
type AuthorizationRequest struct {
	Scope   string `json:"scope,omitempty"`
	Account string `json:"account,omitempty"`
	// Operations are asked for beside the scopes, or in their place.
	Operations *Operations `json:"r3_operations,omitempty"`
}

// A TokenResponse delivers one token, in the member named for its type.
type TokenResponse struct {
	AgentToken    string `json:"agent_token,omitempty"`
	PersonToken   string `json:"person_token,omitempty"`
	ResourceToken string `json:"resource_token,omitempty"`
	AuthToken     string `json:"auth_token,omitempty"`
	ExpiresIn     int64  `json:"expires_in,omitempty"` // seconds
}

// A ReplyAction says how a [Reply] answers a clarification.
type ReplyAction string

// The actions of draft 11, Agent Response to Clarification.
const (
	ActionClarificationResponse ReplyAction = "clarification_response"
	ActionUpdatedRequest        ReplyAction = "updated_request"
)

// A Reply is the body of a POST to a pending URL that asked for clarification:
// an answer, or a changed request.
type Reply struct {
	Action         ReplyAction `json:"action,omitempty"`
	Answer         string      `json:"clarification_response,omitempty"` // Markdown
	ResourceToken  string      `json:"resource_token,omitempty"`
	PresentedToken string      `json:"presented_token,omitempty"`
	Justification  string      `json:"justification,omitempty"` // Markdown
}

// Validate checks the reply by the rules of draft d, and fills in the action
// where that draft sends none. The error is [ErrInvalidRequest].
func (r *Reply) Validate(d Draft) error {
	if r.Action == "" && !rules.For(d).Actions {
		if r.Action = ActionClarificationResponse; r.ResourceToken != "" {
			r.Action = ActionUpdatedRequest
		}
	}
	switch {
	case r.Action != ActionClarificationResponse && r.Action != ActionUpdatedRequest:
		return ErrInvalidRequest.Withf("action must be clarification_response or updated_request")
	case r.Action == ActionClarificationResponse && strings.TrimSpace(r.Answer) == "":
		return ErrInvalidRequest.Withf("clarification_response is missing")
	case r.Action == ActionUpdatedRequest && r.ResourceToken == "":
		return ErrInvalidRequest.Withf("resource_token is missing")
	case max(len(r.Answer), len(r.Justification)) > MaxTextLength:
		return ErrInvalidRequest.Withf("the text is longer than %d bytes", MaxTextLength)
	}
	return nil
}
