package passkey

import (
	"context"
	"errors"
	"fmt"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// Requirements are the approvals that need a passkey.
type Requirements struct {
	NewAgents bool `json:"new_agents"`
	Calls     bool `json:"calls"`
}

// ParseRequirements reads a list of "new-agents" and "calls".
func ParseRequirements(words []string) (Requirements, error) {
	var r Requirements
	for _, word := range words {
		switch word {
		case "new-agents":
			r.NewAgents = true
		case "calls":
			r.Calls = true
		default:
			return Requirements{}, fmt.Errorf("%q is not a kind of approval; give new-agents, calls or both", word)
		}
	}
	return r, nil
}

// Any reports whether anything is required.
func (r Requirements) Any() bool { return r.NewAgents || r.Calls }

// With returns what either requires.
func (r Requirements) With(other Requirements) Requirements {
	return Requirements{NewAgents: r.NewAgents || other.NewAgents, Calls: r.Calls || other.Calls}
}

// String lists the approvals for a person.
func (r Requirements) String() string {
	switch {
	case r.NewAgents && r.Calls:
		return "new agents and single calls"
	case r.NewAgents:
		return "new agents"
	case r.Calls:
		return "single calls"
	}
	return "no approvals"
}

// OwnRequirements returns what a person has chosen for themselves.
func OwnRequirements(ctx context.Context, q postgres.Querier, accountID string) (Requirements, error) {
	var r Requirements
	err := q.QueryRow(ctx, `SELECT new_agents, calls FROM passkey_requirements WHERE account_id = $1`, accountID).Scan(&r.NewAgents, &r.Calls)
	if errors.Is(err, pgx.ErrNoRows) {
		return r, nil
	}
	return r, postgres.Translate(err)
}

// SetRequirements changes the owner's requirements, provided that they still
// are what the caller saw when it judged whether the change drops one.
func (rp *RelyingParty) SetRequirements(ctx context.Context, o Owner, seen, wanted Requirements) error {
	return rp.WhileHeld(ctx, o, func(tx pgx.Tx) error {
		own, err := OwnRequirements(ctx, tx, o.ID)
		if err != nil || own == wanted {
			return err
		}
		if own != seen {
			return ErrStale
		}
		_, err = tx.Exec(ctx, `
			INSERT INTO passkey_requirements (account_id, new_agents, calls) VALUES ($1, $2, $3)
			ON CONFLICT (account_id) DO UPDATE SET new_agents = $2, calls = $3`, o.ID, wanted.NewAgents, wanted.Calls)
		if err != nil {
			return err
		}
		return audit.Write(ctx, tx, audit.Record{
			Event: EventRequirementsChanged, Actor: o.ID, Person: o.ID, Detail: map[string]string{"required_for": wanted.String()},
		})
	})
}
