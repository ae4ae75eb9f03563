package connection

import (
	"errors"
	"net/http"
	"sync"
	"testing"
	"time"

	"golang.org/x/oauth2"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/config"
)

func TestAFreshTokenNeedsNoDatabase(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann := w.connect(formbrowser.New(nil), "ann")
	access := w.access(0, ann)
	pgtest.Exec(t, w.replicas[0].all.svc.Pool, `ALTER TABLE upstream_connections RENAME TO away`)
	if w.access(0, ann) != access || !expect.Value(w.replicas[0].connected(t.Context(), ann))(t) {
		t.Error("the token was not kept")
	}
}

func TestReplicasShareEachRefresh(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann := w.connect(formbrowser.New(nil), "ann")
	for round := 1; round <= 4; round++ {
		old := w.reject(ann)
		if round%2 == 0 { // it runs out instead
			pgtest.Exec(t, w.replicas[0].all.svc.Pool, `UPDATE upstream_connections SET access_until = now()`)
			for _, p := range w.replicas {
				expect.Value(p.entry(t.Context(), ann))(t).token.Store(&token{access: old, until: time.Now()})
			}
		}
		var calls sync.WaitGroup
		for i := range 20 {
			calls.Go(func() {
				if access, err := w.replicas[i%2].AccessToken(t.Context(), ann); err != nil || access == old {
					t.Errorf("got %q, %v", access, err)
				}
			})
		}
		calls.Wait()
		w.replicas[0].Rejected(ann, old) // late news of a token that is gone
		w.access(0, ann)
		if refreshed, _ := w.mock.counts(); refreshed != round {
			t.Fatalf("%d refreshes in %d rounds", refreshed, round)
		}
	}
}

func TestATokenIsReplacedBeforeItExpires(t *testing.T) {
	for life, want := range map[time.Duration]time.Duration{time.Hour: time.Hour - margin, 8 * time.Second: 6 * time.Second, -time.Second: 0} {
		if got := tokensOf(&oauth2.Token{Expiry: time.Now().Add(life)}).Reuse; got > want || got < want-time.Second {
			t.Errorf("a token of %s is used for %s, want %s", life, got, want)
		}
	}
}

func TestOnlyTheEndOfTheGrantEndsAConnection(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann := w.connect(formbrowser.New(nil), "ann")
	for _, trouble := range []behaviour{{down: true}, {refuse: "invalid_client"}} {
		old := w.reject(ann)
		w.mock.with(func() { w.mock.behaviour = trouble })
		if _, err := w.replicas[0].connected(t.Context(), ann); err == nil || aauth.AsError(err).Status != http.StatusServiceUnavailable {
			t.Errorf("with %+v got %v, want a 503", trouble, err)
		}
		w.mock.with(func() { w.mock.behaviour = behaviour{} })
		if w.access(0, ann) == old {
			t.Error("the rejected token came back")
		}
	}

	w.replicas[0].Rejected(ann, w.access(1, ann))
	w.mock.with(func() { clear(w.mock.refreshes) })
	w.ended(ann) // the second replica hears of it
	w.connect(formbrowser.New(nil), "ann")
	w.wantRecords("made ended made")
}

func TestWithNoRefreshTokenARejectionEndsTheConnection(t *testing.T) {
	w := newWorld(t, behaviour{plain: true, noRefresh: true, noExpiry: true})
	w.reject(w.connect(formbrowser.New(nil), "ann"))
	w.connect(formbrowser.New(nil), "ann")
	w.wantRecords("made ended made")
}

func TestAConnectionServesOnlyWhatItWasMadeFor(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann := w.connect(formbrowser.New(nil), "ann")
	for name, change := range map[string]func(*config.Resource){
		"resource": func(r *config.Resource) { r.Issuer = w.parties.AccessServer },
		"provider": func(r *config.Resource) { r.Upstream.OAuth.Issuer += "/other" },
		"client":   func(r *config.Resource) { r.Upstream.OAuth.ClientID = "other" },
		"scopes":   func(r *config.Resource) { r.Upstream.OAuth.Scopes = []string{"notes", "more"} },
		"secret":   func(r *config.Resource) { r.Upstream.OAuth.ClientSecret = "new" },
	} {
		file, oauth := w.file, *w.file.Upstream.OAuth
		file.Upstream.OAuth = &oauth
		change(&file)
		if _, err := expect.Value(w.replicas[0].all.For(&file))(t).AccessToken(t.Context(), ann); errors.Is(err, ErrNotConnected) != (name != "secret") {
			t.Errorf("with another %s got %v", name, err)
		}
	}
}
