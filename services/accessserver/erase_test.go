package main

import (
	"crypto/rand"
	"fmt"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/services/accessserver/internal/consent"
)

func (c *caller) key() string { return c.personServer.Issuer.String() + "|" + c.subject }

// erase requires that each mark is in the database before the command, and none after.
func (s *stack) erase(t *testing.T, name string, marks ...string) {
	t.Helper()
	before := pgtest.DumpOf(t, s.svc.Pool)
	expect.Text(t, s.command(t, "users", "erase", "--yes", name), "Erased.")
	after := pgtest.DumpOf(t, s.svc.Pool)
	for _, mark := range marks {
		if left := after.Find(mark); len(before.Find(mark)) == 0 || len(left) > 0 {
			t.Errorf("%q was in %d rows, and is still in %.300q", mark, len(before.Find(mark)), left)
		}
	}
}

func (s *stack) newAccount(t *testing.T, roles ...string) (colleague, account.Account) {
	who := formbrowser.Person{Username: strings.ToLower(rand.Text()), Password: "a long enough password"}
	return as(who), expect.Must(account.NewStore(s.svc.Pool).Create(t.Context(), who.Username, who.Password, account.Profile{Roles: roles}))
}

func TestErasure(t *testing.T) {
	t.Parallel()
	s := newStack(t, "--no-consent", "--approval-scopes", "export", "--approver-roles", "auditor")
	s.runEach(t, map[string]func(*testing.T, *caller){
		"a person with no account": func(t *testing.T, c *caller) {
			c.claims.SetString("email", c.subject+"@example.com")
			other := s.caller(t, c.agent.Draft)
			other.agent = c.agent // as an intermediary is
			auth, others := expect.Must(c.begin(c.request("whoami"))).Token, expect.Must(other.begin(other.request("whoami"))).Token
			waiting := c.request("export")
			waiting.Hints.Justification = "For " + c.subject
			c.consentLink(waiting)

			s.erase(t, c.key(), c.subject)
			s.awaitRevoked(t, auth)
			_, err := c.poll(waiting)
			if err == nil || expect.Must(s.svc.Revocations.Revoked(t.Context(), others.Issuer, others.ID)) {
				t.Errorf("the request that waited ended with %v, or another person's token is revoked", err)
			}
			expect.Text(t, s.command(t, "audit", "list", "--person", other.key()), c.agent.Subject.String())
		},
		"R3: a document goes with the last person who had it": func(t *testing.T, c *caller) {
			name, other := strings.ToLower(rand.Text()), s.caller(t, aauth.Draft11)
			c.unasked(workingSet(name))
			other.unasked(workingSet(name))
			const stored = `SELECT count(*) FROM access_documents WHERE position(convert_to($1, 'UTF8') IN data) > 0`
			for i, who := range []*caller{c, other} {
				s.erase(t, who.key(), who.subject, who.agent.Subject.String())
				if n := pgtest.Value[int](t, s.svc.Pool, stored, name); n != 1-i {
					t.Errorf("%d documents are left after erasure %d", n, i+1)
				}
			}
		},
		"an approver, and then the person": func(t *testing.T, c *caller) {
			person, theirs := s.newAccount(t)
			approver, a := s.newAccount(t, "auditor")
			approved := c.awaitApprover(person, c.request("export"))
			expect.Must(c.review(approver).Press(t.Context(), "Approve", nil))
			auth := expect.Must(c.poll(approved)).Token
			other := s.caller(t, c.agent.Draft)
			uncollected := other.awaitApprover(person, other.request("export"))
			expect.Must(other.review(approver).Press(t.Context(), "Approve", nil))

			s.erase(t, a.Username, a.ID, a.Username)
			other.wantWaiting(uncollected)
			expect.Text(t, s.command(t, "audit", "list", "--person", c.key()), "approval.given", c.agent.Subject.String())

			s.command(t, "links", "unlink", other.key())
			s.erase(t, c.key(), theirs.ID, theirs.Username, c.subject, other.subject, c.agent.Subject.String(), other.agent.Subject.String())
			s.awaitRevoked(t, auth)
		},
	})

	t.Run("a link that was a mistake ties nobody", func(t *testing.T) {
		c := s.caller(t, aauth.Draft11)
		wrong, a := s.newAccount(t)
		right, b := s.newAccount(t)
		c.awaitApprover(wrong, c.request("export"))
		s.command(t, "links", "unlink", c.key())
		c.awaitApprover(right, c.request("export"))
		s.erase(t, a.ID, a.ID, a.Username)
		expect.Text(t, s.command(t, "links", "list"), c.key())

		s.command(t, "links", "unlink", c.key())
		s.erase(t, c.key(), c.subject)
		expect.Text(t, s.command(t, "users", "list"), b.ID)
	})

	t.Run("a username goes only where it is theirs", func(t *testing.T) {
		c, id, name := s.caller(t, aauth.Draft11), "f:ldap:"+rand.Text(), rand.Text()
		chosen := s.personServer.Issuer.String()
		expect.Must(c.begin(c.request("whoami")))
		for _, r := range []audit.Record{
			{Event: consent.EventLinked, Actor: id, Person: c.key(), Detail: map[string]string{"username": chosen}},
			// Retention has taken the record of this one's link.
			{Event: "person.unlinked", Actor: audit.Operator, Person: c.key(), Detail: map[string]string{"user": id, "username": name}},
		} {
			wantCode(t, audit.Write(t.Context(), s.svc.Pool, r), "")
		}
		pgtest.Exec(t, s.svc.Pool, `INSERT INTO keycloak_links (person, access_server, realm, user_id, username) VALUES ($1, $2, '', $3, $4), ($5, $2, '', 'another', '')`,
			s.caller(t, aauth.Draft11).key(), s.issuer, id, name, c.key())
		s.erase(t, id, id, name)
		if !pgtest.Value[bool](t, s.svc.Pool, `SELECT EXISTS (SELECT FROM audit_records WHERE person = $1 AND actor = $2)`, c.key(), chosen) {
			t.Error("another person's record has lost its actor")
		}
	})

	t.Run("an account from an identity provider", func(t *testing.T) {
		id := account.Identity{Issuer: "https://idp.example", Subject: rand.Text(), Username: "olga"}
		a := expect.Must(account.NewStore(s.svc.Pool).Link(t.Context(), id))
		pgtest.Exec(t, s.svc.Pool, `INSERT INTO profile_reads VALUES ($1, now())`, a.ID)
		s.erase(t, "Olga", a.ID, id.Subject, "olga")
	})

	t.Run("a Keycloak user", func(t *testing.T) {
		c, id := s.caller(t, aauth.Draft11), "f:ldap:"+rand.Text()
		auth := expect.Must(c.begin(c.request("whoami"))).Token
		pgtest.Exec(t, s.svc.Pool, `WITH link AS (
				INSERT INTO keycloak_links (person, access_server, realm, user_id, username) VALUES ($1, $2, 'https://keycloak.example', $3, 'guest') RETURNING id, person
			), consent AS (
				INSERT INTO keycloak_grants (issuer, person, agent, resource, resource_account, scopes, expires_at) SELECT $2, person, '', '', '', '{}', now() + '1h' FROM link
			), browser AS (
				INSERT INTO signin_sessions (token_hash, data, expires_at) VALUES ('hash', convert_to($3, 'UTF8'), now() + '1h'))
			INSERT INTO keycloak_sessions (link_id, refresh_token, expires_at, offline_session) SELECT id, '', now() + '1h', 'offline' FROM link`, c.key(), s.issuer, id)
		_, err := run(t, "users", "erase", "--yes", "guest", "--database-url", s.database)
		expect.Text(t, fmt.Sprint(err), "could be", id, "give the id")

		s.erase(t, id, id, c.subject)
		s.awaitRevoked(t, auth)
		if !pgtest.Value[bool](t, s.svc.Pool, `SELECT EXISTS (SELECT FROM keycloak_revocations WHERE offline_session = 'offline')`) {
			t.Error("the offline token will not be revoked at Keycloak")
		}
	})

	t.Run("a document that has outlived its records", func(t *testing.T) {
		first, second, other := s.caller(t, aauth.Draft11), s.caller(t, aauth.Draft11), s.caller(t, aauth.Draft11)
		for _, c := range []*caller{first, second, other} {
			c.unasked(workingSet(c.subject))
		}
		pgtest.Exec(t, s.svc.Pool, `INSERT INTO access_documents (s256, data) VALUES ('nobody knows whose', '')`)
		s.erase(t, first.key(), first.subject)
		pgtest.Exec(t, s.svc.Pool, `UPDATE audit_retention SET swept_through = 1`)
		s.erase(t, second.key(), "nobody knows whose")
		if !pgtest.Value[bool](t, s.svc.Pool, `SELECT EXISTS (SELECT FROM access_documents WHERE position(convert_to($1, 'UTF8') IN data) > 0)`, other.subject) {
			t.Error("another person's document is gone")
		}
	})

	t.Run("a grant waits for an erasure", func(t *testing.T) {
		c, other := s.caller(t, aauth.Draft11), s.caller(t, aauth.Draft11)
		granted := make(chan federation.Result, 1)
		wantCode(t, pgx.BeginFunc(t.Context(), s.svc.Pool, func(tx pgx.Tx) error {
			wantCode(t, accessstore.LockPeople(t.Context(), tx, []string{c.key()}), "")
			expect.Must(other.begin(other.request("whoami")))
			go func() { granted <- expect.Must(c.begin(c.request("whoami"))) }()
			expect.Eventually(t, "the grant waits", func() bool {
				return pgtest.Value[bool](t, tx, `SELECT EXISTS (SELECT FROM pg_locks WHERE NOT granted AND pg_backend_pid() = ANY (pg_blocking_pids(pid)))`)
			})
			return nil
		}), "")
		<-granted
	})

	t.Run("refusals", func(t *testing.T) {
		for reason, args := range map[string][]string{
			"nothing was erased":   {"demo"},
			`is called "nobody"`:   {"--yes", "demo", "nobody"},
			"a name is empty":      {"--yes", " "},
			"it is not a key like": {"--yes", s.personServer.Issuer.String() + "|"},
		} {
			_, err := run(t, append([]string{"--database-url", s.database, "users", "erase"}, args...)...)
			expect.Text(t, fmt.Sprint(err), reason)
		}
		if expect.Must(account.NewStore(s.svc.Pool).ByUsername(t.Context(), "demo")).Disabled {
			t.Error("a refused command disabled the account")
		}
	})
}
