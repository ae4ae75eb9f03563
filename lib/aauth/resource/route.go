package resource

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

// The identity scopes that release these claims have the same names.
const (
	claimRoles  = "roles"
	claimGroups = "groups"
)

// A route is the sum of its rules.
type route struct {
	level         Level
	schemes       []aauth.Scheme
	agent, person bool
	scopes        []string
	fourParty     bool
	accessServer  aauth.ServerID
	memberships   []membership
	operations    []operationRule
	eachCall      bool

	components             []string
	noReplay, noSafeReplay bool
	streamBody             bool

	deferred     bool
	session      *sessionRule
	prerequisite *prerequisiteRule

	skipIssuer, skipAudience bool

	// polled is the ID of the held call, on the route of a pending URL.
	polled string
}

type membership struct {
	claim, name string
	issuer      *aauth.ServerID
}

type sessionRule struct {
	page     string
	lifetime time.Duration
}

type prerequisiteRule struct {
	page string
	met  func(ctx context.Context, userKey string) (bool, error)
}

func (r route) with(rules []Rule) *route {
	for _, rule := range rules {
		rule.apply(&r)
	}
	return &r
}

// needsPerson reports whether the route needs a token from a Person Server or
// an Access Server.
func (r *route) needsPerson() bool { return r.person || r.level == Authorized }

var schemesByLevel = map[Level][]aauth.Scheme{
	Pseudonymous: {aauth.SchemeJWT, aauth.SchemeJWKSURI, aauth.SchemeJKTJWT, aauth.SchemeHWK},
	Identified:   {aauth.SchemeJWT, aauth.SchemeJWKSURI},
}

var jwtOnly = []aauth.Scheme{aauth.SchemeJWT}

func (r *route) acceptedSchemes() []aauth.Scheme {
	switch {
	case len(r.schemes) > 0:
		return r.schemes
	case r.agent || r.needsPerson() || r.level == 0:
		return jwtOnly
	}
	return schemesByLevel[r.level]
}

// A layer verifies, challenges or authorizes. It returns the caller to go on with, or
// an error to answer with.
type layer func(w http.ResponseWriter, r *http.Request, rt *route, caller *Caller) (*Caller, error)

// errAnswered is a layer's way to stop after it has written the response.
var errAnswered = errors.New("the request has been answered")

// Require returns middleware that lets through only callers who meet the
// rules, and tells other agents how to meet them.
//
// Like the three layers, it panics if the rules contradict each other or the
// Config, as a router does on a bad pattern.
func (s *Server) Require(rules ...Rule) func(http.Handler) http.Handler {
	return s.middleware(rules, s.verifySignature, s.challengeIfNeeded, s.enforceRules)
}

func (s *Server) middleware(rules []Rule, steps ...layer) func(http.Handler) http.Handler {
	own := route{}.with(rules)
	if err := s.checkRoute(own); err != nil {
		panic(fmt.Errorf("resource: bad rules: %w", err))
	}
	s.catalogue.add(own)
	steps = append(steps, s.settleBody)
	return func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			rt, caller := own, CallerFrom(r.Context())
			if caller != nil && caller.server == s {
				rt = caller.route.with(rules)
			} else {
				caller = nil
			}
			draft, run := s.cfg.Drafts.Newest(), s.resumptionOf(r)
			if rt.streamBody {
				// net/http must find its own Body in its request, or it waits for
				// an upload that was refused before 100 Continue.
				r = r.WithContext(r.Context())
			}
			for _, step := range steps {
				if caller != nil {
					draft = caller.Draft
				}
				var err error
				if caller, err = step(w, r, rt, caller); err != nil {
					if run != nil && !run.served && !run.spent {
						run.refused = true
					}
					s.refuse(w, r, draft, err)
					return
				}
			}
			caller.route = rt
			if run != nil && !run.served { // whatever another layer said, a handler now has the call
				run.refused, run.again, run.spent = false, nil, run.spent || !caller.Approval.IsZero()
			}
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), callerKey{}, caller)))
			if run != nil {
				run.served = true
			}
		})
	}
}

func (s *Server) refuse(w http.ResponseWriter, r *http.Request, d aauth.Draft, err error) {
	if !errors.Is(err, errAnswered) {
		aauth.WriteError(w, r, s.cfg.Logger, d, err)
	}
}

func (s *Server) checkRoute(r *route) error {
	var faults []error
	fault := func(wrong bool, message string) {
		if wrong {
			faults = append(faults, errors.New(message))
		}
	}
	parsed, err := aauth.ParseScopes(strings.Join(r.scopes, " "))
	fault(err != nil || !slices.Equal(parsed, r.scopes), "each scope must be one word of visible ASCII")
	fault(r.needsPerson() && s.cfg.Keys == nil, "a route that needs a person or an auth token needs Config.Keys")
	fault(r.fourParty && !s.trusts(aauth.AccessServer, r.accessServer), "the route's AccessServer is not in Config.AccessServers")
	fault(r.agent && r.needsPerson(), "a request presents one token, so a route cannot need both an agent token and a person's")
	fault(r.skipIssuer && (r.agent || r.person || r.level > Pseudonymous), "without issuer verification every caller is Pseudonymous")
	fault(slices.ContainsFunc(r.schemes, func(s aauth.Scheme) bool { return !slices.Contains(schemesByLevel[Pseudonymous], s) }), "a scheme is unknown")
	fault(slices.ContainsFunc(r.components, func(c string) bool { return c == "" || strings.Trim(c, "abcdefghijklmnopqrstuvwxyz0123456789@-") != "" }),
		"a component's name must be in lower case")
	fault(r.session != nil && (!s.isPage(r.session.page) || r.session.lifetime <= 0), "Session needs a path and a lifetime")
	fault(r.prerequisite != nil && (!s.isPage(r.prerequisite.page) || r.prerequisite.met == nil), "Prerequisite needs a path and a function")
	fault((r.eachCall || len(r.operations) > 0) && len(s.cfg.APIs) == 0, "a route with an operation needs Config.APIs")
	fault(len(r.operations) > 1, "a route has one Operation or OperationFunc")
	for _, rule := range r.operations {
		fault(rule.of == nil && !s.mayDeclare(rule.fixed), fmt.Sprintf("Config.APIs does not declare the operation %q", rule.fixed))
	}
	return errors.Join(faults...)
}

func (s *Server) isPage(path string) bool {
	return strings.HasPrefix(path, "/") && aauth.Interaction{URL: s.cfg.Issuer.URL(path), Code: "0"}.Validate() == nil
}
