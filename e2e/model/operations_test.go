package model

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	jwt "aauth.example/stack/lib/aauth/token"
)

// Operations are named like scopes, and asked for by the same steps. Each granter
// has a working set of three, of which the last needs approval of each call.
var operationRights = []string{"list", "edit", eachCallRight}

const eachCallRight = "wipe"

func rightOf(name string) string {
	_, right, _ := strings.Cut(name, ":")
	return right
}

func isOperation(name string) bool { return slices.Contains(operationRights, rightOf(name)) }

func workingSet(granter party) (names []string) {
	for _, right := range operationRights {
		names = append(names, scopeOf(granter, right))
	}
	return names
}

// api declares the operations of the granters that a site lists.
func (r *run) api(s *site) resource.API {
	api := resource.API{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json"}
	for _, granter := range granters {
		for _, name := range workingSet(granter) {
			if granter == ps || r.lists(s.name, granter) {
				api.Operations = append(api.Operations, r3.Definition{Operation: aauth.OperationID(name), EachCall: rightOf(name) == eachCallRight})
			}
		}
	}
	return api
}

func ruleFor(name string) resource.Rule {
	if isOperation(name) {
		return resource.Operation(aauth.OperationID(name))
	}
	return resource.Scope(name)
}

// serve answers with the request's body, and counts the runs of each-call operations.
func (r *run) serve(w http.ResponseWriter, in *http.Request) {
	if strings.HasSuffix(in.URL.Path, eachCallRight) {
		r.ran.Add(1)
	}
	_, _ = io.Copy(w, in.Body) // a short answer fails the comparison
}

// readOperations fills in what a delivered token lists.
func (r *run) readOperations(t *token, got *jwt.Unverified) {
	var granted, perCall aauth.Operations
	for claim, list := range map[string]*aauth.Operations{"r3_granted": &granted, "r3_per_call": &perCall} {
		if raw := got.Claims[claim]; raw != nil {
			check(r.t, json.Unmarshal(raw, list))
		}
	}
	t.operations = slices.Concat(granted, perCall).Names()
	switch eachCall := aauth.OperationID(scopeOf(t.issuer, eachCallRight)); {
	case isOperation(t.scope) != slices.Contains(t.operations, t.scope), !isOperation(t.scope) && len(t.operations) > 0:
		r.t.Fatalf("a token lists %v: %s", t.operations, r.describe(t))
	case t.call == nil && granted.Has(eachCall):
		r.t.Fatalf("a class token grants an each-call operation outright: %s", r.describe(t))
	case t.call != nil && (len(granted) != 1 || len(perCall) > 0):
		r.t.Fatalf("the token for one call lists %v: %s", t.operations, r.describe(t))
	}
}

// tickOperations has the person tick all that a page offers, but for one, and
// returns the operations that the page then grants.
func tickOperations(page *formbrowser.Page, form *formbrowser.Form, untick string) (granted []string) {
	form.Values.Del("operation")
	for _, granter := range granters {
		for _, name := range workingSet(granter) {
			switch hasBox := strings.Contains(page.HTML, `name="operation" value="`+name+`"`); {
			case hasBox && name != untick:
				form.Values.Add("operation", name)
				granted = append(granted, name)
			case !hasBox && granter != ps && strings.Contains(page.Text, name): // an Access Server's set is all or nothing
				granted = append(granted, name)
			}
		}
	}
	return granted
}

func (r *run) planRevokeOperation(s step) (string, func()) {
	s.stale = false
	t, ok := r.recentToken(s, func(t *token) bool { return t.issuer == ps && len(t.operations) > 0 })
	if !ok {
		return "", nil
	}
	name := scopeOf(ps, rightOf(s.scope))
	if !slices.Contains(t.operations, name) {
		name = t.scope
	}
	return name + " of " + r.describe(t), func() {
		forms := r.grantForms(t, "Revoke "+name)
		r.withdraw(forms, func() { r.revokeOperation(t.grant, name) })
	}
}

func (r *run) planCall(s step) (string, func()) {
	class, ok := r.recentToken(s, func(t *token) bool { return slices.Contains(t.operations, scopeOf(t.issuer, eachCallRight)) })
	if !ok {
		return "", nil
	}
	t := *class
	t.scope, t.presented, t.revoked, t.operations = scopeOf(t.issuer, eachCallRight), class, false, nil
	t.call = &call{arguments: fmt.Sprintf(`{"target":"item-%d"}`, s.back)} // often equal to an earlier call's
	return fmt.Sprintf("%s (denied: %v)", r.describe(&t), s.deny), func() { r.makeCall(&t) }
}

// hold makes a call, and returns its pending URL and resource token.
func (r *run) hold(signer httpsig.Signer, t *token, arguments string) (pending, resourceToken string, err error) {
	resp := r.send(signer, http.MethodPost, r.ids[t.resource].URL(routeOf(t.scope)), []byte(arguments))
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusAccepted {
		return "", "", aauth.ReadError(resp)
	}
	held, err := aauth.ReadDeferred(resp, resp.Request.URL)
	return held.Location, held.Requirement.ResourceToken, err
}

// makeCall has the resource hold a call and an equal one, and asks for approval
// of the first. Its token must run that once, and never the other.
func (r *run) makeCall(t *token) {
	class := r.held[t.presented]
	pending, resourceToken, err := r.hold(class, t, t.call.arguments)
	if err != nil {
		r.refused(r.describe(t), r.works(t.presented), err)
		return
	}
	twin, _, err := r.hold(class, t, t.call.arguments)
	check(r.t, err)
	defer func() {
		for _, url := range []string{pending, twin} {
			r.send(class, http.MethodDelete, url, nil).Body.Close()
		}
	}()

	asker, holder := r.asker(t)
	req := aauth.AuthTokenRequest{ResourceToken: resourceToken, PresentedToken: class.JWT, UpstreamToken: r.held[t.upstream].JWT, Hints: hints}
	if t.sub {
		req.SubagentToken = holder.JWT
	}
	got, err := ask[aauth.TokenResponse](r, asker, "/token", req, reader{
		person: t.agent.person, deny: r.current.deny, approved: func(page *formbrowser.Page, _ []string) {
			shown := r.partyAt(page.URL.String()) == ps && strings.Contains(page.Text, t.call.arguments)
			r.t.Logf("    approved a page (the call was on it: %v)", shown)
			t.call.approved = t.call.approved || shown
			r.readerOf(t).approved(page, nil)
		},
	})
	if err != nil {
		r.refused(r.describe(t), r.promises(t) && !r.current.deny, err)
		return
	}
	r.admit(t, got.AuthToken, class.Key)

	r.send(r.held[t], http.MethodGet, twin, nil).Body.Close()
	r.checkRuns("a token ran another call than its own")
	if r.works(t) {
		r.approvedRuns++
	}
	for range 2 { // the second is a repeat of a lost poll
		resp := r.send(r.held[t], http.MethodGet, pending, nil)
		answer, err := io.ReadAll(resp.Body)
		resp.Body.Close()
		check(r.t, err)
		if served := resp.StatusCode == http.StatusOK && string(answer) == t.call.arguments; served != r.works(t) {
			r.t.Logf("%s: %s", resp.Status, answer)
			r.t.Fatalf("an approved call was served: %v, and the model says %v: %s", served, r.works(t), r.describe(t))
		}
	}
}

// checkSpent tries the token of an earlier call on an equal one.
func (r *run) checkSpent(t *token) {
	if pending, _, err := r.hold(r.held[t], t, t.call.arguments); err == nil {
		r.send(r.held[t], http.MethodGet, pending, nil).Body.Close()
		r.send(r.held[t], http.MethodDelete, pending, nil).Body.Close()
	}
	r.checkRuns("a spent token made another call")
}

func (r *run) checkRuns(fault string) {
	if r.ran.Load() != r.approvedRuns {
		r.t.Fatalf("%s: %d calls have run, and %d were approved", fault, r.ran.Load(), r.approvedRuns)
	}
}

// unticks reports whether the person leaves out the very operation that t is for.
func (r *run) unticks(t *token) bool {
	return t.issuer == ps && t.scope != "" && t.scope == r.current.untick
}

// holdsOperation reports whether a live token of the same grant lists t's operation.
func (r *run) holdsOperation(t *token) bool {
	return slices.ContainsFunc(r.tokens, func(u *token) bool {
		return !u.revoked && u.grant == t.grant && u.mission == nil && u.call == nil && u.carries(t.scope)
	})
}
