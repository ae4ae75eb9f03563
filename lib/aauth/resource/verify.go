package resource

import (
	"net/http"
	"slices"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
)

// Verify returns the first layer of [Server.Require]. It checks the request's
// signature and token, and makes the [Caller]. It enforces only the rules
// about signatures: schemes, covered components and replay.
func (s *Server) Verify(rules ...Rule) func(http.Handler) http.Handler {
	return s.middleware(rules, s.verifySignature)
}

func (s *Server) verifySignature(_ http.ResponseWriter, r *http.Request, rt *route, earlier *Caller) (*Caller, error) {
	// A held call was verified when it came, and its poll just now.
	if run := s.resumptionOf(r); run != nil {
		return run.callerFor(rt, earlier)
	}
	policy := httpsig.Policy{
		Schemes: rt.acceptedSchemes(), Components: rt.components, StreamBody: rt.streamBody,
		InsecureSkipIssuerVerification: rt.skipIssuer, InsecureSkipAudience: rt.skipAudience,
	}
	// An outer layer that checked for replay has spent the signature.
	replayChecked := earlier != nil && earlier.replayChecked
	if rt.noReplay && !replayChecked {
		policy.Replay, policy.ReplaySafeMethods = s.cfg.Replay, rt.noSafeReplay
		replayChecked = rt.noSafeReplay || !isSafe(r.Method)
	}
	span := trace.SpanFromContext(r.Context())
	proof, err := s.verifier.Verify(r, policy)
	if err != nil {
		e := s.withGuidance(r, rt, aauth.AsError(err))
		span.SetAttributes(attribute.String("aauth.error", string(e.Code)))
		return nil, e
	}
	caller := s.newCaller(r, proof)
	caller.replayChecked = replayChecked
	caller.annotate(span)
	if caller.Token.Auth != nil {
		// An Access Server may list Person Servers that the resource does not.
		if err := s.checkListed(aauth.ServerID{}, caller.PersonServer); err != nil {
			e := aauth.AsError(err)
			e.Draft = caller.Draft
			return nil, e
		}
		if err := s.checkDocument(r.Context(), caller, rt.polled); err != nil {
			e := aauth.AsError(err)
			if e.Draft = caller.Draft; e.Code == aauth.ErrInvalidJWT {
				e.Requirement.Kind = firstToken(rt, caller.Draft)
			}
			return nil, e
		}
	}
	if earlier != nil {
		caller.Operation, caller.invocation = earlier.Operation, earlier.invocation
	}
	if caller.Account != "" {
		// An issuer could name any account, and only the resource knows whose it is.
		if holds, err := s.holdsAccount(r.Context(), caller, caller.Account); err != nil {
			return nil, err
		} else if !holds {
			return nil, aauth.ErrForbidden.Withf("the token names an account that its person does not hold here")
		}
	}
	return caller, nil
}

// withGuidance adds what the route wants, to the refusals that a different
// token or scheme would mend. It never asks for an auth token, which takes a
// verified caller (draft 11, Presenting a Revoked Token).
func (s *Server) withGuidance(r *http.Request, rt *route, e *aauth.Error) *aauth.Error {
	draft := e.Draft
	switch {
	case r.Header.Get("Signature") == "":
		draft, e.AcceptSchemes = s.cfg.Drafts.Newest(), rt.acceptedSchemes()
	case e.Code == aauth.ErrUnsupportedScheme, e.Code == aauth.ErrExpiredJWT, e.Code == aauth.ErrRevokedJWT, e.Code == aauth.ErrUnknownKey:
	default:
		return e
	}
	if slices.Contains(rt.acceptedSchemes(), aauth.SchemeJWT) {
		e.Requirement.Kind = firstToken(rt, draft)
	}
	return e
}

// firstToken is the token with which to begin again at a route.
func firstToken(rt *route, d aauth.Draft) aauth.RequirementKind {
	if rt.needsPerson() && d.HasPersonTokens() {
		return aauth.RequirePersonToken
	}
	return aauth.RequireAgentToken
}

func isSafe(method string) bool {
	return method == http.MethodGet || method == http.MethodHead || method == http.MethodOptions
}
