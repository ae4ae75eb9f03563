package main

import (
	"encoding/json"
	"net/http"
	"regexp"
	"slices"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

var challengeID = regexp.MustCompile(`^Payment id="(\w+)", method="test", request="e30"$`)

func TestEveryRequirementSurvivesARestart(t *testing.T) {
	s := newStack(t, "--payment-method", "test", "--payment-secret", "s3cret", "--payment-period", "0", "--question", "Why?", "--approval-scopes", "whoami")
	b := formbrowser.New(nil)
	for _, d := range drafts {
		c, ctx := s.caller(t, d), t.Context()
		req := c.request("whoami")
		restart := func() {
			s.stop()
			s.start(t)
		}
		id := challengeID.FindStringSubmatch(expect.Must(c.begin(req)).Pending.Payment.Challenges[0])[1]
		restart()
		for _, call := range []struct {
			id, authorization string
			want              int
		}{
			{id, "", http.StatusForbidden}, {id, "Bearer wrong", http.StatusForbidden}, {"unknown", "Bearer s3cret", http.StatusNotFound},
			{id, "Bearer s3cret", http.StatusNoContent}, {id, "Bearer s3cret", http.StatusNoContent},
		} {
			if got := s.status(t, "POST", "/payments/"+call.id, call.authorization); got != call.want {
				t.Fatalf("settling %+v gave %d", call, got)
			}
		}
		if q := expect.Must(c.poll(req)).Pending.Clarification.Question; q != "Why?" {
			t.Fatalf("the question is %q", q)
		}
		link := expect.Must(c.client.Answer(ctx, req, "Because \x1b[2J.")).Pending.Requirement.Interaction.Link()
		if _, err := run(t, "approvals", "approve", id, "--database-url", s.database); err == nil {
			t.Error("an operator stood in for the person")
		}
		page := expect.Must(b.Visit(ctx, link, demo))
		expect.Text(t, page.Text, "Why?", "Because")
		expect.Must(page.Press(ctx, "Approve", nil))
		restart()
		if kind := expect.Must(c.poll(req)).Pending.Requirement.Kind; kind != aauth.RequireApproval {
			t.Fatalf("the requirement is %q", kind)
		}
		expect.Text(t, s.command(t, "approvals", "list"), id, `Because \x1b[2J`)
		held := make(chan federation.Result)
		go func() {
			result, _ := c.client.Poll(ctx, req, time.Minute)
			held <- result
		}()
		s.command(t, "approvals", "approve", id)
		auth := (<-held).Token
		restart()
		if again := expect.Must(c.poll(req)).Token; auth == nil || again.Raw != auth.Raw {
			t.Fatalf("got %v, and after a restart %v", auth, again)
		}
	}
}

func TestOnePaymentCoversThePersonServer(t *testing.T) {
	s := newStack(t, "--payment-method", "test", "--payment-secret", "s3cret", "--no-consent", "--approval-scopes", "other")
	c := s.caller(t, aauth.Draft11)
	id := challengeID.FindStringSubmatch(expect.Must(c.begin(c.request("whoami"))).Pending.Payment.Challenges[0])[1]
	s.status(t, "POST", "/payments/"+id, "Bearer s3cret")
	c = s.caller(t, aauth.Draft01)
	req := c.request("other")
	expect.Must(c.begin(req))
	var waiting struct{ ID string }
	wantCode(t, json.Unmarshal([]byte(s.command(t, "approvals", "list", "--json")), &waiting), "")
	if status := s.status(t, "POST", "/payments/"+waiting.ID, "Bearer s3cret"); status != http.StatusGone {
		t.Errorf("settling what was not charged gave %d", status)
	}
	s.command(t, "approvals", "deny", waiting.ID, "--reason", "not today")
	_, err := c.poll(req)
	wantCode(t, err, aauth.ErrDenied)
	expect.Text(t, err.Error(), "not today")
}

func TestRevocationIsDeliveredWhenTheResourceIsBack(t *testing.T) {
	s := newStack(t, "--no-consent")
	revoker := &revocation.Client{Issuer: s.personServer.Issuer, As: aauth.PersonServer, Keys: s.personServer.Keys, Discovery: s.tokens.Config().Discovery}
	s.resourceDown.Store(true)
	var issued []*token.Auth
	for _, d := range drafts {
		c := s.caller(t, d)
		req := c.request("whoami")
		auth := expect.Must(c.begin(req)).Token
		ref := auth.Ref()
		if presented := req.Exchange.Presented; presented != nil {
			ref = presented.Ref()
		}
		result := revoker.Revoke(t.Context(), auth.Issuer, aauth.AccessServer, ref)
		for result.Pending != nil {
			result = revoker.Poll(t.Context(), result.Pending.Location)
		}
		if want := []revocation.Outcome{{Recipient: s.resource.Issuer, Failure: revocation.Unavailable}}; !slices.Equal(result.Downstream, want) {
			t.Errorf("draft %v: got %+v, want %v", d, result, want)
		}
		_, err := c.poll(req)
		wantCode(t, err, aauth.ErrRevoked)
		issued = append(issued, auth)
	}
	s.stop()
	s.resourceDown.Store(false)
	s.start(t)
	for _, auth := range issued {
		s.awaitRevoked(t, auth)
	}
}

func TestLimits(t *testing.T) {
	s := newStack(t, "--max-pending", "2", "--request-rate", "4/h", "--poll-rate", "2/h")
	c := s.caller(t, aauth.Draft11)
	first := c.request("whoami")
	for i, want := range []string{"", "", "2 requests pending", "2 requests pending", "token requests"} {
		req := first
		if i > 0 {
			req = c.request("whoami")
		}
		if _, err := c.client.Start(t.Context(), req); want == "" {
			wantCode(t, err, "")
		} else {
			wantCode(t, err, aauth.ErrRateLimited)
			expect.Text(t, err.Error(), want)
		}
	}
	expect.Must(c.poll(first)) // and a push
	_, err := c.poll(first)
	wantCode(t, err, aauth.ErrSlowDown)
	other := s.caller(t, aauth.Draft11)
	other.consentLink(other.request("whoami"))
}

func TestPostgresAwayIsTemporary(t *testing.T) {
	server, database := pgtest.Private(t)
	s := newStackOn(t, database)
	c := s.caller(t, aauth.Draft11)
	req := c.request("whoami")
	expect.Must(formbrowser.New(nil).Decide(t.Context(), c.consentLink(req), demo, formbrowser.Approve))
	server.Stop()
	_, err := c.poll(req)
	wantCode(t, err, aauth.ErrUnavailable)
	_, err = c.begin(c.request("whoami"))
	wantCode(t, err, aauth.ErrUnavailable)
	wantCode(t, server.Resume(t.Context()), "")
	expect.Eventually(t, "the approval yields its token", func() bool {
		result, err := c.poll(req)
		if err != nil && !federation.Temporary(err) {
			t.Fatal(err)
		}
		return result.Token != nil
	})
}

func TestWrongSettingsAreNamed(t *testing.T) {
	_, err := run(t, "--issuer", "https://as.example", "--database-url", "postgres://127.0.0.1:1/none", "--secret", "0123456789abcdef0123456789abcdef",
		"--person-servers", "http://localhost:5100", "--required-claims", "sub", "--token-lifetime", "2h", "--max-pending", "0", "--demo-accounts",
		"--payment-method", "Cash", "--payment-request", "[]", "--payment-secret", "short", "--grant-lifetime", "0")
	if err == nil {
		t.Fatal("the server started")
	}
	expect.Text(t, err.Error(), "--person-servers", "--required-claims", "--token-lifetime", "--max-pending", "--demo-accounts",
		"--payment-method", "--payment-request", "--payment-secret", "--grant-lifetime")
}
