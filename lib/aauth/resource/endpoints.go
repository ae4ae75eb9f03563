package resource

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"path"
	"regexp"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/revocation"
)

const metadataPath = "/.well-known/" + string(aauth.Resource)

// paths are where [Server.Handler] serves the routes that Config.PathPrefix moves.
type paths struct{ authorization, revocation, pending, documents, jwks string }

func pathsBelow(prefix string) paths {
	return paths{prefix + "/authorize", prefix + revocation.Path, prefix + "/pending/", prefix + "/r3/", cmp.Or(prefix, "/.well-known") + "/jwks.json"}
}

var prefixPattern = regexp.MustCompile(`^(/[A-Za-z0-9._~-]+)+$`)

func checkPathPrefix(prefix string) error {
	switch {
	case prefix == "":
	case !prefixPattern.MatchString(prefix) || path.Clean(prefix) != prefix:
		return errors.New("it must be a path such as /.aauth, with no escape, dot segment or final slash")
	case strings.Contains(prefix+"/", revocation.Path+"/"):
		return errors.New("it must not hold " + revocation.Path + ", which marks a revocation's pending URL")
	}
	return nil
}

// Handler wraps the resource's root handler with the protocol's own routes:
//
//	GET /.well-known/aauth-resource.json, /.well-known/jwks.json
//	POST /authorize     an agent asks for scopes before it calls
//	POST /revoke        a trusted issuer revokes one of its tokens
//	GET|DELETE /pending/{id}   an agent polls or withdraws a held call
//	GET /r3/{id}        an issuer reads what a resource token asks for
//
// Config.PathPrefix moves all but the first.
// Every other request goes to app, and so does a held call when it is resumed.
func (s *Server) Handler(app http.Handler) http.Handler {
	revoke := &revocation.Handler{
		Verifier: s.verifier, Recipient: revocation.Record(s.cfg.Revocations), Logger: s.cfg.Logger,
		Accept: func(_ context.Context, party aauth.Party, caller aauth.ServerID) (bool, error) {
			return s.mayRevoke(party, caller), nil
		},
	}
	wellKnown := s.wellKnownHandler(true)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		post := r.Method == http.MethodPost
		document, isDocument := strings.CutPrefix(r.URL.Path, s.paths.documents)
		switch id, isPending := strings.CutPrefix(r.URL.Path, s.paths.pending); {
		case r.URL.Path == metadataPath || r.URL.Path == s.paths.jwks && s.cfg.Keys != nil:
			wellKnown.ServeHTTP(w, r)
		case post && r.URL.Path == s.paths.revocation:
			revoke.ServeHTTP(w, r)
		case post && r.URL.Path == s.paths.authorization && s.cfg.Keys != nil:
			s.serveAuthorization(w, r)
		case isPending && isHeldID(id) && (r.Method == http.MethodGet || r.Method == http.MethodDelete):
			s.servePoll(w, r, id, app)
		case isDocument && r.Method == http.MethodGet && len(s.cfg.APIs) > 0 && (isClassID(document) || isHeldID(document)):
			s.serveDocument(w, r, document)
		default:
			app.ServeHTTP(w, r)
		}
	})
}

// WellKnown returns a handler for the metadata and the JWKS alone, to mount at
// /.well-known/ in place of [Server.Handler]. The resource then has no
// revocation or authorization endpoint, and cannot hold calls or grant operations.
// Config.PathPrefix does not apply.
func (s *Server) WellKnown() http.Handler { return s.wellKnownHandler(false) }

func (s *Server) wellKnownHandler(withEndpoints bool) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		m := s.cfg.Metadata
		m.ScopeDescriptions = s.catalogue.describe(m.ScopeDescriptions)
		m.SignatureWindow = int(s.cfg.SignatureWindow / time.Second)
		if m.AccessMode == "" && len(m.ScopeDescriptions)+len(s.cfg.APIs) > 0 {
			m.AccessMode = aauth.AccessAuthToken
		}
		jwksPath := ""
		if withEndpoints {
			jwksPath, m.Vocabularies = s.paths.jwks, s.vocabularies()
			m.RevocationEndpoint = s.cfg.Issuer.URL(s.paths.revocation)
			if s.cfg.Keys != nil {
				m.AuthorizationEndpoint = s.cfg.Issuer.URL(s.paths.authorization)
			}
		}
		discovery.Publisher{
			Issuer: s.cfg.Issuer, Keys: s.cfg.Keys, JWKSPath: jwksPath, Drafts: s.cfg.Drafts, Logger: s.cfg.Logger,
			Documents: map[aauth.Party]aauth.Metadata{aauth.Resource: m},
		}.ServeHTTP(w, r)
	})
}
