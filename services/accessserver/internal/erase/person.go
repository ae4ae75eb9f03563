package erase

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/erasure"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// A person is all the names that someone has here.
type person struct {
	// keys are their Person Servers' names for them, one for each resource.
	keys []string
	// users are the ids of their accounts and Keycloak users.
	users []string
	// lines describe both to the operator.
	lines []string
}

func (p *person) addKey(key string) {
	if !slices.Contains(p.keys, key) {
		p.keys, p.lines = append(p.keys, key), append(p.lines, "the key "+audit.Cell(key))
	}
}

func (p *person) addUser(id, username string) {
	if slices.Contains(p.users, id) {
		return
	}
	line := fmt.Sprintf("the user %s (%s)", audit.Cell(username), audit.Cell(id))
	if username == "" {
		line = "the id " + audit.Cell(id) + ", which no user has"
	}
	p.users, p.lines = append(p.users, id), append(p.lines, line)
}

// add takes a name that the operator typed. A key or an id is taken even if
// nothing is known of it, so that an erasure can be repeated.
func (p *person) add(ctx context.Context, pool *pgxpool.Pool, name string) error {
	server, subject, _ := strings.Cut(name, "|")
	if _, err := aauth.ParseServerID(server); err == nil && subject != "" {
		p.addKey(name)
		return nil
	}
	folded, found := account.FoldUsername(name), person{}
	if folded == "" {
		return errors.New("a name is empty")
	}
	switch a, err := account.NewStore(pool).ByUsername(ctx, name); {
	case err == nil:
		found.addUser(a.ID, a.Username)
		p.addUser(a.ID, a.Username)
	case !errors.Is(err, account.ErrNotFound):
		return err
	}
	ties, err := consent.Ties(ctx, pool, []string{name, folded})
	if err != nil {
		return err
	}
	for _, t := range ties {
		found.addUser(t.UserID, t.Username)
		p.addUser(t.UserID, t.Username)
	}
	switch {
	case len(found.users) > 1:
		return fmt.Errorf("%q could be %s: give the id", name, strings.Join(found.lines, " or "))
	case len(found.users) == 1:
	case account.IsID(folded):
		p.addUser(folded, "")
	default:
		return fmt.Errorf("no account or Keycloak user is called %q, and it is not a key like https://ps.example|SUB; see users list and links list", name)
	}
	return nil
}

// followLinks adds the keys of the users, and the users of the keys. A link that
// was undone may have been a mistake, so it never leads to a user.
func (p *person) followLinks(ctx context.Context, q postgres.Querier) error {
	for known := 0; known < len(p.lines); {
		known = len(p.lines)
		ties, err := consent.Ties(ctx, q, slices.Concat(p.keys, p.users))
		if err != nil {
			return err
		}
		for _, t := range ties {
			if slices.Contains(p.users, t.UserID) {
				p.addKey(t.Person)
			} else if t.Current && slices.Contains(p.keys, t.Person) {
				p.addUser(t.UserID, t.Username)
			}
		}
	}
	return nil
}

// accounts returns those of the users that are accounts.
func (p *person) accounts(ctx context.Context, q postgres.Querier) ([]string, error) {
	return erasure.Strings(ctx, q, `SELECT id::text FROM accounts WHERE id::text = ANY ($1)`, p.users)
}

// agents returns those that have acted for the person and for nobody else, as an
// intermediary does.
func (p *person) agents(ctx context.Context, q postgres.Querier) ([]string, error) {
	return erasure.Strings(ctx, q, `SELECT agent FROM (SELECT DISTINCT agent FROM audit_records WHERE person = ANY ($1) AND person <> '' AND agent <> '') mine
		WHERE NOT EXISTS (SELECT FROM audit_records r WHERE r.agent = mine.agent AND r.agent <> '' AND person <> '' AND person <> ALL ($1))`, p.keys)
}
