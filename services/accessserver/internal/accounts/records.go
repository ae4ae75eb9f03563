package accounts

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// Known is all that is remembered which bears on one request.
type Known struct {
	// Account is the person's. It is nil if they have never signed in, or so long
	// ago that their roles are no longer believed.
	Account  *account.Account
	Disabled bool
	// Claims are as the Person Server gave them, and Missing the required ones
	// that it has yet to give.
	Claims  aauth.Claims
	Missing []string
	Consent consent.Consent

	// LinkedTo is the ID of the person's account, even while Account is nil.
	LinkedTo string
}

// Roles returns the account's, if there is one.
func (k Known) Roles() []string {
	if k.Account == nil {
		return nil
	}
	return k.Account.Roles
}

// Recall reads what is known, in one round trip with the policy's own batch.
func (s *Service) Recall(ctx context.Context, req *access.Request, batch *pgx.Batch) (Known, error) {
	var (
		k        = Known{Claims: aauth.Claims{}}
		a        account.Account
		believed bool
	)
	batch.Queue(`SELECT a.id::text, username, email, name, tenant, roles, groups, disabled, coalesce(oidc_issuer, ''), coalesce(oidc_subject, ''),
			oidc_issuer IS NULL OR EXISTS (SELECT FROM profile_reads r WHERE r.account_id = a.id AND read_at > now() - $2::interval)
		FROM stub_links l JOIN accounts a ON a.id = l.account_id WHERE person = $1`, req.UserKey(), s.flags.ProfileLifetime).
		QueryRow(func(row pgx.Row) error {
			err := row.Scan(&a.ID, &a.Username, &a.Email, &a.Name, &a.Tenant, &a.Roles, &a.Groups, &a.Disabled, &a.Issuer, &a.Subject, &believed)
			if errors.Is(err, pgx.ErrNoRows) {
				return nil
			}
			return err
		})
	consent.Accounts.QueueRecall(batch, req, &k.Consent)
	if s.flags.ClaimsLifetime > 0 {
		consent.QueueRecallClaims(batch, req, k.Claims)
	}
	if err := s.deps.Service.Pool.SendBatch(ctx, batch).Close(); err != nil {
		return k, postgres.Translate(err)
	}
	if k.LinkedTo, k.Disabled = a.ID, a.Disabled; believed {
		k.Account = &a
	} else {
		k.Consent = consent.Consent{}
	}
	maps.Copy(k.Claims, req.Claims)
	k.Claims.SetString("tenant", req.Exchange.Tenant())
	k.Missing = slices.DeleteFunc(slices.Clone(s.deps.RequiredClaims), func(name string) bool { return k.Claims[name] != nil })
	return k, nil
}

// Allow grants rights to a person, on their consent if they have given one.
func (s *Service) Allow(ctx context.Context, req *access.Request, k Known, granted consent.Rights, perCall aauth.Operations) (access.Decision, error) {
	if s.flags.ClaimsLifetime > 0 {
		if err := s.deps.Consents.RememberClaims(ctx, consent.Accounts, req, k.Consent, s.flags.ClaimsLifetime); err != nil {
			return access.Decision{}, err
		}
	}
	if k.Consent.ID == "" { // the token could not be revoked with the account
		k.Account = nil
	}
	return k.Consent.AllowPerCall(granted, perCall, s.tokenClaims(req, k)), nil
}

// tokenClaims passes on the required claims, but takes roles and groups from the
// account alone: a resource reads those as this server's word.
func (s *Service) tokenClaims(req *access.Request, k Known) aauth.Claims {
	claims := k.Claims.Only(s.deps.RequiredClaims...)
	for name := range claims {
		if strings.EqualFold(name, "roles") || strings.EqualFold(name, "groups") {
			delete(claims, name)
		}
	}
	claims.SetString("tenant", req.Exchange.Tenant())
	if k.Account != nil {
		claims.SetStrings("roles", k.Account.Roles)
		claims.SetStrings("groups", k.Account.Groups)
	}
	return claims
}

var errOtherAccount = errors.New("the person is linked to another account")

// link ties the Person Server's person to an account, unless they have another.
func link(ctx context.Context, tx pgx.Tx, req *access.Request, who signin.Person) error {
	var same, created bool
	// The update changes nothing. It locks the link against an unlink.
	if err := tx.QueryRow(ctx, `INSERT INTO stub_links AS l (person, account_id) VALUES ($1, $2)
		ON CONFLICT (person) DO UPDATE SET person = l.person RETURNING account_id = $2, created_at = now()`,
		req.UserKey(), who.ID).Scan(&same, &created); err != nil {
		return err
	}
	switch {
	case !same:
		return errOtherAccount
	case !created:
		return nil
	}
	return audit.Write(ctx, tx, audit.Record{Event: consent.EventLinked, Actor: who.ID, Person: req.UserKey(), Detail: map[string]string{"username": who.Username}})
}
