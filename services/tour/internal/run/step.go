package run

import (
	"cmp"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/token"
)

// A Lane is one party in the diagram.
type Lane int

// The lanes, from left to right.
const (
	Person Lane = iota
	Agent
	Provider
	Orchestrator
	Whoami
	PersonServer
	AccessServer
)

func (l Lane) String() string {
	return [...]string{"You", "Agent", "Agent provider", "Orchestrator", "whoami", "Person Server", "Access Server"}[l]
}

// Key names the lane in a style sheet.
func (l Lane) Key() string {
	return [...]string{"person", "agent", "provider", "orchestrator", "resource", "ps", "as"}[l]
}

func (st *Stage) laneOf(rawURL string) Lane {
	for lane, server := range map[Lane]aauth.ServerID{
		Provider: st.AgentProvider, Orchestrator: st.Orchestrator, PersonServer: st.PersonServer, AccessServer: st.AccessServer,
	} {
		if server.Owns(rawURL) {
			return lane
		}
	}
	return Whoami
}

// A Step is one row of the diagram. An exchange in which the server made calls
// of its own is two: its request before those, and its response after.
type Step struct {
	Number   int
	From, To Lane
	// Request and Response label the arrows. One may be empty.
	Request, Response string
	// Refused is set if the response is an error, and not a challenge.
	Refused bool
	// Text says what happened, and why.
	Text string

	// Hop is nil for a step that sends the person to Link.
	Hop        *transcript.Hop
	Link, Code string
}

// An exchange is a hop with what the explanations go by.
type exchange struct {
	*transcript.Hop
	from, to    Lane
	path        string
	requirement aauth.RequirementKind
	code        aauth.Code
}

func (st *Stage) exchangeOf(from Lane, hop *transcript.Hop) exchange {
	x := exchange{Hop: hop, from: from, to: st.laneOf(hop.URL)}
	if u, err := url.Parse(hop.URL); err == nil {
		x.path = u.Path
	}
	if first, _, more := strings.Cut(strings.TrimPrefix(x.path, "/"), "/"); more && len(x.path) > 20 {
		x.path = "/" + first + "/…" // a pending id or a mission's digest
	}
	required, _ := aauth.ParseRequirement(hop.Response.Header) // if it is malformed, the agent says so
	x.requirement = required.Kind
	if hop.Status >= http.StatusBadRequest {
		x.code = aauth.ReadError(&http.Response{StatusCode: hop.Status, Header: hop.Response.Header, Body: io.NopCloser(strings.NewReader(hop.Response.Body))}).Code
	}
	return x
}

// stepsOf returns the rows for a hop: none for a poll that brought nothing new.
// The caller holds r.mu.
func (r *Run) stepsOf(from Lane, hop transcript.Hop) []Step {
	x := r.stage.exchangeOf(from, &hop)
	var inner []Step
	for _, h := range hop.Inner {
		inner = append(inner, r.stepsOf(x.to, h)...)
	}
	told := hop.Response.Header.Get("AAuth-Requirement")
	if hop.Method == http.MethodGet && hop.Status == http.StatusAccepted && strings.HasSuffix(x.path, "…") && (told == "" || told == r.told[x.to]) {
		return inner
	}
	r.told[x.to] = told

	step := Step{From: from, To: x.to, Hop: &hop, Request: hop.Method + " " + x.path, Text: x.explain()}
	step.Response, step.Refused = x.outcome()
	if r.breaking != nil {
		step.Text, step.Refused = r.breaking.Text, hop.Status != http.StatusOK
		step.Response = fmt.Sprint(hop.Status, " ", x.code)
	}
	if len(inner) == 0 {
		return []Step{step}
	}
	request := step
	request.Response, request.Refused, request.Text, step.Request = "", false, x.explainRelay(), ""
	return append(append([]Step{request}, inner...), step)
}

func (x exchange) outcome() (label string, refused bool) {
	switch {
	case x.Status == 0:
		return "no answer", true
	case x.requirement != "" && x.code != aauth.ErrRevokedJWT:
		return fmt.Sprint(x.Status, " ", x.requirement), false
	}
	return fmt.Sprint(x.Status, " ", cmp.Or(string(x.code), x.delivers(), http.StatusText(x.Status))), x.Status >= http.StatusBadRequest
}

// delivers names the token that the response carries, if any.
func (x exchange) delivers() string {
	for _, kind := range []string{"agent", "auth", "resource", "person"} {
		if strings.Contains(x.Response.Body, `"`+kind+`_token":`) {
			return kind + " token"
		}
	}
	return ""
}

// deliversClaim reports whether a token in the response has the claim.
func (x exchange) deliversClaim(name string) bool {
	return slices.ContainsFunc(x.Response.Tokens(), func(raw string) bool {
		u, err := token.Decode(raw)
		return err == nil && u.Claims[name] != nil
	})
}

func (st *Stage) consentStep(i agent.Interaction) Step {
	step := Step{From: Person, To: st.laneOf(i.URL), Request: "decide", Link: i.Link, Code: i.Code}
	step.Text = map[Lane]string{
		PersonServer: "The agent hands you a link to your Person Server, and polls meanwhile. Only you can decide there, after signing in: the code just names the request.",
		AccessServer: "The agent hands you the Access Server's link, which your Person Server passed on. The resource's policy wants to hear from you itself.",
		Orchestrator: "The agent hands you the orchestrator's link, which leads on to the server that has the question. That is how a question from further down the chain reaches you.",
	}[step.To]
	return step
}
