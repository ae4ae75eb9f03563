package consent

import (
	"time"

	"aauth.example/stack/lib/aauth"
)

// The reasons for which a mission ends (draft 11, Mission Management).
const (
	Completed      = "completed"
	Revoked        = "revoked"
	Expired        = "expired"
	Administrative = "administrative"
)

// A Mission is the state of an approved mission.
type Mission struct {
	S256    string    `json:"s256"`
	Binding string    `json:"binding"`
	Expires time.Time `json:"expires_at"` // zero for never
	// Ended is the recorded reason. Ask [Mission.Termination], which knows the time.
	Ended string `json:"ended"`
	// Capabilities are those that the agent declared in its proposal.
	Capabilities []aauth.Capability `json:"capabilities"`
}

// Termination returns why the mission is over, or "" while it is active.
func (m Mission) Termination(now time.Time) string {
	if m.Ended == "" && !m.Expires.IsZero() && !now.Before(m.Expires) {
		return Expired
	}
	return m.Ended
}

// Terminated returns the refusal for a mission that is over (draft 11, Mission
// Status Errors).
func Terminated(reason string) error {
	err := aauth.ErrMissionTerminated.Withf("the mission has ended (%s)", reason)
	err.TerminationReason = reason
	return err
}
