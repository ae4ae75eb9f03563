//go:build browser

package pages

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
)

// inBackground runs an agent's call, and returns its links and its end.
func inBackground(t *testing.T, a *stacktest.Agent, call func(*stacktest.Agent) error) (<-chan string, func()) {
	links, done := make(chan string, 8), make(chan error, 1)
	a = a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error { links <- i.Link; return nil }
	})
	go func() { done <- call(a) }()
	return links, func() {
		t.Helper()
		if err := <-done; err != nil {
			t.Fatal(err)
		}
	}
}

func get(ctx context.Context, url string) func(*stacktest.Agent) error {
	return func(a *stacktest.Agent) error {
		_, err := stacktest.Call[sample.Answer](ctx, a, http.MethodGet, url, "")
		return err
	}
}

// The Person Server here has its default of taking the browser from step to step.
func TestOneLinkLeadsThroughAllFourParties(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Process(stack.PersonServer).Flags["follow-wait"] = "20s"
	s.Run(t, stacktest.Protocol...)
	tab := chrometest.New(t)
	ctx := agent.WithOptions(t.Context(), agent.Options{Justification: "To look up **your profile** for the weekly report."})
	links, wait := inBackground(t, s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")), get(ctx, s.URL(stack.Whoami).URL("/federated")))

	tab.Open(<-links)
	tab.Review("sign-in")
	tab.SignIn("demo", "demo")
	tab.Review("consent-agent")
	tab.Press("Approve")
	tab.WaitText("The Access Server will learn")
	tab.Review("consent-claims")
	tab.Press("Approve")
	tab.SignIn("demo", "demo")
	tab.Review("consent-access-server")
	tab.Press("Approve")
	wait()
}

func TestDashboard(t *testing.T) {
	t.Parallel()
	s := stacktest.Start(t)
	ps, whoami := s.URL(stack.PersonServer), s.URL(stack.Whoami)
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	ctx, lastToken := stacktest.WatchTokens(t.Context(), whoami.URL("/federated"))
	if err := get(ctx, whoami.URL("/federated"))(a); err != nil {
		t.Fatal(err)
	}

	tab := chrometest.New(t)
	tab.Open(ps.URL("/"))
	tab.SignIn("demo", "demo")
	tab.WaitText("Nothing is waiting")
	_, wait := inBackground(t, a, get(t.Context(), whoami.URL("/jwt")))
	tab.WaitText("Waiting for you") // with no reload
	tab.Review("dashboard")
	tab.Press("Review")
	tab.Press("Approve")
	wait()

	tab.Press("Demo User")
	tab.Review("account-at-the-person-server")
	tab.Press("Your data")
	tab.Review("download")
	tab.Press("Activity")
	tab.Review("activity")
	tab.Press("Overview")
	tab.Press(a.Enrolment.Agent.String())
	expect.Text(t, tab.Text(), whoami.String(), "Shared with its Access Server")
	tab.Review("agent")
	tab.Press("Revoke agent")
	tab.WaitFor(`document.querySelectorAll(".badge.ok").length >= 2 && !document.querySelector("[data-live^='/']")`)
	expect.Text(t, tab.Text(), whoami.String(), s.URL(stack.AccessServer).String(), "Confirmed")
	tab.Review("revocation")

	if _, err := stacktest.Call[sample.Answer](t.Context(), a.Holding(lastToken()), http.MethodGet, whoami.URL("/federated"), ""); !errors.Is(err, aauth.ErrRevokedJWT) {
		t.Errorf("the revoked token got %v", err)
	}
	tab.Press("Sign out")
	tab.Open(ps.URL("/"))
	tab.SignIn("demo", "demo")
	expect.Text(t, tab.Text(), "No agents yet")
}

func TestOtherPeoplesMarkupStaysText(t *testing.T) {
	t.Parallel()
	const (
		name     = `<img src=x onerror=alert(1)><b id=injected>N</b>`
		markdown = name + " <script>alert(2)</script> [link](javascript:alert(3)) ![picture](http://127.0.0.1:1/p.png)"
	)
	s := stacktest.Start(t)
	ps := s.URL(stack.PersonServer)
	server := httptest.NewUnstartedServer(nil)
	id := aauth.MustServerID("http://" + server.Listener.Addr().String())
	client, err := discovery.New(discovery.Config{Development: true})
	if err != nil {
		t.Fatal(err)
	}
	rs, err := resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: []aauth.ServerID{ps}, Discovery: client,
		Metadata: aauth.Metadata{Name: name, Description: markdown, ScopeDescriptions: map[string]string{"read": markdown}},
	})
	if err != nil {
		t.Fatal(err)
	}
	server.Config.Handler = rs.Handler(rs.Require(resource.Scope("read"))(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		aauth.WriteJSON(w, http.StatusOK, struct{}{})
	})))
	server.Start()
	defer server.Close()

	tab := chrometest.New(t)
	wantOnlyText := func() {
		t.Helper()
		expect.Text(t, tab.Text(), "onerror=alert(1)")
		if chrometest.Eval[bool](tab, `!!document.querySelector("#injected, main img, main script, main [href^=javascript]")`) {
			t.Errorf("markup became elements at %s", tab.URL())
		}
	}
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")).With(t, func(cfg *agent.Config) { cfg.Hints.Device = name })
	links, wait := inBackground(t, a, func(a *stacktest.Agent) error {
		m, err := a.ProposeMission(t.Context(), aauth.MissionProposal{Description: markdown, Tools: []aauth.Tool{{Name: name}}, Resources: []aauth.ServerID{id}})
		if err != nil {
			return err
		}
		return get(agent.WithOptions(t.Context(), agent.Options{Mission: m.S256, Justification: markdown}), id.URL("/"))(a)
	})
	tab.Open(<-links)
	tab.SignIn("demo", "demo")
	wantOnlyText()
	tab.Review("consent-mission")
	tab.Press("Approve")
	tab.Open(<-links)
	wantOnlyText()
	tab.Press("Approve")
	wait()

	tab.Open(ps.URL("/"))
	wantOnlyText()
	tab.Press(a.Enrolment.Agent.String())
	wantOnlyText()
	tab.Press("One mission")
	wantOnlyText()
	tab.Review("mission")
	tab.Press("Missions")
	wantOnlyText()
}
