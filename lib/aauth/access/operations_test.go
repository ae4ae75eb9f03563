package access_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/federation"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

func tools(names string) (all aauth.Operations) {
	for name := range strings.FieldsSeq(names) {
		all = append(all, aauth.MCPTool(name))
	}
	return all
}

func workingSet(needed string) r3.Document {
	return r3.Document{Needed: tools(needed), Operations: []r3.Definition{
		{Operation: aauth.MCPTool("read")}, {Operation: aauth.MCPTool("add")}, {Operation: aauth.MCPTool("delete"), EachCall: true},
	}}
}

func proposal() r3.Document {
	return r3.Document{Operations: workingSet("").Operations[2:], Call: &r3.Call{ID: rand.Text(), Arguments: []byte(`{"id":7}`)}}
}

// asking is a request for doc. The resource serves it, unless another handler is given.
func (f *fixture) asking(doc r3.Document, instead http.HandlerFunc, scopes ...string) *federation.State {
	data, path := Must(r3.Encode(doc)), "/r3/"+rand.Text()
	f.Resource.Mux.HandleFunc(path, func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.Header.Get("Signature-Key"), f.AS.Issuer.String()) {
			f.t.Errorf("the document was not fetched in the Access Server's name: %v", r.Header)
		}
		if instead != nil {
			instead(w, r)
			return
		}
		_, _ = w.Write(data)
	})
	person := f.agent.Person()
	asked, _ := token.Credential{Person: person}.ResourceToken()
	asked.Audience, asked.Scopes, asked.Document = f.AS.Issuer, scopes, aauth.DocumentRef{URI: f.Resource.Issuer.URL(path), S256: aauth.S256(data)}
	req := aauth.AuthTokenRequest{ResourceToken: Must(f.Resource.Resource(f.t.Context(), asked)).Raw, PresentedToken: person.Raw}
	return &federation.State{
		Exchange: Must(f.client.Tokens.AuthTokenRequest(f.t.Context(), f.agent.Token, req)), Subject: Subject, Document: Must(r3.Parse(asked.Document, data)),
	}
}

func TestOperationsAreDrawnFromTheDocument(t *testing.T) {
	f := newFixture(t, aauth.Draft11, nil)
	allow := func(granted, perCall string) access.Decision {
		return access.Allow(nil, nil).WithOperations(tools(granted), tools(perCall))
	}
	const denied = "denied"
	for name, c := range map[string]struct {
		doc      r3.Document
		scopes   []string
		decision access.Decision
		want     string
	}{
		"a policy that knows no operations": {workingSet("read"), []string{"s"}, access.Allow(aauth.Scopes{"s"}, nil), denied},
		"what is not listed is dropped":     {workingSet("read"), nil, allow("other read", "more"), "[read] []"},
		"each call stays each call":         {workingSet("delete"), nil, allow("read add delete", ""), "[read add] [delete]"},
		"the policy makes one per call":     {workingSet("add"), nil, allow("read add", "add"), "[read] [add]"},
		"only per call":                     {workingSet("add"), nil, allow("", "add"), "[] [add]"},
		"nothing needed":                    {workingSet("add"), nil, allow("read", "delete"), denied},
		"one of those needed":               {workingSet(""), nil, allow("read", ""), "[read] []"},
		"another vocabulary":                {workingSet(""), nil, access.Allow(nil, nil).WithOperations(aauth.Operations{aauth.OperationID("read")}, nil), denied},
		"operations do not earn a scope":    {workingSet(""), []string{"s"}, allow("read", ""), denied},
		"a denial stays one":                {workingSet(""), nil, access.Deny("no").WithOperations(tools("read"), nil), denied},
		"a call":                            {proposal(), nil, allow("read delete", ""), "[delete] []"},
		"a call under a plain Allow":        {proposal(), nil, access.Allow(nil, nil), denied},
		"a call that is only per call":      {proposal(), nil, allow("delete", "delete"), denied},
	} {
		t.Run(name, func(t *testing.T) {
			f.setPolicy(always(c.decision))
			s := f.asking(c.doc, nil, c.scopes...)
			result, err := f.client.Start(t.Context(), s)
			if c.want == denied {
				WantCode(t, err, aauth.ErrDenied)
				return
			}
			auth := Must(result, err).Token
			want(t, "the grant", fmt.Sprint(auth.Operations, auth.PerCall), c.want)
			want(t, "the document", auth.Document, s.Document.Ref)
		})
	}
	f.setPolicy(always(allow("read", "add")))
	auth := Must(f.client.Start(t.Context(), f.state())).Token
	want(t, "the operations granted without a document", len(auth.Operations)+len(auth.PerCall), 0)
}

func TestPolicySeesNoDocumentThatFailsItsCheck(t *testing.T) {
	f := newFixture(t, aauth.Draft11, func(context.Context, *access.Request) (access.Decision, error) {
		t.Error("the policy was asked")
		return access.Decision{}, nil
	})
	_, err := f.client.Start(t.Context(), f.asking(workingSet(""), func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write(Must(r3.Encode(workingSet("add"))))
	}))
	WantCode(t, err, aauth.ErrInvalidResourceToken)
	_, err = f.client.Start(t.Context(), f.asking(workingSet(""), func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) }))
	want(t, "an outage is temporary", federation.Temporary(err), true)
}

func TestConsentToOneCallDoesNotSurviveAnUpdateToAnother(t *testing.T) {
	var shown string
	f := newFixture(t, aauth.Draft11, func(_ context.Context, req *access.Request) (access.Decision, error) {
		shown = req.Document.Call.ID
		switch {
		case req.Consent == nil:
			return access.NeedsInteraction(req.Exchange.Resource.Audience.URL("/consent")), nil
		case len(req.Conversation) == 0:
			return access.NeedsClarification(aauth.Clarification{Question: "Why?"}), nil
		}
		return access.Allow(nil, nil).WithOperations(req.Document.All(), nil), nil
	})
	consent := func(d aauth.Deferred) {
		t.Helper()
		want(t, "the requirement", d.Requirement.Kind, aauth.RequireInteraction)
		WantCode(t, f.desk.Consent(t.Context(), f.claim(d.Requirement.Interaction), access.Act{By: "alice"}), "")
	}
	s := f.asking(proposal(), nil)
	consent(f.start(s))
	want(t, "the requirement", Must(f.poll(s)).Pending.Requirement.Kind, aauth.RequireClarification)
	update := func(next *federation.State) (federation.Result, error) {
		s.Document = next.Document
		return f.client.Update(t.Context(), s, next.Exchange, "")
	}

	_, err := update(f.asking(proposal(), http.NotFound))
	WantCode(t, err, aauth.ErrInvalidResourceToken)
	result := Must(update(f.asking(proposal(), nil)))
	if result.Pending == nil {
		t.Fatalf("got %+v for a call that nobody approved", result)
	}
	want(t, "the call that the policy saw", shown, s.Document.Call.ID)
	consent(*result.Pending)
	want(t, "the token's document", Must(f.poll(s)).Token.Document, s.Document.Ref)
}

func TestRequestThatHasLostItsDocumentIsDenied(t *testing.T) {
	f := newFixture(t, aauth.Draft11, afterConsent)
	s := f.asking(proposal(), nil)
	id := f.claim(f.start(s).Requirement.Interaction)
	WantCode(t, f.desk.Consent(t.Context(), id, access.Act{By: "alice"}), "")
	rec := Must(f.desk.Store.Get(t.Context(), id))
	rec.Version, rec.Data = rec.Version+1, []byte(strings.Replace(string(rec.Data), `"document":`, `"unknown":`, 1))
	WantCode(t, f.desk.Store.Commit(t.Context(), access.Change{Record: rec}), "")
	f.setPolicy(always(access.Allow(nil, nil).WithOperations(tools("delete"), nil)))
	_, err := f.poll(s)
	WantCode(t, err, aauth.ErrDenied)
}
