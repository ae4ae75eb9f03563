package mcp

import (
	"errors"
	"net/http"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

func TestASessionFollowsItsAgentToANewKey(t *testing.T) {
	agent := func(name, key string) *resource.Caller {
		id, err := aauth.ParseAgentID("aauth:" + name + "@agents.example")
		if err != nil {
			t.Fatal(err)
		}
		return &resource.Caller{Agent: id, Thumbprint: key, Token: token.Credential{Agent: &token.Agent{}}}
	}
	s := newServer(t, nil).Sessions
	h := http.Header{sessionHeader: {s.begin("upstream", agent("one", "old")).id}}
	for i, step := range []struct {
		caller *resource.Caller
		want   error
	}{
		{&resource.Caller{Thumbprint: "old", UserKey: "ann"}, nil},
		{agent("two", "new"), ErrNoSession},
		{&resource.Caller{Thumbprint: "new", UserKey: "ann"}, ErrNoSession},
		{agent("one", "new"), nil},
		{&resource.Caller{Thumbprint: "new", UserKey: "ann"}, nil},
		{&resource.Caller{Thumbprint: "new", UserKey: "bob"}, ErrNoSession},
		{nil, ErrUnsigned},
	} {
		if _, err := s.Join(t.Context(), h, step.caller); !errors.Is(err, step.want) {
			t.Errorf("step %d: got %v, want %v", i, err, step.want)
		}
	}
}

func TestASessionEnds(t *testing.T) {
	s := newServer(t, nil).Sessions
	for sealed, want := range map[string]error{
		`{"id":"upstream","exp":9999999999,"jkt":"key","user":"ann"}`: nil,
		`{"id":"upstream","exp":9999999999,"jkt":"key","user":"bob"}`: ErrNoSession,
		`{"id":"upstream","exp":1700000000,"jkt":"key","user":"ann"}`: ErrNoSession,
	} {
		h := http.Header{sessionHeader: {s.seal([]byte(sealed), "mcp session")}}
		if _, err := s.Join(t.Context(), h, ann); !errors.Is(err, want) {
			t.Errorf("%s: got %v, want %v", sealed, err, want)
		}
	}
}
