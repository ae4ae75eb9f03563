package agent_test

import (
	"context"
	"crypto"
	"encoding/json"
	"errors"
	"net/http/httptest"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

func claim(raw, name string) string { return testparty.Must(token.Decode(raw)).Claims.String(name) }

// upstream returns a token that another agent presented to the world's agent.
func (w *world) upstream() *token.Identity {
	caller := w.Agent(w.draft)
	t := *caller.Auth(w.PS, "read")
	t.Audience, t.ID = w.AP.Issuer, ""
	return &testparty.Must(w.PS.Auth(w.t.Context(), t)).Identity
}

func intermediary(w *world) *agent.Agent {
	return w.agent(func(c *agent.Config) {
		c.Drafts, c.Identity = nil, agent.SelfIssued{Issuer: w.AP.Issuer, Keys: w.AP.Keys, Name: "relay"}
	})
}

func TestOnBehalfOf(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		a, first, second := intermediary(w), w.upstream(), w.upstream()
		seen := w.get(a.OnBehalfOf(first), "/read/1")
		want(t, "draft", seen.Draft, w.draft)
		want(t, "upstream_token", sent[aauth.AuthTokenRequest](w.ps, "POST /token").UpstreamToken, first.Raw)
		want(t, "act is nested", len(seen.Actors) == 2, w.draft == aauth.Draft01)
		want(t, "the same caller's token", w.get(a.OnBehalfOf(first), "/read/1").ID, seen.ID)
		want(t, "another caller's token differs", w.get(a.OnBehalfOf(second), "/read/1").ID != seen.ID, true)
		wantText(t, w.try(a.OnBehalfOf(nil), "/read/1"), "upstream token")

		w.ps.will(interaction("A"), after(2*time.Hour, refuse(aauth.ErrExpired)))
		testparty.WantCode(t, w.try(a.OnBehalfOf(first), "/write"), aauth.ErrExpired)
	})
}

func suspend(t *testing.T, err error) *agent.Suspended {
	t.Helper()
	s, ok := errors.AsType[*agent.Suspended](err)
	if !ok {
		t.Fatalf("got %v, want a suspension", err)
	}
	return s
}

func TestSuspendAndResume(t *testing.T) {
	for _, path := range []string{"/federated", "/deferred"} {
		inBothDrafts(t, func(t *testing.T, w *world) {
			upstream := w.upstream()
			replica := func() *agent.Agent { return intermediary(w).OnBehalfOf(upstream) }
			w.ps.will(interaction("A"), interaction("A"), refuse(aauth.ErrUnavailable), func(at turn) {
				want(t, "waits", at.r.Header.Get("Prefer"), "wait=45")
				interaction("A")(at)
			}, interaction("B"))

			s := suspend(t, w.try(replica(), path, agent.Options{Suspend: true, Wait: time.Hour}))
			s = suspend(t, w.try(replica(), path, agent.Options{Resume: s.State}))
			s = suspend(t, w.try(replica(), path, agent.Options{Resume: s.State})) // an outage
			want(t, "code", s.Deferred.Requirement.Interaction.Code, "A")
			s = suspend(t, w.try(replica(), path, agent.Options{Resume: s.State, Wait: time.Hour}))
			want(t, "a new interaction ends the wait", s.Deferred.Requirement.Interaction.Code, "B")

			w.get(replica(), "/agent", agent.Options{Resume: s.State})
			want(t, "polls, after another request with the state", w.ps.count("GET /pending"), 4)
			w.get(replica(), path, agent.Options{Resume: s.State})
			want(t, "token requests", w.ps.count("POST /token"), 1)
			want(t, "served", w.served.Load(), 2)
			want(t, "withdrawals and interactions", w.ps.count("DELETE /pending")+len(w.shown), 0)
			wantText(t, w.try(replica(), path, agent.Options{Resume: json.RawMessage("[")}), "damaged")
		})
	}
}

func TestSuspendAtTheResource(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		s := suspend(t, w.try(w.agent(), "/session", agent.Options{Suspend: true}))
		testparty.WantCode(t, w.decide(t.Context(), s.Deferred.Requirement.Interaction.Code, true), "")
		w.get(w.agent(), "/session", agent.Options{Resume: s.State})
		want(t, "served", w.served.Load(), 1)
	})
}

// rotating signs with whichever key its party has now.
type rotating struct {
	aauth.KeySource
	party *testparty.Party
}

func (r rotating) SigningKey(context.Context) (crypto.Signer, error) { return r.party.Key, nil }

func TestSelfIssuedFollowsItsKeys(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		a := w.agent(func(c *agent.Config) {
			c.Identity = agent.SelfIssued{Issuer: w.AP.Issuer, Keys: rotating{party: w.AP}, Name: "test", PersonServer: w.PS.Issuer}
		})
		w.ps.will(interaction("A"))
		s := suspend(t, w.try(a, "/read/1", agent.Options{Suspend: true}))
		w.AP.Rotate(aauth.GenerateKey())
		w.Advance(2 * time.Minute)
		seen := w.get(a, "/read/1", agent.Options{Resume: s.State})
		want(t, "key", seen.Key, testparty.Must(aauth.NewPublicKey(w.AP.Key.Public())).Thumbprint())
	})
}

func TestSubagent(t *testing.T) {
	w := newWorld(t, 0)
	parent := w.agent()
	remote := httptest.NewServer(agent.ParentHandler(parent.ParentOf("worker")))
	defer remote.Close()

	for name, p := range map[string]agent.Parent{"local": parent.ParentOf("worker"), "remote": agent.RemoteParent(remote.Client(), remote.URL)} {
		key := aauth.GenerateKey()
		sub := w.agent(func(c *agent.Config) { c.Identity, c.OnInteraction = agent.Subagent(p, key), nil })
		want(t, name+" identifier", w.get(sub, "/agent").Agent.Local(), "test+worker")
		w.ps.will(interaction(name), refuse(aauth.ErrExpiredResourceToken))
		seen := w.get(sub, "/federated", agent.Options{Justification: name})
		want(t, name+" key", seen.Key, testparty.Must(aauth.NewPublicKey(key.Public())).Thumbprint())
		want(t, name+" interaction at the parent", w.shown[len(w.shown)-1].Code, name)
		want(t, name+" justification", sent[aauth.AuthTokenRequest](w.ps, "POST /token").Justification, name)

		w.ps.will(refuse(aauth.ErrDenied))
		testparty.WantCode(t, w.try(sub, "/write"), aauth.ErrDenied)
		_, err := sub.Ask(t.Context(), "?")
		wantText(t, err, "its parent does")
		public := testparty.Must(aauth.NewPublicKey(key.Public())).JWK(aauth.Draft11)
		_, err = sub.ParentOf("deeper").AgentToken(t.Context(), public)
		wantText(t, err, "cannot have sub-agents")

		sibling := testparty.Must(parent.ParentOf("sibling").AgentToken(t.Context(), public))
		for _, raw := range []string{"", sibling} {
			_, err = p.PersonToken(t.Context(), aauth.PersonTokenRequest{Resource: w.Resource.Issuer, SubagentToken: raw})
			testparty.WantCode(t, err, aauth.ErrInvalidSubagentToken)
		}
	}
}
