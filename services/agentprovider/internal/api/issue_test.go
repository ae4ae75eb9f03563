package api

import (
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/agentprovider/internal/registry"
)

func TestEnrolmentAndRefreshAreForTheKeyThatSigned(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, f fixture) {
		key, first := f.enrolNewKey(t)
		expect.Equal(t, "key", first.thumbprint(), publicKey(key).Thumbprint())
		expect.Equal(t, "ps", first.PersonServer, personServer)
		if lifetime := first.Expires - first.IssuedAt; lifetime < 3590 || lifetime > 3600 {
			t.Errorf("the token lasts %d seconds, want an hour", lifetime)
		}
		for _, route := range []string{"POST /enrol", "POST /refresh"} {
			next := f.call(f.byKey(key), route, "{}").token(t)
			expect.Equal(t, route+": agent", next.Subject, first.Subject)
			expect.Equal(t, route+": key", next.thumbprint(), first.thumbprint())
			expect.Equal(t, route+": a new jti", next.ID != first.ID, true)
		}
		_, other := f.enrolNewKey(t)
		expect.Equal(t, "another key is another agent", other.Subject != first.Subject, true)
	})
}

func TestASignatureCoversTheBodyAndIsGoodOnce(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, f fixture) {
		signed := request(f.byKey(aauth.GenerateKey()), "POST /enrol", `{"a":1}`)
		send := func(body string) int {
			r := signed.Clone(t.Context())
			r.Body, r.GetBody = io.NopCloser(strings.NewReader(body)), nil
			return f.serve(r).Code
		}
		expect.Equal(t, "another body", send(`{"a":2}`), http.StatusUnauthorized)
		expect.Equal(t, "the signed body", send(`{"a":1}`), http.StatusOK)
		expect.Equal(t, "a replay", send(`{"a":1}`), http.StatusUnauthorized)
	})
}

func TestClosedEnrolmentNeedsAToken(t *testing.T) {
	f := newFixture(t, aauth.Draft11)
	f.OpenEnrolment = false
	secret := expect.Must(f.Registry.CreateEnrolmentToken(t.Context(), "", 1, time.Hour))
	signer := f.byKey(aauth.GenerateKey())
	f.call(signer, "POST /enrol", "{}").wantRefusal(t, 403, aauth.ErrForbidden)
	f.call(signer, "POST /refresh", "{}").wantRefusal(t, 401, aauth.ErrUnknownKey)
	f.call(signer, "POST /enrol", `{"enrolment_token":"`+secret+`"}`).token(t)
}

func TestASubagentStaysWithinItsParent(t *testing.T) {
	f := newFixture(t, aauth.Draft11)
	key, parent := f.enrolNewKey(t)
	f.TokenLifetime = 2 * time.Hour
	subKey := aauth.GenerateKey()
	sub := f.call(f.byToken(key, parent), "POST /subagents", f.subagentBody("search", subKey)).token(t)
	expect.Equal(t, "name", sub.Subject.Local(), parent.Subject.Local()+"+search")
	expect.Equal(t, "parent", sub.Parent, parent.Subject)
	expect.Equal(t, "key", sub.thumbprint(), publicKey(subKey).Thumbprint())
	expect.Equal(t, "ps", sub.PersonServer, parent.PersonServer)
	expect.Equal(t, "exp", sub.Expires, parent.Expires)

	f.call(f.byKey(key), "DELETE /enrol", "")
	expect.Equal(t, "revocations queued", len(expect.Must(revoke.Statuses(t.Context(), f.Registry.Pool, registry.Cascade(parent.Subject)))), 2)
}

func TestRateLimits(t *testing.T) {
	f := newFixture(t, aauth.Draft11)
	twice := ratelimit.Rate{Count: 2, Per: time.Hour}
	f.EnrolLimit, f.IssueLimit = ratelimit.NewShared(f.Registry.Pool, "enrol", twice), ratelimit.NewShared(f.Registry.Pool, "issue", twice)
	key, own := f.enrolNewKey(t)
	otherKey, _ := f.enrolNewKey(t)

	t.Run("enrolments count by address", func(t *testing.T) {
		r := request(f.byKey(aauth.GenerateKey()), "POST /enrol", "{}")
		f.serve(r).wantRefusal(t, 429, aauth.ErrRateLimited)
		r.RemoteAddr = "192.0.2.2:1234"
		f.serve(r).token(t)
	})
	t.Run("tokens count by agent, with its sub-agents", func(t *testing.T) {
		f.call(f.byToken(key, own), "POST /subagents", f.subagentBody("one", aauth.GenerateKey())).token(t)
		f.call(f.byKey(key), "POST /refresh", "{}").wantRefusal(t, 429, aauth.ErrRateLimited)
		f.call(f.byKey(otherKey), "POST /refresh", "{}").token(t)
	})
	t.Run("an agent at its limit can still unenrol", func(t *testing.T) {
		expect.Equal(t, "status", f.call(f.byKey(key), "DELETE /enrol", "").Code, http.StatusNoContent)
	})
}
