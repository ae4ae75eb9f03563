package approval

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/accessstore"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
)

// Commands are the "approvals" subcommands, for kong.
type Commands struct {
	List    listApprovals  `cmd:"" help:"List the requests that wait for approval."`
	Approve approveRequest `cmd:"" help:"Approve a request."`
	Deny    denyRequest    `cmd:"" help:"Deny a request."`
}

// waiting is a line of approvals list.
type waiting struct {
	ID       string    `json:"id"`
	Person   string    `json:"person"`
	Agent    string    `json:"agent"`
	Resource string    `json:"resource"`
	Account  string    `json:"account,omitempty"`
	Scopes   []string  `json:"scopes"`
	Expires  time.Time `json:"expires_at"`
	// AgentSays is its justification and its answers, which nobody has verified.
	AgentSays []string `json:"agent_says,omitempty"`
	// Operations are those needed now, and Call is set if one call of one is asked for.
	Operations []string `json:"operations,omitempty"`
	Call       *call    `json:"call,omitempty"`
}

type call struct {
	ID          string          `json:"-"`
	Arguments   json.RawMessage `json:"arguments"`
	Method      string          `json:"method,omitempty"`
	Path        string          `json:"path,omitempty"`
	Query       string          `json:"query,omitempty"`
	ContentType string          `json:"content_type,omitempty"`
	Body        []byte          `json:"body_base64,omitempty"`
}

// operations is the table's cell for them.
func (a waiting) operations() string {
	if a.Call != nil {
		return a.Operations[0] + " (one call; see --json)"
	}
	return strings.Join(a.Operations, ",")
}

func describe(req *access.Request) waiting {
	x := req.Exchange
	a := waiting{
		ID: req.ID, Person: req.UserKey(), Agent: x.Holder().Subject.String(),
		Resource: x.Resource.Issuer.String(), Account: x.Resource.Account, Scopes: x.Resource.Scopes, Expires: req.Expires,
	}
	if doc := req.Document; doc != nil {
		a.Operations, a.Call = doc.Needed.Names(), (*call)(doc.Call)
	}
	if req.Hints.Justification != "" {
		a.AgentSays = append(a.AgentSays, req.Hints.Justification)
	}
	for _, turn := range req.Conversation {
		a.AgentSays = append(a.AgentSays, turn.Answer)
	}
	return a
}

type listApprovals struct {
	Limit uint16 `default:"100" help:"How many to print, soonest to expire first."`
	JSON  bool   `help:"Print one JSON object a line."`
}

func (c *listApprovals) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	store, err := accessstore.Open(ctx, pool)
	if err != nil {
		return err
	}
	ids, err := store.Waiting(ctx, access.AwaitingApproval, int(c.Limit))
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if !c.JSON {
		fmt.Fprintln(table, "ID\tPERSON\tAGENT\tRESOURCE\tACCOUNT\tSCOPES\tEXPIRES\tTHE AGENT SAYS (NOT VERIFIED)\tOPERATIONS")
	}
	for _, id := range ids {
		req, err := access.Desk{Store: store}.Lookup(ctx, id)
		if err != nil {
			return err
		}
		if a := describe(req); !c.JSON {
			consent.PrintRow(table, a.ID, a.Person, a.Agent, a.Resource, a.Account, strings.Join(a.Scopes, ","), a.Expires.UTC().Format(time.RFC3339),
				fmt.Sprintf("%.200s", strings.Join(a.AgentSays, " / ")), a.operations())
		} else if err := json.NewEncoder(out).Encode(a); err != nil {
			return err
		}
	}
	return table.Flush()
}

type approveRequest struct {
	ID string `arg:"" help:"The request's ID, from approvals list."`
}

func (c *approveRequest) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	return atDesk(ctx, pool, out, "Approved.", func(desk access.Desk) error { return desk.Approve(ctx, c.ID, access.Act{By: audit.Operator}) })
}

type denyRequest struct {
	ID     string `arg:"" help:"The request's ID, from approvals list."`
	Reason string `help:"What to tell the agent."`
}

func (c *denyRequest) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	return atDesk(ctx, pool, out, "Denied.", func(desk access.Desk) error { return desk.Reject(ctx, c.ID, audit.Operator, c.Reason) })
}

func atDesk(ctx context.Context, pool *pgxpool.Pool, out io.Writer, done string, act func(access.Desk) error) error {
	store, err := accessstore.Open(ctx, pool)
	if err == nil {
		err = act(access.Desk{Store: store})
	}
	if err == nil {
		_, err = fmt.Fprintln(out, done)
	}
	return err
}
