package keycloakpolicy

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/token"
)

func TestKeycloakIsAskedByTheNameInForce(t *testing.T) {
	realm := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		if !strings.HasPrefix(r.PostFormValue("permission"), "api#") {
			fmt.Fprint(w, `[]`)
			return
		}
		fmt.Fprint(w, `[{"rsname":"api","scopes":["read"]}]`)
	}))
	defer realm.Close()
	var names []Mapping
	p := &Policy{names: func() []Mapping { return names }, keycloak: newClient(Flags{Issuer: realm.URL + "/realms/main"}, realm.Client().Transport)}
	api := aauth.MustServerID("https://api.example")
	req := &access.Request{Exchange: &token.Exchange{
		Agent: &token.Agent{}, Resource: &token.Resource{Common: token.Common{Issuer: api}, Scopes: aauth.Scopes{"read"}},
	}}
	for _, c := range []struct {
		names   []Mapping
		granted bool
	}{{nil, false}, {[]Mapping{{api, "api"}}, true}, {[]Mapping{{api, "renamed"}}, false}} {
		names = c.names
		if v, err := p.ask(t.Context(), req, "an access token"); err != nil || v.granted != c.granted {
			t.Errorf("with %v: granted is %v, with error %v", c.names, v.granted, err)
		}
	}
}
