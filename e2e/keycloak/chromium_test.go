//go:build keycloak && browser

package keycloak_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// A visitor is a person at Chromium, with an agent.
type visitor struct {
	*chrometest.Tab
	t        *testing.T
	s        *stacktest.Stack
	username string
	agent    *stacktest.Agent
	links    chan string
	// review names the Access Server's pages, if they are to be reviewed.
	review string
	// signIns counts the sign-ins at Keycloak.
	signIns int
}

// get calls whoami, and approves on every page that the agent sends the person to.
func (v *visitor) get(path string, scopes ...string) (answer sample.Answer, err error) {
	v.t.Helper()
	a, whoami, done := v.agent.With(v.t, func(*agent.Config) {}), v.s.URL(stack.Whoami), make(chan struct{})
	go func() {
		defer close(done)
		if len(scopes) > 0 {
			_, err = a.Authorize(v.t.Context(), whoami, scopes...)
		}
		if err == nil {
			answer, err = stacktest.Call[sample.Answer](v.t.Context(), a, http.MethodGet, whoami.URL(path), "")
		}
	}()
	for {
		select {
		case link := <-v.links:
			v.approve(link)
		case <-done:
			return answer, err
		}
	}
}

func (v *visitor) approve(link string) {
	v.t.Helper()
	v.Open(link)
	v.WaitFor(`document.querySelector("[name=password], [value=approve]")`)
	if chrometest.Eval[bool](v.Tab, `!!document.querySelector("[name=password]")`) {
		if strings.Contains(v.URL(), "/realms/") {
			v.signIns++
		}
		v.SignIn(v.username, v.username)
	}
	review := v.review != "" && strings.Contains(link, "/keycloak/")
	if review {
		v.WaitText(consentTitle)
		v.Review(v.review + "-consent")
	}
	v.Press("Approve")
	if review {
		v.Review(v.review + "-decided")
		v.review = ""
	}
}

func TestKeycloakInChromium(t *testing.T) {
	t.Parallel()
	s, realm := plan(t)
	s.Run(t, fourParties...)
	for _, d := range stacktest.Drafts {
		visit := func(t *testing.T, username string) *visitor {
			realm.EndSessions(t, username)
			v := &visitor{Tab: chrometest.New(t), t: t, s: s, username: username, links: make(chan string, 8)}
			v.agent = s.Agent(t, d, stacktest.NewPerson(username)).With(t, func(c *agent.Config) {
				c.OnInteraction = func(_ context.Context, i agent.Interaction) error {
					v.links <- i.Link
					return nil
				}
			})
			if d == aauth.Draft11 {
				v.review = "keycloak-" + username
			}
			return v
		}
		t.Run("demo in draft "+d.String(), func(t *testing.T) {
			v := visit(t, "demo")
			for _, path := range []string{"/federated", "/federated/admin"} {
				if got, err := v.get(path); err != nil || got.Draft != d || got.Issuer != s.URL(stack.AccessServer) {
					t.Errorf("%s: got %+v, %v", path, got, err)
				}
			}
			if v.signIns != 1 {
				t.Errorf("%d sign-ins at Keycloak, want one", v.signIns)
			}
			v.Open(s.URL(stack.AccessServer).URL("/consents"))
			v.WaitText("Your consents")
			v.Press("Withdraw")
			v.WaitText("Confirmed")
			v.Review("keycloak-consents")
		})
		t.Run("guest in draft "+d.String(), func(t *testing.T) {
			v := visit(t, "guest")
			refused := func() {
				t.Helper()
				if got, err := v.get("/federated/admin"); !errors.Is(err, aauth.ErrDenied) {
					t.Errorf("/federated/admin: got %+v, %v", got, err)
				}
			}
			refused()
			v.WaitText("Denied by Keycloak")
			for _, scopes := range [][]string{{"whoami", "whoami:admin"}, nil} {
				got, err := v.get("/federated", scopes...)
				expect.NoError(t, err)
				wantList(t, "scopes", got.Scopes, "whoami")
			}
			refused()
		})
	}
}

func TestKeycloakOperationsInChromium(t *testing.T) {
	t.Parallel()
	s, _ := planNotes(t, "export_notes")
	w, tab := &world{Stack: s}, chrometest.New(t)
	c := w.get(t, s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")), "/tools/delete_note")
	tab.Open(c.link())
	tab.SignIn("demo", "demo")
	tab.WaitText("What the agent may do")
	tab.Review("keycloak-operations")
	tab.Press("Approve")
	tab.Open(c.link())
	tab.WaitText("Allow this call")
	tab.Review("keycloak-call")
	tab.Press("Approve")
	c.granted()
	tab.Open(s.URL(stack.AccessServer).URL("/consents"))
	tab.WaitText("delete_note")
	tab.Review("keycloak-operation-consents")
}
