package resource_test

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

// changingLists has the fixture's server follow lists, which the result replaces.
func (f *fixture) changingLists() (first resource.Trust, replace func(resource.Trust)) {
	var lists atomic.Pointer[resource.Trust]
	first = resource.Trust{PersonServers: []aauth.ServerID{f.PS.Issuer}, AccessServers: []aauth.ServerID{f.AS.Issuer}}
	lists.Store(&first)
	f.restart(func(cfg *resource.Config) { cfg.Trust = func() resource.Trust { return *lists.Load() } })
	return first, func(next resource.Trust) { lists.Store(new(next.Replacing(*lists.Load()))) }
}

func TestARemovedServerIsRefusedAndStillRevokes(t *testing.T) {
	eachDraft(t, nil, func(t *testing.T, f *fixture) {
		first, replace := f.changingLists()
		f.route("/any")
		revoke := func(by *Party, auth *token.Auth, want string) {
			f.want(f.serve(f.request(by.Signer(t, f.draft), http.MethodPost, "/revoke", fmt.Sprintf(`{"jti":%q,"exp":%d}`, auth.ID, auth.Expires.Unix()))), want)
		}
		three, four, kept := f.agent.Auth(f.PS, "a"), f.agent.Auth(f.AS, "a"), f.agent.Auth(f.PS, "a")

		replace(resource.Trust{PersonServers: elsewhere})
		replace(resource.Trust{})
		f.want(f.get(three.Raw, "/any"), "401 invalid_jwt")
		f.want(f.get(four.Raw, "/any"), "401 invalid_jwt")
		revoke(f.PS, three, "200")
		revoke(f.AS, four, "200")
		revoke(f.Party(aauth.PersonServer), kept, "403 unsupported_iss")

		replace(first)
		f.want(f.get(kept.Raw, "/any"), "200")
		for _, revoked := range []*token.Auth{three, four} {
			if got := outcome(f.get(revoked.Raw, "/any")); !strings.Contains(got, "revoked_jwt") {
				t.Errorf("a revoked token got %s once its issuer was listed again", got)
			}
		}
	})
}

func TestRemovingAPersonServerDoesNotUndoItsRevocations(t *testing.T) {
	f := newFixture(t, aauth.Draft01, nil)
	first, replace := f.changingLists()
	f.route("/any")
	auth := f.agent.Auth(f.AS, "a")
	unnamed, ref := Resign(f.AS.Key, auth.Raw, Set("ps", "")), auth.Ref()
	f.want(f.get(unnamed, "/any"), "200")
	ref.Issuer = f.PS.Issuer
	WantCode(t, f.rs.Config().Revocations.Revoke(t.Context(), ref), "")
	replace(resource.Trust{AccessServers: first.AccessServers})
	if got := f.get(unnamed, "/any"); got.Code != 401 {
		t.Errorf("the revoked token got %d", got.Code)
	}
}

func TestWhileValidEndsWhenAPartyIsRemoved(t *testing.T) {
	for name, c := range map[string]struct {
		remove func(*resource.Trust)
		want   aauth.Code
	}{
		"the issuer":        {func(t *resource.Trust) { t.AccessServers = nil }, aauth.ErrInvalidJWT},
		"the Person Server": {func(t *resource.Trust) { t.PersonServers = nil }, aauth.ErrUntrustedPersonServer},
		"another":           {func(t *resource.Trust) { t.AgentProviders = elsewhere }, ""},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t, aauth.Draft11, nil)
			lists, replace := f.changingLists()
			request := f.contextOf(f.agent.Signer(f.agent.Auth(f.AS, "a").Raw))
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := f.rs.WhileValid(request)
				defer time.Sleep(time.Second) // for the last round
				defer cancel()
				WantCode(t, causeSoon(ctx), "")
				c.remove(&lists)
				replace(lists)
				WantCode(t, causeSoon(ctx), c.want)
			})
		})
	}
}
