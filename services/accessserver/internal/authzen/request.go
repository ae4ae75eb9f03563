package authzen

import (
	"cmp"
	"slices"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"aauth.example/stack/services/accessserver/internal/decision"
)

const (
	// noScope names the action of a request for no scope. Cerbos refuses an empty name.
	noScope = "aauth_no_scope"
	// signedIn is a role that Cerbos is given for every account. To a subject with no
	// roles it would give one named after the type, and "user" may be a real role.
	signedIn = "aauth_signed_in"
)

// A request has Action, or Evaluations, for which the rest are "Default values".
type request struct {
	Subject     subject  `json:"subject"`
	Action      action   `json:"action,omitzero"`
	Resource    resource `json:"resource"`
	Context     facts    `json:"context"`
	Evaluations []item   `json:"evaluations,omitempty"`
}

type item struct {
	Action action `json:"action"`
}

type action struct {
	Name string `json:"name"`
}

type subject struct {
	Type       string  `json:"type"`
	ID         string  `json:"id"`
	Properties *person `json:"properties,omitzero"`
}

// A person is only what this server's own sign-in established.
type person struct {
	Username    string   `json:"username"`
	Issuer      string   `json:"issuer,omitempty"`
	Email       string   `json:"email,omitempty"`
	Name        string   `json:"name,omitempty"`
	Tenant      string   `json:"tenant,omitempty"`
	Roles       []string `json:"roles"`
	Groups      []string `json:"groups"`
	CerbosRoles []string `json:"cerbos.roles"`
}

type resource struct {
	Type string `json:"type"`
	ID   string `json:"id"`
	// Properties repeats the context, which Cerbos's rules cannot see.
	Properties facts `json:"properties"`
}

// facts have the names that Cedar's context has.
type facts struct {
	Agent        string                    `json:"agent"`
	Provider     string                    `json:"provider"`
	Subagent     string                    `json:"subagent,omitempty"`
	Chained      bool                      `json:"chained"`
	PersonServer string                    `json:"person_server"`
	Subject      string                    `json:"subject"`
	Claims       map[string]jsontext.Value `json:"claims"`
	Mission      string                    `json:"mission,omitempty"`
	Account      string                    `json:"account,omitempty"`
	Time         string                    `json:"time"`
	Kind         string                    `json:"kind"`
	ReadOnly     bool                      `json:"read_only"`
	Arguments    jsontext.Value            `json:"arguments,omitzero"`
}

// newRequest asks about one of the [batches].
func newRequest(q decision.Question, batch []int) request {
	f := factsOf(q, q.Actions[batch[0]])
	r := request{Subject: subjectOf(q), Resource: resource{"aauth_resource", q.Resource.String(), f}, Context: f}
	for _, i := range batch {
		r.Evaluations = append(r.Evaluations, item{action{cmp.Or(q.Actions[i].Name, noScope)}})
	}
	if len(batch) == 1 {
		r.Action, r.Evaluations = r.Evaluations[0].Action, nil
	}
	return r
}

func subjectOf(q decision.Question) subject {
	a := q.Account
	if a == nil {
		// A Person Server chooses its subjects, so one must never pass for a user's ID.
		return subject{Type: "aauth_person", ID: q.PersonServer.String() + "|" + q.Subject}
	}
	return subject{Type: "user", ID: cmp.Or(a.Subject, a.Username), Properties: &person{
		Username: a.Username, Issuer: a.Issuer, Email: a.Email, Name: a.Name, Tenant: a.Tenant,
		Roles: a.Roles, Groups: a.Groups, CerbosRoles: slices.Concat(a.Roles, []string{signedIn}),
	}}
}

func factsOf(q decision.Question, a decision.Action) facts {
	f := facts{
		Agent: q.Agent, Provider: q.Provider.String(), Subagent: q.Subagent, Chained: q.Chained,
		PersonServer: q.PersonServer.String(), Subject: q.Subject, Claims: map[string]jsontext.Value{},
		Mission: q.Mission, Account: q.ResourceAccount, Time: q.Time.UTC().Format(time.RFC3339),
		Kind: "scope", ReadOnly: a.ReadOnly, Arguments: jsontext.Value(a.Arguments),
	}
	if a.Operation {
		f.Kind = "operation"
	}
	for name, value := range q.Claims {
		f.Claims[name] = jsontext.Value(value)
	}
	return f
}
