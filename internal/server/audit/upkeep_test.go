package audit

import (
	"context"
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/pgtest"
)

const month = 720 * time.Hour

func begin(t *testing.T, pool *pgxpool.Pool) pgx.Tx {
	t.Helper()
	tx, err := pool.Begin(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = tx.Rollback(context.Background()) })
	return tx
}

func commit(t *testing.T, tx pgx.Tx) {
	t.Helper()
	if err := tx.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
}

func fill(t *testing.T, pool *pgxpool.Pool, n int, age time.Duration) {
	t.Helper()
	pgtest.Exec(t, pool, `INSERT INTO audit_records (event, at) SELECT 'e', now() - $2::interval FROM generate_series(1, $1::int)`, n, age)
}

func export(t *testing.T, pool *pgxpool.Pool, after int64, wait time.Duration) (ids []int64, err error) {
	var out strings.Builder
	err = (&exportCommand{After: after, Wait: wait}).Run(t.Context(), pool, &out)
	for line := range strings.Lines(out.String()) {
		var r Record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatal(err)
		}
		ids = append(ids, r.ID)
	}
	return ids, err
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestRedact(t *testing.T) {
	type detail = map[string]string
	const agent, them = "aauth:a@ap.example", "PSEUDONYM"
	long := strings.Repeat("k", 2000)
	cases := [][2]Record{
		{{Person: "p1", Actor: "p1", Agent: agent, Resource: "r", Detail: detail{"scope": "read", "address": "192.0.2.1", "novel": "x"}},
			{Person: them, Actor: them, Resource: "r", Detail: detail{"scope": "read"}}},
		{{Person: "p1", Actor: "aauth:a+sub@ap.example"}, {Person: them, Actor: them}},
		{{Person: long, Actor: Operator}, {Person: them, Actor: Operator}},
		{{Person: "p1", Actor: "p2"}, {Person: them, Actor: "p2"}},
		{{Agent: agent, Actor: System, Detail: detail{"jti": "j"}}, {Person: them, Actor: System}},
		{{Person: "p2", Actor: "p1", Agent: agent, Detail: detail{"username": "ann", "which": long, "scope": "p1", "jti": "j"}},
			{Person: "p2", Actor: them, Agent: agent, Detail: detail{"username": them, "which": them, "scope": "p1", "jti": "j"}}},
		{{Person: "p2", Actor: Operator, Agent: agent}, {Person: "p2", Actor: Operator, Agent: agent}},
		{{Person: "p2", Actor: "p2", Detail: detail{"username": "ann"}}, {Person: "p2", Actor: "p2", Detail: detail{"username": "ann"}}},
		{{Detail: detail{"kid": "k", "empty": ""}}, {Detail: detail{"kid": "k", "empty": ""}}},
	}
	pool := pgtest.Pool(t)
	for _, c := range cases {
		write(t, pool, c[0])
	}
	before, _ := List(t.Context(), pool, Filter{})
	tx := begin(t, pool)
	_, err := Redact(t.Context(), tx, Identity{IDs: []string{""}})
	wantError(t, err, "no person or agent")
	done, err := Redact(t.Context(), tx, Identity{IDs: []string{"p1", long, ""}, Agents: []string{agent}})
	if err != nil || done.Records != 6 {
		t.Fatalf("%+v, %v", done, err)
	}
	commit(t, tx)
	after, _ := List(t.Context(), pool, Filter{})
	for i, c := range cases {
		was, want := before.Records[len(cases)-1-i], c[1]
		want.ID, want.Time = was.ID, was.Time
		gotJSON, _ := json.Marshal(after.Records[len(cases)-i])
		wantJSON, _ := json.Marshal(want)
		if got := strings.ReplaceAll(string(gotJSON), done.Pseudonym, them); got != string(wantJSON) {
			t.Errorf("got  %.300s\nwant %s", got, wantJSON)
		}
	}

	trace := after.Records[0]
	if trace.Event != eventRedacted || trace.Person != done.Pseudonym || trace.Detail["records"] != "6" {
		t.Errorf("its own record is %+v", trace)
	}
	tx = begin(t, pool)
	if again, err := Redact(t.Context(), tx, Identity{IDs: []string{done.Pseudonym, "6"}}); err != nil || again.Pseudonym == done.Pseudonym {
		t.Errorf("%+v, %v", again, err)
	}
	if page, _ := List(t.Context(), tx, Filter{Before: trace.ID + 1}); !reflect.DeepEqual(page.Records[0], trace) {
		t.Errorf("the record of a redaction became %+v", page.Records[0])
	}
	_, err = tx.Exec(t.Context(), `DELETE FROM audit_records`)
	wantError(t, err, "append-only")
}

func TestSweep(t *testing.T) {
	pool := pgtest.Pool(t)
	fill(t, pool, 1, -month) // from a wrong clock
	fill(t, pool, 2500, month+time.Hour)
	fill(t, pool, 2, month-time.Hour)
	_, err := sweep(t.Context(), pool, month-time.Second)
	wantError(t, err, "at least")

	other := begin(t, pool)
	pgtest.Exec(t, other, `SELECT audit_sweep($1, 11)`, month)
	write(t, pool, Record{Event: "not.held_up"})
	if n, err := sweep(t.Context(), pool, month); n != 0 || err != nil {
		t.Errorf("beside another sweep: %d, %v", n, err)
	}
	commit(t, other)
	locker := begin(t, pool)
	pgtest.Exec(t, locker, `SELECT FROM audit_records WHERE id = 20 FOR UPDATE`)
	if n, err := sweep(t.Context(), pool, month); n != 2489 || err != nil {
		t.Errorf("swept %d: %v", n, err)
	}
	if ids, err := export(t, pool, 0, time.Minute); !slices.Equal(ids, []int64{1, 20, 2502, 2503, 2504}) {
		t.Errorf("left %v: %v", ids, err)
	}
	pgtest.Exec(t, locker, `SELECT audit_sweep($1, 10)`, month)
	_, err = locker.Exec(t.Context(), `DELETE FROM audit_records`)
	wantError(t, err, "append-only")
}

func TestExportSaysWhatItCannotResume(t *testing.T) {
	pool := pgtest.Pool(t)
	fill(t, pool, 2100, 2*month)
	if ids, err := export(t, pool, 50, time.Minute); len(ids) != 2050 || ids[0] != 51 || !slices.IsSorted(ids) {
		t.Errorf("%d records: %v", len(ids), err)
	}
	if _, err := sweep(t.Context(), pool, month); err != nil {
		t.Fatal(err)
	}
	for after, want := range map[int64]string{2099: "--after 2100", 2101: "no record 2101", -1: "no record -1"} {
		_, err := export(t, pool, after, time.Minute)
		wantError(t, err, want)
	}
	if ids, err := export(t, pool, 2100, time.Minute); ids != nil || err != nil {
		t.Errorf("at the end: %v, %v", ids, err)
	}
}

func TestExportWaitsForAnEarlierID(t *testing.T) {
	pool := pgtest.Pool(t)
	slow := begin(t, pool)
	write(t, slow, Record{Event: "first"})
	write(t, pool, Record{Event: "second"})
	ids, err := export(t, pool, 0, 0)
	if wantError(t, err, "still open"); ids != nil {
		t.Errorf("exported %v past an open transaction", ids)
	}
	commit(t, slow)
	if ids, err := export(t, pool, 0, time.Minute); !slices.Equal(ids, []int64{1, 2}) {
		t.Errorf("%v, %v", ids, err)
	}
}

func TestExportResumesAmongWriters(t *testing.T) {
	const writers, each = 6, 40
	pool := pgtest.Pool(t)
	var group errgroup.Group
	for w := range writers {
		group.Go(func() (err error) {
			for i := 0; i < each && err == nil; i++ {
				err = postgres.InTx(t.Context(), pool, func(tx pgx.Tx) error {
					defer time.Sleep(time.Duration(w) * 2 * time.Millisecond)
					return Write(t.Context(), tx, Record{Event: "e"})
				})
			}
			return err
		})
	}
	var cursor int64
	pgtest.Eventually(t, "every record is exported", func() bool {
		ids, err := export(t, pool, cursor, time.Minute)
		if err != nil {
			t.Fatal(err)
		}
		for _, id := range ids {
			if cursor++; id != cursor {
				t.Fatalf("got record %d, want %d", id, cursor)
			}
		}
		return cursor == writers*each
	})
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
}
