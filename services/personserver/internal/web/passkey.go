package web

import (
	"fmt"

	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

// askPasskey gets a passkey's assertion for an approval that needs one. If it returns
// neither true nor an error, it has answered. The assertion is bound to the whole
// form, and so to the revision that the page showed.
func (v visit) askPasskey(d *flow.Decision, req *pending.Request, snapshot *consent.Snapshot) (bool, error) {
	if d.Verb != flow.Approve {
		return true, nil
	}
	required, err := v.SignIn.PasskeyRequirements(v.r.Context(), v.person.ID)
	if err != nil || !flow.NeedsPasskey(required, req, snapshot) {
		d.Unconfirmed = required
		return err == nil, err
	}
	c := signin.Confirmation{Subject: req.ID, Title: "Confirm this call", Text: "You are letting your agent do this one thing."}
	switch {
	case snapshot.Binding == nil:
		c.Title, c.Text = "Confirm this new agent", fmt.Sprintf("You are making %s your agent.", req.Exchange.Agent.Subject)
	case req.IsCall():
		c.Text = fmt.Sprintf("You are approving one call to %s.", req.Resource.Authority())
	}
	return v.SignIn.Confirm(v.w, v.r, c), nil
}
