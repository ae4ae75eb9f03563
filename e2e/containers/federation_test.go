//go:build containers

package containers

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
)

// agent enrols an agent whose person has the named account everywhere.
func (d *deployment) agent(t *testing.T, draft aauth.Draft, ps, user string) *stacktest.Agent {
	cfg := d.discovery
	cfg.WrapTransport = transcript.Transport
	client := expect.Value(discovery.New(cfg))(t)
	e := expect.Value(agent.Enrol(t.Context(), agent.EnrolConfig{
		Provider: aauth.MustServerID("https://ap.test"), PersonServer: aauth.MustServerID("https://" + ps + ".test"),
		Token: d.exec(t, "ap-1", "/service", "tokens", "create"), Discovery: client,
	}))(t)
	b := formbrowser.New(d.transport)
	a := &stacktest.Agent{Enrolment: e, Config: agent.Config{Identity: e, Drafts: aauth.Drafts{draft}, Discovery: client}}
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			who := formbrowser.Person{Username: user, Password: password}
			if strings.HasPrefix(i.URL, "https://as-keycloak.test/") {
				who.Password = user
			}
			_, err := b.Decide(ctx, i.Link, who, formbrowser.Approve)
			return err
		}
	})
}

func get(ctx context.Context, a http.RoundTripper, url string) (sample.Answer, error) {
	return stacktest.Call[sample.Answer](ctx, a, http.MethodGet, url, "")
}

func wantCode(t *testing.T, code aauth.Code) func(sample.Answer, error) {
	return func(got sample.Answer, err error) {
		t.Helper()
		if !errors.Is(err, code) {
			t.Errorf("got %+v and %v, want %s", got, err, code)
		}
	}
}

func TestFederation(t *testing.T) {
	d, ctx := deploy(t), t.Context()
	each := func(name string, test func(*testing.T, aauth.Draft)) {
		for _, draft := range stacktest.Drafts {
			t.Run(name+" in draft "+draft.String(), func(t *testing.T) { test(t, draft) })
		}
	}
	policy := func(suffix string) func(*testing.T, aauth.Draft) {
		return func(t *testing.T, draft aauth.Draft) {
			route := "https://whoami" + suffix + ".test/federated"
			got := expect.Value(get(ctx, d.agent(t, draft, "ps", "demo"), route+"/admin"))(t)
			if got.Issuer.String() != "https://as"+suffix+".test" || got.Draft != draft || !aauth.Scopes(got.Scopes).Has("whoami:admin") {
				t.Errorf("demo got %+v", got)
			}
			guest := d.agent(t, draft, "ps", "guest")
			expect.Value(get(ctx, guest, route))(t)
			wantCode(t, aauth.ErrDenied)(get(ctx, guest, route+"/admin"))
		}
	}

	each("the stub policy", policy(""))
	each("the same sub from two Person Servers is two people", func(t *testing.T, draft aauth.Draft) {
		for _, route := range []string{"https://whoami.test/jwt", "https://whoami.test/federated"} {
			first, second := expect.Value(get(ctx, d.agent(t, draft, "ps", "demo"), route))(t), expect.Value(get(ctx, d.agent(t, draft, "ps-second", "demo"), route))(t)
			if first.Subject != second.Subject || first.UserKey == second.UserKey {
				t.Errorf("%s saw %s and %s, want one sub under two keys", route, first.UserKey, second.UserKey)
			}
		}
	})
	t.Run("an unlisted Person Server is refused", func(t *testing.T) {
		wantCode(t, aauth.ErrUntrustedPersonServer)(get(ctx, d.agent(t, aauth.Draft01, "ps-unlisted", "demo"), "https://whoami.test/federated"))
		// In draft 11 its person token does not get past the resource.
		wantCode(t, aauth.ErrInvalidJWT)(get(ctx, d.agent(t, aauth.Draft11, "ps-unlisted", "demo"), "https://whoami.test/federated"))
	})
	t.Run("nothing of development mode is on", func(t *testing.T) {
		_, err := agent.Enrol(ctx, agent.EnrolConfig{Provider: aauth.MustServerID("https://ap.test"), Discovery: expect.Value(discovery.New(d.discovery))(t)})
		wantCode(t, aauth.ErrForbidden)(sample.Answer{}, err)
		req := expect.Value(http.NewRequestWithContext(ctx, http.MethodGet, "https://ps.test/login", nil))(t)
		req.Header.Set("Dev-Hops", "?1")
		resp := expect.Value(d.transport.RoundTrip(req))(t)
		if resp.Body.Close(); resp.StatusCode != http.StatusOK || resp.Header.Get("Dev-Hops") != "" {
			t.Errorf("status %d, with the headers %v", resp.StatusCode, resp.Header)
		}
	})

	each("holds end before a proxy's short timeout", d.testShortHolds)

	d.await(t, "https://keycloak.test/realms/aauth")
	each("the Keycloak policy", policy("-keycloak"))

	t.Run("every replica has served", func(t *testing.T) {
		for _, name := range []string{"ps-1", "ps-2", "as-1", "as-2", "as-keycloak-1", "as-keycloak-2"} {
			if !strings.Contains(logOf(d.containers[name]), `"route":"/pending/{id}"`) {
				t.Errorf("%s was never polled", name)
			}
		}
	})
	t.Run("one replica of each is enough, for a grant and its revocation", func(t *testing.T) {
		for _, name := range []string{"ps-1", "as-2"} {
			if err := d.containers[name].Stop(ctx, new(time.Duration(0))); err != nil {
				t.Fatal(err)
			}
		}
		const route = "https://whoami.test/federated"
		a := d.agent(t, aauth.Draft11, "ps", "demo")
		watched, held := stacktest.WatchTokens(ctx, route)
		expect.Value(get(watched, a, route))(t)
		d.exec(t, "ap-1", "/service", "agents", "revoke", a.Enrolment.Agent.String())
		var err error
		for deadline := time.Now().Add(time.Minute); err == nil && time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
			_, err = get(ctx, a.Holding(held()), route)
		}
		wantCode(t, aauth.ErrRevokedJWT)(sample.Answer{}, err)
	})
}
