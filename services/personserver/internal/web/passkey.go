package web

import (
	"fmt"

	"aauth.example/stack/internal/server/passkey"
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
	var err error
	if d.Unconfirmed, err = v.SignIn.PasskeyRequirements(v.r.Context(), v.person.ID); err != nil {
		return false, err
	}
	c := signin.Confirmation{Subject: req.ID}
	switch d.Lacks(req, snapshot) {
	case flow.Unguarded:
		return true, nil
	case flow.NewAgent:
		c.Title, c.Text = "Confirm this new agent", fmt.Sprintf("You are making %s your agent.", req.Exchange.Agent.Subject)
	case flow.NewIntermediary:
		c.Title = "Confirm this intermediary"
		c.Text = fmt.Sprintf("You are letting %s act as you at %s, for %s.", req.Via().Authority(), req.Resource.Authority(), nameOf(*snapshot.Binding))
	case flow.SingleCall:
		c.Title, c.Text = "Confirm this call", fmt.Sprintf("You are letting %s do this one thing.", askerOf(req, snapshot))
		if req.IsCall() {
			c.Text = fmt.Sprintf("You are letting %s make one call to %s.", askerOf(req, snapshot), req.Resource.Authority())
		}
	case flow.MissionTools:
		c.Title, c.Text = "Confirm this mission", fmt.Sprintf("You are letting %s use the tools that you ticked without asking.", askerOf(req, snapshot))
	}
	d.Unconfirmed = passkey.Requirements{}
	return v.SignIn.Confirm(v.w, v.r, c), nil
}

// askerOf names the agent that a request is from, or in a chain the one that began it.
func askerOf(req *pending.Request, snapshot *consent.Snapshot) string {
	if snapshot.Binding == nil {
		return req.Exchange.Agent.Subject.String()
	}
	return nameOf(*snapshot.Binding)
}

// nameOf names an agent in a sentence.
func nameOf(b consent.Binding) string {
	if b.Name == "" {
		return b.Agent.String()
	}
	return fmt.Sprintf("“%s” (%s)", b.Name, b.Agent)
}
