package e2e

import (
	"net/http"
	"slices"
	"sync"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestIdentityRoutes(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		id, thumbprint := a.Enrolment.Agent, expect.Value(aauth.NewPublicKey(a.Enrolment.Key.Public()))(t).Thumbprint()
		for _, c := range []struct {
			path   string
			scheme aauth.Scheme
			level  string
			agent  string
		}{
			{"/hwk", aauth.SchemeHWK, "Pseudonymous", ""},
			{"/jkt-jwt", aauth.SchemeJKTJWT, "Pseudonymous", ""},
			{"/jwks-uri", aauth.SchemeJWKSURI, "Identified", w.URL(stack.AgentProvider).URL("/agents/" + id.Local())},
			{"/agent", aauth.SchemeJWT, "Identified", id.String()},
		} {
			got := w.get(t, a.With(t, func(cfg *agent.Config) { cfg.Scheme = c.scheme }), c.path)
			expect.Equal(t, c.path+" scheme", got.Scheme, c.scheme)
			expect.Equal(t, c.path+" draft", got.Draft, d)
			expect.Equal(t, c.path+" level", got.Level, c.level)
			expect.Equal(t, c.path+" agent", got.Agent, c.agent)
			expect.Equal(t, c.path+" jkt", got.Thumbprint, thumbprint)
			expect.Equal(t, c.path+" issuer_verified", got.IssuerVerified, c.agent != "")
		}
		// The same body twice is no replay, and escapes in the path survive.
		for _, path := range []string{"/echo", "/echo", "/echo/a%20b", "/echo/a%2Fb"} {
			got := expect.Value(stacktest.Call[answer](t.Context(), a, http.MethodPost, w.whoami.URL(path), `{"n":1}`))(t)
			expect.Equal(t, "body", got.Body, `{"n":1}`)
			expect.Equal(t, "path", got.Path, path)
		}
		wantVisits(t, w.demo)
	})
}

func TestThreeParty(t *testing.T) {
	w := start(t, nil)
	userKeys := map[string]bool{}
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		person := w.get(t, a, "/person")
		expect.Equal(t, "ps", person.PersonServer, w.ps)
		expect.Equal(t, "user_key", person.UserKey, w.ps.String()+"|"+person.Subject)
		wantVisits(t, w.demo, w.ps)
		userKeys[person.UserKey] = true

		got := w.get(t, a, "/jwt")
		expect.Equal(t, "mode", got.Mode, sample.ThreeParty)
		expect.Equal(t, "draft", got.Draft, d)
		expect.Equal(t, "level", got.Level, "Authorized")
		expect.Equal(t, "iss", got.Issuer, w.ps)
		expect.Equal(t, "user_key", got.UserKey, person.UserKey)
		expect.Equal(t, "scope", aauth.Scopes(got.Scopes).Has("whoami"), true)
		expect.Equal(t, "agent named", got.Agent != "", d == aauth.Draft01)
		wantVisits(t, w.demo, w.ps)

		stepUp := w.get(t, a, "/jwt/admin")
		expect.Equal(t, "admin scope", aauth.Scopes(stepUp.Scopes).Has("whoami:admin"), true)
		wantVisits(t, w.demo, w.ps)
		expect.Equal(t, "role", slices.Contains(w.get(t, a, "/jwt/roles").Roles, "whoami-admin"), true)
		w.demo.Visits()

		// Consent is remembered, until the agent asks for it to be given again.
		fresh := a.With(t, func(*agent.Config) {})
		w.get(t, fresh, "/jwt")
		wantVisits(t, w.demo)
		expect.Value(w.try(under(t, agent.Options{Prompt: "consent"}), fresh, "/jwt"))(t)
		wantVisits(t, w.demo, w.ps)

		guest := w.Agent(t, d, w.guest)
		userKeys[w.get(t, guest, "/jwt").UserKey] = true
		w.refused(t, guest, "/jwt/roles", aauth.ErrForbidden)
	})
	expect.Equal(t, "people seen by four agents in two drafts", len(userKeys), 2)
}

func TestFourParty(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		got := w.get(t, a, "/federated")
		expect.Equal(t, "mode", got.Mode, sample.FourParty)
		expect.Equal(t, "draft", got.Draft, d)
		expect.Equal(t, "iss", got.Issuer, w.as)
		expect.Equal(t, "ps", got.PersonServer, w.ps)
		expect.Equal(t, "scope", aauth.Scopes(got.Scopes).String(), "whoami")
		expect.Equal(t, "email pushed", got.Claims.String("email") != "", true)
		expect.Equal(t, "tenant pushed", got.Tenant != "", true)
		visits := w.demo.Visits()
		expect.Equal(t, "asked at the PS, then at the AS", w.ps.Owns(visits[0]) && w.as.Owns(visits[len(visits)-1]), true)

		expect.Equal(t, "user_key", w.get(t, a.With(t, func(*agent.Config) {}), "/federated").UserKey, got.UserKey)
		wantVisits(t, w.demo)
		expect.Equal(t, "admin scope", aauth.Scopes(w.get(t, a, "/federated/admin").Scopes).Has("whoami:admin"), true)
		expect.Equal(t, "three-party user_key", w.get(t, a, "/jwt").UserKey, got.UserKey)
		w.demo.Visits()

		guest := w.Agent(t, d, w.guest)
		w.get(t, guest, "/federated")
		w.refused(t, guest, "/federated/admin", aauth.ErrDenied)
		w.refused(t, guest, "/federated/both", aauth.ErrDenied)

		for _, server := range []aauth.ServerID{w.ps, w.as} {
			p := stacktest.NewPerson("demo")
			p.Browser = w.demo.Browser
			p.Decide = func(url string) formbrowser.Decision {
				if server.Owns(url) {
					return formbrowser.Deny
				}
				return formbrowser.Approve
			}
			w.refused(t, w.Agent(t, d, p), "/federated", aauth.ErrDenied)
		}
	})
}

func TestBurstMakesOneExchange(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		tokens := make([]string, 20)
		var wg sync.WaitGroup
		for i := range tokens {
			wg.Go(func() {
				ctx, last := stacktest.WatchTokens(t.Context(), w.whoami.URL("/federated"))
				if _, err := w.try(ctx, a, "/federated"); err != nil {
					t.Error(err)
				}
				tokens[i] = last()
			})
		}
		wg.Wait()
		expect.Equal(t, "auth tokens used", len(slices.Compact(tokens)), 1)
	})
}

func TestPersonServerAsAccessServer(t *testing.T) {
	s := stacktest.New(t)
	ps := s.URL(stack.PersonServer).String()
	w := run(t, s, map[stack.Service]stack.Flags{
		stack.Whoami:       {"access-server": ps},
		stack.PersonServer: {"access-server-for": s.URL(stack.Whoami).String(), "scope-roles": "whoami:admin=whoami-admin"},
	})
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		claims := claimsOf(t, w.presented(t.Context(), t, w.Agent(t, d, w.demo), "/federated/admin"))
		expect.Equal(t, "iss", claims.String("iss"), ps)
		expect.Equal(t, "dwk", claims.String("dwk"), string(aauth.AccessServer))
		w.refused(t, w.Agent(t, d, w.guest), "/federated/admin", aauth.ErrDenied)
	})
}

func TestStateSurvivesRestart(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo)
	held, before := w.presented(t.Context(), t, a, "/federated"), w.get(t, a, "/federated")
	waiting := suspend(t, w, a, "/jwt/admin")
	w.demo.Visits()

	w.Stop()
	w.Run(t, stacktest.Protocol...)

	w.get(t, a.Holding(held), "/federated")
	expect.Equal(t, "sub", w.get(t, a.With(t, func(*agent.Config) {}), "/federated").Subject, before.Subject)
	wantVisits(t, w.demo)
	expect.Value(w.demo.Browser.Decide(t.Context(), waiting.Deferred.Requirement.Interaction.Link(), w.demo.Account, formbrowser.Approve))(t)
	expect.Value(w.try(under(t, agent.Options{Resume: waiting.State, Wait: aauth.MaxWait}), a, "/jwt/admin"))(t)
}

func TestOneDraftSwitchedOff(t *testing.T) {
	for _, on := range stacktest.Drafts {
		t.Run("only draft "+on.String(), func(t *testing.T) {
			flags := map[stack.Service]stack.Flags{}
			for _, service := range []stack.Service{stack.Whoami, stack.PersonServer, stack.AccessServer} {
				flags[service] = stack.Flags{"drafts": on.String()}
			}
			w := start(t, flags)
			either := w.Agent(t, on, w.demo).With(t, func(cfg *agent.Config) { cfg.Drafts = nil })
			expect.Equal(t, "draft", w.get(t, either, "/federated").Draft, on)
			off := map[aauth.Draft]aauth.Draft{aauth.Draft01: aauth.Draft11, aauth.Draft11: aauth.Draft01}[on]
			if got, err := w.try(t.Context(), w.Agent(t, off, w.demo), "/federated"); err == nil {
				t.Errorf("an agent of draft %s got %+v", off, got)
			}
		})
	}
}
