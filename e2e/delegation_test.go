package e2e

import (
	"net/http"
	"slices"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// chained is what the orchestrator returns.
type chained struct{ Upstream, Downstream sample.Answer }

func TestCallChaining(t *testing.T) {
	w := start(t, nil)
	orchestrator := w.URL(stack.Orchestrator)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for path, issuer := range map[string]aauth.ServerID{"/": w.ps, "/federated": w.as} {
			a := w.Agent(t, d, w.demo)
			got := expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, orchestrator.URL(path), ""))(t)
			expect.Equal(t, "downstream iss", got.Downstream.Issuer, issuer)
			expect.Equal(t, "downstream ps", got.Downstream.PersonServer, w.ps)
			expect.Equal(t, "downstream draft", got.Downstream.Draft, d)
			expect.Equal(t, "the upstream sub carried forward", got.Downstream.Subject == got.Upstream.Subject, false)
			expect.Equal(t, "the first agent's key downstream", got.Downstream.Thumbprint == got.Upstream.Thumbprint, false)
			if d == aauth.Draft01 {
				expect.Equal(t, "act", jsonOf(t, got.Downstream.Actor), `{"sub":"aauth:orchestrator@localhost","act":{"sub":"`+a.Enrolment.Agent.String()+`"}}`)
			} else {
				expect.Equal(t, "act", got.Downstream.Actor, nil)
			}
			visits := w.demo.Visits()
			expect.Equal(t, path+": the downstream question came back through the orchestrator", slices.ContainsFunc(visits, orchestrator.Owns), true)

			expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, orchestrator.URL(path), ""))(t)
			wantVisits(t, w.demo)
			expect.Equal(t, "the person at whoami", got.Downstream.UserKey, w.get(t, a, "/person").UserKey)
			w.demo.Visits()
		}

		// One person's consent is not another's, and a denial comes back up the chain.
		w.guest.Decide = func(url string) formbrowser.Decision {
			if orchestrator.Owns(url) {
				return formbrowser.Deny
			}
			return formbrowser.Approve
		}
		_, err := stacktest.Call[chained](t.Context(), w.Agent(t, d, w.guest), http.MethodGet, orchestrator.URL("/"), "")
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrDenied)
	})
}

func TestSubagents(t *testing.T) {
	w := start(t, nil)
	parent := w.Agent(t, aauth.Draft11, w.demo)
	key := aauth.GenerateKey()
	sub := parent.With(t, func(cfg *agent.Config) {
		cfg.Identity, cfg.OnInteraction = agent.Subagent(parent.ParentOf("search"), key), nil
	})
	id := parent.Enrolment.Agent
	expect.Equal(t, "identifier", w.get(t, sub, "/agent").Agent, "aauth:"+id.Local()+"+search@"+id.Domain())

	for _, path := range []string{"/jwt", "/federated"} {
		got := w.get(t, sub, path)
		expect.Equal(t, path+" jkt", got.Thumbprint, expect.Value(aauth.NewPublicKey(key.Public()))(t).Thumbprint())
		expect.Equal(t, path+" user_key", got.UserKey, w.get(t, parent, path).UserKey)
	}

	t.Run("cannot ask by itself", func(t *testing.T) {
		self := signing{Signer: expect.Value(sub.Signer(t.Context(), aauth.Draft11))(t)}
		_, err := stacktest.Call[answer](t.Context(), self, http.MethodPost, w.ps.URL("/person"), jsonOf(t, aauth.PersonTokenRequest{Resource: w.whoami}))
		wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidRequest)
	})
	t.Run("is its own parent's alone", func(t *testing.T) {
		stranger := signing{Signer: expect.Value(w.Agent(t, aauth.Draft11, w.guest).Signer(t.Context(), aauth.Draft11))(t)}
		body := jsonOf(t, aauth.PersonTokenRequest{Resource: w.whoami, SubagentToken: expect.Value(sub.Signer(t.Context(), aauth.Draft11))(t).JWT})
		_, err := stacktest.Call[answer](t.Context(), stranger, http.MethodPost, w.ps.URL("/person"), body)
		wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidSubagentToken)
	})
}
