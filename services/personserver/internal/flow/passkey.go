package flow

import (
	"aauth.example/stack/internal/server/passkey"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// NeedsPasskey reports whether approving a request is among what is required to be
// confirmed. Any yes makes a new agent the person's, whatever it asked for. A
// permission is an agent's own kind of single call.
func NeedsPasskey(required passkey.Requirements, r *pending.Request, snapshot *consent.Snapshot) bool {
	return required.NewAgents && snapshot.Binding == nil ||
		required.Calls && (r.Kind == pending.Permission || r.NeedsCallApproval(snapshot))
}
