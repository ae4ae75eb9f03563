// Package account keeps the people who can sign in to a service.
//
// An account is local, with an argon2id password hash, or linked to a subject
// at an OpenID Connect provider. Its ID never changes and is never reused: only
// package erasure deletes an account, and a service's tables may refer to
// accounts(id). [Store] reads and writes them, and [Commands] is the operator's
// command line for it. The tables are in [MigrationSets].
package account

import (
	"errors"
	"fmt"
	"net/mail"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"aauth.example/stack/internal/server/passkey"
)

// MigrationSet holds the table accounts, for others to refer to.
const MigrationSet = "account"

// MigrationSets hold all of the tables that this package uses.
var MigrationSets = []string{MigrationSet, "accountlinks", passkey.MigrationSet}

// Limits on an account's fields. A token holds fewer roles and groups than this.
const (
	maxTextBytes = 256
	maxListItems = 5000
)

// The errors that callers tell apart.
var (
	ErrNotFound    = errors.New("no such account")
	ErrTaken       = errors.New("that username is taken")
	ErrInvalid     = errors.New("invalid account")
	ErrTooMany     = fmt.Errorf("%w: too many", ErrInvalid)
	ErrCredentials = errors.New("wrong username or password")
	ErrDisabled    = errors.New("the account is disabled")
	ErrLinked      = errors.New("the account signs in through OpenID Connect, and its provider manages it")
)

// Account is a person.
type Account struct {
	// ID is a UUID.
	ID       string `json:"id"`
	Username string `json:"username"`
	Profile
	Disabled bool `json:"disabled"`
	// HasPassword is false for a linked account, for one that has not taken up
	// its invitation, and for one whose password is turned off.
	HasPassword bool `json:"has_password"`
	// Issuer and Subject are set on a linked account.
	Issuer  string `json:"oidc_issuer,omitempty"`
	Subject string `json:"oidc_subject,omitempty"`
	// Epoch rises when the password changes, a passkey is removed, the account is disabled
	// or the person ends their sessions. A session that began in an earlier epoch is over.
	Epoch     int       `json:"-"`
	CreatedAt time.Time `json:"created_at"`
}

// Profile is what a server may assert about a person. Any field may be empty.
type Profile struct {
	Email  string   `json:"email"`
	Name   string   `json:"name"`
	Tenant string   `json:"tenant"`
	Roles  []string `json:"roles"`
	Groups []string `json:"groups"`
}

// Linked reports whether the person signs in at a provider.
func (a Account) Linked() bool { return a.Issuer != "" }

// DisplayName is what a page calls the person.
func (a Account) DisplayName() string {
	if a.Name != "" {
		return a.Name
	}
	return a.Username
}

// FoldUsername returns a typed username as it is stored.
func FoldUsername(typed string) string { return strings.ToLower(strings.TrimSpace(typed)) }

// A local username is ASCII, so that no two look the same.
var localUsername = regexp.MustCompile(`^[a-z0-9][a-z0-9._@+-]{0,127}$`)

func checkUsername(username string) error {
	if !localUsername.MatchString(username) || uuid.MatchString(username) {
		return fmt.Errorf("%w: a username is up to 128 letters, digits and . _ @ + -, starts with a letter or digit, and is not a UUID", ErrInvalid)
	}
	return nil
}

var uuid = regexp.MustCompile(`^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`)

// IsID reports whether s has the form of an account's ID, which no local username has.
func IsID(s string) bool { return uuid.MatchString(s) }

// cleaned returns p as it is stored, or all that is wrong with it.
func (p Profile) cleaned() (Profile, error) {
	p = Profile{
		Email: strings.TrimSpace(p.Email), Name: strings.TrimSpace(p.Name), Tenant: strings.TrimSpace(p.Tenant),
		Roles: cleanList(p.Roles), Groups: cleanList(p.Groups),
	}
	faults := []error{
		checkText("email", p.Email), checkText("name", p.Name), checkText("tenant", p.Tenant),
		checkText("roles", p.Roles...), checkText("groups", p.Groups...),
	}
	if parsed, err := mail.ParseAddress(p.Email); p.Email != "" && (err != nil || parsed.Address != p.Email) {
		faults = append(faults, fmt.Errorf("%w: email: %.80q is not an address like name@example.com", ErrInvalid, p.Email))
	}
	return p, errors.Join(faults...)
}

func cleanList(items []string) []string {
	list := []string{}
	for _, item := range items {
		if item = strings.TrimSpace(item); item != "" {
			list = append(list, item)
		}
	}
	slices.Sort(list)
	return slices.Compact(list)
}

func checkText(field string, values ...string) error {
	if len(values) > maxListItems {
		return fmt.Errorf("%w %s: more than %d (there are %d)", ErrTooMany, field, maxListItems, len(values))
	}
	for _, v := range values {
		if len(v) > maxTextBytes {
			return fmt.Errorf("%w: %s: longer than %d bytes", ErrInvalid, field, maxTextBytes)
		}
		if !utf8.ValidString(v) || strings.ContainsFunc(v, unicode.IsControl) {
			return fmt.Errorf("%w: %s: holds a control character or is not UTF-8", ErrInvalid, field)
		}
	}
	return nil
}
