package gate

import (
	"context"
	"fmt"
	"net/http"
	"strings"
	"time"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/config"
	"aauth.example/stack/services/gateway/internal/upstream"
)

// admissionTimeout bounds the reading of a body until its request is admitted.
const admissionTimeout = 2 * time.Minute

// A route is a route of the file, with its rules in front of both things that
// can follow them.
type route struct {
	*config.Route
	site *site
	// connected says that calls carry the person's own access token.
	connected bool
	rules     []resource.Rule
	// require puts the rules in front of a handler.
	require      func(http.Handler) http.Handler
	relay, check http.Handler
}

// newRoute adds more to the rules that the file gives the route.
func (s *site) newRoute(cfg *config.Route, more ...resource.Rule) (rt *route, err error) {
	rt = &route{Route: cfg, site: s, require: func(next http.Handler) http.Handler { return next }}
	defer func() {
		if fault := recover(); fault != nil { // how Require reports rules that contradict each other
			err = fmt.Errorf("%v", fault)
		}
	}()
	if !cfg.Public {
		rules := append(s.cfg.Rules(cfg), more...)
		if rt.connected = s.provider != nil && cfg.NeedsPerson(); rt.connected {
			rules = append(rules, s.provider.Rule())
		}
		rt.rules, rt.require = rules, s.server.Require(rules...)
	}
	rt.relay = rt.require(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { rt.forward(w, r, upstream.Hooks{}) }))
	rt.check = rt.require(http.HandlerFunc(rt.allow))
	return rt, nil
}

// match finds the route of r, and names it for the log.
func (s *site) match(r *http.Request) (*route, error) {
	var matched *config.Route
	var err error
	switch {
	case isProtocolPath(r.URL.Path): // not even for a route that takes every path
		err = aauth.ErrNotFound.Withf("the gateway has no such endpoint")
	// TRACE would show the agent the upstream's credential, and CONNECT open a tunnel.
	case strings.EqualFold(r.Method, http.MethodTrace), strings.EqualFold(r.Method, "TRACK"), strings.EqualFold(r.Method, http.MethodConnect):
		err = &aauth.Error{Code: aauth.ErrInvalidRequest, Status: http.StatusMethodNotAllowed, Detail: "the gateway does not relay TRACE, TRACK or CONNECT"}
	default:
		matched, err = s.cfg.Match(r)
	}
	if err != nil {
		serve.NameRoute(r.Context(), unmatched)
		return nil, err
	}
	serve.NameRoute(r.Context(), matched.Match)
	rt := s.routes[matched]
	return rt, rt.checkHead(r)
}

func (s *site) serveRoute(w http.ResponseWriter, r *http.Request) {
	limitReading(w, r, time.Now().Add(admissionTimeout))
	switch rt, err := s.match(r); {
	case err != nil:
		s.refuse(w, r, err)
	case s.upstream == nil:
		s.refuse(w, r, aauth.ErrNotFound.Withf("this resource has no upstream url, so its routes are served only through its front proxy"))
	default:
		rt.relay.ServeHTTP(w, rt.WithPathValues(r))
	}
}

func limitReading(w http.ResponseWriter, r *http.Request, deadline time.Time) {
	if r.ContentLength != 0 {
		_ = http.NewResponseController(w).SetReadDeadline(deadline) // a held call has no connection
	}
}

// forward relays a request that has met the rules, for as long as they hold. It returns false
// if the upstream cannot have had it.
func (rt *route) forward(w http.ResponseWriter, r *http.Request, hooks upstream.Hooks) (sent bool) {
	r, err := rt.withCheckedBody(r)
	if err != nil {
		rt.site.refuseUnsent(w, r, err)
		return false
	}
	call, err := rt.describe(r)
	if caller := resource.CallerFrom(r.Context()); err == nil && caller != nil && !caller.Approval.IsZero() {
		call.Approved, err = &caller.Operation, rt.site.recordApproved(r, caller)
	}
	if err != nil {
		rt.site.refuseUnsent(w, r, err)
		return false
	}
	sent, call.Hooks = true, hooks
	call.Unsent = func(w http.ResponseWriter, failure *aauth.Error) {
		sent = false
		rt.site.refuseUnsent(w, r, failure)
	}
	limitReading(w, r, time.Time{})
	if rt.Public {
		rt.site.upstream.Forward(r.Context(), w, r, call)
		return sent
	}
	ctx, cancel := rt.site.server.WhileValid(r.Context())
	defer cancel()
	if rt.connected {
		var release func()
		ctx, release = rt.site.provider.WhileConnected(ctx, resource.CallerFrom(ctx).UserKey)
		defer release()
	}
	rt.site.upstream.Forward(ctx, w, r, call)
	return sent
}

// describe returns what the upstream is told of a request that has met the rules.
func (rt *route) describe(r *http.Request) (upstream.Call, error) {
	if rt.Public {
		return rt.site.describe(r.Context(), nil, false, false)
	}
	return rt.site.describe(r.Context(), resource.CallerFrom(r.Context()), rt.connected, rt.ThreeParty)
}

func (s *site) describe(ctx context.Context, caller *resource.Caller, connected, threeParty bool) (call upstream.Call, err error) {
	call.Draft = s.draftOf(caller)
	if caller == nil {
		return call, nil
	}
	// A route that needs no auth token takes a Person Server's too, and the upstream
	// must not take the rights in that for the Access Server's.
	withRights := s.cfg.AccessServer.IsZero() || threeParty || caller.Token.Auth != nil && caller.Token.Auth.IssuedAs == aauth.AccessServer
	if call.Identity, err = s.assertions.Headers(caller, withRights); err != nil || !connected {
		return call, err
	}
	accessToken, err := s.provider.AccessToken(ctx, caller.UserKey)
	call.AccessToken, call.Rejected = accessToken, func() { s.provider.Rejected(caller.UserKey, accessToken) }
	return call, err
}

// ask sends a request of the gateway's own to the upstream, for a caller or for
// nobody. It carries the connection of a caller who names a person.
func (s *site) ask(req *http.Request, caller *resource.Caller) (*http.Response, error) {
	call, err := s.describe(req.Context(), caller, s.provider != nil && caller != nil && caller.UserKey != "", false)
	if err != nil {
		return nil, err
	}
	return s.upstream.Do(req, call)
}
