package accessstore

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

func personLock(key string) int64 { return lockOf("person " + key) }

// LockPeople waits for the commits that are about people, who are named by
// [access.Request.UserKey], and holds off later ones until tx ends.
func LockPeople(ctx context.Context, tx pgx.Tx, people []string) error {
	locks := make([]int64, len(people))
	for i, key := range people {
		locks[i] = personLock(key)
	}
	slices.Sort(locks)
	_, err := tx.Exec(ctx, `SELECT pg_advisory_xact_lock(l) FROM unnest($1::bigint[]) l`, locks)
	return postgres.Translate(err)
}

// RevokePeople revokes the people's live tokens, whatever those rest on. Only the
// audit record says whose a token is.
func (s *Store) RevokePeople(ctx context.Context, tx pgx.Tx, people []string) error {
	rows, _ := tx.Query(ctx, `SELECT DISTINCT issuer, jti, resource, expires_at, person_server FROM access_tokens t
		WHERE jti IN (SELECT detail->>'jti' FROM audit_records WHERE person = ANY ($1) AND person <> '' AND event = $2 AND at > $3)
		AND NOT EXISTS (SELECT FROM revocations r WHERE r.issuer = t.issuer AND r.jti = t.jti COLLATE "default")`,
		people, string(access.EventIssued), time.Now().Add(-access.Retention))
	tokens, err := pgx.CollectRows(rows, scanDependent)
	if err != nil {
		return postgres.Translate(err)
	}
	for _, t := range tokens {
		deliveries := []revoke.Delivery{{Token: t.Ref, Recipient: t.Resource, Party: aauth.Resource}}
		if !t.personServer.IsZero() {
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: t.personServer, Party: aauth.PersonServer})
		}
		if err := s.RevokeIn(ctx, tx, t.Ref); err != nil {
			return err
		}
		if err := s.outbox.Enqueue(ctx, tx, revoke.CascadeOf(t.Ref), deliveries...); err != nil {
			return err
		}
	}
	return nil
}

// EraseRequests deletes the people's requests, and those of the agents that do not
// yet say whom they are for. It returns their ids.
func EraseRequests(ctx context.Context, tx pgx.Tx, people, agents []string) (ids []string, err error) {
	// No column names the person. A search of the text finds the few that are worth decoding.
	var marks []string
	for _, key := range people {
		_, subject, _ := strings.Cut(key, "|")
		marks = append(marks, member("sub", subject))
	}
	rows, _ := tx.Query(ctx, `SELECT id, data FROM access_requests
		WHERE split_part(owner, ' ', 2) = ANY ($2) OR EXISTS (SELECT FROM unnest($1::text[]) m WHERE strpos(data::text, m) > 0)`, marks, agents)
	var (
		id   string
		data []byte
	)
	if _, err := pgx.ForEachRow(rows, []any{&id, &data}, func() error {
		var r access.Request
		if err := json.Unmarshal(data, &r); err != nil || r.Exchange == nil || r.Exchange.Agent == nil {
			return errors.Join(fmt.Errorf("the stored request %s is damaged", id), err)
		}
		if slices.Contains(people, r.UserKey()) || r.Subject == "" && slices.Contains(agents, r.Exchange.Agent.Subject.String()) {
			ids = append(ids, id)
		}
		return nil
	}); err != nil {
		return nil, postgres.Translate(err)
	}
	_, err = tx.Exec(ctx, `WITH gone AS (DELETE FROM access_requests WHERE id = ANY ($1) RETURNING id)
		SELECT pg_notify($2, $3 || id) FROM gone`, ids, postgres.Channel, requestChanged)
	return ids, postgres.Translate(err)
}

// QueueEraseActor takes a user out of other people's requests. An approval of theirs
// that has yet to earn its token then counts for nothing.
func QueueEraseActor(b *pgx.Batch, user string) {
	for _, name := range []string{"by", "visitor"} {
		b.Queue(`UPDATE access_requests SET data = replace(data::text, $1, $2)::json, version = version + 1 WHERE strpos(data::text, $1) > 0`,
			member(name, user), member(name, "erased"))
	}
}

// member spells a member as a stored request does.
func member(name, value string) string {
	quoted, _ := json.Marshal(value) // a string always encodes
	return `"` + name + `":` + string(quoted)
}
