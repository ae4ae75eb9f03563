package access_test

import (
	"context"
	"strings"
	"sync/atomic"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

// withChangingLists returns a fixture, and a function that lists its resource or removes it.
func withChangingLists(t *testing.T, d aauth.Draft, policy access.PolicyFunc) (*fixture, func(bool)) {
	var (
		listed atomic.Bool
		trusts func(aauth.Party, aauth.ServerID) bool
	)
	f := newFixture(t, d, policy, func(f *fixture, cfg *access.Config) {
		cfg.Trust = func() access.Trust {
			lists := access.Trust{PersonServers: []aauth.ServerID{f.PS.Issuer}}
			if listed.Load() {
				lists.Resources = []aauth.ServerID{f.Resource.Issuer}
			}
			return lists
		}
		trusts = cfg.Trusts
	})
	f.desk.Trusts = trusts
	return f, listed.Store
}

func TestListsChangeWhileTheServerRuns(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		allow := access.Allow(aauth.Scopes{"read"}, nil)
		f, list := withChangingLists(t, d, always(allow))
		_, err := f.client.Start(t.Context(), f.state("read"))
		WantCode(t, err, aauth.ErrUntrustedResource)
		list(true)
		want(t, "a token", Must(f.client.Start(t.Context(), f.state("read"))).Token != nil, true)

		f.setPolicy(always(access.NeedsClarification(aauth.Clarification{Question: "Why?"})))
		asked := f.state("read")
		f.start(asked)
		list(false)
		_, err = f.client.Update(t.Context(), asked, f.state("read").Exchange, "Less")
		WantCode(t, err, aauth.ErrDenied)

		list(true)
		f.setPolicy(func(context.Context, *access.Request) (access.Decision, error) {
			list(false)
			return allow, nil
		})
		_, err = f.client.Start(t.Context(), f.state("read"))
		WantCode(t, err, aauth.ErrDenied)
		want(t, "the resource is named", strings.Contains(err.Error(), f.Resource.Issuer.String()), true)
	})
}

func TestDenyIfDelisted(t *testing.T) {
	f, list := withChangingLists(t, aauth.Draft11, afterConsent)
	list(true)
	s := f.state("read")
	id := f.claim(f.start(s).Requirement.Interaction)
	WantCode(t, f.desk.DenyIfDelisted(t.Context(), id), "")
	want(t, "a listed party's request", Must(f.desk.Lookup(t.Context(), id)).State, access.Interacting)

	list(false)
	WantCode(t, f.desk.DenyIfDelisted(t.Context(), id), "")
	list(true)
	err := f.desk.Consent(t.Context(), id, access.Act{By: "alice"})
	WantCode(t, err, aauth.ErrGone)
	want(t, "the cause is named", strings.Contains(err.Error(), "no longer serves"), true)
	_, err = f.poll(s)
	WantCode(t, err, aauth.ErrDenied)
}
