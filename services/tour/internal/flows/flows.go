// Package flows is what the tour and the sample app run. Each flow is one file
// that uses only the public library, and the sample app shows that file.
package flows

import (
	"context"
	"embed"
	"io"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Servers are the parties of the stack.
type Servers struct {
	AgentProvider, PersonServer, AccessServer, Whoami, Orchestrator aauth.ServerID
}

// Env is what a flow starts from.
type Env struct {
	Servers
	// Agent has the visitor's identity, and shows them each consent link.
	Agent agent.Config
}

// A Flow is one way of getting access.
type Flow struct {
	// Name is in URLs, and names the flow's source file.
	Name           string
	Title, Summary string
	// Run returns the last answer.
	Run func(context.Context, *Env) (string, error)
	// Route is a route of whoami that the flow's agent can open.
	Route string
	// Enrols is set if the flow begins with no identity, and NewAgent if it
	// needs one that nobody has approved yet.
	Enrols, NewAgent bool
	// Revokes is set if the agent is of no use afterwards.
	Revokes bool
	// NeedsDraft11 is set if the flow uses what draft 01 lacks.
	NeedsDraft11 bool
}

// All lists the flows in the order to learn them.
var All = []Flow{
	{Name: "enrol", Title: "Enrolment", Run: Enrol, Route: "/agent", Enrols: true,
		Summary: "A new key gets an identity from an agent provider, and proves it to a resource."},
	{Name: "schemes", Title: "The four schemes", Run: Schemes, Route: "/agent",
		Summary: "One key is presented in four ways, from a bare pseudonym to a vouched identity."},
	{Name: "person", Title: "Person identity", Run: Person, Route: "/person",
		Summary: "The resource learns for whom the agent acts, and nothing else about them."},
	{Name: "threeparty", Title: "Three-party", Run: ThreeParty, Route: "/jwt",
		Summary: "The resource asks for a scope, and your Person Server grants it with your consent."},
	{Name: "stepup", Title: "Step-up", Run: StepUp, Route: "/jwt/admin",
		Summary: "A route needs more than the agent's token holds, so the agent asks again."},
	{Name: "percall", Title: "Approval of one call", Run: PerCall, Route: "/postcards", NeedsDraft11: true,
		Summary: "You grant a set of operations once. A call to the risky one is held until you approve its exact arguments. Draft 11 only."},
	{Name: "federated", Title: "Federated (Four-Party)", Run: Federated, Route: "/federated",
		Summary: "Your Person Server takes the request to the resource's Access Server, which wants claims and your consent."},
	{Name: "denial", Title: "Federated, denied", Run: Denial, Route: "/agent", NewAgent: true,
		Summary: "Approve at the Person Server and press Deny at the Access Server, to see the refusal travel back."},
	{Name: "chaining", Title: "Call chaining", Run: Chaining, Route: "/agent",
		Summary: "The orchestrator calls whoami for you, and its question comes back through your agent."},
	{Name: "mission", Title: "A mission", Run: Mission, Route: "/agent", NeedsDraft11: true,
		Summary: "You approve a piece of work, and the agent's tokens last only as long as it does. Draft 11 only."},
	{Name: "revocation", Title: "Revocation", Run: Revocation, Route: "/agent", Revokes: true,
		Summary: "The provider revokes the agent, and a token that the agent already holds stops working."},
}

//go:embed *.go
var sources embed.FS

// Source returns the file that the flow was compiled from.
func (f Flow) Source() (string, error) {
	source, err := sources.ReadFile(f.Name + ".go")
	return string(source), err
}

// Get returns the body of a 200. Any other response is an error.
func Get(ctx context.Context, client *http.Client, url string) (string, error) {
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return "", err
	}
	return Do(client, req)
}

// Do is [Get] for any request.
func Do(client *http.Client, req *http.Request) (string, error) {
	resp, err := client.Do(req)
	if err != nil {
		return "", err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return "", aauth.ReadError(resp)
	}
	body, err := io.ReadAll(io.LimitReader(resp.Body, aauth.MaxMessageSize))
	return string(body), err
}
