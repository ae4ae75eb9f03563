package main

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
)

func TestALinkSaysWhatBecameOfItsRequest(t *testing.T) {
	// Fewer wrong codes are allowed than there are links, none of which counts as one.
	s, b := newStack(t, "--code-rate", "3/h"), formbrowser.New(nil)
	callback := s.provider.Issuer.URL("/callback")
	decide := func(decision formbrowser.Decision) func(*caller, *federation.State, string) {
		return func(c *caller, req *federation.State, link string) {
			expect.Must(b.Decide(c.t.Context(), link, demo, decision))
			_, _ = c.poll(req)
		}
	}
	for says, how := range map[string]struct {
		end   func(c *caller, req *federation.State, link string)
		query string
	}{
		"Approved": {decide(formbrowser.Approve), ""},
		"Denied":   {decide(formbrowser.Deny), "error=access_denied"},
		"has expired": {func(c *caller, _ *federation.State, _ string) {
			pgtest.Exec(c.t, s.svc.Pool, `UPDATE access_requests SET expires_at = now() - interval '1s' WHERE open`)
		}, "error=interaction_expired"},
		"withdrew": {func(c *caller, req *federation.State, _ string) {
			wantCode(c.t, c.client.Cancel(c.t.Context(), req), "")
		}, "error=interaction_expired"},
		"was revoked": {func(c *caller, req *federation.State, link string) {
			decide(formbrowser.Approve)(c, req, link)
			s.command(c.t, "links", "unlink", s.personServer.Issuer.String()+"|"+c.subject)
			expect.Eventually(c.t, "the server hears of it", func() bool { _, err := c.poll(req); return err != nil })
		}, "error=access_denied"},
		"no access: the consent was revoked": {func(c *caller, req *federation.State, link string) {
			expect.Must(b.Decide(c.t.Context(), link, demo, formbrowser.Approve))
			s.command(c.t, "links", "unlink", s.personServer.Issuer.String()+"|"+c.subject)
			_, _ = c.poll(req)
		}, "error=access_denied"},
	} {
		for _, d := range drafts {
			t.Run(says+"/"+d.String(), func(t *testing.T) {
				c := s.caller(t, d)
				req := c.request("whoami")
				link := c.consentLink(req)
				how.end(c, req, link)
				expect.Text(t, expect.Must(b.Visit(t.Context(), link, demo)).Text, says)
				back := expect.Must(b.Visit(t.Context(), link+"&callback="+url.QueryEscape(callback), demo))
				if want := strings.TrimSuffix(callback+"?"+how.query, "?"); back.URL.String() != want {
					t.Errorf("got %v, want %s", back, want)
				}
			})
		}
	}

	c, asGuest := s.caller(t, aauth.Draft11), formbrowser.New(nil)
	link := c.consentLink(c.request("whoami")) + "&callback=" + url.QueryEscape(callback)
	expect.Must(b.Decide(t.Context(), link, demo, formbrowser.Approve))
	expect.Text(t, expect.Must(asGuest.Visit(t.Context(), link, guest)).Text, "no longer open")
	for _, want := range []int{http.StatusNotFound, http.StatusNotFound, http.StatusNotFound, http.StatusTooManyRequests} {
		if got := expect.Must(asGuest.Open(t.Context(), s.issuer+"/interact?code="+aauth.NewInteractionCode().String())); got.Status != want {
			t.Errorf("an unknown code gave %v, want %d", got, want)
		}
	}
}

func TestADelistedRequestCannotBeApproved(t *testing.T) {
	s, b := newStack(t), formbrowser.New(nil)
	c := s.caller(t, aauth.Draft01)
	link := c.consentLink(c.request("whoami"))
	form := expect.Must(b.Visit(t.Context(), link, demo))
	s.stop()
	s.flags = append(s.flags, "--agent-providers", s.resource.Issuer.String())
	s.start(t)
	expect.Text(t, expect.Must(b.Open(t.Context(), link)).Text, "no longer serves")
	expect.Text(t, expect.Must(form.Press(t.Context(), "Approve", nil)).Text, "no longer serves")
	if out := s.command(t, "grants", "list", "--json"); out != "" {
		t.Errorf("a consent is remembered: %s", out)
	}
}

func TestAReplicaWithOlderListsLeavesRequestsAlone(t *testing.T) {
	t.Parallel()
	s := newStack(t)
	c := s.caller(t, aauth.Draft11)
	req := c.request("whoami")
	link := c.consentLink(req)
	s.replica(t, "--agent-providers", s.resource.Issuer.String())
	expect.Must(formbrowser.New(nil).Decide(t.Context(), link, demo, formbrowser.Approve))
	if result, err := c.poll(req); result.Token == nil {
		t.Errorf("got %+v and error %v, want a token", result, err)
	}
}

func TestAnotherAccountCannotDeny(t *testing.T) {
	s := newStack(t)
	c := s.caller(t, aauth.Draft11)
	req := c.request("other")
	form := expect.Must(formbrowser.New(nil).Visit(t.Context(), c.consentLink(req), guest))
	expect.Must(c.consent(formbrowser.New(nil), demo, "whoami"))
	expect.Text(t, expect.Must(form.Press(t.Context(), "Deny", nil)).Text, "for another account")
	if expect.Must(c.poll(req)).Pending == nil {
		t.Error("the request ended")
	}
}
