package main

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// stepRules has a rule for each thing that a verdict can ask for.
const stepRules = `
permit (principal, action in [Action::"open", Action::"list", Action::"delete"], resource);
permit (principal in Role::"whoami-admin", action == Action::"admin", resource);
@consent permit (principal, action == Action::"asked", resource);
@claims("department") permit (principal, action == Action::"sales", resource)
when { context.claims has department && context.claims.department == "sales" };
permit (principal, action == Action::"edit", resource) when { context has arguments.note && context.arguments.note == "draft" };
@approver("whoami-admin") permit (principal, action == Action::"export", resource);
@reason("Never.") forbid (principal, action == Action::"never", resource);
`

func newStackWithRules(t *testing.T, rules string, flags ...string) *stack {
	return newStack(t, append(flags, "--policy", "cedar", "--cedar-policies", writeCedar(t, t.TempDir(), rules))...)
}

func wantDenied(t *testing.T, err error, cause string) {
	t.Helper()
	if !errors.Is(err, aauth.ErrDenied) || !strings.Contains(err.Error(), cause) {
		t.Errorf("got error %v, want a denial that says %q", err, cause)
	}
}

func TestRulesWithoutConsent(t *testing.T) {
	t.Parallel()
	s := newStackWithRules(t, stepRules, "--no-consent")
	admin, person := as(demo), as(guest)
	s.runEach(t, map[string]func(*testing.T, *caller){
		"what anyone may have asks nobody, and the rest is left out": func(t *testing.T, c *caller) {
			if got := expect.Must(c.begin(c.request("open", "never"))).Token.Scopes.String(); got != "open" {
				t.Errorf("got the scopes %q", got)
			}
		},
		"nobody is asked about what is denied anyway": func(t *testing.T, c *caller) {
			_, err := c.client.Start(t.Context(), c.request("never"))
			wantDenied(t, err, "never: Never.")
			_, err = c.client.Start(t.Context(), c.request())
			wantDenied(t, err, "names no scope")
		},
		"a role needs one sign-in, and the token falls with the link": func(t *testing.T, c *caller) {
			expect.Must(c.consent(admin.Browser, demo, "admin"))
			other := s.caller(t, c.agent.Draft)
			other.subject = c.subject
			auth := expect.Must(other.begin(other.request("admin"))).Token
			s.command(t, "links", "unlink", s.personServer.Issuer.String()+"|"+c.subject)
			s.awaitRevoked(t, auth)
			other.consentLink(other.request("admin"))
		},
		"an account without the role is offered only Deny, and stays unlinked": func(t *testing.T, c *caller) {
			req := c.request("admin")
			page := expect.Must(person.Visit(t.Context(), c.consentLink(req), guest))
			if len(page.Forms("Approve")) > 0 {
				t.Errorf("guest can approve: %s", page)
			}
			expect.Must(page.Press(t.Context(), "Deny", nil))
			_, err := c.poll(req)
			wantDenied(t, err, "do not allow admin")
			expect.Must(c.consent(admin.Browser, demo, "admin"))
		},
		"pushed roles are not the account's": func(_ *testing.T, c *caller) {
			c.claims.SetStrings("roles", []string{"whoami-admin"})
			c.consentLink(c.request("admin"))
		},
		"a rule asks for consent, which is remembered for that agent": func(t *testing.T, c *caller) {
			expect.Must(c.consent(person.Browser, guest, "asked"))
			auth := expect.Must(c.begin(c.request("asked"))).Token
			other := s.caller(t, c.agent.Draft)
			other.subject = c.subject
			other.consentLink(other.request("asked"))
			s.command(t, "grants", "revoke", c.grantID())
			s.awaitRevoked(t, auth)
			c.consentLink(c.request("asked"))
		},
		"a rule asks for a claim, once": func(t *testing.T, c *caller) {
			_, err := c.begin(c.request("sales"))
			wantCode(t, err, aauth.ErrDenied)
			c.claims.SetString("department", "sales")
			if auth := expect.Must(c.begin(c.request("sales"))).Token; auth == nil || auth.Claims["department"] != nil {
				t.Errorf("got %+v, want a token without the claim", auth)
			}
		},
		"R3: a rule on arguments, or an approver, makes an operation per call": func(t *testing.T, c *caller) {
			wantGrant(t, c.unasked(workingSet("list", "edit", "export", "delete", "admin", "asked", "never")), "[list] [edit export delete]")
			wantGrant(t, c.unasked(proposal("edit", "draft")), "[edit] []")
			_, err := c.begin(c.asking(proposal("edit", "final")))
			wantDenied(t, err, "edit")
		},
		"R3: the person can take back a call that waits for an approver": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.asking(proposal("export", "all")))
			expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
			var id string
			wantCode(t, s.svc.Pool.QueryRow(t.Context(), `SELECT id::text FROM stub_grants WHERE agent = $1`, c.agent.Subject.String()).Scan(&id), "")
			s.command(t, "grants", "revoke", id)
			_, err := c.poll(req)
			wantDenied(t, err, "revoked")
		},
		"R3: an approver decides a call, and the audit record says who": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.asking(proposal("export", "all")))
			expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
			wantGrant(t, expect.Must(c.poll(req)).Token, "[export] []")
			expect.Text(t, s.command(t, "audit", "list", "--json", "--agent", c.agent.Subject.String()), `"approved_by"`, `"rule_set"`, `"rules"`)
			next := c.asking(proposal("export", "all"))
			expect.Must(c.begin(next))
			c.wantWaiting(next)
		},
	})
}

// Such a token opens the routes that need no scope.
func TestATokenForSingleCallsAloneNeedsAYes(t *testing.T) {
	t.Parallel()
	s := newStackWithRules(t, stepRules+`
		permit (principal, action == Action::"", resource) when { context has mission };
		@consent permit (principal, action == Action::"", resource) when { context has subagent };
		@approver("whoami-admin") permit (principal, action == Action::"", resource) when { context.chained };`, "--no-consent")
	admin, person := as(demo), as(guest)
	for name, test := range map[string]func(*testing.T, *caller){
		"nothing is allowed": func(_ *testing.T, c *caller) {
			c.wantDenial(c.asking(workingSet("edit")), "only call by call")
			c.wantDenial(c.asking(workingSet("export", "edit", "asked", "never")), "only call by call")
		},
		"a scope or an operation is": func(t *testing.T, c *caller) {
			wantGrant(t, expect.Must(c.begin(c.asking(workingSet("edit"), "open"))).Token, "[] [edit]")
			wantGrant(t, c.unasked(workingSet("edit", "list")), "[list] [edit]")
		},
		"a request with no scope is": func(t *testing.T, c *caller) {
			occasions["mission"](c)
			wantGrant(t, c.unasked(workingSet("edit")), "[] [edit]")
		},
		"it is, with an approver": func(t *testing.T, c *caller) {
			occasions["chained"](c)
			req := c.awaitApprover(person, c.asking(workingSet("edit")))
			expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
			wantGrant(t, expect.Must(c.poll(req)).Token, "[] [edit]")
		},
		"an operation is, for one who signs in": func(t *testing.T, c *caller) {
			wantGrant(t, expect.Must(c.approve(admin.Browser, demo, c.asking(workingSet("edit", "admin")))), "[admin] [edit]")
		},
		"it is, with consent": func(t *testing.T, c *caller) {
			occasions["subagent"](c)
			wantGrant(t, expect.Must(c.approve(person.Browser, guest, c.asking(workingSet("edit", "asked")), "asked")), "[asked] [edit]")
			wantGrant(t, c.unasked(workingSet("edit")), "[] [edit]")
		},
	} {
		t.Run(name, func(t *testing.T) { test(t, s.caller(t, aauth.Draft11)) })
	}
}

func TestADecisionPointSaysYesToEveryToken(t *testing.T) {
	t.Parallel()
	point := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var q struct {
			Action  struct{ Name string }
			Context struct{ Mission string }
		}
		_ = json.NewDecoder(r.Body).Decode(&q)
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprintf(w, `{"decision":%t}`, q.Action.Name == "aauth_no_scope" && q.Context.Mission != "")
	}))
	t.Cleanup(point.Close)
	c := newStack(t, "--policy", "authzen", "--authzen-url", point.URL, "--authzen-per-call", "edit", "--no-consent").caller(t, aauth.Draft11)
	expect.Text(t, expect.Must(as(guest).Visit(t.Context(), c.consentLink(c.asking(workingSet("edit"))), guest)).Text, "only call by call")
	occasions["mission"](c)
	wantGrant(t, c.unasked(workingSet("edit")), "[] [edit]")
}

func TestRulesWithConsent(t *testing.T) {
	t.Parallel()
	s, b := newStackWithRules(t, stepRules), formbrowser.New(nil)
	c := s.caller(t, aauth.Draft11)
	auth := expect.Must(c.approve(b, guest, c.asking(workingSet("list", "edit", "delete", "admin", "never"))))
	wantGrant(t, auth, "[list] [edit delete]")
	// The rules decide each call of edit. The resource has the person see each of delete.
	wantGrant(t, c.unasked(proposal("edit", "draft")), "[edit] []")
	c.consentLink(c.asking(proposal("delete", "draft")))

	s.command(t, "grants", "revoke", c.grantID(), "--operation", "edit")
	s.awaitRevoked(t, auth)
	c.consentLink(c.asking(proposal("edit", "draft")))

	c = s.caller(t, aauth.Draft01)
	expect.Must(c.consent(b, guest, "open"))
	s.command(t, "users", "disable", "guest")
	_, err := c.begin(c.request("open"))
	wantDenied(t, err, "disabled")
}

// occasions are the ways in which an agent of draft 11 asks other than plainly.
var occasions = map[string]func(*caller){
	"mission": func(c *caller) { c.mission = aauth.S256([]byte(rand.Text())) },
	"subagent": func(c *caller) {
		local, _, _ := strings.Cut(strings.TrimPrefix(c.agent.Subject.String(), "aauth:"), "@")
		c.subagent = expect.Must(c.provider.Agent(c.t.Context(), token.Agent{
			Common: token.Common{Draft: c.agent.Draft}, Subject: expect.Must(aauth.NewAgentID(local+"+"+strings.ToLower(rand.Text()[:8]), c.provider.Issuer)),
			Parent: c.agent.Subject, Key: expect.Must(aauth.NewPublicKey(aauth.GenerateKey().Public())), PersonServer: c.personServer.Issuer,
		}))
	},
	"chained": func(c *caller) {
		c.upstream = &expect.Must(c.personServer.Person(c.t.Context(), token.Person{Identity: token.Identity{
			Audience: c.provider.Issuer, Key: expect.Must(aauth.NewPublicKey(aauth.GenerateKey().Public())), Subject: "upstream",
		}})).Identity
	},
}

func TestARulesConsentIsForItsOccasion(t *testing.T) {
	t.Parallel()
	s, b := newStackWithRules(t, `permit (principal, action, resource);
		@consent forbid (principal, action, resource) when { context has mission || context has subagent || context.chained };
		@consent forbid (principal, action == Action::"", resource);
		forbid (principal, action == Action::"mission", resource) when { context has mission };
		forbid (principal, action == Action::"subagent", resource) when { context has subagent };
		forbid (principal, action == Action::"chained", resource) when { context.chained };`), formbrowser.New(nil)
	for name, change := range occasions {
		t.Run(name, func(t *testing.T) {
			c := s.caller(t, aauth.Draft11)
			wantGrant(t, expect.Must(c.approve(b, guest, c.asking(workingSet("list", "add"), "read", name))), "[list add] []")
			change(c)
			c.wantDenial(c.request(name), name)
			expect.Must(c.consent(b, guest, "read"))
			wantGrant(t, expect.Must(c.begin(c.request("read"))).Token, "[] []")
			wantGrant(t, expect.Must(c.approve(b, guest, c.asking(workingSet("list", "add")), "list")), "[list] []")
			wantGrant(t, c.unasked(workingSet("list", "add")), "[list] []")
			if name != "chained" {
				change(c)
				c.consentLink(c.request("read"))
			}
		})
	}
	t.Run("a withdrawn operation", func(t *testing.T) {
		c := s.caller(t, aauth.Draft11)
		plain := *c
		occasions["mission"](c)
		expect.Must(c.approve(b, guest, c.asking(workingSet("list"))))
		s.command(t, "grants", "revoke", c.grantID(), "--operation", "list")
		expect.Must(plain.approve(b, guest, plain.asking(workingSet("list"))))
		c.consentLink(c.asking(workingSet("list")))
	})
	for _, d := range drafts {
		t.Run("no scope/"+d.String(), func(t *testing.T) {
			c := s.caller(t, d)
			expect.Must(c.consent(b, guest, "read"))
			expect.Must(c.consent(b, guest))
			wantGrant(t, expect.Must(c.begin(c.request())).Token, "[] []")
		})
	}
}

func TestWaitingRequestsFollowTheRulesOnTwoReplicas(t *testing.T) {
	t.Parallel()
	dir := writeCedar(t, t.TempDir(), `@approver("finance") permit (principal, action, resource);`)
	s := newStack(t, "--policy", "cedar", "--cedar-policies", dir, "--no-consent", "--approver-roles", "whoami-admin")
	s.stop()
	replicas := []*stack{s.replica(t), s.replica(t)}
	var turn atomic.Uint32
	balancer := &httptest.Server{Listener: expect.Must(net.Listen("tcp", strings.TrimPrefix(s.issuer, "http://"))), Config: &http.Server{
		Handler: &httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
			r.Out.URL.Scheme, r.Out.URL.Host, _ = strings.Cut(replicas[turn.Add(1)%2].issuer, "://")
		}},
	}}
	balancer.Start()
	defer balancer.Close()

	admin, person, c := as(demo), as(guest), s.caller(t, aauth.Draft11)
	moved := c.awaitApprover(person, c.request("moved"))
	closed, opened := c.request("closed"), c.request("opened")
	expect.Must(c.begin(closed))
	expect.Must(c.begin(opened))
	writeCedar(t, dir, `@approver("audit") permit (principal, action == Action::"moved", resource);
		@approver permit (principal, action == Action::"moved", resource);
		permit (principal, action == Action::"opened", resource);`)
	expect.Eventually(t, "both replicas have the rules", func() bool {
		return strings.Count(s.command(t, "audit", "list", "--json"), "configuration.loaded") == 1+2*len(replicas)
	})
	expect.Eventually(t, "only one request waits", func() bool { return strings.Count(s.command(t, "approvals", "list", "--json"), "\n") == 1 })
	_, err := c.poll(closed)
	wantDenied(t, err, "closed")
	wantGrant(t, expect.Must(c.poll(opened)).Token, "[] []")
	expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
	wantGrant(t, expect.Must(c.poll(moved)).Token, "[] []")
}

func TestASignInIsNoConsent(t *testing.T) {
	t.Parallel()
	s := newStackWithRules(t, `permit (principal, action, resource);
		@consent forbid (principal in Role::"contractor", action, resource);`, "--no-consent")
	c, b := s.caller(t, aauth.Draft11), formbrowser.New(nil)
	expect.Text(t, expect.Must(c.consent(b, guest, "read")).Scopes.String(), "read")
	s.command(t, "users", "update", "guest", "--roles", "contractor")
	expect.Must(c.consent(b, guest, "read"))
	if expect.Must(c.begin(c.request("read"))).Token == nil {
		t.Error("the consent is not remembered")
	}
}
