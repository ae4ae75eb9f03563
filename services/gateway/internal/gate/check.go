package gate

import (
	"context"
	"errors"
	"io"
	"maps"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/override"
	"aauth.example/stack/services/gateway/internal/upstream"
)

type verdictKey struct{}

type verdict struct {
	readBody bool
	set      http.Header // once the request is allowed
}

// Check decides r, the client's request as a front proxy reports it, with its
// Body if bodySeen. It returns the headers to set upstream: each of
// [IdentityHeaders], empty where there is no value, and the credential. Or it
// writes the refusal to w.
func (g *Gate) Check(w http.ResponseWriter, r *http.Request, bodySeen bool) (set http.Header, allowed bool) {
	s := g.find(r)
	if s == nil {
		g.refuseHost(w, r)
		return nil, false
	}
	rt, err := s.match(r)
	switch {
	case err != nil:
	case rt.MCP:
		err = aauth.ErrForbidden.Withf("the gateway must relay MCP itself; have the proxy in front of it send this path to its main listener")
	case len(r.Header["Upgrade"]) > 0 && !upstream.IsWebSocket(r): // the proxy would relay requests inside it unasked
		err = aauth.ErrInvalidRequest.Withf("the only upgrade is of a GET, to WebSocket")
	case rt.NeedsBody() && !bodySeen:
		err = aauth.ErrForbidden.Withf("this route needs a signed body (signed_body, deferred, approve or covers: content-digest), and the proxy in front of the gateway does not show it the whole body")
	case rt.besideOperations() && override.IsForm(r) && !bodySeen:
		err = aauth.ErrForbidden.Withf("a form, or a POST with no Content-Type, could name another method, and the proxy in front of the gateway does not show it the body")
	case rt.Holds() && s.upstream == nil:
		err = aauth.ErrForbidden.Withf("this route holds calls, and the gateway has no upstream url at which to run them")
	}
	if err != nil {
		s.refuse(w, r, err)
		return nil, false
	}
	v := verdict{readBody: bodySeen && r.Body != nil}
	r = r.WithContext(context.WithValue(r.Context(), verdictKey{}, &v))
	if !bodySeen {
		// A body of unknown length is checked only as it is read, and this one never is.
		r.Body, r.ContentLength, r.GetBody = unseenBody{}, -1, nil
	}
	rt.check.ServeHTTP(w, rt.WithPathValues(r))
	return v.set, v.set != nil
}

// allow follows the rules of a request that a front proxy will relay.
func (rt *route) allow(w http.ResponseWriter, r *http.Request) {
	v := r.Context().Value(verdictKey{}).(*verdict)
	if v.readBody {
		checked, err := rt.withCheckedBody(r)
		if err == nil {
			_, err = io.Copy(io.Discard, checked.Body) // its digest is checked at its end
		}
		if err != nil {
			rt.site.refuse(w, r, err)
			return
		}
	}
	call, err := rt.describe(r)
	if err != nil {
		rt.site.refuse(w, r, err)
		return
	}
	set := http.Header{}
	for _, name := range IdentityHeaders {
		set.Set(name, call.Identity.Get(name))
	}
	maps.Copy(set, rt.site.cfg.Upstream.Headers.Clone())
	if call.AccessToken != "" {
		set.Set("Authorization", "Bearer "+call.AccessToken)
	} else if rt.site.provider != nil {
		set.Set("Authorization", "") // the client may not bring its own
	}
	v.set = set
}

type unseenBody struct{}

func (unseenBody) Read([]byte) (int, error) {
	return 0, errors.New("the front proxy did not show the body")
}
func (unseenBody) Close() error { return nil }
