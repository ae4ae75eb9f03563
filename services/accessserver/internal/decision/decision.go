// Package decision is the policy that leaves its rules to a [Decider], such as
// Cedar files or a company's decision point. The Decider says what it would take
// to allow each scope and operation. [Policy] then gets that: claims from the
// Person Server, the person's sign-in and consent, and an approver.
package decision

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/approval"
)

// A Decider holds the rules. It is called from many goroutines.
type Decider interface {
	// Decide returns a verdict for each of the question's actions, in their order.
	// An error that wraps [ErrUnevaluable] denies the request, and the Answer's
	// Version then still counts. Any other is a 503.
	Decide(ctx context.Context, q Question) (Answer, error)
}

// ErrUnevaluable means that a rule failed on this question, as it would again.
var ErrUnevaluable = errors.New("a rule could not be evaluated")

// A Question is a token request, as rules see it.
type Question struct {
	// ID names the request in logs.
	ID string
	// Account is what this server's own sign-in established. It is nil until the
	// person has signed in.
	Account *account.Account
	// WillSignIn is set if they must not be taken for someone with no account: they
	// have to consent in any case, or have an account whose profile is too old.
	WillSignIn bool

	// PersonServer asserts Subject, Mission and Claims. Answered are the claims that
	// it has been asked for, whether or not it gave them.
	PersonServer     aauth.ServerID
	Subject, Mission string
	Claims           aauth.Claims
	Answered         []string

	// Agent asks, for its Subagent if that is set. It is Chained if it acts on a
	// call from another agent.
	Agent, Subagent string
	Provider        aauth.ServerID
	Chained         bool

	Resource        aauth.ServerID
	ResourceAccount string
	Actions         []Action
	Time            time.Time
}

// An Action is a scope or an operation. A request for neither has one scope,
// whose Name is empty. That is also asked about if a token would otherwise hold only
// operations that are decided call by call.
type Action struct {
	Name string
	// Operation and ReadOnly are the resource's word.
	Operation, ReadOnly bool
	// Arguments is set, to a JSON object, if one call of the operation is asked for.
	Arguments json.RawMessage
}

// An Answer is a Decider's.
type Answer struct {
	Verdicts []Verdict
	// Version names the rules that were in force, for the audit record.
	Version string
}

// DefaultApprovers is the role of an approver for whom a rule names none.
const DefaultApprovers = approval.DefaultRoles

// A Verdict says what it would take to allow an action. The zero value denies.
type Verdict struct {
	// Possible is false if nothing that could still come would allow the action.
	Possible bool

	// With any of these three the verdict is open, and the question is put again.
	Claims  []string // once the Person Server has answered for these
	SignIn  bool     // once the Account is known
	PerCall bool     // for each call, with its Arguments

	// Consent has the person approve, even under --no-consent.
	Consent bool
	// Approvers has someone else approve, who holds a role from each of the lists.
	// Among them, [DefaultApprovers] stands for --approver-roles.
	Approvers [][]string

	// Reason is told to the agent if the action is denied.
	Reason string
	// Rules name what decided, for the audit record.
	Rules []string
}
