package cascade

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const (
	endInterval = 5 * time.Second
	endBatch    = 200
)

// RunEnds calls [Revoker.EndConsent] until ctx ends.
func (v Revoker) RunEnds(ctx context.Context, maxConsent time.Duration, log *slog.Logger) {
	ctx = postgres.Background(ctx)
	for {
		if err := v.EndConsent(ctx, maxConsent, time.Now()); err != nil && ctx.Err() == nil {
			log.Warn("could not remove consent that has ended", "cause", err)
		}
		select {
		case <-time.After(endInterval):
		case <-ctx.Done():
			return
		}
	}
}

// EndConsent deletes the permits that have ended by now, and revokes the tokens that
// outlast theirs. No decision relies on it: each compares the time itself.
func (v Revoker) EndConsent(ctx context.Context, maxConsent time.Duration, now time.Time) error {
	for {
		bindings, err := store.New(v.Pool).WithMaxConsent(maxConsent).LapsedBindings(ctx, now, endBatch)
		for _, id := range bindings {
			err = errors.Join(err, postgres.InTx(ctx, v.Pool, func(tx pgx.Tx) error { return v.endConsent(ctx, tx, id, maxConsent, now) }))
		}
		if err != nil || len(bindings) < endBatch {
			return err
		}
	}
}

func (v Revoker) endConsent(ctx context.Context, tx pgx.Tx, binding string, maxConsent time.Duration, now time.Time) error {
	records, bindings := store.New(tx).WithMaxConsent(maxConsent), []string{binding}
	if err := records.LockBindings(ctx, bindings); err != nil {
		return err
	}
	owners, err := records.BindingsByID(ctx, bindings)
	if err != nil {
		return err
	}
	lapses, err := records.DeleteLapsed(ctx, binding, now)
	if err != nil {
		return err
	}
	var c store.Change
	for _, l := range lapses {
		detail := l.Permits.Detail()
		if !l.Via.IsZero() {
			detail["via"] = l.Via.String()
		}
		if l.Mission != "" {
			detail["mission"] = l.Mission
			c.Log(l.Mission, store.Entry{Event: consent.EventConsentEnded, Resource: l.Resource.String(), Detail: detail})
		}
		b := owners[binding]
		c.Audit(audit.Record{Event: consent.EventConsentEnded, Actor: audit.System, Person: b.Person, Agent: b.Agent.String(), Resource: l.Resource.String(), Detail: detail})
	}
	revoked, err := selection{
		bindings: bindings, cause: aauth.ErrExpired.Withf("the person's consent ended before the token was collected; start again"),
		tokens: func(t store.Issued) bool {
			return consent.Ended(t.ConsentEnds, now) && t.Expires.After(t.ConsentEnds) ||
				slices.ContainsFunc(lapses, func(l store.Lapse) bool { return outlasts(t, l) })
		},
		requests: func(r *pending.Request) bool {
			return r.Outcome.Token != nil && consent.Ended(r.Outcome.Token.Expires, now)
		},
	}.run(ctx, tx, &c)
	if err != nil {
		return err
	}
	return v.Outbox.Enqueue(ctx, tx, rand.Text(), revoked.deliveries()...)
}

// outlasts reports whether t may rest on a lapse that its issuer did not foresee: an
// earlier release, or this one before the operator's limit was lowered. No record
// says which permits a token rests on, so this errs towards revoking.
func outlasts(t store.Issued, l store.Lapse) bool {
	switch {
	case t.Resource != l.Resource || t.Via != l.Via || !t.Expires.After(l.At):
		return false
	case l.Capped:
		return l.Mission == "" || l.Mission == t.Mission
	}
	return l.Mission == t.Mission && len(l.Permits.Of(consent.Resource)) > 0
}
