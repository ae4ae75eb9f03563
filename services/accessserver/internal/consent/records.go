package consent

import (
	"context"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

// A link ties a Person Server's person to a user. Its JSON is the output of links list.
type link struct {
	Person   string    `json:"person"`
	Username string    `json:"username"`
	UserID   string    `json:"user_id"`
	Realm    string    `json:"realm"`
	SignedIn bool      `json:"signed_in"` // at Keycloak
	Created  time.Time `json:"created_at"`

	Directory Directory `json:"-"`
	// Basis, if set, is what Issuer has rested all of the link's tokens on.
	Issuer string `json:"-"`
	Basis  string `json:"-"`
}

// PersonServer returns the server that names the person.
func (l link) PersonServer() string {
	server, _, _ := strings.Cut(l.Person, "|")
	return server
}

func findLinks(ctx context.Context, q postgres.Querier, condition string, args ...any) ([]link, error) {
	rows, _ := q.Query(ctx, `SELECT person, username, user_id, realm, session_until IS NOT NULL, created_at, directory, issuer, basis
		FROM consent_links WHERE `+condition, args...)
	links, err := pgx.CollectRows(rows, pgx.RowToStructByPos[link])
	return links, postgres.Translate(err)
}

// A grant is a stored consent. Its JSON is the output of grants list.
type grant struct {
	ID       string    `json:"id"`
	Username string    `json:"username"`
	Person   string    `json:"person"`
	Agent    string    `json:"agent"`
	Resource string    `json:"resource"`
	Account  string    `json:"account,omitempty"`
	Scopes   []string  `json:"scopes"`
	Expires  time.Time `json:"expires_at"`
	// Operations are names.
	Operations []string `json:"operations,omitempty"`
}

// Ended reports whether the consent earns no more tokens. The last may still live.
func (g grant) Ended() bool { return !time.Now().Before(g.Expires) }

func findGrants(ctx context.Context, q postgres.Querier, condition string, args ...any) ([]grant, error) {
	rows, _ := q.Query(ctx, `SELECT id::text, username, person, agent, resource, resource_account, scopes, expires_at,
			ARRAY(SELECT DISTINCT name FROM consent_operations o WHERE consent = consents.id AND o.expires_at > now() ORDER BY 1)
		FROM consents JOIN consent_links USING (directory, person) WHERE `+condition, args...)
	grants, err := pgx.CollectRows(rows, pgx.RowToStructByPos[grant])
	return grants, postgres.Translate(err)
}

// A User is someone who has signed in.
type User struct {
	Directory Directory
	// Realm is the issuer of a Keycloak user.
	Realm string
	ID    string
}

// links returns the links of the people who have signed in as u.
func (u User) links(ctx context.Context, q postgres.Querier) ([]link, error) {
	// The view's user_id is not indexed for an account.
	owned := `SELECT person FROM keycloak_links WHERE user_id = $3`
	if u.Directory == Accounts {
		owned = `SELECT person FROM stub_links WHERE account_id = $3::text::uuid`
	}
	return findLinks(ctx, q, `(directory, realm, user_id) = ($1, $2, $3) AND person = ANY (ARRAY(`+owned+`)) ORDER BY created_at, person`, u.Directory, u.Realm, u.ID)
}
