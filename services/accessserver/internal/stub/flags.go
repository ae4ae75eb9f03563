package stub

import (
	"encoding/json"
	"errors"
	"regexp"
	"strings"
	"time"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
)

const minSecretLength = 32

// Flags are the stub policy's settings.
type Flags struct {
	ScopeRoles     []ScopeRole `group:"Stub policy" placeholder:"SCOPE=ROLE" help:"Grant a scope, or an operation of that name, only to accounts with this role, or with any of those given for it."`
	Question       string      `group:"Stub policy" placeholder:"MARKDOWN" help:"Ask the agent this before a consent or an approval, and show its answer."`
	ApprovalScopes []string    `group:"Stub policy" placeholder:"SCOPE" help:"Scopes, or operations, for which someone must approve every request: an operator with the approvals command, or a person with one of --approver-roles."`

	PaymentMethod  string        `group:"Stub policy" placeholder:"NAME" help:"Answer 402 with a Payment challenge of this method until the Person Server has paid."`
	PaymentRequest string        `group:"Stub policy" default:"{}" placeholder:"JSON" help:"The challenge's request: what the method needs to know, such as the amount."`
	PaymentSecret  serve.Secret  `group:"Stub policy" placeholder:"SECRET" help:"The bearer secret of POST /payments/ID, by which the payment processor reports a settlement."`
	PaymentPeriod  time.Duration `group:"Stub policy" default:"720h" help:"How long one payment covers a Person Server; 0 charges every request."`
}

// A ScopeRole says that a scope needs a role.
type ScopeRole struct{ Scope, Role string }

// UnmarshalText implements encoding.TextUnmarshaler.
func (s *ScopeRole) UnmarshalText(text []byte) error {
	i := strings.LastIndexByte(string(text), '=')
	if i <= 0 || i == len(text)-1 {
		return errors.New("write SCOPE=ROLE, such as whoami:admin=whoami-admin")
	}
	s.Scope, s.Role = string(text[:i]), string(text[i+1:])
	_, err := aauth.ParseScopes(s.Scope)
	return err
}

var methodName = regexp.MustCompile(`^[a-z0-9-]{1,64}$`)

// Check reports the faults in f. Under another policy, a restriction that would
// be ignored is one.
func (f *Flags) Check(faults *serve.Faults, chosen, development bool) {
	if !chosen {
		for flag, set := range map[string]bool{
			"scope-roles": len(f.ScopeRoles) > 0, "approval-scopes": len(f.ApprovalScopes) > 0,
			"question": f.Question != "", "payment-method": f.PaymentMethod != "",
		} {
			if set {
				faults.Addf(flag, "is a rule of the stub policy, and this policy would not apply it; remove it")
			}
		}
		return
	}
	if len(f.Question) > aauth.MaxTextLength || f.Question != "" && strings.TrimSpace(f.Question) == "" {
		faults.Addf("question", "must be text of at most %d bytes", aauth.MaxTextLength)
	}
	if f.PaymentMethod != "" {
		f.checkPayment(faults, development)
	}
}

func (f *Flags) checkPayment(faults *serve.Faults, development bool) {
	if !methodName.MatchString(f.PaymentMethod) {
		faults.Addf("payment-method", "must be a name in lower-case letters, digits and hyphens, such as stripe")
	}
	if !json.Valid([]byte(f.PaymentRequest)) || !strings.HasPrefix(strings.TrimSpace(f.PaymentRequest), "{") {
		faults.Addf("payment-request", `must be a JSON object, such as {"amount":"100","currency":"usd"}`)
	}
	if f.PaymentSecret == "" || len(f.PaymentSecret) < minSecretLength && !development {
		faults.Addf("payment-secret", "is required with --payment-method: at least %d random characters", minSecretLength)
	}
	if f.PaymentPeriod < 0 {
		faults.Addf("payment-period", "must not be negative")
	}
}
