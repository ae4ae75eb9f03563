package revoke

import (
	"context"
	"errors"
	"io"
	"log/slog"
	"net/http"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"golang.org/x/sync/errgroup"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/revocation"
)

var quiet = slog.New(slog.DiscardHandler)

func hang(_ http.ResponseWriter, r *http.Request) {
	_, _ = io.Copy(io.Discard, r.Body) // or the server would not notice the caller leave
	<-r.Context().Done()
}

func TestOutcomesRetriesAndRepeats(t *testing.T) {
	t.Parallel()
	up, down, unwilling := newParty(t, aauth.Resource), newParty(t, aauth.Resource), newParty(t, aauth.Resource)
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t)).run()
	down.fail(refuse(aauth.ErrServerError))
	unwilling.fail(refuse(aauth.ErrUnsupportedIssuer))
	old := ps.to(up, "old")
	old.Token.Expires = time.Now().Add(-time.Hour)
	_ = postgres.InTx(t.Context(), ps.pool, func(tx pgx.Tx) error {
		expect.NoError(t, ps.outbox.Enqueue(t.Context(), tx, "c", ps.to(up, "rolled back")))
		return errors.New("no")
	})
	ps.enqueue("c", ps.to(up, "t"), ps.to(up, "t"), ps.to(down, "t"), ps.to(unwilling, "t"), old)
	got := ps.await("c")
	if got[up.id].State != Confirmed || got[down.id].State != Unavailable || got[unwilling.id].State != Unsupported || !up.knows(ps, "t") {
		t.Fatalf("%+v", got)
	}

	down.fail(nil)
	unwilling.fail(nil)
	ps.until("c", down, confirmed)
	ps.until("c", unwilling, confirmed)
	if !down.knows(ps, "t") || !unwilling.knows(ps, "t") {
		t.Error("the recipient that was down, or the one that did not list the sender, was not told")
	}
	ps.enqueue("c")
	ps.enqueue("other", ps.to(up, "t"))
	if !confirmed(ps.await("c")[unwilling.id]) || !confirmed(ps.await("other")[up.id]) || up.called() != 1 {
		t.Errorf("after a repeat: %+v, and %d calls to the recipient that had confirmed", ps.await("c"), up.called())
	}
}

func TestRetriesEndWithTheToken(t *testing.T) {
	t.Parallel()
	down := newParty(t, aauth.Resource)
	down.fail(refuse(aauth.ErrUnavailable))
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t)).run()
	ps.enqueue("c", ps.to(down, "t"))
	ps.await("c")
	pgtest.Exec(t, ps.pool, `UPDATE revocation_deliveries SET expires_at = now() - interval '1 hour'`)
	pgtest.Eventually(t, "the job ends", func() bool {
		return pgtest.Value[bool](t, ps.pool, `SELECT bool_and(state = 'completed') FROM river_job`)
	})
	if got := ps.await("c")[down.id]; got.State != Expired {
		t.Errorf("%+v", got)
	}
}

func TestDeliverySurvivesAKill(t *testing.T) {
	t.Parallel()
	if url := os.Getenv("REVOKE_TEST_DATABASE"); url != "" {
		newParty(t, aauth.PersonServer).store(url).run()
		_, _ = io.Copy(io.Discard, os.Stdin) // until it is killed
		return
	}
	url, resource := pgtest.URL(t), newParty(t, aauth.Resource)
	called := make(chan struct{}, 16)
	resource.fail(func(w http.ResponseWriter, r *http.Request) {
		called <- struct{}{}
		hang(w, r)
	})
	ps := newParty(t, aauth.PersonServer).store(url)
	ps.enqueue("c", ps.to(resource, "t"))
	replica := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	replica.Env = append(os.Environ(), "REVOKE_TEST_DATABASE="+url)
	stdin, _ := replica.StdinPipe()
	defer stdin.Close()
	expect.NoError(t, replica.Start())
	select {
	case <-called:
	case <-time.After(time.Minute):
		t.Fatal("the replica never called")
	}
	expect.NoError(t, replica.Process.Kill())
	_ = replica.Wait()
	killed := time.Now()
	resource.fail(nil)
	ps.run().until("c", resource, confirmed)
	if !resource.knows(ps, "t") {
		t.Error("the resource was not told")
	}
	t.Logf("delivered %s after the kill", time.Since(killed).Round(100*time.Millisecond))
}

func TestSlowCallHasAHeartbeat(t *testing.T) {
	t.Parallel()
	slow := newParty(t, aauth.Resource)
	slow.fail(hang)
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t)).run()
	ps.enqueue("c", ps.to(slow, "t"))
	pgtest.Eventually(t, "a heartbeat", func() bool {
		return pgtest.Value[bool](t, ps.pool, `SELECT heartbeat_at IS NOT NULL AND waiting FROM revocation_deliveries`)
	})
}

func TestDeliverySurvivesAPostgresCrash(t *testing.T) {
	t.Parallel()
	server, url := pgtest.Private(t)
	resource := newParty(t, aauth.Resource)
	ps := newParty(t, aauth.PersonServer).store(url).run()
	crashed := make(chan struct{})
	resource.fail(func(http.ResponseWriter, *http.Request) { // confirms, when that cannot be stored
		resource.fail(nil)
		server.Crash()
		close(crashed)
	})
	ps.enqueue("c", ps.to(resource, "t"))
	<-crashed
	expect.NoError(t, server.Resume(t.Context()))
	pgtest.Eventually(t, "the hub reconnects", func() bool { return ps.hub.Epoch() > 1 })
	ps.until("c", resource, confirmed)
}

func TestHangingRecipientHoldsUpNoOther(t *testing.T) {
	t.Parallel()
	const backlog = 2 * maxWorkers
	stuck, healthy := newParty(t, aauth.Resource), newParty(t, aauth.Resource)
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t))
	var deliveries []Delivery
	for i := range backlog {
		deliveries = append(deliveries, ps.to(stuck, strconv.Itoa(i)))
	}
	ps.enqueue("stuck", deliveries...)
	ps.enqueue("healthy", ps.to(healthy, "t"))
	stuck.fail(hang)
	ps.run().until("healthy", healthy, confirmed)
	if n := stuck.called(); n >= maxWorkers {
		t.Errorf("the hanging recipient took %d workers", n)
	}
}

func TestReplicasOpenTheOutboxTogether(t *testing.T) {
	t.Parallel()
	pool := pgtest.Pool(t)
	var replicas errgroup.Group
	for range 4 {
		replicas.Go(func() error {
			_, err := OpenOutbox(t.Context(), pool)
			return err
		})
	}
	expect.NoError(t, replicas.Wait())
}

func TestCascadeReportsAndConverges(t *testing.T) {
	t.Parallel()
	resource := newParty(t, aauth.Resource)
	resource.fail(refuse(aauth.ErrUnavailable))
	as := newParty(t, aauth.AccessServer).store(pgtest.URL(t)).run()
	as.cascadeTo(resource)
	as.hub.Release() // so that it answers 202 whenever it has not finished
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t)).run()
	ps.enqueue("c", ps.to(as, "person"))
	got := ps.await("c")[as.id]
	if want := (revocation.Outcome{Recipient: resource.id, Failure: revocation.Unavailable}); !confirmed(got) || len(got.Downstream) != 1 || got.Downstream[0] != want {
		t.Fatalf("%+v", got)
	}
	resource.fail(nil)
	ps.until("c", as, func(s Status) bool { return len(s.Downstream) == 1 && s.Downstream[0].Failure == "" })
	if !resource.knows(as, "auth") {
		t.Error("the resource was not told")
	}
}

func TestDeferredCompletion(t *testing.T) {
	t.Parallel()
	resource, provider, stranger := newParty(t, aauth.Resource), newParty(t, aauth.AgentProvider), newParty(t, aauth.AgentProvider)
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t))
	recipient := ps.cascadeTo(resource)
	progress, err := recipient.Revoke(t.Context(), revocation.Revocation{Token: live(provider.id, "agent"), From: aauth.AgentProvider}, 0)
	if err != nil || progress.PendingID == "" || !has(t, recipient.list, provider.id, "agent") {
		t.Fatalf("%+v, %v", progress, err)
	}
	ps.cascadeTo() // as another replica would be
	pending := ps.id.URL(revocation.Path + "/" + progress.PendingID)
	if got := stranger.client.Poll(t.Context(), pending); !errors.Is(got.Cause, aauth.ErrNotFound) {
		t.Errorf("another caller's poll: %+v", got)
	}
	if again, err := recipient.Await(t.Context(), provider.id, progress.PendingID, 0); err != nil || again.PendingID != progress.PendingID {
		t.Errorf("an early poll: %+v, %v", again, err)
	}
	ps.run()
	got := provider.client.Poll(t.Context(), pending)
	for got.Pending != nil {
		got = provider.client.Poll(t.Context(), pending)
	}
	if got.Failure != "" || got.Downstream != nil || !resource.knows(ps, "auth") {
		t.Errorf("the outcome, which tells a provider nothing: %+v", got)
	}
	if got := provider.client.Poll(t.Context(), pending); !errors.Is(got.Cause, aauth.ErrGone) {
		t.Errorf("a poll after the outcome: %+v", got)
	}
	// With nothing downstream there is never a 202.
	if progress, err := recipient.Revoke(t.Context(), revocation.Revocation{Token: live(resource.id, "r"), From: aauth.Resource}, 0); err != nil || progress.PendingID != "" {
		t.Errorf("%+v, %v", progress, err)
	}
}

func TestFailedCascadeRecordsNothing(t *testing.T) {
	t.Parallel()
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t))
	r := NewRecipient(openList(t, ps.pool), ps.outbox, ps.hub, func(context.Context, pgx.Tx, revocation.Revocation) ([]Delivery, error) {
		return []Delivery{{}}, nil
	})
	if _, err := r.Revoke(t.Context(), revocation.Revocation{Token: live(issuerA, "t")}, 0); err == nil || has(t, openList(t, ps.pool), issuerA, "t") {
		t.Errorf("half a revocation was kept: %v", err)
	}
}
