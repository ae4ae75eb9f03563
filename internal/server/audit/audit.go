// Package audit keeps the record of what a service decided.
//
// Write a record with the change it describes, so that the two commit together:
// with [Write] on the transaction, or with [Queue] on the batch, where it costs
// no round trip. The database refuses to change or delete a record, except
// through [Redact] and [RunSweeper].
package audit

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/prometheus/client_golang/prometheus"

	"aauth.example/stack/internal/server/metrics"
	"aauth.example/stack/internal/server/postgres"
)

// Actors that are not a person or another party.
const (
	Operator = "operator" // someone at the command line
	System   = "system"   // the service, on a schedule
)

const (
	maxFieldBytes  = 1024 // within what an index entry holds
	maxDetailBytes = 4096

	writtenColumns = `event, actor, person, agent, resource, detail`
	insertSQL      = `INSERT INTO audit_records (` + writtenColumns + `) `
	selectSQL      = `SELECT id, at, ` + writtenColumns + ` FROM audit_records `
)

var events = metrics.Factory.NewCounterVec(prometheus.CounterOpts{
	Name: "aauth_audit_events_total",
	Help: "Audit records written, counting the few whose transaction then failed.",
}, []string{"event"})

// An Event names what happened, as "noun.verb": "grant.issued", "key.withdrawn".
// It is a metric's label, so it must be a constant.
type Event string

// A Record is one thing that happened. Only Event is required. Put no token,
// code or password in it.
type Record struct {
	ID   int64     `json:"id"` // set by the database
	Time time.Time `json:"time"`

	Event    Event             `json:"event"`
	Actor    string            `json:"actor,omitempty"`  // who did it
	Person   string            `json:"person,omitempty"` // in whose activity it appears
	Agent    string            `json:"agent,omitempty"`
	Resource string            `json:"resource,omitempty"`
	Detail   map[string]string `json:"detail,omitempty"`
}

// Write stores r through q, which should be the transaction that makes the change.
func Write(ctx context.Context, q postgres.Querier, r Record) error {
	var b pgx.Batch
	Queue(&b, r)
	return postgres.Translate(q.SendBatch(ctx, &b).Close())
}

// Queue adds r to a batch.
func Queue(b *pgx.Batch, r Record) { QueueIf(b, r, "true") }

// QueueIf adds r to a batch, to be stored only if the SQL condition holds when
// its turn comes. The condition's parameters start at $1. It is for a batch
// whose earlier statement may turn out to change nothing.
func QueueIf(b *pgx.Batch, r Record, condition string, args ...any) {
	detail := make(map[string]string, len(r.Detail))
	for name, value := range r.Detail {
		detail[storable(name, maxFieldBytes)] = storable(value, maxDetailBytes)
	}
	n := len(args)
	sql := insertSQL + fmt.Sprintf(`SELECT $%d, $%d, $%d, $%d, $%d, $%d WHERE %s`, n+1, n+2, n+3, n+4, n+5, n+6, condition)
	args = append(args[:n:n], string(r.Event), storable(r.Actor, maxFieldBytes), storable(r.Person, maxFieldBytes),
		storable(r.Agent, maxFieldBytes), storable(r.Resource, maxFieldBytes), detail)
	b.Queue(sql, args...).Exec(func(tag pgconn.CommandTag) error {
		events.WithLabelValues(string(r.Event)).Add(float64(tag.RowsAffected()))
		return nil
	})
}

// storable mends text that Postgres would refuse, so that nobody can keep an
// act off the record by what they call it.
func storable(s string, limit int) string {
	if len(s) > limit {
		s = s[:limit]
	}
	return strings.ToValidUTF8(strings.ReplaceAll(s, "\x00", "\xff"), "?")
}
