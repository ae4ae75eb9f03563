package keycloakpolicy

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
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/audit"
	"aauth.example/stack/internal/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/pgstore"
)

// LinkCommands are the "links" subcommands, for kong.
type LinkCommands struct {
	List   listCommand   `cmd:"" help:"List the people who are linked to a Keycloak user."`
	Unlink unlinkCommand `cmd:"" help:"Let a person sign in as another Keycloak user, and revoke the tokens issued for the old one."`
}

type listCommand struct {
	User  string `placeholder:"USERNAME" help:"Only this Keycloak user's."`
	After string `placeholder:"PERSON" help:"Go on from the last person of the previous page."`
	Limit uint16 `default:"100" help:"How many to print."`
	JSON  bool   `help:"Print one JSON object a line."`
}

type listedLink struct {
	Person   string    `json:"person"`
	Username string    `json:"username"`
	UserID   string    `json:"user_id"`
	Realm    string    `json:"realm"`
	SignedIn bool      `json:"signed_in"`
	Created  time.Time `json:"created_at"`
}

func (c *listCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	rows, _ := pool.Query(ctx, `SELECT person, username, user_id, realm, coalesce(expires_at > now(), false), created_at
		FROM keycloak_links LEFT JOIN keycloak_sessions ON link_id = id
		WHERE ($1 = '' OR username = $1) AND person > $2 ORDER BY person LIMIT $3`, strings.ToLower(c.User), c.After, int(c.Limit))
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[listedLink])
	if err != nil {
		return postgres.Translate(err)
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if !c.JSON {
		fmt.Fprintln(table, "PERSON\tUSER\tUSER ID\tSIGNED IN\tLINKED")
	}
	for _, l := range found {
		if !c.JSON {
			fmt.Fprintf(table, "%s\t%s\t%s\t%t\t%s\n", audit.Cell(l.Person), audit.Cell(l.Username), audit.Cell(l.UserID), l.SignedIn, l.Created.UTC().Format(time.RFC3339))
		} else if err := json.NewEncoder(out).Encode(l); err != nil {
			return err
		}
	}
	return table.Flush()
}

type unlinkCommand struct {
	Person string `arg:"" help:"The person, as PERSON_SERVER|SUB, from links list."`
}

func (c *unlinkCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	store, err := pgstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	var (
		u       user
		revoked int
	)
	err = postgres.InTx(ctx, pool, func(tx pgx.Tx) error {
		var id, accessServer string
		err := tx.QueryRow(ctx, `DELETE FROM keycloak_links WHERE person = $1 RETURNING id::text, access_server, user_id, username`, c.Person).
			Scan(&id, &accessServer, &u.ID, &u.Name)
		if errors.Is(err, pgx.ErrNoRows) {
			return fmt.Errorf("%q is not linked to a Keycloak user; see links list", c.Person)
		} else if err != nil {
			return err
		}
		issuer, err := aauth.ParseServerID(accessServer)
		if err != nil {
			return err
		}
		if revoked, err = store.RevokeIn(ctx, tx, access.Basis(issuer, id, time.Now())); err != nil {
			return err
		}
		return audit.Write(ctx, tx, audit.Record{
			Event: eventUnlinked, Actor: audit.Operator, Person: c.Person, Detail: map[string]string{"user": u.ID, "username": u.Name},
		})
	})
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "Unlinked %s and revoked %d live token(s). The running server tells the resources.\n", audit.Cell(u.Name), revoked)
	return err
}
