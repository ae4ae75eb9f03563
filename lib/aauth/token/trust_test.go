package token_test

import (
	"testing"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

func TestRecheckAppliesTheListsInForceNow(t *testing.T) {
	for d, other := range map[aauth.Draft]aauth.Draft{aauth.Draft01: aauth.Draft11, aauth.Draft11: aauth.Draft01} {
		s := newScene(t, d)
		upstreamAS := s.Party(aauth.AccessServer)
		s.req.UpstreamToken = Resign(upstreamAS.Key, s.Agent(d).Auth(upstreamAS, "up").Raw, Set("aud", quoted(s.AP.Issuer)))
		x := Must(s.atPS())
		without := func(self, delisted *Party) error {
			return s.Verifier(token.Config{Self: self.Issuer, Trust: func(_ aauth.Party, id aauth.ServerID) bool { return id != delisted.Issuer }}).Recheck(t.Context(), x)
		}
		for self, parties := range map[*Party][]*Party{s.PS: {s.AP, s.Resource, upstreamAS}, s.AS: {s.AP, s.Resource, s.PS}} {
			WantCode(t, without(self, self), "")
			for _, delisted := range parties {
				wantNamed(t, without(self, delisted), aauth.ErrDenied, delisted.Issuer.String())
			}
		}
		WantCode(t, without(s.AS, upstreamAS), "") // it takes the Person Server's word

		in := func(d aauth.Draft) error {
			return s.Verifier(token.Config{Self: s.PS.Issuer, Drafts: aauth.Drafts{d}}).Recheck(t.Context(), x)
		}
		WantCode(t, in(d), "")
		wantNamed(t, in(other), aauth.ErrDenied, "draft "+d.String())
	}
}

func TestAListedPersonServerRevokesATokenThatNamesNone(t *testing.T) {
	s := newScene(t, aauth.Draft01)
	stranger, listed := s.Party(aauth.PersonServer), s.Party(aauth.PersonServer)
	v := s.Verifier(token.Config{Revocations: s.revoked, PersonServers: func() []aauth.ServerID { return []aauth.ServerID{listed.Issuer, s.PS.Issuer} }})
	for _, c := range []struct {
		edits []Edit
		by    *Party
		want  aauth.Code
	}{
		{[]Edit{Set("ps", "")}, s.PS, aauth.ErrRevokedJWT},
		{[]Edit{Set("ps", "")}, stranger, ""},
		{nil, s.PS, aauth.ErrRevokedJWT},
		{nil, listed, ""},
	} {
		raw := Resign(s.AS.Key, s.agent.Auth(s.AS, "a").Raw, c.edits...)
		s.revoke(c.by, raw)
		_, err := v.Credential(t.Context(), raw, token.Expect{Audience: s.Resource.Issuer})
		WantCode(t, err, c.want)
	}
}
