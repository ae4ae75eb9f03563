package gate

import (
	"net/http"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	discoveryPath = protocolPrefix + "/openapi.json"

	eventCallApproved audit.Event = "call.approved"
)

// routesAPI declares the operations that the routes are, if any is one.
func (s *site) routesAPI() []resource.API {
	operations := s.cfg.Definitions()
	if len(operations) == 0 {
		return nil
	}
	return []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: discoveryPath, Operations: operations}}
}

func (s *site) serveDiscovery(w http.ResponseWriter) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "max-age=60")
	_, _ = w.Write(s.cfg.Discovery) // the caller has gone
}

// recordApproved comes before the call is sent, so that none runs unrecorded. The
// arguments are in the issuer's record, under the same r3_s256.
func (s *site) recordApproved(r *http.Request, c *resource.Caller) error {
	return audit.Write(r.Context(), s.db, audit.Record{
		Event: eventCallApproved, Actor: c.Issuer.String(), Person: c.UserKey, Resource: s.cfg.Issuer.String(),
		Detail: map[string]string{
			"operation": c.Operation.Name, "method": r.Method, "path": r.URL.EscapedPath(),
			"r3_s256": c.Approval.S256, "jti": c.Token.Auth.ID, "agent_jkt": c.Thumbprint,
		},
	})
}
