//go:build keycloak

package keycloak_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/keycloaktest"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

const connectedFile = `
resources:
  - issuer: $GATEWAY
    name: Notes
    person_servers: [$PS]
    access_server: $AS
    upstream:
      url: %s
      oauth: {issuer: %q, client_id: notes, client_secret: {value: notes-secret}, scopes: [profile]}
    scopes: {notes.read: Read your notes}
    routes:
      - {match: GET /, scopes: [notes.read], three_party: true}
      - {match: GET /federated, scopes: [notes.read]}
`

// A connected is two replicas of the gateway, in front of an API that takes Keycloak's
// access tokens. The realm ends a grant whose refresh token is used twice.
type connected struct {
	*stacktest.Stack
	realm *keycloaktest.Realm
	pair  *stacktest.Pair
	token atomic.Value // the last that the API was sent
	steps atomic.Int32 // how often a person has been through the step
}

func newConnected(t *testing.T) *connected {
	c := &connected{Stack: stacktest.New(t)}
	c.realm = keycloaktest.NewRealm(t, c.KeycloakURLs())
	c.realm.Admin(t, "PUT", "", json.RawMessage(`{"revokeRefreshToken":true}`))
	c.realm.Admin(t, "POST", "/clients", json.RawMessage(fmt.Sprintf(
		`{"clientId":"notes","secret":"notes-secret","redirectUris":[%q],"attributes":{"pkce.code.challenge.method":"S256"}}`,
		c.URL(stack.Gateway).URL("/.aauth/connect/callback"))))
	api := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c.token.Store(r.Header.Get("Authorization"))
		status, body := c.userinfo(r.Header.Get("Authorization"))
		if r.URL.Path == "/refuse" {
			status = http.StatusUnauthorized
		}
		w.Header().Set("Content-Type", "application/json")
		w.WriteHeader(status)
		_, _ = w.Write(body)
	}))
	t.Cleanup(api.Close)
	expect.NoError(t, c.PlanGateway(filepath.Join(t.TempDir(), "gateway.yaml"), c.URL(stack.Gateway)))
	c.WriteGatewayFile(t, fmt.Sprintf(connectedFile, api.URL, c.realm.Issuer))
	c.pair = c.RunPair(t, stack.Gateway)
	c.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer)
	return c
}

func (c *connected) userinfo(authorization string) (status int, body []byte) {
	req, _ := http.NewRequest(http.MethodGet, c.realm.Issuer+"/protocol/openid-connect/userinfo", nil)
	req.Header.Set("Authorization", authorization)
	resp, err := http.DefaultClient.Do(req)
	if err != nil {
		return http.StatusBadGateway, nil
	}
	defer resp.Body.Close()
	body, _ = io.ReadAll(resp.Body)
	return resp.StatusCode, body
}

// agent returns an agent whose person goes wherever the Person Server sends them, and approves.
func (c *connected) agent(t *testing.T, d aauth.Draft, p *stacktest.Person) *stacktest.Agent {
	return c.Agent(t, d, p).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := p.Browser.Decide(ctx, i.Link, p.Account, formbrowser.Approve)
			for err == nil && len(page.Forms("Continue")) > 0 {
				if c.URL(stack.Gateway).Owns(page.URL.String()) {
					c.steps.Add(1)
				}
				if page, err = page.Press(ctx, "Continue", nil); err == nil && len(page.Forms("Continue")) == 0 {
					page, err = p.Browser.Decide(ctx, page.URL.String(), p.Account, formbrowser.Approve)
				}
			}
			if err == nil && page.Status != http.StatusOK {
				return fmt.Errorf("the browser ended at %s", page)
			}
			return err
		}
	})
}

func (c *connected) get(t *testing.T, a http.RoundTripper, path string) (string, error) {
	answer, err := stacktest.Call[struct {
		Name string `json:"preferred_username"`
	}](t.Context(), a, http.MethodGet, c.URL(stack.Gateway).URL(path), "")
	return answer.Name, err
}

// want checks whose account a call reaches, and how many steps it took.
func (c *connected) want(t *testing.T, a http.RoundTripper, path, account string, steps int32) {
	t.Helper()
	if got, err := c.get(t, a, path); err != nil || got != account || c.steps.Load() != steps {
		t.Fatalf("%s: got %q, %v after %d steps; want %q after %d", path, got, err, c.steps.Load(), account, steps)
	}
	c.steps.Store(0)
}

// revoked waits until Keycloak refuses the token that the API last saw.
func (c *connected) revoked(t *testing.T) {
	t.Helper()
	pgtest.Eventually(t, "Keycloak refuses the token", func() bool {
		status, _ := c.userinfo(c.token.Load().(string))
		return status == http.StatusUnauthorized
	})
}

func TestKeycloakConnectionsOnTwoGateways(t *testing.T) {
	t.Parallel()
	c, ctx := newConnected(t), t.Context()
	person := stacktest.NewPerson("demo")
	demo, guest := c.agent(t, aauth.Draft11, person), c.agent(t, aauth.Draft01, stacktest.NewPerson("guest"))
	c.want(t, demo, "/federated", "demo", 1)
	c.want(t, guest, "/me", "guest", 1)
	c.want(t, c.agent(t, aauth.Draft01, person), "/federated", "demo", 0)
	c.want(t, demo, "/me", "demo", 0)

	for range 4 {
		old := c.token.Load()
		for range c.pair.Replicas {
			if _, err := c.get(t, demo, "/refuse"); err == nil {
				t.Fatal("the API's 401 did not come through")
			}
		}
		var burst sync.WaitGroup
		for range 10 {
			burst.Go(func() {
				if got, err := c.get(t, demo, "/me"); err != nil || got != "demo" {
					t.Errorf("got %q, %v", got, err)
				}
			})
		}
		burst.Wait()
		if c.want(t, demo, "/me", "demo", 0); c.token.Load() == old {
			t.Fatal("the token was not refreshed")
		}
	}

	// Keycloak ends the grant. Each replica may learn of it from the API's 401.
	c.realm.EndSessions(t, "demo")
	for range c.pair.Replicas {
		if _, err := c.get(t, demo, "/me"); err == nil {
			break
		}
	}
	c.want(t, demo, "/me", "demo", 1)

	// The person withdraws it in another browser.
	other := formbrowser.New(nil)
	page := wantPage(t, http.StatusOK, "No connection")(other.Open(ctx, c.URL(stack.Gateway).URL("/.aauth/connect")))
	page = wantPage(t, http.StatusOK, "Sign in")(page.Press(ctx, "Find my connections", nil))
	page = wantPage(t, http.StatusOK, "Account demo")(other.Visit(ctx, page.URL.String(), person.Account))
	wantPage(t, http.StatusOK, "Disconnected")(page.Press(ctx, "Disconnect", nil))
	c.revoked(t)
	c.want(t, demo, "/me", "demo", 1)

	// The operator withdraws the other person's.
	c.want(t, guest, "/me", "guest", 0)
	if list := c.Command(t, stack.Gateway, "connections", "list"); strings.Count(list, "\n") != 3 {
		t.Errorf("the list is %s", list)
	}
	c.Command(t, stack.Gateway, "connections", "revoke", "--account", "guest")
	c.revoked(t)
	c.want(t, guest, "/me", "guest", 1)
	c.want(t, demo, "/me", "demo", 0)
}
