package access_test

import (
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/federation"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

// A visit is a request that waits for alice.
type visit struct {
	*fixture
	s *federation.State
	i aauth.Interaction
}

func (v visit) approve() {
	WantCode(v.t, v.desk.Consent(v.t.Context(), v.claim(v.i), access.Act{By: "alice"}), "")
}
func (v visit) decline() { WantCode(v.t, v.desk.Decline(v.t.Context(), v.claim(v.i), "alice", ""), "") }
func (v visit) cancel()  { WantCode(v.t, v.client.Cancel(v.t.Context(), v.s), "") }
func (v visit) collect() { _, _ = v.poll(v.s) }
func (v visit) open()    { v.claim(v.i) }
func (v visit) wait()    { v.Advance(16 * time.Minute) }
func (v visit) forbid()  { v.setPolicy(always(access.Deny("no"))) }
func (v visit) insist()  { v.setPolicy(always(access.NeedsInteraction(v.i.URL))) }
func (v visit) revoke() {
	WantCode(v.t, v.desk.Store.Revoke(v.t.Context(), v.s.Exchange.Resource.Ref()), "")
}

func (v visit) revokeToken() {
	WantCode(v.t, v.desk.Store.Revoke(v.t.Context(), Must(v.poll(v.s)).Token.Ref()), "")
}

func TestACodeSaysWhatBecameOfItsRequest(t *testing.T) {
	type steps []func(visit)
	for name, c := range map[string]struct {
		steps              steps
		cause              aauth.Code
		callback           string
		declined, replaced bool
	}{
		"approved":            {steps: steps{visit.approve}},
		"collected":           {steps: steps{visit.approve, visit.collect, visit.wait}},
		"replaced":            {steps: steps{visit.approve, visit.insist, visit.collect}, replaced: true},
		"declined":            {steps{visit.decline, visit.collect}, aauth.ErrDenied, "access_denied", true, false},
		"declined, cancelled": {steps{visit.decline, visit.cancel}, aauth.ErrDenied, "access_denied", true, false},
		"refused":             {steps{visit.approve, visit.forbid, visit.collect}, aauth.ErrDenied, "access_denied", false, false},
		"expired":             {steps{visit.wait}, aauth.ErrExpired, "interaction_expired", false, false},
		"expired, polled":     {steps{visit.wait, visit.collect}, aauth.ErrExpired, "interaction_expired", false, false},
		"expired, cancelled":  {steps{visit.wait, visit.cancel}, aauth.ErrExpired, "interaction_expired", false, false},
		"never collected":     {steps{visit.approve, visit.wait}, aauth.ErrExpired, "interaction_expired", false, false},
		"abandoned":           {steps{visit.open, visit.wait}, aauth.ErrAbandoned, "user_abandoned", false, false},
		"cancelled":           {steps{visit.cancel}, aauth.ErrGone, "interaction_expired", false, false},
		"revoked":             {steps{visit.revoke}, aauth.ErrRevoked, "access_denied", false, false},
		"its token revoked":   {steps{visit.approve, visit.revokeToken}, aauth.ErrRevoked, "access_denied", false, false},
	} {
		t.Run(name, func(t *testing.T) {
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				v := visit{fixture: newFixture(t, d, afterConsent, func(f *fixture, _ *access.Config) { f.AP.Metadata.LocalhostCallbackAllowed = true })}
				v.s = v.state("read")
				v.i = v.start(v.s).Requirement.Interaction
				code := Must(aauth.ParseInteractionCode(v.i.Code))
				for _, waiting := range []aauth.InteractionCode{code, aauth.NewInteractionCode()} {
					_, err := v.desk.Ended(t.Context(), waiting)
					WantCode(t, err, aauth.ErrInvalidCode)
				}
				for _, step := range c.steps {
					step(v)
				}
				end := Must(v.desk.Ended(t.Context(), code))
				WantCode(t, end.Cause, c.cause)
				want(t, "declined", end.Declined, c.declined)
				want(t, "replaced", end.Replaced, c.replaced)
				back := v.AP.Issuer.URL("/back")
				if got := v.desk.Callback(t.Context(), end.Request, back, end.Cause); c.callback != "" {
					want(t, "callback", got, back+"?error="+c.callback)
				}
				_, err := v.desk.Claim(t.Context(), code, "alice")
				want(t, "the code can be claimed again", err == nil, false)
			})
		})
	}
}

func TestTheListsInForceNowApplyAtEveryStep(t *testing.T) {
	for name, c := range map[string]struct {
		delist func(*access.Config)
		code   aauth.Code
	}{
		"Person Server": {func(cfg *access.Config) { cfg.PersonServers = nil }, aauth.ErrUntrustedPersonServer},
		"resource":      {func(cfg *access.Config) { cfg.Resources = nil }, aauth.ErrDenied},
		"provider":      {func(cfg *access.Config) { cfg.AgentProviders = cfg.Resources }, aauth.ErrDenied},
	} {
		t.Run(name, func(t *testing.T) {
			inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
				var cfg access.Config
				f, ctx := newFixture(t, d, afterConsent, func(_ *fixture, built *access.Config) { cfg = *built }), t.Context()
				waiting, opened, approved, collected, pushing := f.state("read"), f.state("read"), f.state("read"), f.state("read"), f.state("read")
				code := Must(aauth.ParseInteractionCode(f.start(waiting).Requirement.Interaction.Code))
				id := f.claim(f.start(opened).Requirement.Interaction)
				for _, s := range []*federation.State{approved, collected} {
					visit{f, s, f.start(s).Requirement.Interaction}.approve()
				}
				want(t, "a token", Must(f.poll(collected)).Token != nil, true)
				f.setPolicy(always(access.NeedsClaims("email")))
				f.start(pushing)
				f.setPolicy(always(access.Allow(aauth.Scopes{"read"}, nil)))

				// The server restarts on the same store.
				c.delist(&cfg)
				f.AS.Mux.Handle("/pending/", Must(access.New(cfg)))
				f.desk.Trusts = cfg.Trusts

				_, err := f.desk.Claim(ctx, code, "alice")
				WantCode(t, err, aauth.ErrInvalidCode)
				WantCode(t, Must(f.desk.Ended(ctx, code)).Cause, aauth.ErrDenied)
				WantCode(t, f.desk.Consent(ctx, id, access.Act{By: "alice"}), aauth.ErrGone)
				for _, s := range []*federation.State{waiting, approved, collected} {
					_, err = f.poll(s)
					WantCode(t, err, c.code)
				}
				_, err = f.client.PushClaims(ctx, pushing, aauth.Claims{"email": []byte(`"a@b"`)})
				WantCode(t, err, c.code)
			})
		})
	}
}
