package resource_test

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/resource/storetest"
	"aauth.example/stack/lib/aauth/token"
)

func TestWellKnownDocumentsNeedNoSignature(t *testing.T) {
	f := newFixture(t, aauth.Draft11, func(_ *World, cfg *resource.Config) { cfg.Metadata.ScopeDescriptions = map[string]string{"a": "Read"} })
	f.route("/", resource.Scope("a", "b", "email"))
	m := Must(aauth.ReadResponse[aauth.Metadata](f.serve(f.request(httpsig.Signer{}, http.MethodGet, "/.well-known/aauth-resource.json", "")).Result()))
	if fmt.Sprint(m.ScopeDescriptions) != "map[a:Read b:b]" || m.RevocationEndpoint == "" || m.AuthorizationEndpoint == "" || m.AccessMode != aauth.AccessAuthToken {
		t.Errorf("got %+v", m)
	}
	if set := Must(aauth.ReadResponse[aauth.JWKS](f.serve(f.request(httpsig.Signer{}, http.MethodGet, m.JWKSURI, "")).Result())); len(set.Keys) != 2 {
		t.Errorf("got %+v", set)
	}
}

func TestAuthorizationEndpoint(t *testing.T) {
	holds := func(_ *World, cfg *resource.Config) {
		cfg.HoldsAccount = func(_ context.Context, _ *resource.Caller, account string) (bool, error) {
			return account == "work", nil
		}
	}
	eachDraft(t, holds, func(t *testing.T, f *fixture) {
		f.route("/1", resource.Scope("three", "both"))
		f.route("/2", resource.Scope("four", "both"), resource.AccessServer(f.AS.Issuer))
		for scope, want := range map[string]*Party{"three email": f.PS, "both": f.PS, "both four": f.AS} {
			w := f.want(f.post(f.identified(), "/authorize", `{"scope":"`+scope+`"}`), "200")
			if got := f.resourceToken(Must(aauth.ReadResponse[aauth.TokenResponse](w.Result())).ResourceToken); got.Audience != want.Issuer || got.Scopes.String() != scope {
				t.Errorf("%q: got %#v", scope, got)
			}
		}
		for body, want := range map[string]string{
			`{}`: "400 invalid_request", `{"scope":`: "400 invalid_request", `{"scope":"other"}`: "400 invalid_scope", `{"scope":"é"}`: "400 invalid_scope",
			`{"scope":"three four"}`: "400 invalid_scope", `{"scope":"three","account":"other"}`: "400 invalid_account",
			`{"scope":"three","account":"a\nb"}`: "400 invalid_request",
		} {
			f.want(f.post(f.identified(), "/authorize", body), want)
		}
		if !f.draft.HasPersonTokens() {
			f.want(f.post(f.identified(), "/authorize", `{"scope":"three","account":"work"}`), "400 invalid_account")
			return
		}
		w := f.want(f.post(f.identified(), "/authorize", `{"scope":"three","account":"work"}`), "200")
		if got := f.resourceToken(Must(aauth.ReadResponse[aauth.TokenResponse](w.Result())).ResourceToken); got.Account != "work" {
			t.Errorf("the account is %q", got.Account)
		}
		f.want(f.post(f.agent.Token.Raw, "/authorize", `{"scope":"three"}`), needPerson)
		f.want(f.post(f.agent.Auth(f.PS, "three").Raw, "/authorize", `{"scope":"three"}`), needPerson)
		unsigned := f.request(f.agent.Signer(f.identified()), http.MethodPost, "/authorize", "")
		unsigned.ContentLength = -1
		f.want(f.serve(unsigned), "401 invalid_input")
	})
}

func TestRevokedTokenIsRefusedAsRevoked(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		f.route("/", resource.AccessServer(f.AS.Issuer))
		auth := f.agent.Auth(f.AS, "a")
		revoke := func(by *Party, want string) {
			f.want(f.serve(f.request(by.Signer(t, f.draft), http.MethodPost, "/revoke", fmt.Sprintf(`{"jti":%q,"exp":%d}`, auth.ID, auth.Expires.Unix()))), want)
		}
		revoke(f.AP, "403 unsupported_iss")
		revoke(f.Party(aauth.AccessServer), "403 unsupported_iss")
		f.want(f.get(auth.Raw, "/"), "200")
		revoke(f.AS, "200")
		f.want(f.get(auth.Raw, "/"), "401 revoked_jwt "+map[aauth.Draft]string{1: "agent-token", 11: "person-token"}[f.draft])
	})
}

func TestMemoryStoreContract(t *testing.T) { storetest.Run(t, new(resource.MemoryStore)) }

func TestStrangersCannotCrowdOutTheAccessServersRevocations(t *testing.T) {
	f := newFixture(t, aauth.Draft11, func(_ *World, cfg *resource.Config) { cfg.PersonServers, cfg.TrustAnyPersonServer = nil, true })
	revoke := func(issuer aauth.ServerID) error {
		return f.rs.Config().Revocations.Revoke(t.Context(), token.Ref{Issuer: issuer, ID: "1", Expires: f.Now().Add(time.Hour)})
	}
	for n := range 1000 {
		WantCode(t, revoke(aauth.MustServerID("https://s"+strconv.Itoa(n)+".example")), "")
	}
	WantCode(t, revoke(f.PS.Issuer), aauth.ErrRateLimited)
	WantCode(t, revoke(f.AS.Issuer), "")
}
