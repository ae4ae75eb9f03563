package access

import (
	"context"
	"errors"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// A Store keeps pending requests, issued tokens and revocations. It is safe for
// concurrent use, and replicas share one. This comment is its contract, which
// package storetest checks. A store that is down returns [aauth.ErrUnavailable].
type Store interface {
	// Commit applies all of a change or none of it, and it is durable on return.
	//
	// A Record of Version 1 is new. The error is [aauth.ErrRateLimited] if it is
	// open and its Owner has Limit others that are open and unexpired. One that
	// is already [Closed] need not be kept. Any other Record replaces the
	// version before it, and otherwise the error is [ErrConflict].
	//
	// With a Token, the error is [aauth.ErrRevoked] if any of the Record's Needs
	// or the Token's RestsOn is revoked. A Revoke that runs at the same time
	// either causes that error or revokes the token.
	Commit(ctx context.Context, c Change) error

	// Get returns a record until at least [Retention] after it Expires, and
	// [aauth.ErrNotFound] if there is none.
	Get(ctx context.Context, id string) (Record, error)
	// ByCode is Get for the record whose Code this is now. It may also find a
	// record by its EarlierCodes, whose links can then say what became of them.
	ByCode(ctx context.Context, code aauth.InteractionCode) (Record, error)
	// Wait calls check, and again whenever the record may have changed, until
	// check is done or fails. It returns nil when limit has passed, and may do
	// so sooner, as at shutdown.
	Wait(ctx context.Context, id string, limit time.Duration, check func(context.Context) (done bool, err error)) error

	// Revocations' Revoke does three things at once. It records the reference.
	// It revokes its Dependents. And it moves each open record that Needs any
	// of those to [Revoked], with the next Version.
	token.Revocations
	// Dependents returns, once each, the unexpired tokens that rest on ref,
	// directly or through one another, revoked or not.
	Dependents(ctx context.Context, ref token.Ref) ([]Issued, error)
}

// ErrConflict means that a record changed after it was read.
var ErrConflict = errors.New("access: the request changed meanwhile")

// Retention is how long a store keeps a record after it expires, so that late
// callers learn what became of it.
const Retention = token.MaxAuthLifetime + token.MaxClockSkew

// A Record is a request as a [Store] holds it.
type Record struct {
	ID      string
	Version int
	State   State
	// Code is the newest interaction code, or empty.
	Code string
	// EarlierCodes are those that the request had before. Get need not return them.
	EarlierCodes []string
	// Owner is who the request counts against: one agent at one Person Server.
	Owner string
	// Needs are the tokens whose revocation ends the request. Only Issuer and
	// ID matter, and Get need not return them.
	Needs   []token.Ref
	Expires time.Time
	// Data is the rest, as JSON. It holds tokens that are trusted when read, so
	// only the server may be able to write it.
	Data []byte
}

// Issued is an auth token that has been handed out (draft 11, Revocation Cascade).
type Issued struct {
	token.Ref
	Resource aauth.ServerID
	// RestsOn are the references whose revocation revokes the token. Only Issuer
	// and ID matter, and Dependents need not return them.
	RestsOn []token.Ref
	// Operations and PerCall are what it grants of the request's Document, for a
	// store that keeps an audit record. Dependents need not return them.
	Operations, PerCall aauth.Operations
}

// A Change is one transition of a request.
type Change struct {
	Record Record
	// Limit bounds the Owner's open requests.
	Limit int
	// Token, if set, is being issued.
	Token *Issued

	// Request is what the Record's Data says.
	Request *Request

	// The rest is for a store that keeps an audit record. Event is empty for a
	// change that decides nothing.
	Event Event
	Actor string
	// Detail is the scope that was granted, or the reason for a refusal.
	Detail string
	// Notes are the policy's; see [Decision.Noting].
	Notes map[string]string
}

// An Event says what a [Change] decided.
type Event string

// The events.
const (
	EventIssued          Event = "grant.issued"
	EventRefused         Event = "grant.refused"
	EventCancelled       Event = "request.cancelled"
	EventUpdated         Event = "request.updated"
	EventClaimsPushed    Event = "claims.pushed"
	EventAnswered        Event = "clarification.answered"
	EventConsentGiven    Event = "consent.given"
	EventConsentRefused  Event = "consent.refused"
	EventApprovalGiven   Event = "approval.given"
	EventApprovalRefused Event = "approval.refused"
	EventPaid            Event = "payment.settled"
)
