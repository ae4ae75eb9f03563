package store

import (
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

func TestAStaleChangeIsRefusedWhole(t *testing.T) {
	f := newFixture(t)
	b := f.bind()
	r, m := newRequest(b), f.startMission(b)
	f.write(func(c *Change) { c.Save(r) })
	stale := expect.Must(f.RequestOf(t.Context(), r.Exchange.Agent, r.ID))
	f.write(func(c *Change) {
		c.Save(r)
		c.EndMission(m, consent.Completed)
	})
	expect.Must(0, f.LockBindings(t.Context(), []string{b.ID}))

	for name, write := range map[string]func(*Change){
		"a request that was written since":  func(c *Change) { c.Save(stale) },
		"a mission that has ended since":    func(c *Change) { c.EndMission(m, consent.Revoked) },
		"a binding with a revocation since": func(c *Change) { c.DependOn(r.Exchange, b) },
	} {
		expect.Error(t, name, f.try(func(c *Change) {
			c.Permit(consent.Grant{Binding: b.ID, Resource: resource, Permits: consent.ToAct("", nil)}, 0)
			write(c)
		}), ErrConflict)
		expect.Equal(t, name+": grants", len(expect.Must(f.Grants(t.Context(), b.ID, firstPage))), 0)
	}
	expect.Equal(t, "the refused request's version", stale.Version, 1)

	expect.Must(0, f.Visit(t.Context(), r))
	expect.Error(t, "after a visit, which conflicts with nothing", f.try(func(c *Change) { c.Save(r) }), nil)
}

func TestAWriteCannotEscapeARevocation(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	revokeToken := func(tx pgx.Tx, ref token.Ref) error {
		expect.Must(0, New(tx).LockToken(ctx, ref))
		return revoke.Record(ctx, tx, ref)
	}
	// race runs second while first's transaction is open, and commits that once second waits for it.
	race := func(t *testing.T, first, second func(pgx.Tx) error) error {
		tx := expect.Must(f.pool.Begin(ctx))
		defer func() { _ = tx.Rollback(ctx) }()
		expect.Must(0, first(tx))
		done := make(chan error, 1)
		go func() { done <- pgx.BeginFunc(ctx, f.pool, second) }()
		pgtest.Eventually(t, "the second transaction waits for the first", func() bool {
			return pgtest.Value[bool](t, f.pool, `SELECT EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory')`)
		})
		expect.Must(0, tx.Commit(ctx))
		return <-done
	}

	for _, c := range []struct {
		name   string
		revoke func(pgx.Tx, *pending.Request) error
		want   error
	}{
		{"the binding", func(tx pgx.Tx, r *pending.Request) error { return New(tx).LockBindings(ctx, []string{r.Binding}) }, ErrConflict},
		{"the agent token", func(tx pgx.Tx, r *pending.Request) error { return revokeToken(tx, r.Exchange.Agent.Ref()) }, aauth.ErrRevoked},
		{"the sub-agent token", func(tx pgx.Tx, r *pending.Request) error { return revokeToken(tx, r.Exchange.Subagent.Ref()) }, aauth.ErrRevoked},
		{"the resource token", func(tx pgx.Tx, r *pending.Request) error { return revokeToken(tx, r.Exchange.Resource.Ref()) }, aauth.ErrRevoked},
	} {
		setUp := func() (*pending.Request, func(pgx.Tx) error) {
			b := f.bind()
			r := newRequest(b)
			r.Exchange.Subagent = newAgentToken(provider, newAgent(provider))
			r.Exchange.Resource = &token.Resource{Common: newCommon(resource), Audience: self}
			return r, func(tx pgx.Tx) error {
				var issue Change
				issue.DependOn(r.Exchange, b)
				issue.Issue(r, &token.Identity{Common: newCommon(self), Audience: resource}, time.Time{})
				return New(tx).Commit(ctx, &issue)
			}
		}
		t.Run(c.name+" is revoked first, and the write is refused", func(t *testing.T) {
			r, issue := setUp()
			expect.Error(t, "the write", race(t, func(tx pgx.Tx) error { return c.revoke(tx, r) }, issue), c.want)
			expect.Equal(t, "tokens", len(expect.Must(f.LiveTokens(ctx, []string{r.Binding}))), 0)
		})
		t.Run(c.name+" is revoked second, and the write is found", func(t *testing.T) {
			r, issue := setUp()
			expect.Error(t, "the revocation", race(t, issue, func(tx pgx.Tx) error {
				err := c.revoke(tx, r)
				expect.Equal(t, "tokens", len(expect.Must(New(tx).LiveTokens(ctx, []string{r.Binding}))), 1)
				return err
			}), nil)
		})
	}
}

func TestOnlyOpenRequestsCountAgainstAnAgent(t *testing.T) {
	f := newFixture(t)
	save := func(r *pending.Request, limit int) error {
		return f.try(func(c *Change) {
			c.LimitPending(r, limit)
			c.Save(r)
		})
	}
	for _, c := range []struct {
		name    string
		earlier func(*pending.Request)
		want    error
	}{
		{"an open one", func(*pending.Request) {}, aauth.ErrRateLimited},
		{"an answered one", func(r *pending.Request) { r.State = pending.Answered }, nil},
		{"a closed one", func(r *pending.Request) { r.State = pending.Closed }, nil},
		{"an expired one", func(r *pending.Request) { r.Expires = time.Now().Add(-time.Second) }, nil},
		{"another agent's", func(r *pending.Request) { r.Exchange.Agent.Subject = newAgent(provider) }, nil},
		{"an intermediary's for another caller", func(r *pending.Request) { r.Binding = "another" }, nil},
	} {
		b := f.bind()
		earlier := newRequest(b)
		c.earlier(earlier)
		expect.Must(0, save(earlier, 1))
		expect.Error(t, "after "+c.name, save(newRequest(b), 1), c.want)
	}

	var (
		b      = f.bind()
		saved  atomic.Int32
		racing sync.WaitGroup
	)
	for range 10 {
		racing.Go(func() {
			if save(newRequest(b), 3) == nil {
				saved.Add(1)
			}
		})
	}
	racing.Wait()
	expect.Equal(t, "racing requests saved", saved.Load(), 3)
}
