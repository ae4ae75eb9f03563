package consent

import (
	"context"
	"encoding/json"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// callApproval is the Data of the act that approves a call. It is a stored format.
type callApproval struct {
	Scopes     aauth.Scopes     `json:"scopes,omitempty"`
	Operations aauth.Operations `json:"operations,omitempty"`
	// Consent is the id of the consent that it was given under, and Standing that of
	// its operation there, if any. Withdrawing either ends the approval for good.
	Consent  string `json:"consent"`
	Standing string `json:"standing,omitempty"`
}

func isApprovedCall(req *access.Request) bool {
	return IsCall(req) && req.Consent != nil && req.Consent.Data != nil
}

// approveCall keeps the approval in the act, and so with its request alone. The
// token must still rest on something that the person can withdraw. If they have no
// consent, that is one which has ended already, and so earns no other token.
func (s *Service) approveCall(ctx context.Context, tx pgx.Tx, d Directory, req *access.Request, userID string, approved Rights) (access.Act, error) {
	approval, op := callApproval{Scopes: approved.Scopes, Operations: approved.Operations}, req.Document.Operations[0].Operation
	if err := tx.QueryRow(ctx, `INSERT INTO `+tables[d].consents+` AS g (person, agent, resource, resource_account, issuer, scopes, expires_at)
		VALUES ($1, $2, $3, $4, $5, '{}', now())
		ON CONFLICT (person, agent, resource, resource_account) DO UPDATE SET expires_at = greatest(g.expires_at, now()),
			scopes = CASE WHEN g.expires_at > now() THEN g.scopes ELSE '{}' END
		RETURNING g.id::text, coalesce((SELECT o.id::text FROM consent_operations o
			WHERE (o.consent, o.vocabulary, o.name) = (g.id, $6, $7) AND o.expires_at > now()), '')`,
		keyOf(req, s.svc.Issuer.String(), string(op.Vocabulary), op.Name)...).Scan(&approval.Consent, &approval.Standing); err != nil {
		return access.Act{}, err
	}
	data, err := json.Marshal(approval)
	return access.Act{By: userID, Data: data}, err
}

// queueRecallCall reads an approved call as a consent, unless it has been withdrawn.
func (d Directory) queueRecallCall(batch *pgx.Batch, req *access.Request, into *Consent) {
	var approval callApproval
	if json.Unmarshal(req.Consent.Data, &approval) != nil {
		return // and there is no consent
	}
	batch.Queue(`SELECT id::text FROM `+tables[d].consents+` WHERE `+isKey+` AND id::text = $5
		AND ($6 = '' OR EXISTS (SELECT FROM consent_operations o WHERE o.id = nullif($6, '')::uuid))`, keyOf(req, approval.Consent, approval.Standing)...).
		QueryRow(func(row pgx.Row) error {
			err := row.Scan(&into.ID)
			if err == nil {
				into.Rights = Rights{approval.Scopes, approval.Operations}
			}
			return orNone(err)
		})
}
