package main

import (
	"encoding/json"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/federation"
)

// A colleague has an account and a browser.
type colleague struct {
	*formbrowser.Browser
	formbrowser.Person
}

func as(who formbrowser.Person) colleague { return colleague{formbrowser.New(nil), who} }

// review opens the approver's page for the agent's one waiting request.
func (c *caller) review(who colleague) *formbrowser.Page {
	c.t.Helper()
	for line := range strings.Lines(c.command(c.t, "approvals", "list", "--json")) {
		var waiting struct{ ID, Agent string }
		if json.Unmarshal([]byte(line), &waiting) == nil && waiting.Agent == c.agent.Subject.String() {
			return expect.Must(who.Visit(c.t.Context(), c.issuer+"/approvals/"+waiting.ID, who.Person))
		}
	}
	c.t.Fatal("no request of the agent waits")
	return nil
}

// awaitApprover takes a request through the person's page, after which it must wait for an approver.
func (c *caller) awaitApprover(who colleague, req *federation.State) *federation.State {
	c.t.Helper()
	expect.Text(c.t, expect.Must(who.Decide(c.t.Context(), c.consentLink(req), who.Person, formbrowser.Approve)).Text, "waits for an approver")
	c.wantWaiting(req)
	return req
}

func (c *caller) wantWaiting(req *federation.State) {
	c.t.Helper()
	if result, err := c.poll(req); err != nil || result.Pending == nil || result.Pending.Requirement.Kind != aauth.RequireApproval {
		c.t.Fatalf("got %+v and error %v, want to wait for an approver", result, err)
	}
}

func wantStatus(t *testing.T, page *formbrowser.Page, status int) {
	t.Helper()
	if page.Status != status {
		t.Errorf("got %s, want status %d", page, status)
	}
}

// runEach gives each test a new caller in each draft, or in draft 11 if it needs R3.
func (s *stack) runEach(t *testing.T, tests map[string]func(*testing.T, *caller)) {
	for name, test := range tests {
		for _, d := range drafts {
			if d == aauth.Draft11 || !strings.HasPrefix(name, "R3:") {
				t.Run(name+"/"+d.String(), func(t *testing.T) { test(t, s.caller(t, d)) })
			}
		}
	}
}

func TestApprovers(t *testing.T) {
	t.Parallel()
	s := newStack(t, "--no-consent", "--approval-scopes", "export,delete,purge", "--scope-roles", "purge=whoami-admin",
		"--approver-roles", "whoami-admin,auditor")
	admin, person := as(demo), as(guest)
	s.runEach(t, map[string]func(*testing.T, *caller){
		"R3: an approver sees the call, and approves it alone": func(t *testing.T, c *caller) {
			req := c.asking(proposal("delete", markup))
			req.Hints.Justification = "It is " + markup
			c.awaitApprover(person, req)
			expect.Text(t, expect.Must(admin.Visit(t.Context(), s.issuer+"/approvals", demo)).Text, "delete", "Review")
			page := c.review(admin)
			expect.Text(t, page.Text, "guest", "alert(1)", c.agent.Subject.String())
			if strings.Contains(page.HTML, "<script>alert") {
				t.Error("the agent's markup is on the page")
			}
			form := expect.Must(page.Form("Approve"))
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusOK)
			wantGrant(t, expect.Must(c.poll(req)).Token, "[delete] []")
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusNotFound)
			c.awaitApprover(person, c.asking(proposal("delete", markup)))
		},
		"a denial reaches the agent with its reason": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.request("export"))
			for _, bad := range []string{strings.Repeat("x", 501), "\xff"} {
				wantStatus(t, expect.Must(c.review(admin).Press(t.Context(), "Deny", url.Values{"reason": {bad}})), http.StatusBadRequest)
			}
			expect.Must(c.review(admin).Press(t.Context(), "Deny", url.Values{"reason": {"Not this quarter"}}))
			_, err := c.poll(req)
			wantDenied(t, err, "Not this quarter")
		},
		"nobody approves their own": func(t *testing.T, c *caller) {
			other := s.caller(t, c.agent.Draft)
			other.awaitApprover(person, other.request("export"))
			form := expect.Must(other.review(admin).Form("Approve"))
			req := c.awaitApprover(admin, c.request("export"))
			page := c.review(admin)
			expect.Text(t, page.Text, "someone else must decide")
			form.Action = page.URL
			form.Values.Set("shown", aauth.S256([]byte(req.Exchange.Resource.Raw)))
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusForbidden)
			c.wantWaiting(req)
		},
		"someone without the role sees nothing": func(t *testing.T, c *caller) {
			c.awaitApprover(admin, c.request("export"))
			wantStatus(t, c.review(person), http.StatusNotFound)
			expect.Text(t, expect.Must(person.Visit(t.Context(), s.issuer+"/approvals", guest)).Text, "Nothing waits for you")
			wantStatus(t, expect.Must(admin.Visit(t.Context(), s.issuer+"/approvals/%00", demo)), http.StatusNotFound)
		},
		"a decision counts only for what its page showed": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.request("export"))
			form := expect.Must(c.review(admin).Form("Approve"))
			form.Values.Set("shown", aauth.S256([]byte("an earlier resource token")))
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusConflict)
			c.wantWaiting(req)
		},
		"another site cannot send the form": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.request("export"))
			form := expect.Must(c.review(admin).Form("Approve"))
			form.Header = http.Header{"Origin": {"https://other.example"}, "Sec-Fetch-Site": {"cross-site"}}
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusForbidden)
			c.wantWaiting(req)
		},
		"a withdrawn request is gone": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.request("export"))
			form := expect.Must(c.review(admin).Form("Approve"))
			wantCode(t, c.client.Cancel(t.Context(), req), "")
			wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusNotFound)
		},
		"R3: nobody is asked about an operation that the person unticked": func(t *testing.T, c *caller) {
			doc := workingSet("read", "purge")
			doc.Needed = doc.All()
			wantGrant(t, expect.Must(c.approve(admin.Browser, demo, c.asking(doc), "read")), "[read] []")
		},
		"R3: an approved scope does not bring the operation of its name": func(t *testing.T, c *caller) {
			req := c.awaitApprover(person, c.asking(workingSet("read", "export"), "export"))
			expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
			wantGrant(t, expect.Must(c.poll(req)).Token, "[read] []")
		},
		"nobody decides for a person who is unlinked or disabled": func(t *testing.T, c *caller) {
			for cause, change := range map[string]func(){
				"revoked":  func() { s.command(t, "links", "unlink", s.personServer.Issuer.String()+"|"+c.subject) },
				"disabled": func() { s.command(t, "users", "disable", "guest") },
			} {
				c = s.caller(t, c.agent.Draft)
				req := c.awaitApprover(person, c.request("export"))
				form := expect.Must(c.review(admin).Form("Approve"))
				change()
				wantStatus(t, expect.Must(form.Submit(t.Context())), http.StatusNotFound)
				_, err := c.poll(req)
				wantDenied(t, err, cause)
				s.command(t, "users", "enable", "guest")
			}
		},
		"an approval lapses with the approver's role or account": func(t *testing.T, c *caller) {
			for _, change := range [][2][]string{
				{{"update", "demo", "--roles", "other"}, {"update", "demo", "--roles", "whoami-admin"}},
				{{"disable", "demo"}, {"enable", "demo"}},
			} {
				c = s.caller(t, c.agent.Draft)
				req := c.awaitApprover(person, c.request("export"))
				expect.Must(c.review(admin).Press(t.Context(), "Approve", nil))
				s.command(t, append([]string{"users"}, change[0]...)...)
				c.wantWaiting(req)
				s.command(t, append([]string{"users"}, change[1]...)...)
			}
		},
	})
}

func TestNobodyApprovesTheirOwnWithTheirNewAccount(t *testing.T) {
	t.Parallel()
	s := newStackWithRules(t, `@approver("whoami-admin") permit (principal, action, resource);`, "--no-consent")
	c := s.caller(t, aauth.Draft11)
	req := c.awaitApprover(as(guest), c.request("export"))

	// The person stays linked to guest, and now signs in as someone whom nothing ties to it.
	var roles atomic.Value
	roles.Store(`["whoami-admin"]`)
	s.stop()
	s.flags = append(s.flags, "--oidc-issuer", identityProvider(t, &roles), "--oidc-client-id", "as")
	s.start(t)
	staff := as(formbrowser.Person{})
	page := c.review(staff)
	if len(page.Forms("Approve")) > 0 {
		t.Fatal("the person's new account may approve for their old one")
	}
	expect.Text(t, page.Text, "only this server’s operator")
	expect.Text(t, expect.Must(staff.Visit(t.Context(), s.issuer+"/approvals", staff.Person)).Text, "The operator decides")

	form := expect.Must(expect.Must(staff.Visit(t.Context(), s.issuer+"/consents", staff.Person)).Form("Sign out"))
	form.Action = page.URL
	form.Values.Set("decision", "approve")
	form.Values.Set("shown", aauth.S256([]byte(req.Exchange.Resource.Raw)))
	refused := expect.Must(form.Submit(t.Context()))
	wantStatus(t, refused, http.StatusForbidden)
	expect.Text(t, refused.Text, "another way of signing in")

	// Nor does it count if it was given all the same.
	id := strings.TrimPrefix(page.URL.Path, "/approvals/")
	approver := expect.Must(account.NewStore(s.svc.Pool).Link(t.Context(), account.Identity{
		Issuer: "https://id.example", Subject: "p2", Profile: account.Profile{Roles: []string{"whoami-admin"}},
	}))
	desk := access.Desk{Store: expect.Must(accessstore.Open(t.Context(), s.svc.Pool))}
	wantCode(t, desk.Approve(t.Context(), id, access.Act{By: approver.ID}), "")
	c.wantWaiting(req)

	s.command(t, "approvals", "approve", id)
	if expect.Must(c.poll(req)).Token == nil {
		t.Error("the operator's approval does not count")
	}
}
