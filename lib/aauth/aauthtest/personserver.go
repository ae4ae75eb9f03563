package aauthtest

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"sync"
	"sync/atomic"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

type personServer struct {
	*party
	w          *World
	federation *federation.Client
	// pending holds each *request by its id, and unopened by its code.
	pending, unopened sync.Map
}

// A request is for an auth token.
type request struct {
	id     string
	person Person
	// link is set while the person has yet to open it.
	link atomic.Pointer[aauth.Interaction]

	mu    sync.Mutex
	state federation.State
}

func (w *World) newPersonServer(id aauth.ServerID) http.Handler {
	ps := &personServer{w: w, party: w.newParty(id, aauth.PersonServer, aauth.Metadata{PersonTokenEndpoint: id.URL("/person"), AuthTokenEndpoint: id.URL("/token")})}
	ps.federation = &federation.Client{Issuer: id, Keys: ps.minter.Keys, Tokens: ps.verifier.Tokens}
	agents := httpsig.Policy{Tokens: []token.Type{token.TypeAgent}}
	ps.signed("POST /person", agents, ps.personToken)
	ps.signed("POST /token", agents, ps.authToken)
	ps.signed("/pending/{id}", agents, ps.poll)
	ps.HandleFunc("GET /interact", func(rw http.ResponseWriter, r *http.Request) {
		if req, ok := ps.unopened.LoadAndDelete(r.FormValue("code")); ok {
			req.(*request).link.Store(nil)
		} else {
			http.NotFound(rw, r)
		}
	})
	return ps
}

// identify returns whom a request is for, and their sub at a resource.
func (w *World) identify(x *token.Exchange, at aauth.ServerID) (Person, string, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	key := x.Agent.Subject.String()
	if x.Upstream != nil {
		key = x.Upstream.Subject
	}
	person, ok := w.people[key]
	if !ok {
		return person, "", aauth.ErrDenied.Withf("the agent did not come from this World's Agent or Client")
	}
	sub := aauth.S256([]byte(person.Name + " " + at.String()))
	w.people[sub] = person
	return person, sub, nil
}

// nextDecision answers a request with the given document, which may be nil.
func (w *World) nextDecision(doc *r3.Document) (d Decision) {
	w.mu.Lock()
	defer w.mu.Unlock()
	script := &w.script
	if doc != nil && doc.Call != nil {
		script, w.proposals = &w.callScript, append(w.proposals, doc)
	}
	if len(*script) > 0 {
		d, *script = (*script)[0], (*script)[1:]
	}
	return d
}

func (ps *personServer) personToken(rw http.ResponseWriter, r *http.Request, proof *httpsig.Proof) error {
	req, err := aauth.ReadRequest[aauth.PersonTokenRequest](r)
	if err != nil {
		return err
	}
	x, err := ps.verifier.Tokens.PersonTokenRequest(r.Context(), proof.Token.Agent, req)
	if err != nil {
		return err
	}
	_, sub, err := ps.w.identify(x, req.Resource)
	if err != nil {
		return err
	}
	t, err := ps.minter.Person(r.Context(), token.Person{Identity: token.Identity{
		Common: token.Common{Expires: x.Deadline()}, Audience: req.Resource, Key: x.Holder().Key, Subject: sub,
	}})
	if err == nil {
		aauth.WriteJSON(rw, http.StatusOK, aauth.TokenResponse{PersonToken: t.Raw})
	}
	return err
}

func (ps *personServer) authToken(rw http.ResponseWriter, r *http.Request, proof *httpsig.Proof) error {
	body, err := aauth.ReadRequest[aauth.AuthTokenRequest](r)
	if err != nil {
		return err
	}
	x, err := ps.verifier.Tokens.AuthTokenRequest(r.Context(), proof.Token.Agent, body)
	if err != nil {
		return err
	}
	req := &request{id: rand.Text(), state: federation.State{Exchange: x, Hints: body.Hints}}
	if req.person, req.state.Subject, err = ps.w.identify(x, x.Resource.Issuer); err != nil {
		return err
	}
	documents := r3.Client{Issuer: ps.minter.Issuer, Party: aauth.PersonServer, Keys: ps.minter.Keys, Discovery: ps.w.Discovery, Now: ps.w.Now}
	if req.state.Document, err = documents.Fetch(r.Context(), x.Resource); err != nil {
		return err
	}
	switch ps.w.nextDecision(req.state.Document) {
	case Deny:
		return aauth.ErrDenied.Withf("the person denied the request")
	case Interact:
		link := &aauth.Interaction{URL: ps.minter.Issuer.URL("/interact"), Code: aauth.NewInteractionCode().String()}
		req.link.Store(link)
		ps.unopened.Store(link.Code, req)
	}
	return ps.advance(rw, r, req)
}

func (ps *personServer) poll(rw http.ResponseWriter, r *http.Request, _ *httpsig.Proof) error {
	req, ok := ps.pending.Load(r.PathValue("id"))
	if !ok || r.Method == http.MethodDelete {
		return aauth.ErrGone.Withf("the request has ended")
	}
	return ps.advance(rw, r, req.(*request))
}

// advance answers with the auth token, or with what the request waits for.
func (ps *personServer) advance(rw http.ResponseWriter, r *http.Request, req *request) error {
	req.mu.Lock()
	defer req.mu.Unlock()
	ps.pending.Delete(req.id)
	result, err := ps.step(r, req)
	switch {
	case err != nil:
		return err
	case result.Token != nil:
		aauth.WriteJSON(rw, http.StatusOK, aauth.TokenResponse{AuthToken: result.Token.Raw})
	default:
		ps.pending.Store(req.id, req)
		result.Pending.Location, result.Pending.RetryAfter = ps.minter.Issuer.URL("/pending/"+req.id), 0
		result.Pending.Write(rw)
	}
	return nil
}

func (ps *personServer) step(r *http.Request, req *request) (result federation.Result, err error) {
	ctx, state, link := r.Context(), &req.state, req.link.Load()
	switch x := state.Exchange; {
	case link != nil:
		result.Pending = &aauth.Deferred{Requirement: aauth.Requirement{Kind: aauth.RequireInteraction, Interaction: *link}}
	case x.Resource.Audience == x.PersonServer:
		granted, perCall, ok := ps.w.grantOperations(state.Document)
		if !ok {
			return result, aauth.ErrDenied.Withf("the person withheld the operation")
		}
		result.Token, err = ps.minter.Auth(ctx, x.Grant(token.Grant{
			As: aauth.PersonServer, Subject: state.Subject, Scopes: x.Resource.Scopes, Claims: req.person.claims(), Operations: granted, PerCall: perCall,
		}))
	case state.Location == "":
		result, err = ps.federation.Start(ctx, state)
	case r.Method == http.MethodPost:
		var reply aauth.Reply
		if reply, err = aauth.ReadRequest[aauth.Reply](r); err == nil {
			result, err = ps.federation.Answer(ctx, state, cmp.Or(reply.Answer, reply.Justification))
		}
	default:
		result, err = ps.federation.Poll(ctx, state, 0)
	}
	for result.Pending != nil && result.Pending.Requirement.Kind == aauth.RequireClaims {
		result, err = ps.federation.PushClaims(ctx, state, req.person.claims().Only(result.Pending.RequiredClaims...))
	}
	return result, err
}
