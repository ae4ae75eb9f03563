package revoke

import (
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func TestBacklog(t *testing.T) {
	t.Parallel()
	up, down, unwilling := newParty(t, aauth.Resource), newParty(t, aauth.Resource), newParty(t, aauth.Resource)
	down.fail(refuse(aauth.ErrServerError))
	unwilling.fail(refuse(aauth.ErrUnsupportedIssuer))
	ps := newParty(t, aauth.PersonServer).store(pgtest.URL(t))
	want := func(when string, size int, age time.Duration) {
		t.Helper()
		got, err := ps.outbox.Backlog(t.Context())
		if expect.NoError(t, err); got.Size != size || got.Age.Truncate(10*time.Minute) != age {
			t.Errorf("%s: %+v, want %d of age %v", when, got, size, age)
		}
	}
	want("at first", 0, 0)

	ps.enqueue("c", ps.to(up, "t"), ps.to(down, "t"), ps.to(unwilling, "t"), ps.to(up, "given up"))
	pgtest.Exec(t, ps.pool, `UPDATE river_job SET created_at = created_at - interval '20m'`)
	want("before any attempt", 4, 20*time.Minute)

	ps.run().await("c")
	pgtest.Eventually(t, "the confirmed deliveries' jobs end", func() bool {
		return pgtest.Value[int](t, ps.pool, `SELECT count(*) FROM river_job WHERE finalized_at IS NOT NULL`) == 2
	})
	want("with two recipients refusing", 2, 20*time.Minute)

	ps.enqueue("c")
	want("after a repeat", 2, 20*time.Minute)

	pgtest.Exec(t, ps.pool, `UPDATE revocation_deliveries SET outcome = 'unsupported' WHERE jti = 'given up'`)
	want("with a recipient that takes no revocations", 2, 20*time.Minute)

	pgtest.Exec(t, ps.pool, `UPDATE revocation_deliveries SET expires_at = now() - interval '1h'`)
	want("once the tokens have expired", 0, 0)
}
