package cedar

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/decision"
)

type explainCommand struct {
	Rules directory `embed:""`

	Resource  aauth.ServerID `group:"Request" required:"" placeholder:"URL" help:"The resource."`
	Scope     []string       `group:"Request" placeholder:"NAME" help:"The scopes asked for."`
	Operation []string       `group:"Request" placeholder:"NAME" help:"The operations asked for."`
	ReadOnly  bool           `group:"Request" help:"The operations only read."`
	Arguments string         `group:"Request" placeholder:"JSON" help:"The arguments of one call of the operation."`
	Account   string         `group:"Request" placeholder:"NAME" help:"The account at the resource."`
	Time      time.Time      `group:"Request" placeholder:"TIME" help:"When, such as 2030-01-31T09:00:00Z. The default is now."`

	Provider aauth.ServerID `group:"Agent" required:"" placeholder:"URL" help:"The agent's provider."`
	Agent    string         `group:"Agent" placeholder:"ID" help:"The agent."`
	Subagent string         `group:"Agent" placeholder:"ID" help:"The sub-agent that it asks for."`
	Chained  bool           `group:"Agent" help:"It acts on a call from another agent."`

	PersonServer aauth.ServerID `group:"Person Server" placeholder:"URL" help:"The Person Server."`
	Subject      string         `group:"Person Server" placeholder:"ID" help:"Its identifier for the person."`
	Mission      string         `group:"Person Server" placeholder:"HASH" help:"The mission."`
	Claims       string         `group:"Person Server" placeholder:"JSON" help:"The claims that it gave."`
	Withheld     []string       `group:"Person Server" placeholder:"NAME" help:"Claims that it was asked for and did not give."`

	Username string   `group:"Person" placeholder:"NAME" help:"Who signed in. With no flag of this group, nobody has yet."`
	PersonID string   `group:"Person" placeholder:"ID" help:"Their account's ID."`
	Roles    []string `group:"Person" placeholder:"ROLE" help:"Their roles."`
	Groups   []string `group:"Person" placeholder:"GROUP" help:"Their groups."`
	Email    string   `group:"Person" placeholder:"ADDRESS" help:"Their email address."`
	Name     string   `group:"Person" placeholder:"NAME" help:"Their full name."`
	Tenant   string   `group:"Person" placeholder:"NAME" help:"Their tenant."`
}

func (c *explainCommand) question() (decision.Question, error) {
	q := decision.Question{
		PersonServer: c.PersonServer, Subject: c.Subject, Mission: c.Mission, Answered: c.Withheld,
		Agent: c.Agent, Subagent: c.Subagent, Provider: c.Provider, Chained: c.Chained,
		Resource: c.Resource, ResourceAccount: c.Account, Time: cmp.Or(c.Time, time.Now()),
	}
	if c.Username+c.PersonID+c.Email+c.Name+c.Tenant != "" || len(c.Roles)+len(c.Groups) > 0 {
		q.Account = &account.Account{ID: c.PersonID, Username: c.Username,
			Profile: account.Profile{Email: c.Email, Name: c.Name, Tenant: c.Tenant, Roles: c.Roles, Groups: c.Groups}}
	}
	if c.Claims != "" && json.Unmarshal([]byte(c.Claims), &q.Claims) != nil {
		return q, errors.New(`--claims must be a JSON object, such as '{"tenant":"acme"}'`)
	}
	var arguments json.RawMessage
	if c.Arguments != "" {
		if arguments = []byte(c.Arguments); !json.Valid(arguments) || strings.TrimSpace(c.Arguments)[0] != '{' {
			return q, errors.New(`--arguments must be a JSON object, such as '{"amount":250}'`)
		}
		if len(c.Operation) != 1 {
			return q, errors.New("--arguments needs one --operation")
		}
	}
	for _, name := range c.Scope {
		q.Actions = append(q.Actions, decision.Action{Name: name})
	}
	for _, name := range c.Operation {
		q.Actions = append(q.Actions, decision.Action{Name: name, Operation: true, ReadOnly: c.ReadOnly, Arguments: arguments})
	}
	if q.Actions == nil {
		q.Actions = []decision.Action{{}}
	}
	return q, nil
}

func (c *explainCommand) Run(command *kong.Context, out io.Writer) error {
	q, err := c.question()
	if err != nil {
		return err
	}
	s, err := c.Rules.load(command)
	if err != nil {
		return err
	}
	w, r := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0), newRequest(q)
	for _, action := range q.Actions {
		matches, err := s.match(r, action)
		if err != nil {
			fmt.Fprintf(w, "%s: the whole request is refused, because %v\n", uid(actionType, action.Name), err)
			continue
		}
		decided := deciding(matches)
		fmt.Fprintf(w, "%s: %s\n", uid(actionType, action.Name), describe(verdict(decided)))
		for _, m := range matches {
			effect, state := "permit", "applies"
			if m.forbid {
				effect = "forbid"
			}
			if m.awaits != 0 {
				state = "depends on " + awaited(verdict([]match{m}))
			}
			if !slices.ContainsFunc(decided, func(d match) bool { return d.rule == m.rule }) {
				state += ", but changes nothing"
			}
			fmt.Fprintf(w, "  %s\t%s\t%s\t%s\n", effect, m.name, m.place, state)
		}
	}
	fmt.Fprintln(w, "Version:", s.version)
	return w.Flush()
}

func describe(v decision.Verdict) string {
	switch {
	case !v.Possible && v.Rules == nil:
		return "denied, because no permit applies"
	case !v.Possible && v.Reason != "":
		return fmt.Sprintf("denied, and the agent is told %q", v.Reason)
	case !v.Possible:
		return "denied"
	case awaited(v) != "":
		return "depends on " + awaited(v)
	}
	var needs []string
	if v.Consent {
		needs = append(needs, "the person's consent")
	}
	for _, roles := range v.Approvers {
		var from []string
		for _, role := range roles {
			from = append(from, cmp.Or(role, "--approver-roles"))
		}
		needs = append(needs, "an approver from "+strings.Join(from, " or "))
	}
	if needs == nil {
		return "allowed"
	}
	return "allowed with " + strings.Join(needs, " and ")
}

func awaited(v decision.Verdict) string {
	var list []string
	if v.SignIn {
		list = append(list, "who signs in")
	}
	if v.Claims != nil {
		list = append(list, "the claims "+strings.Join(v.Claims, ","))
	}
	if v.PerCall {
		list = append(list, "each call's arguments")
	}
	return strings.Join(list, " and ")
}
