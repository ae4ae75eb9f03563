package stub

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/audit"
	"aauth.example/stack/internal/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/pgstore"
)

// GrantCommands are the "grants" subcommands, for kong.
type GrantCommands struct {
	List   listGrants   `cmd:"" help:"List the remembered consents."`
	Revoke revokeGrant  `cmd:"" help:"Forget a consent, and revoke the tokens issued on it."`
	Unlink unlinkPerson `cmd:"" help:"Revoke all of a person's consents, and let them sign in with another account."`
}

type grant struct {
	ID       string    `json:"id"`
	Username string    `json:"username"`
	Person   string    `json:"person"`
	Agent    string    `json:"agent"`
	Resource string    `json:"resource"`
	Account  string    `json:"account,omitempty"`
	Scopes   []string  `json:"scopes"`
	Expires  time.Time `json:"expires_at"`
}

type listGrants struct {
	User  string `placeholder:"USERNAME" help:"Only this account's."`
	Agent string `placeholder:"ID" help:"Only this agent's."`
	After string `placeholder:"ID" help:"Go on from the last grant of the previous page."`
	Limit uint16 `default:"100" help:"How many to print."`
	JSON  bool   `help:"Print one JSON object a line."`
}

func (c *listGrants) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	rows, _ := pool.Query(ctx, `SELECT g.id::text, a.username, g.person, g.agent, g.resource, g.resource_account, g.scopes, g.expires_at
		FROM stub_grants g JOIN stub_links USING (person) JOIN accounts a ON a.id = account_id
		WHERE g.expires_at > now() AND $1 IN ('', a.username) AND $2 IN ('', g.agent) AND ($3 = '' OR g.id > nullif($3, '')::uuid)
		ORDER BY g.id LIMIT $4`, strings.ToLower(c.User), c.Agent, c.After, int(c.Limit))
	grants, err := pgx.CollectRows(rows, pgx.RowToStructByPos[grant])
	if err != nil {
		return postgres.Translate(err)
	}
	if c.JSON {
		for _, g := range grants {
			if err := json.NewEncoder(out).Encode(g); err != nil {
				return err
			}
		}
		return nil
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "ID\tUSER\tPERSON\tAGENT\tRESOURCE\tACCOUNT\tSCOPES\tEXPIRES")
	for _, g := range grants {
		printRow(table, g.ID, g.Username, g.Person, g.Agent, g.Resource, g.Account, strings.Join(g.Scopes, ","), g.Expires.UTC().Format(time.RFC3339))
	}
	return table.Flush()
}

func printRow(table io.Writer, cells ...string) {
	for i, cell := range cells {
		cells[i] = audit.Cell(cell)
	}
	fmt.Fprintln(table, strings.Join(cells, "\t"))
}

type revokeGrant struct {
	ID string `arg:"" help:"The grant's ID, from grants list."`
}

func (c *revokeGrant) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	unknown := fmt.Errorf("there is no grant %q; see grants list", c.ID)
	if new(pgtype.UUID).Scan(c.ID) != nil {
		return unknown
	}
	return revoking(ctx, pool, out, func(tx pgx.Tx, r *revoker) error {
		if err := r.revoke(ctx, tx, `id = $1`, c.ID); err != nil || r.grants > 0 {
			return err
		}
		return unknown
	})
}

type unlinkPerson struct {
	Person string `arg:"" help:"The person, as PERSON_SERVER|SUB, from grants list or audit list."`
}

func (c *unlinkPerson) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	return revoking(ctx, pool, out, func(tx pgx.Tx, r *revoker) error {
		var accountID string
		err := tx.QueryRow(ctx, `SELECT account_id::text FROM stub_links WHERE person = $1 FOR UPDATE`, c.Person).Scan(&accountID)
		if errors.Is(err, pgx.ErrNoRows) {
			return fmt.Errorf("%q is not linked to an account; see grants list", c.Person)
		} else if err != nil {
			return err
		}
		if err := r.revoke(ctx, tx, `person = $1`, c.Person); err != nil {
			return err
		}
		if _, err := tx.Exec(ctx, `WITH forgotten AS (DELETE FROM stub_claims WHERE person = $1) DELETE FROM stub_links WHERE person = $1`, c.Person); err != nil {
			return err
		}
		return audit.Write(ctx, tx, audit.Record{Event: eventUnlinked, Actor: audit.Operator, Person: c.Person, Detail: map[string]string{"account": accountID}})
	})
}

// Disabled revokes the consents of an account that tx disables.
func Disabled(ctx context.Context, pool *pgxpool.Pool, tx pgx.Tx, accountID string) error {
	store, err := pgstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	return (&revoker{store: store}).revoke(ctx, tx, `person IN (SELECT person FROM stub_links WHERE account_id = $1)`, accountID)
}

// A revoker deletes grants, and counts them and their tokens.
type revoker struct {
	store          *pgstore.Store
	grants, tokens int
}

func revoking(ctx context.Context, pool *pgxpool.Pool, out io.Writer, change func(pgx.Tx, *revoker) error) error {
	store, err := pgstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	r := &revoker{store: store}
	if err := postgres.InTx(ctx, pool, func(tx pgx.Tx) error { return change(tx, r) }); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "Revoked %d consent(s) and %d live token(s). The running server tells the resources.\n", r.grants, r.tokens)
	return err
}

func (r *revoker) revoke(ctx context.Context, tx pgx.Tx, condition, arg string) error {
	type deleted struct{ ID, Issuer, Person, Agent, Resource string }
	rows, _ := tx.Query(ctx, `DELETE FROM stub_grants WHERE `+condition+` RETURNING id::text, issuer, person, agent, resource`, arg)
	grants, err := pgx.CollectRows(rows, pgx.RowToStructByPos[deleted])
	if err != nil {
		return err
	}
	for _, g := range grants {
		issuer, err := aauth.ParseServerID(g.Issuer)
		if err != nil {
			return err
		}
		tokens, err := r.store.RevokeIn(ctx, tx, access.Basis(issuer, g.ID, time.Now()))
		if err != nil {
			return err
		}
		r.grants, r.tokens = r.grants+1, r.tokens+tokens
		if err := audit.Write(ctx, tx, audit.Record{
			Event: eventRevoked, Actor: audit.Operator, Person: g.Person, Agent: g.Agent, Resource: g.Resource, Detail: map[string]string{"grant": g.ID},
		}); err != nil {
			return err
		}
	}
	return nil
}
