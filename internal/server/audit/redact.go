package audit

import (
	"context"
	"errors"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

const eventRedacted Event = "audit.redacted" // written by the database

// An Identity is everything that records call one person.
type Identity struct {
	IDs    []string // what stands for them in Person or Actor
	Agents []string
}

// A Redaction is what [Redact] did.
type Redaction struct {
	Pseudonym string
	Records   int64
}

// Redact takes a person out of the records, and leaves a record that it did.
//
// Their own records, and their agents' that name no person, get a random
// pseudonym. They lose the agent, and every detail that is not listed as
// impersonal. In other people's, an actor or a detail that is one of the IDs
// becomes the pseudonym. So does the detail "username", which is that of the detail
// "user" or else of the actor.
//
// It reads the whole table, but not what other transactions have yet to commit.
func Redact(ctx context.Context, tx pgx.Tx, who Identity) (Redaction, error) {
	ids, agents := asStored(who.IDs), asStored(who.Agents)
	if len(ids)+len(agents) == 0 {
		return Redaction{}, errors.New("redacting audit records: no person or agent was named")
	}
	var r Redaction
	err := tx.QueryRow(ctx, `SELECT pseudonym, records FROM audit_redact($1, $2)`, ids, agents).Scan(&r.Pseudonym, &r.Records)
	if err != nil {
		return Redaction{}, postgres.Translate(err)
	}
	events.WithLabelValues(string(eventRedacted)).Inc()
	return r, nil
}

// asStored spells values as a column holds them and, where that differs, as a detail does.
func asStored(values []string) []string {
	stored := []string{} // nil would be NULL
	for _, v := range values {
		if v != "" {
			stored = append(stored, storable(v, maxFieldBytes))
		}
		if len(v) > maxFieldBytes {
			stored = append(stored, storable(v, maxDetailBytes))
		}
	}
	return stored
}
