package consent

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// occasionOf tells apart the requests of one agent that a rule may treat
// differently. An answer to a rule counts only on the occasion that it was given.
func occasionOf(req *access.Request) string {
	x := req.Exchange
	return aauth.S256(fmt.Appendf(nil, "%q %q %t", x.Resource.Mission, x.Holder().Subject.String(), x.Upstream != nil))
}

// RememberAnswers follows [Service.Remember] for [Accounts], with the approved
// rights that a rule had asked about. They end when the consent would end now.
func RememberAnswers(ctx context.Context, tx pgx.Tx, req *access.Request, answered Rights) error {
	if IsCall(req) || len(answered.Names()) == 0 {
		return nil
	}
	vocabularies := make([]string, len(answered.Scopes))
	for _, op := range answered.Operations {
		vocabularies = append(vocabularies, string(op.Vocabulary))
	}
	_, err := tx.Exec(ctx, `INSERT INTO consent_answers (consent, occasion, vocabulary, name, expires_at)
		SELECT DISTINCT id, $5, vocabulary, name, expires_at FROM stub_grants, unnest($6::text[], $7::text[]) a (vocabulary, name) WHERE `+isKey+`
		ON CONFLICT (consent, occasion, vocabulary, name) DO UPDATE SET expires_at = excluded.expires_at`,
		keyOf(req, occasionOf(req), vocabularies, answered.Names())...)
	return err
}

// Unanswered returns those of the rights that a rule asks about, and that c does not
// answer for: it was given on another occasion, or when no rule asked.
func (s *Service) Unanswered(ctx context.Context, req *access.Request, c Consent, asked Rights) (Rights, error) {
	switch {
	case c.ID == "" || len(asked.Names()) == 0:
		return asked, nil
	case isApprovedCall(req): // and c holds just what its page approved
		return Rights{}, nil
	}
	rows, _ := s.svc.Pool.Query(ctx, `SELECT vocabulary, name FROM consent_answers WHERE (consent, occasion) = ($1, $2) AND expires_at > now()`, c.ID, occasionOf(req))
	answered, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (op aauth.Operation, err error) {
		err = row.Scan(&op.Vocabulary, &op.Name)
		return op, err
	})
	has := func(op aauth.Operation) bool { return slices.Contains(answered, op) }
	return Rights{
		Scopes:     slices.DeleteFunc(slices.Clone(asked.Scopes), func(scope string) bool { return has(aauth.Operation{Name: scope}) }),
		Operations: slices.DeleteFunc(slices.Clone(asked.Operations), has),
	}, postgres.Translate(err)
}
