package registry

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

var (
	provider     = aauth.MustServerID("https://provider.example")
	personServer = aauth.MustServerID("https://ps.example")
)

func newRegistry(t *testing.T) Registry {
	pool := pgtest.Pool(t, MigrationSet)
	return Registry{Pool: pool, Outbox: expect.Must(revoke.OpenOutbox(t.Context(), pool))}
}

func newKey() aauth.PublicKey { return expect.Must(aauth.PublicKeyOf(aauth.GenerateKey())) }

func newAgent(t *testing.T, r Registry) aauth.AgentID {
	return expect.Must(aauth.ParseAgentID(expect.Must(r.Enrol(t.Context(), provider, newKey(), "", true)).ID))
}

func newToken(id aauth.AgentID, ps aauth.ServerID, lifetime time.Duration) *token.Agent {
	return &token.Agent{
		Common:  token.Common{ID: rand.Text(), Issuer: provider, Draft: aauth.Draft11, Expires: time.Now().Add(lifetime)},
		Subject: id, Key: newKey(), PersonServer: ps,
	}
}

func TestWhoMayEnrol(t *testing.T) {
	r, ctx := newRegistry(t), t.Context()
	create := func(lifetime time.Duration) string { return expect.Must(r.CreateEnrolmentToken(ctx, "", 1, lifetime)) }
	revoked := create(time.Hour)
	expect.Must(0, r.RevokeEnrolmentToken(ctx, expect.Must(r.EnrolmentTokens(ctx))[0].ID))
	usedUp := create(time.Hour)
	expect.Must(r.Enrol(ctx, provider, newKey(), usedUp, false))

	for _, c := range []struct {
		name, secret string
		open         bool
		err          error
	}{
		{"a good token", create(time.Hour), false, nil},
		{"a token pasted with its newline", create(time.Hour) + "\n", false, nil},
		{"no token", "", false, aauth.ErrForbidden},
		{"an unknown token", tokenPrefix + "unknown", false, aauth.ErrForbidden},
		{"an expired token", create(-time.Second), false, aauth.ErrForbidden},
		{"a revoked token", revoked, false, aauth.ErrForbidden},
		{"a token that is used up", usedUp, false, aauth.ErrForbidden},
		{"no token in open enrolment", "", true, nil},
		{"a bad token in open enrolment", usedUp, true, aauth.ErrForbidden},
	} {
		t.Run(c.name, func(t *testing.T) {
			key := newKey()
			_, err := r.Enrol(ctx, provider, key, c.secret, c.open)
			expect.Error(t, "enrolling", err, c.err)
			_, err = r.ByKey(ctx, key.Thumbprint())
			expect.Equal(t, "enrolled", err == nil, c.err == nil)
		})
	}
}

func TestAnEnrolmentIsNeverOverwritten(t *testing.T) {
	r, ctx, key := newRegistry(t), t.Context(), newKey()
	first := expect.Must(r.Enrol(ctx, provider, key, expect.Must(r.CreateEnrolmentToken(ctx, "", 1, time.Hour)), false))
	second := expect.Must(r.CreateEnrolmentToken(ctx, "", 1, time.Hour))
	again := expect.Must(r.Enrol(ctx, provider, key, second, false))
	expect.Equal(t, "agent", again.ID, first.ID)
	expect.Equal(t, "its enrolment token", again.EnrolmentToken, first.EnrolmentToken)
	expect.Equal(t, "uses of the second token", expect.Must(r.EnrolmentTokens(ctx))[0].Uses, 0)

	expect.Must(0, r.Revoke(ctx, expect.Must(aauth.ParseAgentID(first.ID)), audit.Operator))
	expect.Equal(t, "still revoked", expect.Must(r.Enrol(ctx, provider, key, second, false)).RevokedAt != nil, true)
	expect.Equal(t, "agents", len(expect.Must(r.Agents(ctx, 0))), 1)
}

func TestRacingKeysCannotOverspendAnEnrolmentToken(t *testing.T) {
	r := newRegistry(t)
	secret := expect.Must(r.CreateEnrolmentToken(t.Context(), "", 3, time.Hour))
	var (
		enrolled atomic.Int32
		racing   sync.WaitGroup
	)
	for range 10 {
		racing.Go(func() {
			if _, err := r.Enrol(t.Context(), provider, newKey(), secret, false); err == nil {
				enrolled.Add(1)
			} else {
				expect.Error(t, "a loser", err, aauth.ErrForbidden)
			}
		})
	}
	racing.Wait()
	expect.Equal(t, "enrolled", enrolled.Load(), 3)
}

func TestAKeyHasAnotherNameAtEachProvider(t *testing.T) {
	key := newKey()
	expect.Equal(t, "the same name", expect.Must(deriveAgentID(provider, key)).Local() == expect.Must(deriveAgentID(personServer, key)).Local(), false)
}

func TestLiveTokensNameFewPersonServers(t *testing.T) {
	r := newRegistry(t)
	id := newAgent(t, r)
	record := func(n int, lifetime time.Duration, d *Delegation) error {
		ps := aauth.MustServerID(fmt.Sprintf("https://ps%d.example", n))
		return r.RecordAgentToken(t.Context(), id.Local(), "", newToken(id, ps, lifetime), d)
	}
	expect.Error(t, "an expired token, which does not count", record(99, -time.Minute, nil), nil)
	for n := range maxPersonServers {
		expect.Error(t, "within the limit", record(n, time.Hour, nil), nil)
	}
	d := &Delegation{Digest: "one", Expires: time.Now().Add(time.Hour)}
	expect.Error(t, "one more", record(maxPersonServers, time.Hour, d), aauth.ErrRateLimited)
	expect.Error(t, "one that is named already, by the delegation that was refused", record(0, time.Hour, d), nil)
}

func TestAUsedDelegationNamesItsToken(t *testing.T) {
	r := newRegistry(t)
	id, d := newAgent(t, r), &Delegation{Digest: "one", Expires: time.Now().Add(time.Hour)}
	first := newToken(id, personServer, time.Hour)
	expect.Must(0, r.RecordAgentToken(t.Context(), id.Local(), "", first, d))
	for _, c := range []struct {
		name string
		key  aauth.PublicKey
		ps   aauth.ServerID
		same bool
	}{
		{"the same request", first.Key, personServer, true},
		{"another key", newKey(), personServer, false},
		{"another Person Server", first.Key, aauth.ServerID{}, false},
	} {
		next := newToken(id, c.ps, time.Hour)
		next.Key = c.key
		err := r.RecordAgentToken(t.Context(), id.Local(), "", next, d)
		if used, ok := errors.AsType[*UsedDelegationError](err); !ok || used.TokenID != first.ID || used.SameRequest != c.same {
			t.Errorf("%s: got %#v", c.name, err)
		}
	}
	other := newAgent(t, r)
	expect.Error(t, "another agent's, with the same jti", r.RecordAgentToken(t.Context(), other.Local(), "", newToken(other, personServer, time.Hour), d), nil)
}

// queued returns the jtis that the revocation of id is to deliver.
func queued(t *testing.T, r Registry, id aauth.AgentID) (ids []string) {
	for _, s := range expect.Must(revoke.Statuses(t.Context(), r.Pool, Cascade(id))) {
		expect.Equal(t, "recipient", s.Recipient, personServer)
		ids = append(ids, s.TokenID)
	}
	return ids
}

func TestWhatARevocationReaches(t *testing.T) {
	r, ctx := newRegistry(t), t.Context()
	for _, c := range []struct {
		name, suffix string
		reached      []string // by the sub-agent's name; "" is the agent
	}{
		{"an agent, with its sub-agents", "", []string{"", "one", "two"}},
		{"one sub-agent", "+one", []string{"one"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			id, bystander := newAgent(t, r), newAgent(t, r)
			tokens := map[string]*token.Agent{}
			for _, name := range []string{"", "one", "two"} {
				tokens[name] = newToken(id, personServer, time.Hour)
				expect.Must(0, r.RecordAgentToken(ctx, id.Local(), name, tokens[name], nil))
			}
			// Nobody is told of an expired token, one without a Person Server, or another agent's.
			expect.Must(0, r.RecordAgentToken(ctx, id.Local(), "one", newToken(id, personServer, -time.Hour), nil))
			expect.Must(0, r.RecordAgentToken(ctx, id.Local(), "one", newToken(id, aauth.ServerID{}, time.Hour), nil))
			expect.Must(0, r.RecordAgentToken(ctx, bystander.Local(), "one", newToken(bystander, personServer, time.Hour), nil))

			target := expect.Must(aauth.NewAgentID(id.Local()+c.suffix, provider))
			expect.Must(0, r.Revoke(ctx, target, audit.Operator))
			expect.Must(0, r.Revoke(ctx, target, audit.Operator))
			expect.Equal(t, "audit records after a repeat", pgtest.Value[int](t, r.Pool,
				`SELECT count(*) FROM audit_records WHERE event = $1 AND agent = $2`, string(eventRevoked), target.String()), 1)
			deliveries := queued(t, r, target)
			expect.Equal(t, "deliveries", len(deliveries), len(c.reached))
			for name, tok := range tokens {
				reached := slices.Contains(c.reached, name)
				expect.Equal(t, "queued: "+name, slices.Contains(deliveries, tok.ID), reached)
				err := r.RecordAgentToken(ctx, id.Local(), name, newToken(id, personServer, time.Hour), nil)
				expect.Equal(t, "refused a new token: "+name, errors.Is(err, aauth.ErrRevoked), reached)
			}
		})
	}
}

func TestOnlyAnEnrolledAgentCanBeRevoked(t *testing.T) {
	r := newRegistry(t)
	local := newAgent(t, r).Local()
	for _, id := range []string{"aauth:nobody@provider.example", "aauth:" + local + "@other.example"} {
		expect.Error(t, id, r.Revoke(t.Context(), expect.Must(aauth.ParseAgentID(id)), audit.Operator), aauth.ErrNotFound)
	}
	expect.Equal(t, "still active", expect.Must(r.ByLocal(t.Context(), local)).RevokedAt == nil, true)
}

func TestATokenThatRacesARevocationIsQueuedOrRefused(t *testing.T) {
	r := newRegistry(t)
	id := newAgent(t, r)
	var (
		issued atomic.Int32
		racing sync.WaitGroup
	)
	for n := range 20 {
		if n == 10 {
			racing.Go(func() { expect.Error(t, "revoking", r.Revoke(t.Context(), id, audit.Operator), nil) })
		}
		racing.Go(func() {
			if err := r.RecordAgentToken(t.Context(), id.Local(), "", newToken(id, personServer, time.Hour), nil); err == nil {
				issued.Add(1)
			} else {
				expect.Error(t, "a late token", err, aauth.ErrRevoked)
			}
		})
	}
	racing.Wait()
	expect.Equal(t, "deliveries", len(queued(t, r, id)), int(issued.Load()))
}
