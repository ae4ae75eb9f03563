// Package commands is the operator's subcommands for agents and missions. Each
// takes effect on running replicas at once.
package commands

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/store"
)

// Agents are the "agents" subcommands, for kong.
type Agents struct {
	List         listAgents   `cmd:"" help:"List the agents that belong to someone."`
	Grants       listGrants   `cmd:"" help:"List what an agent may do."`
	Authorize    authorize    `cmd:"" help:"Give an agent to a person, and approve its access for them in advance."`
	Revoke       revokeAgent  `cmd:"" help:"Revoke an agent, or with --resource its access to one resource, or only some operations there."`
	MissionsOnly missionsOnly `cmd:"" help:"Let an agent act only under a mission."`
	Rename       renameAgent  `cmd:"" help:"Give an agent the name that its person sees."`
	Pause        pauseAgent   `cmd:"" help:"Revoke an agent's tokens and refuse its requests, but keep its grants."`
	Resume       resumeAgent  `cmd:"" help:"Let a paused agent ask again."`

	// MaxConsent points to the server's setting.
	MaxConsent *time.Duration `kong:"-"`
}

// agentName is the arguments that name an agent.
type agentName struct {
	Agent    aauth.AgentID  `arg:"" help:"The agent's identifier, such as aauth:name@provider.example."`
	Provider aauth.ServerID `placeholder:"URL" help:"The agent's provider. The default is https:// and the identifier's domain."`
}

func (n agentName) provider() (aauth.ServerID, error) {
	switch {
	case n.Agent.IsZero():
		return aauth.ServerID{}, errors.New("name the agent")
	case n.Provider.IsZero():
		return aauth.ParseServerID("https://" + n.Agent.Domain())
	case n.Provider.Host() != n.Agent.Domain():
		return aauth.ServerID{}, fmt.Errorf("%s cannot be an agent of %s: its domain must be the provider's host", n.Agent, n.Provider)
	}
	return n.Provider, nil
}

func (n agentName) binding(ctx context.Context, pool *pgxpool.Pool) (consent.Binding, error) {
	provider, err := n.provider()
	if err != nil {
		return consent.Binding{}, err
	}
	b, err := store.New(pool).BindingOf(ctx, provider, n.Agent)
	if errors.Is(err, store.ErrNotFound) {
		err = fmt.Errorf("%s of %s is nobody's agent (%w); see \"agents list\", and check --provider", n.Agent, provider, err)
	}
	return b, err
}

// table prints a whole list, reading it a page at a time.
func table[T any](out io.Writer, heading string, read func(store.Window) ([]T, error), row func(T) []string) error {
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, heading)
	for window := (store.Window{Limit: 1000}); ; window.Offset += window.Limit {
		items, err := read(window)
		if err != nil {
			return err
		}
		for _, item := range items {
			cells := row(item)
			for i := range cells {
				cells[i] = audit.Cell(cells[i])
			}
			fmt.Fprintln(w, strings.Join(cells, "\t"))
		}
		if len(items) < window.Limit {
			return w.Flush()
		}
	}
}

func timeCell(t time.Time) string {
	if t.IsZero() {
		return "never"
	}
	return t.UTC().Format(time.RFC3339)
}

type listAgents struct {
	User string `help:"List only this person's."`
}

func (c listAgents) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	accounts, err := account.NewStore(pool).List(ctx)
	if err != nil {
		return err
	}
	usernames := map[string]string{}
	for _, a := range accounts {
		usernames[a.ID] = a.Username
	}
	read := func(w store.Window) ([]consent.Binding, error) { return store.New(pool).AllBindings(ctx, w) }
	if c.User != "" {
		person, err := account.NewStore(pool).ByUsername(ctx, c.User)
		if err != nil {
			return err
		}
		read = func(w store.Window) ([]consent.Binding, error) { return store.New(pool).Bindings(ctx, person.ID, w) }
	}
	// New columns go last, so that scripts keep working.
	return table(out, "AGENT\tPROVIDER\tPERSON\tDEVICE\tMISSIONS ONLY\tLAST USED\tPAUSED\tNAME", read, func(b consent.Binding) []string {
		return []string{b.Agent.String(), b.Provider.String(), usernames[b.Person], b.Device, fmt.Sprint(b.MissionsOnly), timeCell(b.UsedAt), fmt.Sprint(b.Paused()), b.Name}
	})
}

type listGrants struct{ agentName }

func (c listGrants) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool, agents *Agents) error {
	b, err := c.binding(ctx, pool)
	if err != nil {
		return err
	}
	read := func(w store.Window) ([]consent.Grant, error) {
		return store.New(pool).WithMaxConsent(*agents.MaxConsent).Grants(ctx, b.ID, w)
	}
	return table(out, "RESOURCE\tVIA\tSCOPES\tACCOUNTS\tCLAIMS\tMISSION\tOPERATIONS\tEACH CALL\tENDS\tENDING SOONER", read, func(g consent.Grant) []string {
		names := func(kinds ...consent.Kind) string {
			return strings.Join(slices.Compact(slices.Sorted(slices.Values(g.Permits.Names(kinds...)))), ",")
		}
		operations := func(kind consent.Kind) string {
			return strings.Join(g.Permits.Operations().Of(kind).OperationNames(), ",")
		}
		var sooner []string
		for _, p := range g.Permits {
			if end := g.Ends[p]; !end.Equal(g.Ends.Acting()) {
				sooner = append(sooner, p.Label()+"="+timeCell(end))
			}
		}
		return []string{
			g.Resource.String(), g.Via.String(), names(consent.Scope, consent.FederatedScope), names(consent.Account),
			names(consent.Claim, consent.FederatedClaim), g.Mission, operations(consent.Operation), operations(consent.PerCall),
			timeCell(g.Ends.Acting()), strings.Join(sooner, ","),
		}
	})
}

// operationFlags name operations.
type operationFlags struct {
	Tool      []string `placeholder:"NAME" help:"With --resource: MCP tools there."`
	Operation []string `placeholder:"ID" help:"With --resource: OpenAPI operations there."`
}

func (f operationFlags) operations() (ops aauth.Operations, err error) {
	for _, name := range f.Tool {
		ops = append(ops, aauth.MCPTool(name))
	}
	for _, id := range f.Operation {
		ops = append(ops, aauth.OperationID(id))
	}
	for _, op := range ops {
		if err := op.Validate(); err != nil {
			return nil, fmt.Errorf("--tool or --operation: %w", err)
		}
	}
	return ops, nil
}

type authorize struct {
	agentName
	User         string           `required:"" help:"The person that the agent acts for."`
	Resource     []aauth.ServerID `placeholder:"URL" help:"Resources where it may act as them."`
	Scope        []string         `help:"Scopes that it may hold there."`
	Account      string           `help:"The account there that it may use."`
	Via          aauth.ServerID   `placeholder:"URL" help:"Approve calls that this intermediary makes for the agent, instead of its own."`
	AccessServer aauth.ServerID   `placeholder:"URL" help:"The resources' Access Server, for --claim."`
	Claim        []string         `help:"Claims that the Access Server may be sent."`
	Lifetime     time.Duration    `placeholder:"DURATION" help:"How long the access lasts, such as 24h. The default is until it is revoked, or --max-consent."`
	operationFlags
}

func (c authorize) permits() (consent.Permits, error) {
	ops, err := c.operations()
	if err != nil {
		return nil, err
	}
	scopes, err := aauth.ParseScopes(strings.Join(c.Scope, " "))
	known := consent.ClaimNames(consent.IdentityScopes()...)
	switch {
	case err != nil:
		return nil, fmt.Errorf("--scope: %w", err)
	case !flow.IsName(c.Account):
		return nil, fmt.Errorf("--account may have %d printable bytes", flow.MaxNameLength)
	case len(c.Resource) == 0 && len(scopes)+len(c.Claim)+len(c.Account) > 0, slices.Contains(c.Resource, aauth.ServerID{}):
		return nil, errors.New("--scope, --account and --claim need --resource")
	case len(c.Resource) == 0 && len(ops) > 0:
		return nil, errOperationsNeedResource
	case c.Lifetime != 0 && (c.Lifetime < time.Second || len(c.Resource) == 0):
		return nil, errors.New("--lifetime needs --resource, and at least 1s")
	case len(c.Claim) > 0 && c.AccessServer.IsZero():
		return nil, errors.New("--claim needs --access-server")
	case !aauth.Scopes(known).Has(c.Claim...):
		return nil, fmt.Errorf("--claim may name %s", strings.Join(known, ", "))
	}
	permits := append(consent.ToAct(c.Account, scopes), consent.ToRelease(c.AccessServer, c.Claim)...)
	for _, op := range ops {
		permits = append(permits, consent.Permit{Kind: consent.Operation, Target: c.Account, Name: consent.OperationName(op)})
	}
	return permits, nil
}

var errOperationsNeedResource = errors.New("--tool and --operation need --resource")

// Run pre-authorizes an agent (draft 11, Agent-Person Binding).
func (c authorize) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool, agents *Agents) error {
	var end time.Time
	longest := *agents.MaxConsent
	if longest > 0 && c.Lifetime > longest {
		return fmt.Errorf("--lifetime may be at most --max-consent, which is %v", longest)
	} else if lasts := cmp.Or(c.Lifetime, longest); lasts > 0 {
		end = time.Now().Add(lasts).Truncate(time.Second)
	}
	permits, err := c.permits()
	if err != nil {
		return err
	}
	person, err := account.NewStore(pool).ByUsername(ctx, c.User)
	if err != nil {
		return err
	}
	var change store.Change
	record := audit.Record{Event: consent.EventAgentBound, Actor: audit.Operator, Person: person.ID, Agent: c.Agent.String()}
	b, err := c.binding(ctx, pool)
	switch {
	case errors.Is(err, store.ErrNotFound):
		b = consent.Binding{ID: rand.Text(), Agent: c.Agent, Person: person.ID}
		b.Provider, _ = c.provider() // binding has checked it
		change.Bind(&b)
		change.Audit(record)
	case err != nil:
		return err
	case b.Person != person.ID:
		return fmt.Errorf("%s belongs to another person; revoke it first", c.Agent)
	}
	for _, resource := range c.Resource {
		change.Permit(consent.Grant{Binding: b.ID, Resource: resource, Via: c.Via, Permits: permits, Ends: permits.Until(end)}, longest)
		record.Event, record.Resource = consent.EventConsentGiven, resource.String()
		record.Detail = permits.Detail()
		if !end.IsZero() {
			record.Detail["until"] = timeCell(end)
		}
		if !c.Via.IsZero() {
			record.Detail["via"] = c.Via.String()
		}
		change.Audit(record)
	}
	if err := store.New(pool).Commit(ctx, &change); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "%s acts for %s.\n", titled(b), audit.Cell(person.Username))
	return err
}

type revokeAgent struct {
	agentName
	Resource aauth.ServerID `placeholder:"URL" help:"Revoke only the access to this resource."`
	Via      aauth.ServerID `placeholder:"URL" help:"With --resource: the access that it has through this intermediary."`
	operationFlags
	reporting
}

func (c revokeAgent) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	if c.Resource.IsZero() && !c.Via.IsZero() {
		return errors.New("--via needs --resource")
	}
	ops, err := c.operations()
	if err != nil {
		return err
	}
	if c.Resource.IsZero() && len(ops) > 0 {
		return errOperationsNeedResource
	}
	b, err := c.binding(ctx, pool)
	if err != nil {
		return err
	}
	return c.revoke(ctx, out, pool, func(v cascade.Revoker) (string, error) {
		if c.Resource.IsZero() {
			return v.Agent(ctx, audit.Operator, b)
		}
		if len(ops) > 0 {
			return v.Operations(ctx, audit.Operator, b, c.Resource, c.Via, ops)
		}
		return v.Grant(ctx, audit.Operator, b, c.Resource, c.Via)
	})
}

type missionsOnly struct {
	agentName
	Off bool `help:"Lift the restriction."`
	reporting
}

func (c missionsOnly) Run(ctx context.Context, out io.Writer, pool *pgxpool.Pool) error {
	b, err := c.binding(ctx, pool)
	if err != nil {
		return err
	}
	return c.revoke(ctx, out, pool, func(v cascade.Revoker) (string, error) { return v.MissionsOnly(ctx, audit.Operator, b, !c.Off) })
}
