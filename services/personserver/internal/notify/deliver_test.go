package notify

import (
	"io"
	"net/http"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

func TestWhenAPersonIsTold(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	topic, b := f.receiver(ntfy), f.agent("")
	told := func(what string, n int) {
		t.Helper()
		f.round()
		f.wantPosts(what, topic, n)
	}
	f.ask(b, func(r *pending.Request) { r.Binding = "" })
	told("for an agent that is not theirs yet", 0)
	theirs := *b
	theirs.Person = f.newPerson()
	f.ask(&theirs)
	told("for another person", 0)

	r := f.ask(b)
	told("for a request", 1)
	f.save(r)
	told("when it is written again", 0)
	for _, c := range []struct {
		after time.Duration
		told  int
	}{{time.Second, 0}, {time.Minute, 1}} {
		expect.Must(0, r.Engage(f.person, r.Revision))
		expect.Must(0, r.Clarify("Why?", time.Now().Add(-c.after)))
		f.save(r)
		told("while the agent is asked", 0)
		expect.Must(0, r.Reply(aauth.Reply{Answer: "Because."}, time.Now()))
		f.save(r)
		told("for an answer after "+c.after.String(), c.told)
	}
	expect.Must(0, r.Approve())
	f.save(r)
	told("after approval", 0)
	r.State, r.Federation.Waiting.Requirement.Interaction.Code = pending.Federating, "CODE"
	r.Federation.Waiting.Interacting = true
	f.save(r)
	told("while they are at the Access Server", 0)
	r.Federation.Waiting.Interacting = false
	f.save(r)
	told("for the Access Server's page", 1)

	r = f.ask(b, func(r *pending.Request) { r.FollowedUntil = time.Now().Add(time.Minute) })
	told("while a browser is on its way", 0)
	expect.Must(0, store.New(f.Pool).Visit(ctx, r))
	f.after(2 * time.Minute)
	told("once it has arrived", 0)
}

func TestRetriesEndWithTheWait(t *testing.T) {
	f := newFixture(t)
	topic := f.receiver(ntfy)
	topic.Status.Store(http.StatusServiceUnavailable)
	revoker := cascade.Revoker{Pool: f.Pool, Outbox: expect.Must(revoke.OpenOutbox(t.Context(), f.Pool))}
	exec := func(sql string) func(*pending.Request) {
		return func(r *pending.Request) { pgtest.Exec(t, f.Pool, sql, r.ID) }
	}
	for _, c := range []struct {
		how string
		end func(*pending.Request)
	}{
		{"cancelled", func(r *pending.Request) { expect.Must(0, r.Cancel()); f.save(r) }},
		{"opened", func(r *pending.Request) { expect.Must(0, store.New(f.Pool).Visit(t.Context(), r)) }},
		{"expired", exec(`UPDATE requests SET expires_at = now() WHERE id = $1`)},
		{"decided by an earlier release", exec(`UPDATE requests SET state = 'approved' WHERE id = $1`)},
		{"swept", exec(`DELETE FROM requests WHERE id = $1`)},
		{"revoked", exec(`UPDATE bindings SET revoked_at = now() WHERE id = (SELECT binding FROM requests WHERE id = $1)`)},
		{"paused", func(*pending.Request) { expect.Must(revoker.PauseAll(t.Context(), f.person, f.person)) }},
		{"disabled", exec(`UPDATE accounts SET disabled = true WHERE id::text = (SELECT person FROM requests WHERE id = $1)`)},
	} {
		r := f.ask(f.agent(""))
		f.round()
		f.after(maxBackoff)
		f.wantPosts("before it is "+c.how, topic, 2)
		c.end(r)
		f.after(maxBackoff)
		f.wantPosts("once it is "+c.how, topic, 0)
		expect.Equal(t, "idle", pgtest.Value[bool](t, f.Pool, `SELECT due_at IS NULL AND owed = '{}' AND failures = 0 FROM notification_channels`), true)
	}
}

func TestErasureEndsALeasedNotification(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	topic := f.receiver(ntfy)
	f.ask(f.agent(""))
	expect.Must(0, f.announceDue(ctx))
	held := expect.Must(f.claim(ctx, 1))[0]
	expect.Must(0, postgres.InTx(ctx, f.Pool, func(tx pgx.Tx) error {
		_, err := store.New(tx).Erase(ctx, f.person)
		return err
	}))
	expect.Must(0, f.deliver(ctx, held))
	f.wantPosts("after erasure", topic, 0)
}

func TestAnOutageLosesNothing(t *testing.T) {
	f := newFixture(t)
	topic, b := f.receiver(ntfy), f.agent("")
	topic.Status.Store(http.StatusBadGateway)
	pgtest.Exec(t, f.Pool, `UPDATE notification_channels SET failures = 20`)
	f.ask(b)
	f.round()
	f.wantPosts("at first", topic, 1)
	expect.Equal(t, "fault", f.lastFault(), "It answered 502 Bad Gateway.")
	f.ask(b)
	f.round()
	f.wantPosts("during the backoff", topic, 0)

	topic.Status.Store(http.StatusOK)
	f.after(maxBackoff)
	expect.Equal(t, "title", f.wantPosts("afterwards", topic, 1).Header.Get("Title"), "2 requests are waiting")
	expect.Equal(t, "fault", f.lastFault(), "")
	f.after(time.Hour)
	f.wantPosts("later", topic, 0)
}

func TestBackoff(t *testing.T) {
	expect.Equal(t, "first", backoff(0, 0), firstBackoff)
	expect.Equal(t, "third", backoff(2, 0), 4*firstBackoff)
	expect.Equal(t, "longest", backoff(1000, 0), maxBackoff)
	expect.Equal(t, "as asked", backoff(0, time.Minute), time.Minute)
	expect.Equal(t, "asked too much", backoff(0, time.Hour), maxRetryAfter)
}

func TestAnotherReplicaTakesOverALease(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	topic, b := f.receiver(ntfy), f.agent("")
	f.ask(b)
	expect.Must(0, f.announceDue(ctx))
	expect.Equal(t, "leases", len(expect.Must(f.claim(ctx, 1))), 1)
	f.round()
	f.wantPosts("during the lease", topic, 0)
	f.after(leaseTime)
	f.wantPosts("after it", topic, 1)

	f.ask(b)
	expect.Must(0, f.announceDue(ctx))
	held := expect.Must(f.claim(ctx, 1))[0]
	r := f.ask(b)
	f.round()
	expect.Must(0, f.deliver(ctx, held))
	f.round()
	expect.Text(t, string(f.wantPosts("with one that came during a lease", topic, 2).Body), r.Handle)
}

func TestRates(t *testing.T) {
	f := newFixture(t)
	f.Rate = hourly(2)
	topic, noisy := f.receiver(ntfy), f.agent("Noisy")
	for range 8 {
		f.ask(noisy)
		f.round()
	}
	f.wantPosts("from a noisy agent", topic, 2)
	f.ask(f.agent("Quiet"))
	f.round()
	expect.Text(t, string(f.wantPosts("from another", topic, 1).Body), "Quiet")
	f.after(20 * time.Minute)
	f.wantPosts("too soon", topic, 0)
	f.after(10 * time.Minute)
	p := f.wantPosts("once there is room", topic, 1)
	expect.Equal(t, "title", p.Header.Get("Title"), "6 requests are waiting")
	expect.Equal(t, "link", p.Header.Get("Click"), f.Issuer.URL("/"))

	f.after(time.Hour)
	for range 2*personShare + 3 {
		f.ask(f.agent(""))
		f.round()
	}
	f.wantPosts("from many agents", topic, 2*personShare)
	f.after(10 * time.Minute)
	p = f.wantPosts("for the rest", topic, 1)
	expect.Equal(t, "title", p.Header.Get("Title"), "3 requests are waiting")
	expect.Text(t, string(p.Body), "More than one of your agents")
}

func TestARequestThatEndsBeforeItsTurnCostsNothing(t *testing.T) {
	f := newFixture(t)
	f.Rate = hourly(1)
	topic, b := f.receiver(ntfy), f.agent("")
	for range 2 {
		f.ask(b)
		f.round()
	}
	pgtest.Exec(t, f.Pool, `UPDATE requests SET expires_at = now()`)
	f.after(time.Hour)
	f.wantPosts("for the first alone", topic, 1)
	f.ask(b)
	f.round()
	f.wantPosts("for the next", topic, 1)
}

func TestReplicasShareTheRate(t *testing.T) {
	f := newFixture(t)
	f.Rate = hourly(1)
	topic, b := f.receiver(ntfy), f.agent("")
	var replicas sync.WaitGroup
	for range 8 {
		replicas.Go(func() { f.ask(b); f.round() })
	}
	replicas.Wait()
	f.round()
	f.wantPosts("in all", topic, 1)
}

func TestASilentEndpointHoldsUpNoOther(t *testing.T) {
	f := newFixture(t)
	called, released := make(chan struct{}, 10), make(chan struct{}, 10)
	f.webhook(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body)
		called <- struct{}{}
		<-r.Context().Done()
		released <- struct{}{}
	})
	topic, b := f.receiver(ntfy), f.agent("")
	f.Hub = pgtest.Hub(t, f.Pool)
	pgtest.Go(t, f.Run)
	f.ask(b)
	<-called
	topic.Next(t)
	r := f.ask(b)
	expect.Text(t, string(topic.Next(t).Body), r.Handle)
	expect.Equal(t, "calls to the silent one that have ended", len(released), 0)
}
