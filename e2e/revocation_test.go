package e2e

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
)

// wantRevoked waits until whoami refuses the token that a client holds.
func (w *world) wantRevoked(t *testing.T, client http.RoundTripper, path string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		if _, err := w.try(t.Context(), client, path); err != nil && !errors.Is(err, aauth.ErrUnavailable) {
			wantRefusal(t, err, http.StatusUnauthorized, aauth.ErrRevokedJWT)
			return
		}
	}
	t.Fatalf("%s still takes the token", path)
}

func TestProviderRevokesAgent(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a, bystander := w.Agent(t, d, w.demo), w.Agent(t, d, w.demo)
		held := map[string]string{}
		for _, path := range []string{"/person", "/jwt", "/federated"} {
			held[path] = w.presented(t.Context(), t, a, path)
		}
		kept := w.presented(t.Context(), t, bystander, "/federated")
		self := signing{Signer: expect.Value(a.Signer(t.Context(), d))(t)}

		w.Command(t, stack.AgentProvider, "agents", "revoke", a.Enrolment.Agent.String())

		for path, jwt := range held {
			w.wantRevoked(t, a.Holding(jwt), path)
		}
		_, err := stacktest.Call[answer](t.Context(), self, http.MethodPost, w.ps.URL("/token"), "{}")
		wantRefusal(t, err, http.StatusUnauthorized, aauth.ErrRevokedJWT)
		if got, err := w.try(t.Context(), a, "/federated"); err == nil {
			t.Errorf("the revoked agent earned new tokens: %+v", got)
		}
		w.get(t, bystander.Holding(kept), "/federated")
	})
}

// The cascade is held up by stopping the server that comes next, so that the
// Person Server is certain to be in the middle of it when it is killed.
func TestRevocationSurvivesKillOfPersonServer(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		client := a.Holding(w.presented(t.Context(), t, a, "/federated"))
		self := signing{Signer: expect.Value(a.Signer(t.Context(), d))(t)}
		w.Process(stack.AccessServer).Kill()
		w.Process(stack.Whoami).Kill()

		expect.NoError(t, a.Unenrol(t.Context()))
		for deadline := time.Now().Add(time.Minute); ; time.Sleep(50 * time.Millisecond) {
			_, err := stacktest.Call[answer](t.Context(), self, http.MethodPost, w.ps.URL("/token"), "{}")
			if errors.Is(err, aauth.ErrRevokedJWT) {
				break
			} else if time.Now().After(deadline) {
				t.Fatalf("the Person Server has not heard of the revocation: %v", err)
			}
		}
		w.Process(stack.PersonServer).Kill()
		w.Run(t, stack.AccessServer, stack.Whoami)
		w.get(t, client, "/federated")

		w.Run(t, stack.PersonServer)
		w.wantRevoked(t, client, "/federated")
	})
}

func TestRevocationReachesEveryReplica(t *testing.T) {
	w := start(t, nil)
	replica := w.Process(stack.Whoami).Replica()
	expect.NoError(t, replica.Start(t.Context()))
	t.Cleanup(replica.Stop)
	a := w.Agent(t, aauth.Draft11, w.demo)
	atReplica := signing{
		Signer: httpsig.Signer{Key: a.Enrolment.Key, Scheme: aauth.SchemeJWT, JWT: w.presented(t.Context(), t, a, "/federated")},
		after:  func(r *http.Request) { r.URL.Host = replica.Address() },
	}
	w.get(t, atReplica, "/federated")

	w.Command(t, stack.PersonServer, "agents", "revoke", a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String(), "--resource", w.whoami.String())
	w.wantRevoked(t, atReplica, "/federated")

	// The agent is still the person's, who is asked again.
	w.demo.Visits()
	w.get(t, a, "/federated")
	expect.Equal(t, "asked again", len(w.demo.Visits()) > 0, true)
}

func TestRevocationFollowsDelegation(t *testing.T) {
	w := start(t, nil)
	parent := w.Agent(t, aauth.Draft11, w.demo)
	key := aauth.GenerateKey()
	sub := parent.With(t, func(cfg *agent.Config) { cfg.Identity = agent.Subagent(parent.ParentOf("search"), key) })
	subToken := signing{Signer: httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, JWT: w.presented(t.Context(), t, sub, "/federated")}}
	expect.Value(stacktest.Call[chained](t.Context(), parent, http.MethodGet, w.URL(stack.Orchestrator).URL("/federated"), ""))(t)
	// Only the orchestrator can present its token, so whoami's record has to tell.
	var chainedID string
	ctx := transcript.WatchInner(t.Context(), func(hop transcript.Hop) {
		for _, inner := range hop.Inner {
			chainedID = claimsOf(t, inner.Request.Tokens()[0]).String("jti")
		}
	})
	expect.Value(stacktest.Call[chained](ctx, parent, http.MethodGet, w.URL(stack.Orchestrator).URL("/federated"), ""))(t)

	expect.NoError(t, parent.Unenrol(t.Context()))
	w.wantRevoked(t, subToken, "/federated")
	whoami := pgtest.Connect(t, w.Process(stack.Whoami).DatabaseURL)
	pgtest.Eventually(t, "the orchestrator's token is revoked at whoami", func() bool {
		return pgtest.Value[bool](t, whoami, `SELECT EXISTS (SELECT FROM revocations WHERE jti = $1)`, chainedID)
	})
}

// The stack allows any provider, so this one is known only by its agent's binding.
func TestRevocationOfAnIdleAgentGetsPastStrangers(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	self := signing{Signer: expect.Value(a.Signer(t.Context(), 0))(t)}
	w.Command(t, stack.PersonServer, "agents", "authorize", a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String(), "--user", "demo")
	expect.Value(pgtest.Connect(t, w.Process(stack.PersonServer).DatabaseURL).Exec(t.Context(), `INSERT INTO revocations (issuer, jti, expires_at)
		SELECT 'https://r' || i || '.example', 'x', now() + '1h' FROM generate_series(1, 10000) i`))(t)
	w.Process(stack.PersonServer).Kill()
	w.Run(t, stack.PersonServer)

	expect.NoError(t, a.Unenrol(t.Context()))
	pgtest.Eventually(t, "the Person Server refuses the agent", func() bool {
		_, err := stacktest.Call[answer](t.Context(), self, http.MethodPost, w.ps.URL("/token"), "{}")
		return errors.Is(err, aauth.ErrRevokedJWT)
	})
}

func TestDisablingAPersonEndsTheirAgentsAccess(t *testing.T) {
	w := start(t, nil)
	a, bystander := w.Agent(t, aauth.Draft11, w.demo), w.Agent(t, aauth.Draft11, w.guest)
	held := map[string]string{}
	for _, path := range []string{"/jwt", "/federated"} {
		held[path] = w.presented(t.Context(), t, a, path)
	}
	kept := w.presented(t.Context(), t, bystander, "/jwt")
	w.Command(t, stack.PersonServer, "users", "disable", "demo")
	for path, jwt := range held {
		w.wantRevoked(t, a.Holding(jwt), path)
	}
	w.get(t, bystander.Holding(kept), "/jwt")

	w.get(t, bystander, "/session")
	w.guest.Visits()
	w.Command(t, stack.Whoami, "users", "disable", "guest")
	w.Command(t, stack.Whoami, "users", "enable", "guest")
	w.get(t, bystander, "/session")
	wantVisits(t, w.guest, w.whoami)
}

// Such a token's revocation would be sent elsewhere, or nowhere.
func TestAuditNeedsATokenThatNamesThisServer(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	mission := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Report"}))(t).S256
	elsewhere := *a.Enrolment
	elsewhere.PersonServer = aauth.ServerID{}
	a = a.With(t, func(cfg *agent.Config) { cfg.Identity = &elsewhere })
	wantRefusal(t, w.ask(t, a, http.MethodPost, w.ps.URL("/audit"), `{"action":"x","mission_s256":"`+mission+`"}`), http.StatusBadRequest, aauth.ErrInvalidRequest)
}

func TestAnAgentCannotNameEndlessPersonServers(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	key := signing{Signer: httpsig.Signer{Key: a.Enrolment.Key, Scheme: aauth.SchemeHWK, Draft: aauth.Draft11}}
	refresh := func(ps string) error {
		_, err := stacktest.Call[answer](t.Context(), key, http.MethodPost, a.Enrolment.Provider.URL("/refresh"), `{"ps":"`+ps+`"}`)
		return err
	}
	for _, ps := range []string{w.ps.String(), "https://b.example", "https://c.example", "https://d.example"} {
		expect.NoError(t, refresh(ps))
	}
	wantRefusal(t, refresh("https://e.example"), http.StatusTooManyRequests, aauth.ErrRateLimited)
	expect.NoError(t, refresh(w.ps.String()))
}
