package connection

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
)

// revoked waits for the provider to have revoked exactly these tokens. It does not wait out a retry.
func (w *world) revoked(want string) {
	w.t.Helper()
	pool := w.replicas[0].all.svc.Pool
	pgtest.Eventually(w.t, "the revocations are sent", func() bool {
		return !pgtest.Value[bool](w.t, pool, `SELECT EXISTS (SELECT FROM upstream_connections WHERE withdrawn_at IS NOT NULL)`)
	})
	if _, got := w.mock.counts(); got != want {
		w.t.Errorf("the provider revoked %q, want %q", got, want)
	}
}

func TestTheBrowserThatConnectedWithdraws(t *testing.T) {
	w := newWorld(t, behaviour{plain: true})
	ctx, home, anns, bobs := t.Context(), w.file.Issuer.URL(Path), formbrowser.New(nil), formbrowser.New(nil)
	ann, bob := w.connect(anns, "ann"), w.connect(bobs, "bob")
	w.expect(http.StatusOK, "No connection was made in this browser")(formbrowser.New(nil).Open(ctx, home))
	stream, done := w.replicas[1].WhileConnected(ctx, ann)
	defer done()

	own := expect.Value(expect.Value(anns.Open(ctx, home))(t).Form("Disconnect"))(t)
	foreign := expect.Value(expect.Value(bobs.Open(ctx, home))(t).Form("Disconnect"))(t)
	foreign.Values.Set("id", own.Values.Get("id"))
	w.expect(http.StatusNotFound, "Nothing was disconnected")(foreign.Submit(ctx))
	w.access(0, ann)

	w.expect(http.StatusOK, "Disconnected")(own.Submit(ctx))
	w.ended(ann)
	pgtest.Eventually(t, "the stream ends", func() bool { return errors.Is(context.Cause(stream), ErrNotConnected) })
	w.revoked("refresh-ann access-ann")
	w.access(0, bob)
	w.connect(anns, "ann")
	w.wantRecords("made made withdrawn made")
}

func TestSigningInAgainWithdraws(t *testing.T) {
	w := newWorld(t, behaviour{})
	ctx, ann := t.Context(), w.connect(formbrowser.New(nil), "ann")
	find := func(account, text string) *formbrowser.Page {
		w.mock.with(func() { w.mock.account = account })
		page := expect.Value(formbrowser.New(nil).Open(ctx, w.file.Issuer.URL(Path)))(t)
		return w.expect(http.StatusOK, text)(page.Press(ctx, "Find my connections", nil))
	}
	find("bob", "Your account has no connection here")
	w.expect(http.StatusOK, "Disconnected")(find("ann", "Account ann").Press(ctx, "Disconnect", nil))
	w.ended(ann)
	w.revoked("refresh-ann access-ann")
}

func TestTheOperatorWithdraws(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann, bob := w.connect(formbrowser.New(nil), "ann"), w.connect(formbrowser.New(nil), "bob")
	if out := expect.Value(w.command("connections", "list", "--account", "ann"))(t); !strings.Contains(out, ann) || strings.Contains(out, bob) {
		t.Errorf("the list is %s", out)
	}
	for _, args := range [][]string{{}, {"--resource", w.file.Issuer.String()}, {"--user", "nobody"}, {"--all", "--user", ann}, {"--all", "--resource", "https://other.example"}} {
		if out, err := w.command(append([]string{"connections", "revoke"}, args...)...); err == nil {
			t.Errorf("%q: %s", args, out)
		}
	}

	// Use ends at once, and the provider hears when it is back.
	w.mock.with(func() { w.mock.down = true })
	expect.Value(w.command("connections", "revoke", "--user", ann))(t)
	w.ended(ann)
	w.access(0, bob)
	pool := w.replicas[0].all.svc.Pool
	pgtest.Eventually(t, "a first try", func() bool {
		return pgtest.Value[bool](t, pool, `SELECT leased_until IS NOT NULL FROM upstream_connections WHERE withdrawn_at IS NOT NULL`)
	})
	w.mock.with(func() { w.mock.down = false })
	pgtest.Exec(t, pool, `UPDATE upstream_connections SET leased_until = NULL`)
	expect.Value(0, postgres.Notify(t.Context(), pool, ended))(t)
	pgtest.Eventually(t, "a second try", func() bool {
		_, revoked := w.mock.counts()
		return strings.Contains(revoked, "refresh-ann")
	})
	w.wantRecords("made made withdrawn")
}

func TestWithdrawalDuringARefreshRevokesTheNewToken(t *testing.T) {
	w := newWorld(t, behaviour{})
	ann, pool := w.connect(formbrowser.New(nil), "ann"), w.replicas[0].all.svc.Pool
	w.reject(ann)
	w.mock.with(func() {
		w.mock.onRefresh = func() {
			if _, err := w.command("connections", "revoke", "--all"); err != nil {
				t.Error(err)
			}
		}
	})
	w.ended(ann)
	pgtest.Eventually(t, "the refresh ends", func() bool {
		return postgres.Notify(t.Context(), pool, ended) == nil && pgtest.Value[int](t, pool, `SELECT count(*) FROM upstream_connections`) == 0
	})
	w.revoked("refresh-ann access-ann")
}
