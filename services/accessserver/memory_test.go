package main

import (
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/token"
)

// asksForClaims starts a request, and reports whether claims are its first requirement.
func (c *caller) asksForClaims(s *federation.State) bool {
	pending := expect.Must(c.client.Start(c.t.Context(), s)).Pending
	return pending != nil && pending.Requirement.Kind == aauth.RequireClaims
}

func (s *stack) consents(t *testing.T, b *formbrowser.Browser, who formbrowser.Person) *formbrowser.Page {
	return expect.Must(b.Visit(t.Context(), s.issuer+"/consents", who))
}

func TestAPersonSeesAndWithdrawsWhatIsRemembered(t *testing.T) {
	s, asDemo, asGuest := newStack(t), formbrowser.New(nil), formbrowser.New(nil)
	for _, d := range drafts {
		c, neighbour, ctx := s.caller(t, d), s.caller(t, d), t.Context()
		c.claims.SetString("email", markup)
		req := c.request("whoami", "whoami:admin")
		form := expect.Must(asDemo.Visit(ctx, c.consentLink(req), demo))
		expect.Text(t, form.Text, "Your email "+markup, "Your tenant acme", "Your roles whoami-admin", "Your groups demo-users")
		approved := expect.Must(form.Press(ctx, "Approve", nil))
		auth, kept := expect.Must(c.poll(req)).Token, expect.Must(neighbour.consent(asGuest, guest, "whoami"))

		mine := expect.Must(approved.Follow(ctx, "See your consents"))
		expect.Text(t, mine.Text, auth.UserKey(), c.agent.Subject.String(), "whoami:admin", "Until ", "email "+markup)
		if strings.Contains(mine.HTML, markup) || strings.Contains(mine.Text, neighbour.agent.Subject.String()) {
			t.Errorf("the page has markup, or another's agent:\n%s", mine.HTML)
		}
		for _, button := range []string{"Withdraw", "Forget these details", "Unlink"} {
			own, theirs := expect.Must(mine.Form(button)), expect.Must(s.consents(t, asGuest, guest).Form(button))
			theirs.Values["person"], theirs.Values["consent"] = own.Values["person"], own.Values["consent"]
			own.Values.Del("csrf_token")
			if forged, other := expect.Must(own.Submit(ctx)), expect.Must(theirs.Submit(ctx)); forged.Status != http.StatusForbidden || other.Status != http.StatusNotFound {
				t.Errorf("%s without a form token gave %v, and by another person %v", button, forged, other)
			}
		}
		mixed := expect.Must(s.consents(t, asGuest, guest).Form("Withdraw"))
		mixed.Values["consent"] = expect.Must(mine.Form("Withdraw")).Values["consent"]
		if got := expect.Must(mixed.Submit(ctx)); got.Status != http.StatusNotFound {
			t.Errorf("another's consent under one's own link gave %v", got)
		}

		mine = expect.Must(mine.Press(ctx, "Forget these details", nil))
		if strings.Contains(mine.Text, markup) || !c.asksForClaims(c.request("whoami")) {
			t.Error("the claims were not forgotten")
		}
		expect.Must(c.begin(c.request("whoami")))

		s.resourceDown.Store(true)
		expect.Must(mine.Press(ctx, "Withdraw", nil))
		expect.Eventually(t, "the page says that the resource is away", func() bool { return strings.Contains(s.consents(t, asDemo, demo).Text, "Not reached yet") })
		s.resourceDown.Store(false)
		expect.Eventually(t, "the page says that it confirmed", func() bool {
			text := s.consents(t, asDemo, demo).Text
			return strings.Contains(text, "Confirmed") && !strings.Contains(text, "Not reached yet")
		})
		s.awaitRevoked(t, auth)
		if !c.asksForClaims(c.request("whoami")) {
			t.Error("the claims outlived the consent")
		}
		auth = expect.Must(c.consent(asDemo, demo, "whoami"))

		expect.Text(t, expect.Must(s.consents(t, asDemo, demo).Press(ctx, "Unlink", nil)).Text, "The link to "+s.personServer.Issuer.String(), "Nothing is remembered")
		s.awaitRevoked(t, auth)
		id := pgtest.Value[string](t, s.svc.Pool, `SELECT id::text FROM accounts WHERE username = 'demo'`)
		for _, event := range []string{"claims.forgotten", "consent.revoked", "person.unlinked"} {
			expect.Text(t, s.command(t, "audit", "list", "--json", "--person", auth.UserKey(), "--event", event), `"actor":"`+id+`"`)
		}
		if expect.Must(s.heard.Revoked(ctx, kept.Issuer, kept.ID)) || strings.Contains(s.consents(t, asGuest, guest).Text, "Recently withdrawn") {
			t.Error("another person was affected")
		}
	}
	home := expect.Must(formbrowser.New(nil).Open(t.Context(), s.issuer))
	if stranger := expect.Must(home.Follow(t.Context(), "See your consents")); stranger.URL.Path != "/login" {
		t.Errorf("a stranger got %v", stranger)
	}
	expect.Text(t, s.command(t, "links", "list", "--user", "guest"), s.personServer.Issuer.String())
}

func TestRememberedClaimsServeOneAgentAtOneResource(t *testing.T) {
	s := newStack(t, "--no-consent")
	second := s.party(t, aauth.Resource)
	s.stop()
	s.flags = append(s.flags, "--resources", second.Issuer.String())
	s.start(t)
	for _, d := range drafts {
		c, other := s.caller(t, d), s.caller(t, d)
		other.subject = c.subject
		expect.Must(c.begin(c.request("whoami")))
		if c.asksForClaims(c.request("whoami")) || !other.asksForClaims(other.request("whoami")) {
			t.Error("the claims must serve the agent that they were pushed for, and no other")
		}
		s.resource, second = second, s.resource
		if !c.asksForClaims(c.request("whoami")) {
			t.Error("the claims served another resource")
		}
		s.resource, second = second, s.resource

		prompted := c.request("whoami")
		prompted.Hints.Prompt = "consent"
		if !c.asksForClaims(prompted) || !c.asksForClaims(c.request("whoami")) {
			t.Error("the claims outlived prompt=consent")
		}
		if expect.Must(c.client.PushClaims(t.Context(), prompted, c.claims)).Token == nil {
			t.Error("with --no-consent the person was asked")
		}
	}
}

func TestAnotherServersTenantIsNotSigned(t *testing.T) {
	s := newStack(t, "--no-consent")
	c, other := s.caller(t, aauth.Draft11), s.party(t, aauth.AccessServer)
	presented := token.Credential{Auth: expect.Must(other.Auth(t.Context(), token.Auth{Scopes: aauth.Scopes{"other"}, Identity: token.Identity{
		Common:   token.Common{Draft: aauth.Draft11, IssuedAs: aauth.AccessServer},
		Audience: s.resource.Issuer, Key: c.agent.Key, PersonServer: s.personServer.Issuer, Subject: c.subject, Tenant: "another-corp",
	}}))}
	asked, _ := presented.ResourceToken()
	asked.Audience, asked.Scopes = aauth.MustServerID(s.issuer), aauth.Scopes{"whoami"}
	req := c.request()
	req.Exchange.Presented, req.Exchange.Resource = presented.Identity(), expect.Must(s.resource.Resource(t.Context(), asked))
	if auth := expect.Must(c.begin(req)).Token; auth.Tenant != "acme" {
		t.Errorf("the tenant is %q, want the Person Server's", auth.Tenant)
	}
}

func TestAnApprovalDoesNotCoverAScopeShownAsWithheld(t *testing.T) {
	s := newStack(t)
	c, b := s.caller(t, aauth.Draft11), formbrowser.New(nil)
	req := c.request("whoami", "whoami:admin")
	first := c.consentLink(req)
	form := expect.Must(b.Visit(t.Context(), first, guest))
	s.command(t, "users", "update", "guest", "--roles", "whoami-admin")
	expect.Must(form.Press(t.Context(), "Approve", nil))
	result := expect.Must(c.poll(req))
	if result.Pending == nil {
		t.Fatalf("got %+v, want the person asked again", result)
	}
	expect.Text(t, expect.Must(b.Visit(t.Context(), first, guest)).Text, "This link has been replaced")
	expect.Must(b.Decide(t.Context(), result.Pending.Requirement.Interaction.Link(), guest, formbrowser.Approve))
	if auth := expect.Must(c.poll(req)).Token; auth.Scopes.String() != "whoami whoami:admin" {
		t.Errorf("got the scope %q", auth.Scopes)
	}
}
