package consent

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// A Consent is what a person has approved for one agent, at one resource and
// account, as it bears on one request. The zero value is none.
type Consent struct {
	ID string
	// Rights hold only operations of the request's document. That of a call is
	// among them once this very request has been approved.
	Rights
	// Standing is set if the request is for one call, and its operation is remembered.
	Standing bool
	bases    map[aauth.Operation]string
}

// Covers reports whether the person need not be asked, given what the policy
// permits of the request. Once they have answered, an operation that they left
// out is refused, and not asked for again.
func (c Consent) Covers(req *access.Request, permitted Rights) bool {
	return c.ID != "" && c.Scopes.Has(permitted.Scopes...) &&
		(req.Consent != nil || c.Operations.Has(permitted.NeededBy(req).Operations...))
}

// Allow grants rights, in a token that is revoked when the consent is withdrawn,
// or any of those operations.
func (c Consent) Allow(granted Rights, claims aauth.Claims) access.Decision {
	return c.AllowPerCall(granted, nil, claims)
}

// AllowPerCall is [Consent.Allow] with operations of which each call is decided alone.
func (c Consent) AllowPerCall(granted Rights, perCall aauth.Operations, claims aauth.Claims) access.Decision {
	d := access.Allow(granted.Scopes, claims).WithOperations(granted.Operations, perCall).RestingOn(c.ID)
	for _, op := range slices.Concat(granted.Operations, perCall) {
		d = d.RestingOn(c.bases[op])
	}
	return d
}

// isKey is the condition that a row has the key in the first four arguments.
const isKey = `(person, agent, resource, resource_account) = ($1, $2, $3, $4)`

// keyOf returns the arguments for isKey, then more. A sub-agent has its parent's key.
func keyOf(req *access.Request, more ...any) []any {
	x := req.Exchange
	return append([]any{req.UserKey(), x.Agent.Subject.String(), x.Resource.Issuer.String(), x.Resource.Account}, more...)
}

// Recall returns the unexpired consent that bears on a request, if there is one.
func (s *Service) Recall(ctx context.Context, d Directory, req *access.Request) (c Consent, err error) {
	var batch pgx.Batch
	d.QueueRecall(&batch, req, &c)
	err = s.svc.Pool.SendBatch(ctx, &batch).Close()
	return c, postgres.Translate(err)
}

// QueueRecall is [Service.Recall] as part of a batch.
func (d Directory) QueueRecall(batch *pgx.Batch, req *access.Request, into *Consent) {
	if isApprovedCall(req) {
		d.queueRecallCall(batch, req, into)
	} else {
		batch.Queue(`SELECT id::text, scopes FROM `+tables[d].consents+` WHERE `+isKey+` AND expires_at > now()`, keyOf(req)...).
			QueryRow(func(row pgx.Row) error { return orNone(row.Scan(&into.ID, (*[]string)(&into.Scopes))) })
	}
	if req.Document == nil {
		return
	}
	into.bases = map[aauth.Operation]string{}
	batch.Queue(`SELECT id::text, vocabulary, name, each_call FROM consent_operations
		WHERE consent = (SELECT id FROM `+tables[d].consents+` WHERE `+isKey+` AND expires_at > now()) AND expires_at > now()`, keyOf(req)...).
		Query(func(rows pgx.Rows) error {
			var (
				id       string
				op       aauth.Operation
				eachCall bool
			)
			_, err := pgx.ForEachRow(rows, []any{&id, &op.Vocabulary, &op.Name, &eachCall}, func() error {
				into.bases[op] = id
				// One that no longer asks each time is more than the person approved.
				switch def, listed := req.Document.Definition(op); {
				case !listed || eachCall && !def.EachCall:
				case IsCall(req):
					into.Standing = true
				default:
					into.Operations = append(into.Operations, op)
				}
				return nil
			})
			return err
		})
}

func orNone(err error) error {
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	return err
}

// Remember adds what a user has approved to the person's consent for the agent,
// and returns the act to report to the desk. It renews the consent only if they
// have just approved all of its scopes, and no operation but those approved. tx
// must have locked the person's link.
func (s *Service) Remember(ctx context.Context, tx pgx.Tx, d Directory, req *access.Request, userID string, approved Rights) (access.Act, error) {
	if IsCall(req) {
		return s.approveCall(ctx, tx, d, req, userID, approved)
	}
	var (
		id      string
		expires time.Time
	)
	if err := tx.QueryRow(ctx, `INSERT INTO `+tables[d].consents+` AS g (person, agent, resource, resource_account, issuer, scopes, expires_at)
		VALUES ($1, $2, $3, $4, $5, coalesce($6::text[], '{}'), now() + $7::interval)
		ON CONFLICT (person, agent, resource, resource_account) DO UPDATE SET issuer = excluded.issuer,
			expires_at = CASE WHEN g.expires_at <= now() OR excluded.scopes @> g.scopes THEN excluded.expires_at ELSE g.expires_at END,
			scopes = ARRAY(SELECT unnest(excluded.scopes) UNION SELECT unnest(g.scopes) WHERE g.expires_at > now() ORDER BY 1)
		RETURNING id::text, expires_at`,
		keyOf(req, s.svc.Issuer.String(), []string(approved.Scopes), s.Lifetime)...).Scan(&id, &expires); err != nil {
		return access.Act{}, err
	}
	var batch pgx.Batch
	for _, op := range approved.Operations {
		def, _ := req.Document.Definition(op)
		batch.Queue(`INSERT INTO consent_operations (consent, vocabulary, name, each_call, expires_at) VALUES ($1, $2, $3, $4, $5)
			ON CONFLICT (consent, vocabulary, name) DO UPDATE SET each_call = excluded.each_call, expires_at = excluded.expires_at`,
			id, string(op.Vocabulary), op.Name, def.EachCall, expires)
	}
	if batch.Len() == 0 {
		return access.Act{By: userID}, nil
	}
	return access.Act{By: userID}, tx.SendBatch(ctx, &batch).Close()
}

// Anchor returns a consent for a token to rest on that an account earns with no
// consent of its own, so that unlinking or disabling the account revokes it. As for
// a call, that is one which has ended. Its ID is empty if either has just happened.
func (s *Service) Anchor(ctx context.Context, req *access.Request, accountID string) (c Consent, err error) {
	err = s.svc.Pool.QueryRow(ctx, `INSERT INTO stub_grants AS g (person, agent, resource, resource_account, issuer, scopes, expires_at)
		SELECT $1, $2, $3, $4, $5, '{}', now() FROM stub_links l JOIN accounts a ON a.id = l.account_id
		WHERE l.person = $1 AND a.id = $6 AND NOT a.disabled FOR SHARE
		ON CONFLICT (person, agent, resource, resource_account) DO UPDATE SET expires_at = greatest(g.expires_at, now()),
			scopes = CASE WHEN g.expires_at > now() THEN g.scopes ELSE '{}' END
		RETURNING id::text`, keyOf(req, s.svc.Issuer.String(), accountID)...).Scan(&c.ID)
	return c, postgres.Translate(orNone(err))
}
