package accessstore

import (
	"context"
	"hash/fnv"
	"maps"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
)

// A commit is one batch, and so one transaction. Its guards run first and leave
// any objection in a setting that lasts as long as the transaction. Its writes
// all depend on there being none.
const (
	noObjection = `current_setting('aauth.objection') = ''`

	conflict = "conflict"
	full     = "full"
	revoked  = "revoked"
)

// guards queues the conditions of one commit.
type guards struct {
	batch     *pgx.Batch
	queued    bool
	objection string
}

// object raises an objection if the condition holds and none has been raised.
func (g *guards) object(objection, condition string, args ...any) {
	earlier := "" // an earlier commit in the caller's transaction does not count
	if g.queued {
		earlier = `WHEN NOT ` + noObjection + ` THEN current_setting('aauth.objection') `
	}
	g.queued = true
	g.batch.Queue(`SELECT set_config('aauth.objection', CASE `+earlier+`WHEN `+condition+` THEN '`+objection+`' ELSE '' END, true)`, args...).
		QueryRow(func(row pgx.Row) error { return row.Scan(&g.objection) })
}

// Commit implements [access.Store].
func (s *Store) Commit(ctx context.Context, c access.Change) error {
	var batch pgx.Batch
	g, rec := &guards{batch: &batch}, c.Record
	if c.Request != nil && c.Request.Subject != "" { // see LockPeople
		batch.Queue(`SELECT pg_advisory_xact_lock_shared($1)`, personLock(c.Request.UserKey()))
	}
	var issuers, ids []string
	if c.Token != nil {
		// A revocation holds its issuer's lock alone while it looks for tokens. So
		// it has committed before the guard below reads, or it will find this token.
		// The Person Server's lock covers a step-up from a token that rests on one of its own.
		locks := []int64{issuerLock(c.Request.Exchange.PersonServer)}
		for _, ref := range slices.Concat(rec.Needs, c.Token.RestsOn) {
			issuers, ids, locks = append(issuers, ref.Issuer.String()), append(ids, ref.ID), append(locks, issuerLock(ref.Issuer))
		}
		slices.Sort(locks)
		batch.Queue(`SELECT pg_advisory_xact_lock_shared(l) FROM unnest($1::bigint[]) l`, slices.Compact(locks))
	}
	kept := rec.Version > 1 || rec.State != access.Closed
	switch {
	case rec.Version > 1:
		g.object(conflict, `NOT EXISTS (SELECT FROM access_requests WHERE id = $1 AND version = $2 FOR UPDATE)`, rec.ID, rec.Version-1)
	case kept:
		batch.Queue(`SELECT pg_advisory_xact_lock($1)`, lockOf("owner "+rec.Owner))
		g.object(full, `$1 AND (SELECT count(*) FROM access_requests WHERE open AND owner = $2 AND expires_at > $3) >= $4`,
			rec.State.Open(), rec.Owner, time.Now(), c.Limit)
	}
	if c.Token != nil || !g.queued {
		g.object(revoked, `EXISTS (SELECT FROM unnest($1::text[], $2::text[]) n (issuer, jti) JOIN revocations USING (issuer, jti))`, issuers, ids)
	}
	if kept {
		queueRecord(&batch, rec)
	}
	if t := c.Token; t != nil {
		batch.Queue(`INSERT INTO access_tokens (rests_on, jti, issuer, resource, expires_at, person_server)
			SELECT unnest($1::text[]), $2, $3, $4, $5, $6 WHERE `+noObjection,
			names(t.RestsOn...), t.ID, t.Issuer.String(), t.Resource.String(), t.Expires, c.Request.Exchange.PersonServer.String())
		if doc := c.Request.Document; doc != nil {
			batch.Queue(`INSERT INTO access_documents (s256, data) SELECT $1, $2 WHERE `+noObjection+` ON CONFLICT DO NOTHING`, doc.Ref.S256, doc.Bytes())
		}
	}
	if c.Event != "" {
		audit.QueueIf(&batch, auditRecord(c), noObjection)
	}
	switch err := s.q.SendBatch(ctx, &batch).Close(); {
	case postgres.IsUniqueViolation(err), err == nil && g.objection == conflict:
		return access.ErrConflict
	case err != nil:
		return postgres.Translate(err)
	case g.objection == full:
		return aauth.ErrRateLimited.Withf("the agent has %d requests pending; finish or cancel one", c.Limit)
	case g.objection == revoked:
		return aauth.ErrRevoked
	}
	return nil
}

func queueRecord(batch *pgx.Batch, r access.Record) {
	sql := `INSERT INTO access_requests (id, version, state, open, code, owner, needs, expires_at, data, earlier_codes)
		SELECT $1, $2, $3, $4, nullif($5, ''), $6, $7, $8, $9, nullif($10::text[], '{}') WHERE ` + noObjection
	if r.Version > 1 {
		sql = `UPDATE access_requests SET (version, state, open, code, owner, needs, expires_at, data, earlier_codes) =
				($2, $3, $4, nullif($5, ''), $6, $7, $8, $9, nullif($10::text[], '{}'))
			WHERE id = $1 AND ` + noObjection + ` RETURNING pg_notify('` + postgres.Channel + `', '` + requestChanged + `' || id)`
	}
	batch.Queue(sql, r.ID, r.Version, r.State, r.State.Open(), r.Code, r.Owner, names(r.Needs...), r.Expires, r.Data, r.EarlierCodes)
}

func auditRecord(c access.Change) audit.Record {
	x := c.Request.Exchange
	detail := map[string]string{}
	maps.Copy(detail, c.Notes)
	detail["request"], detail["draft"], detail["asked"] = c.Record.ID, x.Draft.String(), x.Resource.Scopes.String()
	set := func(name, value string) {
		if value != "" {
			detail[name] = value
		}
	}
	set("mission", x.Resource.Mission)
	set("account", x.Resource.Account)
	if x.Subagent != nil {
		set("subagent", x.Subagent.Subject.String())
	}
	describeDocument(detail, c)
	if c.Token != nil {
		set("jti", c.Token.ID)
		set("scope", c.Detail)
	} else {
		set("detail", c.Detail)
	}
	return audit.Record{
		Event: audit.Event(c.Event), Actor: c.Actor, Person: c.Request.UserKey(),
		Agent: x.Agent.Subject.String(), Resource: x.Resource.Issuer.String(), Detail: detail,
	}
}

// names spells references as the tables do. An identifier holds no space.
func names(refs ...token.Ref) []string {
	list := make([]string, len(refs))
	for i, ref := range refs {
		list[i] = ref.Issuer.String() + " " + ref.ID
	}
	return list
}

func issuerLock(issuer aauth.ServerID) int64 { return lockOf("issuer " + issuer.String()) }

func lockOf(name string) int64 {
	h := fnv.New64a()
	h.Write([]byte("access " + name))
	return int64(h.Sum64())
}
