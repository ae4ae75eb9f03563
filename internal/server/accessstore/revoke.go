package accessstore

import (
	"context"
	"errors"
	"strconv"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
)

// EventCascaded is the audit event of a revocation that reached a token or a request.
const EventCascaded audit.Event = "revocation.cascaded"

// Recipient returns the server's revocation endpoint, which tells resources
// through the outbox.
func (s *Store) Recipient() revocation.Recipient {
	return revoke.NewRecipient(s.list, s.outbox, s.hub, func(ctx context.Context, tx pgx.Tx, rev revocation.Revocation) ([]revoke.Delivery, error) {
		return s.In(tx).cascade(ctx, rev.Token)
	})
}

// Revoked implements [access.Store], from memory.
func (s *Store) Revoked(ctx context.Context, issuer aauth.ServerID, id string) (bool, error) {
	return s.list.Revoked(ctx, issuer, id)
}

// Revoke implements [access.Store]. The resources are told too.
func (s *Store) Revoke(ctx context.Context, ref token.Ref) error {
	if err := postgres.InTx(ctx, s.pool, func(tx pgx.Tx) error {
		return s.RevokeIn(ctx, tx, ref)
	}); err != nil {
		return err
	}
	return s.list.Sync(ctx)
}

// RevokeIn is [Store.Revoke] as part of tx. Its deliveries are in [revoke.CascadeOf] ref.
func (s *Store) RevokeIn(ctx context.Context, tx pgx.Tx, ref token.Ref) error {
	if err := revoke.Record(ctx, tx, ref); err != nil {
		return err
	}
	deliveries, err := s.In(tx).cascade(ctx, ref)
	if err != nil {
		return err
	}
	return s.outbox.Enqueue(ctx, tx, revoke.CascadeOf(ref), deliveries...)
}

// cascade makes the changes that follow from a revocation which the store's
// transaction has recorded (draft 11, Revocation Cascade).
func (s *Store) cascade(ctx context.Context, ref token.Ref) ([]revoke.Delivery, error) {
	// This waits for the tokens that are being issued, and holds up the next.
	if _, err := s.q.Exec(ctx, `SELECT pg_advisory_xact_lock($1)`, issuerLock(ref.Issuer)); err != nil {
		return nil, postgres.Translate(err)
	}
	tokens, err := s.dependents(ctx, ref)
	if err != nil {
		return nil, err
	}
	refs, ids, deliveries := make([]token.Ref, len(tokens)), make([]string, len(tokens)), make([]revoke.Delivery, len(tokens))
	var self aauth.ServerID
	for i, t := range tokens {
		self, refs[i], ids[i] = t.Issuer, t.Ref, t.ID
		deliveries[i] = revoke.Delivery{Token: t.Ref, Recipient: t.Resource, Party: aauth.Resource}
		// Only the Person Server knows what was obtained with the token elsewhere.
		if !t.personServer.IsZero() && t.personServer != ref.Issuer {
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: t.personServer, Party: aauth.PersonServer})
		}
	}
	var known, ended int
	if err := s.q.QueryRow(ctx, `WITH ended AS (
			UPDATE access_requests SET state = $2, open = false, version = version + 1
			WHERE id IN (SELECT id FROM access_requests WHERE open AND needs && $1 ORDER BY id FOR UPDATE)
			RETURNING pg_notify($3, $4 || id))
		SELECT (SELECT count(*) FROM ended), (SELECT count(*) FROM revocations WHERE issuer = $5 AND jti = ANY ($6))`,
		append(names(refs...), names(ref)...), access.Revoked, postgres.Channel, requestChanged, self.String(), ids).Scan(&ended, &known); err != nil {
		return nil, postgres.Translate(err)
	}
	if ended == 0 && known == len(tokens) { // a repeat, or a token that we never saw
		return deliveries, nil
	}
	if err := revoke.Record(ctx, s.q, refs...); err != nil {
		return nil, err
	}
	return deliveries, audit.Write(ctx, s.q, audit.Record{Event: EventCascaded, Actor: ref.Issuer.String(), Detail: map[string]string{
		"jti": ref.ID, "tokens": strconv.Itoa(len(tokens) - known), "requests": strconv.Itoa(ended),
	}})
}

// Served is for [access.Config].
func (s *Store) Served(ctx context.Context, personServer aauth.ServerID) (served bool, err error) {
	err = s.q.QueryRow(ctx, `SELECT EXISTS (SELECT FROM access_tokens WHERE person_server = $1)`, personServer.String()).Scan(&served)
	return served, postgres.Translate(err)
}

// Dependents implements [access.Store].
func (s *Store) Dependents(ctx context.Context, ref token.Ref) ([]access.Issued, error) {
	tokens, err := s.dependents(ctx, ref)
	issued := make([]access.Issued, len(tokens))
	for i, t := range tokens {
		issued[i] = t.Issued
	}
	return issued, err
}

type dependent struct {
	access.Issued
	personServer aauth.ServerID // zero if an earlier release issued the token
}

func (s *Store) dependents(ctx context.Context, ref token.Ref) ([]dependent, error) {
	rows, _ := s.q.Query(ctx, `WITH RECURSIVE found AS (
			SELECT issuer, jti, resource, expires_at, person_server FROM access_tokens WHERE rests_on = $1 AND expires_at > $2
			UNION
			SELECT t.* FROM found f, LATERAL (SELECT issuer, jti, resource, expires_at, person_server FROM access_tokens
				WHERE rests_on = (f.issuer || ' ' || f.jti) COLLATE "C" AND expires_at > $2 OFFSET 0) t) -- OFFSET keeps it an index look-up
		SELECT * FROM found`, names(ref)[0], time.Now().Add(-token.MaxClockSkew))
	tokens, err := pgx.CollectRows(rows, scanDependent)
	return tokens, postgres.Translate(err)
}

func scanDependent(row pgx.CollectableRow) (t dependent, err error) {
	var issuer, resource, personServer []byte
	err = row.Scan(&issuer, &t.ID, &resource, &t.Expires, &personServer)
	return t, errors.Join(err, t.Issuer.UnmarshalText(issuer), t.Resource.UnmarshalText(resource), t.personServer.UnmarshalText(personServer))
}
