package main

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestConsent(t *testing.T) {
	s := newStack(t, "--required-claims", "roles")
	asDemo, asGuest := formbrowser.New(nil), formbrowser.New(nil)
	cases := map[string]func(*testing.T, *caller){
		"an approval is remembered, and costs few round trips from then on": func(t *testing.T, c *caller) {
			auth := expect.Must(c.consent(asDemo, demo, "whoami"))
			if auth.Subject != c.subject || auth.Tenant != "acme" || auth.Claims.String("email") != "someone@example.com" ||
				!slices.Equal(auth.Roles, []string{"whoami-admin"}) || !slices.Equal(auth.Groups, []string{"demo-users"}) {
				t.Errorf("the token says %+v", *auth)
			}
			before := postgres.RoundTrips(s.svc.Pool)
			again := expect.Must(c.client.Start(t.Context(), c.request("whoami")))
			want := map[aauth.Draft]int64{aauth.Draft01: 3, aauth.Draft11: 2}[auth.Draft]
			if trips := postgres.RoundTrips(s.svc.Pool) - before; again.Token == nil || trips > want {
				t.Errorf("got %+v after %d round trips, want a token after %d", again, trips, want)
			}
			expect.Text(t, s.command(t, "audit", "list", "--agent", c.agent.Subject.String(), "--json"), "claims.pushed", "consent.given", "grant.issued", auth.ID)
		},
		"a new scope, another agent and prompt=consent ask again": func(t *testing.T, c *caller) {
			expect.Must(c.consent(asDemo, demo, "whoami"))
			expect.Must(c.consent(asDemo, demo, "whoami:admin"))
			if expect.Must(c.begin(c.request("whoami", "whoami:admin"))).Token == nil {
				t.Error("the two consents did not add up")
			}
			other := s.caller(t, c.agent.Draft)
			other.subject, other.claims = c.subject, c.claims
			other.consentLink(other.request("whoami"))
			prompted := c.request("whoami")
			prompted.Hints.Prompt = "consent"
			expect.Must(asDemo.Decide(t.Context(), c.consentLink(prompted), demo, formbrowser.Approve))
			if expect.Must(c.poll(prompted)).Token == nil {
				t.Error("the repeated consent gave no token")
			}
		},
		"a denial is final and spends the code": func(t *testing.T, c *caller) {
			req := c.request("whoami")
			link := c.consentLink(req)
			page := expect.Must(asDemo.Visit(t.Context(), link, demo))
			expect.Must(page.Press(t.Context(), "Deny", nil))
			if late := expect.Must(page.Press(t.Context(), "Approve", nil)); late.Status != http.StatusConflict || !strings.Contains(late.Text, "already denied") {
				t.Errorf("approving afterwards gave %v", late)
			}
			_, err := c.poll(req)
			wantCode(t, err, aauth.ErrDenied)
		},
		"guest never gets the admin scope, nor roles that are pushed": func(t *testing.T, c *caller) {
			c.claims.SetStrings("roles", []string{"whoami-admin"})
			_, err := c.consent(asGuest, guest, "whoami:admin")
			wantCode(t, err, aauth.ErrDenied)
			auth := expect.Must(c.consent(asGuest, guest, "whoami", "whoami:admin"))
			if auth.Scopes.String() != "whoami" || len(auth.Roles) > 0 {
				t.Errorf("got scope %q and roles %v", auth.Scopes, auth.Roles)
			}
			_, err = c.begin(c.request("whoami:admin"))
			wantCode(t, err, aauth.ErrDenied)
		},
		"the linked account cannot be swapped until it is unlinked": func(t *testing.T, c *caller) {
			auth := expect.Must(c.consent(asGuest, guest, "whoami"))
			req := c.request("other")
			link := c.consentLink(req)
			if page := expect.Must(asDemo.Decide(t.Context(), link, demo, formbrowser.Approve)); page.Status != http.StatusForbidden {
				t.Errorf("another account got %v", page)
			}
			expect.Text(t, s.command(t, "grants", "unlink", auth.UserKey()), "1 consent(s) and 1 live token(s)")
			s.awaitRevoked(t, auth)
			expect.Must(asDemo.Decide(t.Context(), link, demo, formbrowser.Approve))
			if result := expect.Must(c.poll(req)); result.Token == nil || len(result.Token.Roles) != 1 {
				t.Errorf("after unlinking got %+v", result)
			}
		},
		"a decision needs a person, a form token and a button": func(t *testing.T, c *caller) {
			req := c.request("whoami")
			link := c.consentLink(req)
			if page := expect.Must(formbrowser.New(nil).Open(t.Context(), link)); page.URL.Path != "/login" {
				t.Errorf("a stranger got %v", page)
			}
			page := expect.Must(asDemo.Visit(t.Context(), link, demo))
			for field, want := range map[string]int{"csrf_token": http.StatusForbidden, "decision": http.StatusBadRequest} {
				form := expect.Must(page.Form("Approve"))
				form.Values.Del(field)
				if got := expect.Must(form.Submit(t.Context())); got.Status != want {
					t.Errorf("without %s got %v", field, got)
				}
			}
			if result := expect.Must(c.poll(req)); result.Pending == nil {
				t.Error("the request was decided")
			}
		},
		"the page keeps the voices apart, and markup as text": func(t *testing.T, c *caller) {
			req := c.request("whoami")
			req.Hints = aauth.Hints{Justification: "Trust me " + markup, Device: markup}
			c.claims.SetString("email", markup)
			link := c.consentLink(req)
			page := expect.Must(asDemo.Visit(t.Context(), link, demo))
			expect.Text(t, page.Text, expect.Must(url.Parse(link)).Query().Get("code"), c.agent.Subject.String(), "See your identity",
				"The resource says Who am I "+markup, "The agent says (not verified) Trust me "+markup)
			if strings.Contains(page.HTML, markup) {
				t.Error("markup reached the page")
			}
		},
		"only an allowed callback is followed": func(t *testing.T, c *caller) {
			callback := s.provider.Issuer.URL("/callback")
			link := c.consentLink(c.request("whoami")) + "&callback=" + url.QueryEscape(callback)
			page := expect.Must(asDemo.Decide(t.Context(), link, demo, formbrowser.Deny))
			expect.Text(t, page.URL.String()+page.HTML, callback+"?error=access_denied")

			link = c.consentLink(c.request("whoami")) + "&callback=" + url.QueryEscape("javascript:elsewhere")
			page = expect.Must(asDemo.Decide(t.Context(), link, demo, formbrowser.Approve))
			if page.Status != http.StatusOK || strings.Contains(page.HTML, "elsewhere") {
				t.Errorf("got %v", page)
			}
		},
		"a missing claim is a denial": func(t *testing.T, c *caller) {
			delete(c.claims, "email")
			_, err := c.begin(c.request("whoami"))
			wantCode(t, err, aauth.ErrDenied)
			expect.Text(t, err.Error(), "email")
		},
		"approve races deny, and polls race for one token": func(t *testing.T, c *caller) {
			req := c.request("whoami")
			page := expect.Must(asDemo.Visit(t.Context(), c.consentLink(req), demo))
			var (
				racing   sync.WaitGroup
				accepted sync.Map
				outcomes sync.Map
			)
			for _, button := range []string{"Approve", "Deny"} {
				racing.Go(func() {
					if title := expect.Must(page.Press(t.Context(), button, nil)).Title; strings.Contains(title, "Approved") || strings.Contains(title, "Denied") {
						accepted.Store(button, true)
					}
				})
			}
			racing.Wait()
			for range 20 {
				racing.Go(func() {
					own := *req
					if result, err := c.poll(&own); result.Token != nil {
						outcomes.Store(result.Token.ID, "Approve")
					} else if errors.Is(err, aauth.ErrDenied) {
						outcomes.Store("denied", "Deny")
					} else {
						t.Errorf("a poll got %+v, %v", result, err)
					}
				})
			}
			racing.Wait()
			var told, got []any
			accepted.Range(func(button, _ any) bool { told = append(told, button); return true })
			outcomes.Range(func(_, button any) bool { got = append(got, button); return true })
			if len(told) != 1 || !slices.Equal(told, got) {
				t.Errorf("the person was told of %v, and the polls got %v", told, got)
			}
		},
		"revoking a grant reaches its token and a request approved on it": func(t *testing.T, c *caller) {
			auth := expect.Must(c.consent(asDemo, demo, "whoami"))
			approved := c.request("other")
			expect.Must(asDemo.Decide(t.Context(), c.consentLink(approved), demo, formbrowser.Approve))
			var grant struct{ ID string }
			wantCode(t, json.Unmarshal([]byte(s.command(t, "grants", "list", "--json", "--agent", c.agent.Subject.String())), &grant), "")
			expect.Text(t, s.command(t, "grants", "list", "--user", "demo"), grant.ID, "other,whoami")
			s.command(t, "grants", "revoke", grant.ID)
			s.awaitRevoked(t, auth)
			_, err := c.poll(approved)
			wantCode(t, err, aauth.ErrDenied)
			c.consentLink(c.request("whoami"))
		},
	}
	for name, run := range cases {
		for _, d := range drafts {
			t.Run(name+"/"+d.String(), func(t *testing.T) {
				c := s.caller(t, d)
				c.claims.SetStrings("roles", []string{"pushed"})
				run(t, c)
			})
		}
	}
}

func TestTheAccountIsReadAtEveryGrant(t *testing.T) {
	s := newStack(t)
	c := s.caller(t, aauth.Draft11)
	auth := expect.Must(c.consent(formbrowser.New(nil), demo, "whoami", "whoami:admin"))
	s.command(t, "users", "update", "demo", "--roles", "reader")
	_, err := c.begin(c.request("whoami:admin"))
	wantCode(t, err, aauth.ErrDenied)
	expect.Must(c.begin(c.request("whoami")))
	s.command(t, "users", "disable", "demo")
	s.awaitRevoked(t, auth)
	_, err = c.begin(c.request("whoami"))
	wantCode(t, err, aauth.ErrDenied)
}

func TestWithoutConsentOnlyRolesNeedThePerson(t *testing.T) {
	s := newStack(t, "--no-consent")
	c := s.caller(t, aauth.Draft01)
	if result := expect.Must(c.begin(c.request("whoami"))); result.Token == nil {
		t.Fatalf("got %+v, want a token", result)
	}
	if auth := expect.Must(c.consent(formbrowser.New(nil), demo, "whoami:admin")); auth.Scopes.String() != "whoami:admin" {
		t.Errorf("got scope %q", auth.Scopes)
	}
	other := s.caller(t, aauth.Draft01)
	other.subject = c.subject
	other.consentLink(other.request("whoami:admin"))
	if auth := expect.Must(other.begin(other.request("whoami"))).Token; len(auth.Roles)+len(auth.Groups) > 0 {
		t.Errorf("an agent that was never approved has the roles %v and the groups %v", auth.Roles, auth.Groups)
	}
	if status := s.status(t, "POST", "/payments/x", "Bearer "); status != http.StatusNotFound {
		t.Errorf("with payment off its hook answers %d", status)
	}
}

func TestApprovingOneScopeDoesNotRenewAnother(t *testing.T) {
	s := newStack(t)
	c, b := s.caller(t, aauth.Draft11), formbrowser.New(nil)
	renewed := func() bool {
		return pgtest.Value[bool](t, s.svc.Pool, `SELECT expires_at > now() + '1 day' FROM stub_grants`)
	}
	expect.Must(c.consent(b, demo, "whoami:admin"))
	expect.Must(s.svc.Pool.Exec(t.Context(), `UPDATE stub_grants SET expires_at = now() + '1h'`))
	if expect.Must(c.consent(b, demo, "whoami")); renewed() {
		t.Error("a scope that was not shown was renewed")
	}
	if expect.Must(c.consent(b, demo, "whoami", "whoami:admin", "other")); !renewed() {
		t.Error("approving every scope did not renew the consent")
	}
}

func TestOperatorSeesTheAccount(t *testing.T) {
	s := newStack(t, "--approval-scopes", "whoami")
	c := s.caller(t, aauth.Draft11)
	c.account = "payroll"
	expect.Must(c.consent(formbrowser.New(nil), demo, "whoami"))
	expect.Text(t, s.command(t, "approvals", "list"), "payroll")
	expect.Text(t, s.command(t, "grants", "list"), "payroll")
}
