package web

import (
	"context"
	"net/url"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// A requestView is the data of templates/request.html. It keeps apart who said
// what (draft 11, Consent Presentation).
type requestView struct {
	*pending.Request
	Title, Problem string
	// Action, Code and Callback are for the forms.
	Action, Code, Callback string

	// Owner is the binding that the request is under, or nil for a new agent.
	Owner    *consent.Binding
	Provider aauth.Metadata
	// About is what the resource says of itself, and Scopes of what is asked.
	About  aauth.Metadata
	Scopes []scopeView
	// Claims are about the person, and would go to the Access Server or the resource.
	Claims []claimView
	// Accounts holds the account at the resource, if the request names one.
	Accounts []string

	// Operations are those of a working set. AsksCall is set if the page is for
	// approving a single call.
	Operations page.OperationList
	AsksCall   bool

	// Resources are those of a proposed mission.
	Resources []resourceView
	// Terms and Updates are the whole of the mission that the request is under.
	Terms   *aauth.Mission
	Updates []store.Entry

	CanAsk bool

	// Name is what the person typed for a new agent, and Choices how long they may approve for.
	Name    string
	Choices []choice
	// OnlyCall is set if approving remembers nothing, and HasEarlier if something is
	// remembered already.
	OnlyCall, HasEarlier bool
	// EndsBy is the end of a permit to act that this page does not renew.
	EndsBy time.Time
	// posted is the approval that the page comes back from, if any.
	posted url.Values
}

type scopeView struct {
	Name, Description string
	Remembered        bool
}

type claimView struct{ Name, Value string }

type resourceView struct {
	ID    aauth.ServerID
	About aauth.Metadata
}

func (v visit) describe(ctx context.Context, req *pending.Request, snapshot *consent.Snapshot) (*requestView, error) {
	view := &requestView{
		Request: req, Title: summary(req), Action: requestURL(req), Owner: snapshot.Binding,
		Provider: v.Flow.Describe(ctx, req.Exchange.Agent.Issuer, aauth.AgentProvider),
		CanAsk:   req.Can(aauth.CapabilityClarification) && req.RoundsLeft() > 0 && req.Interaction == nil,
	}
	if v.code != "" {
		view.Action, view.Code, view.Callback = pending.InteractPath, v.code, v.callback
	}
	if !req.Resource.IsZero() {
		view.About = v.Flow.Describe(ctx, req.Resource, aauth.Resource)
	}
	view.describePermits(v, snapshot.Permits)
	view.describeDocument(snapshot)
	view.describeTerms(v, snapshot)
	if p := req.Proposal; p != nil {
		for i, about := range v.Flow.DescribeResources(ctx, p.Resources) {
			view.Resources = append(view.Resources, resourceView{p.Resources[i], about})
		}
	}
	if req.Mission == "" {
		return view, nil
	}
	// Draft 11, Incremental Consent: show all that has been agreed so far.
	m, err := v.Flow.Store.Mission(ctx, v.person.ID, req.Mission)
	if err != nil {
		return nil, err
	}
	view.Terms = &m.Terms
	view.Updates, err = v.Flow.Store.MissionUpdates(ctx, req.Mission)
	return view, err
}

func (view *requestView) describePermits(v visit, remembered consent.Permits) {
	asked := view.Prompt.Permits
	for _, scope := range asked.Of(consent.Scope, consent.FederatedScope) {
		description := view.About.ScopeDescriptions[scope.Name]
		if description != "" || scope.Kind == consent.FederatedScope || !consent.IsIdentityScope(scope.Name) {
			view.Scopes = append(view.Scopes, scopeView{scope.Name, description, slices.Contains(remembered, scope)})
		}
	}
	for _, name := range append(consent.ClaimNames(asked.Names(consent.Scope)...), asked.Names(consent.Claim)...) {
		view.Claims = append(view.Claims, claimView{name, strings.Join(consent.Claims(v.person.Account, name).Strings(name), ", ")})
	}
	if kept, err := token.Decode(view.Federation.Token); err == nil { // verified when it came
		for _, name := range asked.Names(consent.FederatedClaim) {
			view.Claims = append(view.Claims, claimView{name, kept.Claims.String(name)})
		}
	}
	view.Accounts = asked.Names(consent.Account)
}

func (view *requestView) describeDocument(snapshot *consent.Snapshot) {
	switch doc := view.Document; {
	case doc == nil:
	case !view.IsCall():
		view.Operations = page.ListOperations(doc, snapshot.Permits.Allow(doc, view.Exchange.Resource.Account))
		if !view.OffersWorkingSet() {
			asked := view.Prompt.Permits.Allow(doc, view.Exchange.Resource.Account)
			view.Operations.Items = slices.DeleteFunc(view.Operations.Items, func(o page.Operation) bool { return !asked.Has(o.Operation) })
		}
		view.Operations.Choose, view.Operations.Form = view.AccessServer().IsZero() && view.Asker() == "" && !view.NeedsResourceVisit(), "decision"
	default:
		view.AsksCall = view.NeedsCallApproval(snapshot)
		if view.AsksCall && snapshot.Permits.Cover(view.Prompt.Permits) { // only the call is new
			view.Scopes, view.Claims = nil, nil
		}
	}
}

// ForClaims reports whether the person is asked only for claims to an Access Server.
func (view *requestView) ForClaims() bool { return len(view.Prompt.Permits.Of(consent.Claim)) > 0 }

// summary says in one line what a request asks. It uses none of the agent's or
// the resource's words.
func summary(req *pending.Request) string {
	switch req.Kind {
	case pending.MissionProposal:
		return "Approve this mission?"
	case pending.MissionUpdate:
		return "Accept a change to this mission?"
	case pending.MissionCompletion:
		return "Is this mission complete?"
	case pending.Permission:
		return "Let your agent do this?"
	case pending.Question:
		return "Your agent has a question"
	case pending.Relay:
		return "Your agent needs you at another site"
	}
	switch resource := req.Resource.Authority(); {
	case req.State == pending.Federating:
		return "Access to " + resource
	case req.NeedsResourceVisit():
		return resource + " needs you first"
	case len(req.Prompt.Permits.Of(consent.Claim)) > 0:
		return "Share your details with " + req.AccessServer().Authority() + "?"
	case req.IsCall() && req.Federation.Token == "":
		return "Approve this call to " + resource + "?"
	case req.Document != nil, len(req.Prompt.Permits.Of(consent.Scope, consent.FederatedScope, consent.FederatedClaim)) > 0:
		return "Allow this access to " + resource + "?"
	default:
		return "Let this agent act as you at " + resource + "?"
	}
}
