package e2e

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/resource"
)

// A federation is a resource with two Access Servers, in the test's own process.
// Its routes /first and /second are theirs, and the rest the Person Server's.
type federation struct {
	*world
	api, first, second aauth.ServerID
	// intercept, if set, sees each request to the second server, and may answer it.
	intercept atomic.Pointer[func(http.ResponseWriter, *http.Request) bool]
}

func startFederation(t *testing.T, policy access.PolicyFunc) *federation {
	t.Helper()
	listen := func() (*httptest.Server, aauth.ServerID) {
		s := httptest.NewUnstartedServer(nil)
		t.Cleanup(s.Close)
		return s, aauth.MustServerID("http://" + s.Listener.Addr().String())
	}
	f, servers := &federation{}, make([]*httptest.Server, 3)
	for i, id := range []*aauth.ServerID{&f.first, &f.second, &f.api} {
		servers[i], *id = listen()
	}
	f.world = start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"access-servers": f.first.String() + "," + f.second.String()}})
	client, people := expect.Value(discovery.New(discovery.Config{Development: true}))(t), []aauth.ServerID{f.ps}
	for i, id := range []aauth.ServerID{f.first, f.second} {
		as := expect.Value(access.New(access.Config{
			Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), Policy: policy, PersonServers: people, Resources: []aauth.ServerID{f.api}, Discovery: client,
		}))(t)
		servers[i].Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if answer := f.intercept.Load(); id == f.first || answer == nil || !(*answer)(w, r) {
				as.ServeHTTP(w, r)
			}
		})
	}
	rs := expect.Value(resource.New(resource.Config{
		Issuer: f.api, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: people, AccessServers: []aauth.ServerID{f.first, f.second}, Discovery: client,
	}))(t)
	mux := http.NewServeMux()
	for path, rules := range map[string][]resource.Rule{
		"/first":  {resource.AccessServer(f.first), resource.Scope("one")},
		"/second": {resource.AccessServer(f.second), resource.Scope("two")},
		"/own":    {resource.Scope("own")},
		"/tenant": {resource.Scope("tenant")},
		"/phone":  {resource.Scope("own", "phone")},
	} {
		mux.Handle(path, rs.Require(rules...)(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			aauth.WriteJSON(w, http.StatusOK, aauth.TokenResponse{AuthToken: resource.CallerFrom(r.Context()).Token.Auth.Raw})
		})))
	}
	servers[2].Config.Handler = rs.Handler(mux)
	for _, s := range servers {
		s.Start()
	}
	return f
}

// open calls a route, and returns the token that opened it.
func (f *federation) open(t *testing.T, a http.RoundTripper, path string) (string, error) {
	echo, err := stacktest.Call[aauth.TokenResponse](t.Context(), a, http.MethodGet, f.api.URL(path), "")
	return echo.AuthToken, err
}

// stepUp presents a token at a route that it falls short of, and takes the
// challenge to the Person Server with that very token.
func (f *federation) stepUp(t *testing.T, a *stacktest.Agent, held, path string) string {
	t.Helper()
	expect.Value(f.open(t, a.With(t, func(*agent.Config) {}), path))(t) // so that the person has agreed
	_, err := f.open(t, a.Holding(held), path)
	req := aauth.AuthTokenRequest{ResourceToken: aauth.AsError(err).Requirement.ResourceToken}
	d := a.Config.Drafts.Newest()
	if d.HasPersonTokens() {
		req.PresentedToken = held
	}
	self := signing{Signer: expect.Value(a.Signer(t.Context(), d))(t)}
	return expect.Value(stacktest.Call[aauth.TokenResponse](t.Context(), self, http.MethodPost, f.ps.URL("/token"), jsonOf(t, req)))(t).AuthToken
}

func allowing(claims aauth.Claims) access.PolicyFunc {
	return func(_ context.Context, req *access.Request) (access.Decision, error) {
		return access.Allow(req.Exchange.Resource.Scopes, claims), nil
	}
}

func TestRevocationReachesEveryAccessServer(t *testing.T) {
	f := startFederation(t, allowing(nil))
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := f.Agent(t, d, f.demo)
		first := expect.Value(f.open(t, a, "/first"))(t)
		second := f.stepUp(t, a, first, "/second")
		held := map[string]string{"/first": f.stepUp(t, a, second, "/first"), "/second": second, "/own": f.stepUp(t, a, second, "/own")}
		report := f.onAgent(t, "revoke", a)
		expect.Text(t, report, f.first.String()+": confirmed", f.second.String()+": confirmed")
		expect.Equal(t, "every line of "+report, strings.Count(report, ": confirmed"), strings.Count(report, ": "))
		for path, jwt := range held {
			_, err := f.open(t, a.Holding(jwt), path)
			wantRefusal(t, err, http.StatusUnauthorized, aauth.ErrRevokedJWT)
		}
	})
}

func TestResourceIsNotConfirmedWhileATokenWorksThere(t *testing.T) {
	f := startFederation(t, allowing(nil))
	for status, state := range map[int]string{http.StatusOK: "unreported", http.StatusBadGateway: "unavailable"} {
		a := f.Agent(t, aauth.Draft11, f.demo)
		jwt := expect.Value(f.open(t, a, "/second"))(t)
		f.intercept.Store(new(func(w http.ResponseWriter, r *http.Request) bool {
			if r.URL.Path == "/revoke" {
				w.WriteHeader(status)
			}
			return r.URL.Path == "/revoke"
		}))
		report := f.onAgent(t, "revoke", a)
		expect.Value(f.open(t, a.Holding(jwt), "/second"))(t)
		expect.Text(t, report, f.api.String()+", through "+f.second.String()+": "+state)
		expect.Equal(t, "the resource is confirmed", strings.Contains(report, f.api.String()+": confirmed"), false)
	}
}

func TestPersonServerSignsOnlyWhatItKnows(t *testing.T) {
	claims := aauth.Claims{}
	claims.SetString("tenant", "another-corp")
	f := startFederation(t, allowing(claims))
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := f.Agent(t, d, f.demo)
		foreign := expect.Value(f.open(t, a, "/first"))(t)
		expect.Equal(t, "the Access Server's tenant", claimsOf(t, foreign).String("tenant"), "another-corp")
		expect.Equal(t, "the tenant of a step-up", claimsOf(t, f.stepUp(t, a, foreign, "/own")).String("tenant"), "")
		own := claimsOf(t, expect.Value(f.open(t, a.With(t, func(*agent.Config) {}), "/tenant"))(t)).String("tenant")
		expect.Equal(t, "the tenant that was asked for", claimsOf(t, f.stepUp(t, a, foreign, "/tenant")).String("tenant"), own)

		_, err := f.open(t, a, "/phone")
		wantRefusal(t, err, http.StatusBadRequest, aauth.ErrInvalidResourceToken)
		expect.Text(t, err.Error(), `"phone"`)
	})
}

func TestWhatLeftIsOnTheRecord(t *testing.T) {
	var down atomic.Bool
	f := startFederation(t, func(_ context.Context, req *access.Request) (access.Decision, error) {
		switch {
		case !down.Load():
			return access.Deny("no"), nil
		case req.Claims["email"] == nil:
			return access.NeedsClaims("email"), nil
		}
		down.Store(false)
		return access.Decision{}, aauth.ErrUnavailable
	})
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := f.Agent(t, d, f.demo)
		f.onAgent(t, "authorize", a, "--user", "demo", "--resource", f.api.String(), "--access-server", f.first.String(), "--claim", "email")
		down.Store(true) // once it has the claim, and until the agent tries again
		_, err := f.open(t, a, "/first")
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrDenied)
		expect.Text(t, f.Command(t, stack.PersonServer, "audit", "list", "--agent", a.Enrolment.Agent.String()), "claims.released", "request.forwarded")
	})
}
