package token_test

import (
	"slices"
	"strconv"
	"testing"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

var read, erase = aauth.MCPTool("read"), aauth.MCPTool("erase")

// withDocument makes the request one for operations.
func (s *scene) withDocument() aauth.DocumentRef {
	ref := aauth.DocumentRef{URI: s.Resource.Issuer.URL("/r3/1"), S256: aauth.S256([]byte("{}"))}
	resourceToken(Set("r3_uri", strconv.Quote(ref.URI)), Set("r3_s256", strconv.Quote(ref.S256)))(s)
	return ref
}

func TestOperationsTravelFromGrantToDelivery(t *testing.T) {
	s := newScene(t, aauth.Draft11)
	ref := s.withDocument()
	x := Must(s.atPS())
	for _, g := range []token.Grant{
		{Operations: aauth.Operations{read}},
		{PerCall: aauth.Operations{erase}},
		{Operations: aauth.Operations{read}, PerCall: aauth.Operations{erase}},
	} {
		g.As = aauth.AccessServer
		got := Must(s.at(s.PS).Delivery(t.Context(), x, Subject, Must(s.AS.Auth(t.Context(), x.Grant(g))).Raw))
		if got.Document != ref || !slices.Equal(got.Operations, g.Operations) || !slices.Equal(got.PerCall, g.PerCall) {
			t.Errorf("granted %v, and got %v %v of %v", g, got.Operations, got.PerCall, got.Document)
		}
	}
	both := token.Grant{As: aauth.AccessServer, Operations: aauth.Operations{read, erase}, PerCall: aauth.Operations{erase}}
	if got := Must(s.AS.Auth(t.Context(), x.Grant(both))); got.Operations.Has(erase) {
		t.Error("an operation in both claims is granted outright")
	}
	if _, err := s.AS.Auth(t.Context(), x.Grant(token.Grant{As: aauth.AccessServer})); err == nil {
		t.Error("a token was drawn from a document with no operation")
	}
	plain := Must(newScene(t, aauth.Draft11).atPS())
	if got := plain.Grant(both); len(got.Operations)+len(got.PerCall) > 0 {
		t.Error("operations were granted without a document")
	}
}

func TestFaultyR3ClaimsAreRefused(t *testing.T) {
	s := newScene(t, aauth.Draft11)
	s.withDocument()
	good, x := s.req, Must(s.atPS())
	delivered := Must(s.AS.Auth(t.Context(), x.Grant(token.Grant{As: aauth.AccessServer, Operations: aauth.Operations{read}}))).Raw
	const mcp = `{"vocabulary":"urn:aauth:vocabulary:mcp","operations":`
	for _, c := range []struct {
		names string
		edits []Edit
	}{
		{"not the resource token's", []Edit{Set("r3_s256", strconv.Quote(aauth.S256(nil)))}},
		{"not the resource token's", []Edit{Set("r3_uri", strconv.Quote(s.Resource.Issuer.URL("/r3/2")))}},
		{"not the resource token's", []Edit{Set("r3_uri", "null"), Set("r3_s256", "null"), Set("r3_granted", "null")}},
		{"without r3_granted", []Edit{Set("r3_granted", "null")}},
		{"without r3_uri", []Edit{Set("r3_uri", "null"), Set("r3_s256", "null")}},
		{"not supported", []Edit{Set("r3_granted", `{"vocabulary":"urn:aauth:vocabulary:grpc","operations":[]}`)}},
		{"no other member", []Edit{Set("r3_granted", mcp+`[{"tool":"read","only":"mine"}]}`)}},
		{"no other member", []Edit{Set("r3_per_call", mcp+`[{"Tool":"read"}]}`)}},
		{"printable", []Edit{Set("r3_granted", mcp+`[{"tool":"re\u202ead"}]}`)}},
		{"r3_conditional", []Edit{Set("r3_conditional", mcp+`[]}`)}},
	} {
		_, err := s.at(s.PS).Delivery(t.Context(), x, Subject, Resign(s.AS.Key, delivered, c.edits...))
		wantNamed(t, err, aauth.ErrInvalidJWT, c.names)
	}
	for _, uri := range []string{s.PS.Issuer.URL("/r3/1"), "/r3/1", s.Resource.Issuer.URL("/r3/1#x")} {
		s.req = good
		resourceToken(Set("r3_uri", strconv.Quote(uri)))(s)
		_, err := s.atPS()
		wantNamed(t, err, aauth.ErrInvalidResourceToken, "on the origin")
	}
}
