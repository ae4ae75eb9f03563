package flow

import (
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

// A Guarded is a kind of approval for which a passkey can be required.
type Guarded int

// The kinds, by the requirement that covers them.
const (
	Unguarded Guarded = iota

	NewAgent        // any yes makes it the person's, whatever it asked for
	NewIntermediary // another agent, which is to act as the person at a resource

	SingleCall   // or a permission, which is an agent's own kind of single call
	MissionTools // for which permission is then granted without asking
)

// Lacks returns why approving a request needs a passkey that d does not have.
func (d Decision) Lacks(r *pending.Request, snapshot *consent.Snapshot) Guarded {
	switch required := d.Unconfirmed; {
	case required.NewAgents && snapshot.Binding == nil:
		return NewAgent
	case required.NewAgents && !r.Via().IsZero() && !snapshot.Permits.Cover(consent.ToAct("", nil)):
		return NewIntermediary
	case required.Calls && (r.Kind == pending.Permission || r.NeedsCallApproval(snapshot)):
		return SingleCall
	case required.Calls && r.Kind == pending.MissionProposal && len(d.Tools) > 0:
		return MissionTools
	}
	return Unguarded
}
