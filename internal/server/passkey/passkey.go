// Package passkey keeps people's WebAuthn credentials and checks their use.
//
// A [RelyingParty] runs the ceremonies. Each has a Begin, which returns the
// options for the browser, and a Finish, which takes the browser's answer. Both
// are given a binding: a digest of the browser's session and of what is being
// done. An answer is good once, and only for the binding that it began with.
//
// The pages are in package signin. Migrate [MigrationSet] after the accounts'
// set, and give [Expiry] to the sweeper.
package passkey

import (
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"aauth.example/stack/internal/server/audit"
)

// MigrationSet is the set that holds this package's tables.
const MigrationSet = "passkey"

// The limits on one person's passkeys.
const (
	MaxPerAccount = 20
	MaxNameLength = 60
)

// The audit events of this package.
const (
	EventAdded               audit.Event = "passkey.added"
	EventRenamed             audit.Event = "passkey.renamed"
	EventRemoved             audit.Event = "passkey.removed"
	EventRequirementsChanged audit.Event = "passkey.requirements_changed"
)

// Refusal is an error that is put in words for the person.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// The refusals.
const (
	ErrUnreadable Refusal = "Your browser’s answer could not be read."
	ErrOrigin     Refusal = "That passkey was used on another site’s page, not on this one."
	ErrSpent      Refusal = "That passkey prompt has expired or was already answered."
	ErrBinding    Refusal = "That passkey prompt was for another request or another browser."
	ErrUnknown    Refusal = "This server does not know that passkey. It may have been removed."
	ErrNotYours   Refusal = "That passkey is not one of this account’s."
	ErrUnverified Refusal = "Your device did not check that it is you, with a PIN, a fingerprint or your face."
	ErrInvalid    Refusal = "That passkey’s answer is not valid."
	ErrCounter    Refusal = "That passkey’s count of uses has gone back, so it may have been copied."

	ErrName      Refusal = "Give the passkey a name of up to 60 characters, with no control characters."
	ErrDuplicate Refusal = "That passkey has already been added."
	ErrTooMany   Refusal = "You have 20 passkeys, which is the most. Remove one first."
	ErrNotFirst  Refusal = "This account has gained a passkey in the meantime, which must confirm the next."
	ErrNone      Refusal = "Add a passkey first."
	ErrOnlyWayIn Refusal = "That is your last passkey, and your password is off. Add another or set a password first."
	ErrRequired  Refusal = "That is your last passkey, and you require one for approvals. Add another or drop the requirement first."
	ErrStale     Refusal = "Your account has just changed."
)

// Passkey is what a person may see of one.
type Passkey struct {
	ID        string     `json:"id"`
	Name      string     `json:"name"`
	CreatedAt time.Time  `json:"created_at"`
	UsedAt    *time.Time `json:"used_at,omitempty"`
}

// Owner is an account as a request found it. A change is refused with
// [ErrStale] once the account has left that epoch, as it does when it is reset
// or disabled, or its password changes or is turned off.
type Owner struct {
	ID    string
	Epoch int
	// Username and DisplayName are what the person's device lists a passkey under.
	Username, DisplayName string
	// Passwordless says that a passkey is the only way to sign in.
	Passwordless bool
}

// CleanName returns a typed name as it is stored, or [ErrName].
func CleanName(typed string) (string, error) {
	name := strings.TrimSpace(typed)
	unfit := func(r rune) bool { return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) }
	if name == "" || !utf8.ValidString(name) || utf8.RuneCountInString(name) > MaxNameLength || strings.ContainsFunc(name, unfit) {
		return "", ErrName
	}
	return name, nil
}
