// Package rules is the one table of what differs between the drafts. Code
// elsewhere asks for a rule by name and never compares draft numbers, so a
// later draft is one more row.
package rules

// Rules is one draft's row.
type Rules struct {
	// ExplicitAlg: every JWK carries a fully specified alg, and Ed25519 is
	// never called EdDSA.
	ExplicitAlg bool
	// Ed25519KeySuffix ends the kid under which a JWKS lists an Ed25519 key
	// for this draft.
	Ed25519KeySuffix string
	// SignedBodies: a request body sent to a protocol endpoint has its digest
	// and type signed.
	SignedBodies bool
	// ClockTolerance: exp and iat get the configured clock skew, and created
	// the configured future skew. Without it exp is exact, and a time further
	// ahead than the signature window is clock_skew.
	ClockTolerance bool
	// PersonTokens: a person token comes before a resource token, which names
	// the person and the token presented. Without it, resource and auth tokens
	// name the agent, auth tokens carry the act chain, and an Access Server
	// learns sub from the claims push.
	PersonTokens bool
	// MixedCaseAgents: an agent's local name may hold capitals.
	MixedCaseAgents bool
	// RevokedByPersonServer: the person's server may revoke an auth token
	// that an Access Server issued.
	RevokedByPersonServer bool
	// Capabilities: an agent declares in its token requests what it can
	// handle, and is assumed to handle nothing else.
	Capabilities bool
	// Missions: the draft's missions are implemented.
	Missions bool
	// Operations: Rich Resource Requests (R3) extend the draft.
	Operations bool
	// Subagents: a parent may ask for tokens on behalf of a sub-agent.
	Subagents bool
	// RevocationExpiry: a revocation says when the token expires.
	RevocationExpiry bool
	// Actions: a POST to a pending URL names its action.
	Actions bool
	// ProblemDetails: error bodies are RFC 9457 documents.
	ProblemDetails bool
	// AcceptHeaders: a 401 lists schemes and algorithms in
	// Accept-Signature-* headers, not inside Signature-Error.
	AcceptHeaders bool
	// UnsignedCode is the signature error for a request with no signature.
	UnsignedCode string
	// ErrorCodes renames the error codes that this draft lacks.
	ErrorCodes map[string]string
}

var draft01 = Rules{
	Ed25519KeySuffix:      ".eddsa",
	ClockTolerance:        true,
	RevokedByPersonServer: true,
	UnsignedCode:          "invalid_request",
	ErrorCodes: map[string]string{
		"user_unreachable":   "interaction_required",
		"unsupported_scheme": "invalid_key",
		"issuer_missing":     "invalid_key",
		"issuer_mismatch":    "invalid_key",
	},
}

var draft11 = Rules{
	ExplicitAlg:      true,
	SignedBodies:     true,
	PersonTokens:     true,
	MixedCaseAgents:  true,
	Capabilities:     true,
	Missions:         true,
	Operations:       true,
	Subagents:        true,
	RevocationExpiry: true,
	Actions:          true,
	ProblemDetails:   true,
	AcceptHeaders:    true,
	UnsignedCode:     "invalid_signature",
}

// For returns a draft's row. A draft that is not known yet, the zero value,
// gets the newest.
func For[Draft ~int](d Draft) *Rules {
	if d == 1 {
		return &draft01
	}
	return &draft11
}
