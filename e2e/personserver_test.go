package e2e

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

// ask makes one call to the Person Server with an agent's own token.
func (w *world) ask(t *testing.T, a *stacktest.Agent, method, url, body string) error {
	_, err := stacktest.Call[answer](t.Context(), a.Holding(expect.Value(a.Signer(t.Context(), 0))(t).JWT), method, url, body)
	return err
}

func linkOf(s *agent.Suspended) string { return s.Deferred.Requirement.Interaction.Link() }

func TestPersonServerRefusals(t *testing.T) {
	w := start(t, nil)
	a, other := w.Agent(t, aauth.Draft11, w.demo), w.Agent(t, aauth.Draft11, w.guest)
	mission := expect.Value(other.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Theirs"}))(t).S256
	theirs := expect.Value(other.PersonToken(t.Context(), w.whoami))(t)
	w.get(t, a, "/person")
	person := `{"resource":"` + w.whoami.String() + `"`
	for _, c := range []struct {
		name, path, body string
		status           int
		code             aauth.Code
	}{
		{"no resource", "/person", `{}`, 400, aauth.ErrInvalidRequest},
		{"a resource with a path", "/person", `{"resource":"https://api.example/v1"}`, 400, aauth.ErrInvalidRequest},
		{"a device of 65 characters", "/person", person + `,"device":"` + strings.Repeat("d", 65) + `"}`, 400, aauth.ErrInvalidRequest},
		{"a malformed mission", "/person", person + `,"mission_s256":"x"}`, 400, aauth.ErrInvalidRequest},
		{"another agent's mission", "/person", person + `,"mission_s256":"` + mission + `"}`, 404, aauth.ErrMissionNotFound},
		{"an upstream token presented to another", "/person", person + `,"upstream_token":"` + theirs + `"}`, 400, aauth.ErrInvalidUpstreamToken},
		{"prompt=none at a new resource", "/person", `{"resource":"https://new.example","prompt":"none"}`, 403, aauth.ErrUserUnreachable},
		{"a mission with no description", "/mission", `{"description":" "}`, 400, aauth.ErrInvalidRequest},
		{"a tool named twice", "/mission", `{"description":"d","tools":[{"name":"a"},{"name":"a"}]}`, 400, aauth.ErrInvalidRequest},
		{"no action", "/mission/" + mission, `{"description":"d"}`, 400, aauth.ErrInvalidRequest},
		{"an update of another's mission", "/mission/" + mission, `{"action":"update","description":"d"}`, 404, aauth.ErrMissionNotFound},
		{"an update of no mission", "/mission/" + aauth.S256(nil), `{"action":"update","description":"d"}`, 404, aauth.ErrMissionNotFound},
		{"an audit outside a mission", "/audit", `{"action":"a"}`, 400, aauth.ErrInvalidRequest},
		{"parameters that are no object", "/permission", `{"action":"a","parameters":[1]}`, 400, aauth.ErrInvalidRequest},
		{"an unknown interaction", "/interaction", `{"type":"dance"}`, 400, aauth.ErrInvalidRequest},
		{"a script to relay", "/interaction", `{"type":"interaction","url":"javascript:alert(1)"}`, 400, aauth.ErrInvalidRequest},
		{"a relay with no dashboard open", "/interaction", `{"type":"interaction","url":"` + w.whoami.URL("/page") + `"}`, 424, aauth.ErrInteractionUnavailable},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantRefusal(t, w.ask(t, a, http.MethodPost, w.ps.URL(c.path), c.body), c.status, c.code)
		})
	}

	// Its provider would tell that other server of a revocation, and not this one.
	t.Run("an agent token that names another Person Server, or none", func(t *testing.T) {
		for _, named := range []aauth.ServerID{aauth.MustServerID("https://other.example"), {}} {
			e := *a.Enrolment
			e.PersonServer = named
			err := w.ask(t, a.With(t, func(cfg *agent.Config) { cfg.Identity = &e }), http.MethodPost, w.ps.URL("/person"), person+"}")
			wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidRequest)
		}
	})
}

func TestDecisionsNeedTheRightPerson(t *testing.T) {
	w := start(t, nil)
	ctx, a := t.Context(), w.Agent(t, aauth.Draft11, w.demo)
	w.get(t, a, "/person")
	waiting := suspend(t, w, a, "/jwt")
	code := waiting.Deferred.Requirement.Interaction.Code
	offers := func(p *formbrowser.Page) bool { return len(p.Forms("Approve")) > 0 }

	expect.Equal(t, "a link preview can approve", offers(expect.Value(formbrowser.New(nil).Open(ctx, linkOf(waiting)))(t)), false)
	expect.Equal(t, "another person can approve", offers(expect.Value(w.guest.Browser.Visit(ctx, linkOf(waiting), w.guest.Account))(t)), false)
	typed := strings.NewReplacer("-", " ", "0", "o", "1", "l").Replace(strings.ToLower(code))
	page := expect.Value(w.demo.Browser.Visit(ctx, w.ps.URL("/interact?code="+url.QueryEscape(typed)), w.demo.Account))(t)
	expect.Equal(t, "status without the form's token", expect.Value(page.Press(ctx, "Approve", url.Values{"csrf_token": {"guess"}}))(t).Status, http.StatusForbidden)
	expect.Equal(t, "status for a page that is out of date", expect.Value(page.Press(ctx, "Approve", url.Values{"revision": {"7"}}))(t).Status, http.StatusConflict)
	wantRefusal(t, w.ask(t, a, http.MethodPost, waiting.Deferred.Location, `{"action":"clarification_response","clarification_response":"x"}`), 400, aauth.ErrInvalidRequest)

	expect.Value(page.Press(ctx, "Deny", nil))(t)
	expect.Value(page.Press(ctx, "Approve", nil))(t)
	expect.Equal(t, "a spent code can approve", offers(expect.Value(w.demo.Browser.Open(ctx, linkOf(waiting)))(t)), false)
	wantRefusal(t, w.ask(t, a, http.MethodGet, waiting.Deferred.Location, ""), http.StatusForbidden, aauth.ErrDenied)
	wantRefusal(t, w.ask(t, a, http.MethodGet, waiting.Deferred.Location, ""), http.StatusGone, aauth.ErrGone)

	t.Run("two people race for a new agent", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		first, second := suspend(t, w, a, "/person"), suspend(t, w, a, "/person")
		late := expect.Value(w.guest.Browser.Visit(ctx, linkOf(second), w.guest.Account))(t)
		expect.Value(w.demo.Browser.Decide(ctx, linkOf(first), w.demo.Account, formbrowser.Approve))(t)
		expect.Value(late.Press(ctx, "Approve", nil))(t)
		expect.Equal(t, "the second request is granted", w.ask(t, a, http.MethodGet, second.Deferred.Location, "") == nil, false)
		expect.NoError(t, w.ask(t, a, http.MethodGet, first.Deferred.Location, ""))
	})
	t.Run("a disabled account's agents get nothing", func(t *testing.T) {
		w.Command(t, stack.PersonServer, "users", "disable", "demo")
		w.refused(t, a.With(t, func(*agent.Config) {}), "/person", aauth.ErrDenied)
	})
}

func TestDashboardKeepsPeopleApart(t *testing.T) {
	w := start(t, nil)
	ctx, a := t.Context(), w.Agent(t, aauth.Draft11, w.demo)
	mission := expect.Value(a.ProposeMission(ctx, aauth.MissionProposal{Description: "Private"}))(t).S256
	held := w.presented(ctx, t, a, "/jwt")
	_ = suspend(t, w, a, "/jwt/admin")
	own := expect.Value(w.demo.Browser.Visit(ctx, w.ps.URL("/"), w.demo.Account))(t)
	agentURL := expect.Value(own.Link(a.Enrolment.Agent.String()))(t)
	requestURL, missionURL := expect.Value(own.Link("Review"))(t), w.ps.URL("/missions/"+mission)

	token := expect.Value(w.guest.Browser.Visit(ctx, w.ps.URL("/"), w.guest.Account))(t).Forms("Sign out")[0].Values
	token.Set("resource", w.whoami.String())
	token.Set("decision", "deny")
	for _, target := range []string{agentURL, requestURL, missionURL} {
		expect.Equal(t, "GET "+target, expect.Value(w.guest.Browser.Open(ctx, target))(t).Status, http.StatusNotFound)
	}
	for _, target := range []string{agentURL + "/revoke", agentURL + "/revoke-grant", agentURL + "/missions-only", requestURL, missionURL + "/revoke"} {
		resp := expect.Value(w.guest.Browser.Client().PostForm(target, token))(t)
		resp.Body.Close()
		expect.Equal(t, "POST "+target, resp.StatusCode, http.StatusNotFound)
	}
	for _, path := range []string{"/", "/missions", "/activity", "/revocations"} {
		expect.Equal(t, path+" names the other's agent", strings.Contains(expect.Value(w.guest.Browser.Open(ctx, w.ps.URL(path)))(t).Text, a.Enrolment.Agent.Local()), false)
	}
	w.get(t, a.Holding(held), "/jwt")

	t.Run("its owner revokes a mission and a grant", func(t *testing.T) {
		expect.Value(expect.Value(w.demo.Browser.Open(ctx, missionURL))(t).Press(ctx, "Revoke mission", nil))(t)
		wantRefusal(t, a.Audit(ctx, aauth.AuditRequest{Mission: mission, Action: "late"}), http.StatusForbidden, aauth.ErrMissionTerminated)
		expect.Value(expect.Value(w.demo.Browser.Open(ctx, agentURL))(t).Press(ctx, "Revoke access", nil))(t)
		w.wantRevoked(t, a.Holding(held), "/jwt")
	})
	t.Run("long lists are paged", func(t *testing.T) {
		pgtest.Exec(t, pgtest.Connect(t, w.Process(stack.PersonServer).DatabaseURL), `INSERT INTO bindings (id, provider, agent, person, provider_name, platform, device)
			SELECT n::text, provider, 'aauth:many' || n || '@localhost', person, '', '', '' FROM bindings, generate_series(1, 30) n`)
		first := expect.Value(w.demo.Browser.Open(ctx, w.ps.URL("/")))(t)
		expect.Equal(t, "agents on the first page", strings.Count(first.Text, "aauth:many"), 25)
		expect.Equal(t, "agents on the second", strings.Count(expect.Value(first.Follow(ctx, "Older"))(t).Text, "aauth:many"), 5)
	})
}

func TestOperatorAuthorizesInAdvance(t *testing.T) {
	w := start(t, nil)
	a := w.Agent(t, aauth.Draft11, w.demo).With(t, func(cfg *agent.Config) { cfg.OnInteraction = nil })
	w.Command(t, stack.PersonServer, "agents", "authorize", a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String(),
		"--user", "demo", "--resource", w.whoami.String(), "--scope", "whoami")
	expect.Equal(t, "iss", w.get(t, a, "/jwt").Issuer, w.ps)
	expect.Text(t, w.Command(t, stack.PersonServer, "agents", "list"), a.Enrolment.Agent.String(), "demo")
}

func TestResourceRevokesItsToken(t *testing.T) {
	w := start(t, nil)
	own := newResource(t, w)
	a := w.Agent(t, aauth.Draft11, w.demo)
	person := expect.Value(a.PersonToken(t.Context(), own.Issuer))(t)
	_, err := stacktest.Call[answer](t.Context(), a.Holding(person), http.MethodGet, own.Issuer.URL("/"), "")
	request := aauth.AuthTokenRequest{ResourceToken: aauth.AsError(err).Requirement.ResourceToken, PresentedToken: person}
	req := expect.Value(http.NewRequestWithContext(t.Context(), http.MethodPost, w.ps.URL("/token"), strings.NewReader(jsonOf(t, request))))(t)
	req.Header.Set("Content-Type", "application/json")
	resp := expect.Value(a.Holding(expect.Value(a.Signer(t.Context(), 0))(t).JWT).RoundTrip(req))(t)
	resp.Body.Close()
	expect.Equal(t, "requirement, for an agent that cannot show a link", resp.Header.Get("AAuth-Requirement"), "requirement=approval")

	client := revocation.Client{Issuer: own.Issuer, As: aauth.Resource, Keys: own.Keys, Discovery: own.Discovery}
	ref := token.Ref{Issuer: own.Issuer, ID: claimsOf(t, request.ResourceToken).String("jti"), Expires: time.Now().Add(5 * time.Minute)}
	expect.Equal(t, "failure", client.Revoke(t.Context(), w.ps, aauth.PersonServer, ref).Failure, "")
	wantRefusal(t, w.ask(t, a, http.MethodGet, resp.Header.Get("Location"), ""), http.StatusForbidden, aauth.ErrRevoked)
	pgtest.Eventually(t, "the token is refused", func() bool {
		return errors.Is(w.ask(t, a, http.MethodPost, w.ps.URL("/token"), jsonOf(t, request)), aauth.ErrRevokedResourceToken)
	})
}

// newResource serves a resource of the test's own, whose every route needs a scope.
func newResource(t *testing.T, w *world) resource.Config {
	server := httptest.NewUnstartedServer(nil)
	rs := expect.Value(resource.New(resource.Config{
		Issuer: aauth.MustServerID("http://" + server.Listener.Addr().String()), Keys: aauth.StaticKeys(aauth.GenerateKey()),
		PersonServers: []aauth.ServerID{w.ps}, Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
	}))(t)
	server.Config.Handler = rs.Handler(rs.Require(resource.Scope("read"))(http.NotFoundHandler()))
	server.Start()
	t.Cleanup(server.Close)
	return rs.Config()
}

// An agent that is told its person has arrived opens no browser.
func TestBrowserIsCarriedOnOnlyWhileItWaits(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"follow-wait": "20s"}})
	var arrived []bool
	decided := make(chan error, 1)
	browse := func(link string) {
		page, err := w.demo.Browser.Decide(t.Context(), link, w.demo.Account, formbrowser.Approve)
		if err == nil { // it has been taken to the claims, and goes on from there to the Access Server
			_, err = w.demo.Browser.Decide(t.Context(), page.URL.String(), w.demo.Account, formbrowser.Approve)
		}
		decided <- err
	}
	a := w.Agent(t, aauth.Draft01, w.demo).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error {
			if arrived = append(arrived, i.Arrived); len(arrived) == 1 {
				go browse(i.Link)
			}
			return nil
		}
	})
	w.get(t, a, "/federated")
	expect.NoError(t, <-decided)
	expect.Equal(t, "a second tab is opened", slices.Contains(arrived[1:], false), false)
	expect.Equal(t, "a later request has its person", suspend(t, w, a, "/jwt").Deferred.Interacting, false)
}
