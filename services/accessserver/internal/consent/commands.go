package consent

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// GrantCommands are the "grants" subcommands, for kong.
type GrantCommands struct {
	List   listGrants   `cmd:"" help:"List the remembered consents."`
	Revoke revokeGrant  `cmd:"" help:"Forget a consent, and revoke the tokens issued on it."`
	Unlink unlinkGrants `cmd:"" help:"Revoke all of a person's consents, and let them sign in with another account."`
}

// LinkCommands are the "links" subcommands, for kong.
type LinkCommands struct {
	List   listLinks    `cmd:"" help:"List the people who are linked to an account or a Keycloak user."`
	Unlink unlinkPerson `cmd:"" help:"Let a person sign in as another user, and revoke the consents and tokens of the old one."`
}

type listGrants struct {
	User  string `placeholder:"USERNAME" help:"Only this user's."`
	Agent string `placeholder:"ID" help:"Only this agent's."`
	After string `placeholder:"ID" help:"Go on from the last grant of the previous page."`
	Limit uint16 `default:"100" help:"How many to print."`
	JSON  bool   `help:"Print one JSON object a line."`
}

func (c *listGrants) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	grants, err := findGrants(ctx, pool, `expires_at > now() AND $1 IN ('', username) AND $2 IN ('', agent) AND ($3 = '' OR id > nullif($3, '')::uuid)
		ORDER BY consents.id LIMIT $4`, strings.ToLower(c.User), c.Agent, c.After, int(c.Limit))
	if err != nil {
		return err
	}
	return printList(out, c.JSON, grants, "ID\tUSER\tPERSON\tAGENT\tRESOURCE\tACCOUNT\tSCOPES\tEXPIRES\tOPERATIONS", func(g grant) []string {
		return []string{
			g.ID, g.Username, g.Person, g.Agent, g.Resource, g.Account, strings.Join(g.Scopes, ","), g.Expires.UTC().Format(time.RFC3339),
			strings.Join(g.Operations, ","),
		}
	})
}

type listLinks struct {
	User  string `placeholder:"USERNAME" help:"Only this user's."`
	After string `placeholder:"PERSON" help:"Go on from the last person of the previous page."`
	Limit uint16 `default:"100" help:"How many to print."`
	JSON  bool   `help:"Print one JSON object a line."`
}

func (c *listLinks) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	links, err := findLinks(ctx, pool, `$1 IN ('', username) AND person > $2 ORDER BY person, directory LIMIT $3`, strings.ToLower(c.User), c.After, int(c.Limit))
	if err != nil {
		return err
	}
	return printList(out, c.JSON, links, "PERSON\tUSER\tUSER ID\tSIGNED IN\tLINKED", func(l link) []string {
		return []string{l.Person, l.Username, l.UserID, strconv.FormatBool(l.SignedIn), l.Created.UTC().Format(time.RFC3339)}
	})
}

func printList[T any](out io.Writer, asJSON bool, items []T, header string, cells func(T) []string) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if !asJSON {
		fmt.Fprintln(table, header)
	}
	for _, item := range items {
		if !asJSON {
			PrintRow(table, cells(item)...)
		} else if err := json.NewEncoder(out).Encode(item); err != nil {
			return err
		}
	}
	return table.Flush()
}

// PrintRow writes one row of a command's table. Other people's text stays text.
func PrintRow(table io.Writer, cells ...string) {
	for i, cell := range cells {
		cells[i] = audit.Cell(cell)
	}
	fmt.Fprintln(table, strings.Join(cells, "\t"))
}

type revokeGrant struct {
	ID        string  `arg:"" help:"The grant's ID, from grants list."`
	Operation *string `placeholder:"NAME" help:"Forget only this operation, and revoke the tokens that grant it."`
}

func (c *revokeGrant) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	unknown := fmt.Errorf("there is no grant %q; see grants list", c.ID)
	if new(pgtype.UUID).Scan(c.ID) != nil {
		return unknown
	}
	return asOperator(ctx, pool, out, func(w *withdrawal) (string, error) {
		if c.Operation != nil {
			found, err := w.revokeOperation(ctx, c.ID, *c.Operation)
			if err == nil && !found {
				err = fmt.Errorf("there is no grant %q with the operation %q; see grants list", c.ID, *c.Operation)
			}
			return "Revoked the operation and", err
		}
		for d := range tables {
			if err := w.revoke(ctx, d, `id = $1`, c.ID); err != nil || w.consents > 0 {
				return revokedConsents(w), err
			}
		}
		return "", unknown
	})
}

func revokedConsents(w *withdrawal) string {
	return fmt.Sprintf("Revoked %d consent(s) and", w.consents)
}

type unlinkGrants struct {
	Person string `arg:"" help:"The person, as PERSON_SERVER|SUB, from grants list or audit list."`
}

func (c *unlinkGrants) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	return asOperator(ctx, pool, out, func(w *withdrawal) (string, error) {
		_, err := unlinkEverywhere(ctx, w, c.Person)
		return revokedConsents(w), err
	})
}

type unlinkPerson struct {
	Person string `arg:"" help:"The person, as PERSON_SERVER|SUB, from links list."`
}

func (c *unlinkPerson) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	return asOperator(ctx, pool, out, func(w *withdrawal) (string, error) {
		usernames, err := unlinkEverywhere(ctx, w, c.Person)
		return "Unlinked " + audit.Cell(strings.Join(usernames, ", ")) + " and revoked", err
	})
}

// unlinkEverywhere undoes a person's link in each directory.
func unlinkEverywhere(ctx context.Context, w *withdrawal, person string) (usernames []string, err error) {
	links, err := w.lock(ctx, person)
	if err == nil && len(links) == 0 {
		return nil, fmt.Errorf("%q is not linked to an account or a Keycloak user; see links list", person)
	}
	for _, l := range links {
		if err := w.unlink(ctx, l); err != nil {
			return nil, err
		}
		usernames = append(usernames, l.Username)
	}
	return usernames, err
}

// asOperator commits a change, and ends its sentence with the count of tokens.
func asOperator(ctx context.Context, pool *pgxpool.Pool, out io.Writer, change func(*withdrawal) (did string, err error)) error {
	store, err := accessstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	var (
		did    string
		tokens int
	)
	if err := postgres.InTx(ctx, pool, func(tx pgx.Tx) (err error) {
		w := &withdrawal{store: store, tx: tx, actor: audit.Operator}
		if did, err = change(w); err == nil {
			tokens, err = w.tokens(ctx)
		}
		return err
	}); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%s %d live token(s). The running server tells the resources.\n", did, tokens)
	return err
}
