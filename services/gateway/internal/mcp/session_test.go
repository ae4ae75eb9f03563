package mcp

import (
	"errors"
	"net/http"
	"strconv"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

func agent(name, key string) *resource.Caller {
	id, err := aauth.ParseAgentID("aauth:" + name + "@agents.example")
	if err != nil {
		panic(err)
	}
	return &resource.Caller{Agent: id, Thumbprint: key, Token: token.Credential{Agent: &token.Agent{}}}
}

func TestASessionFollowsItsAgentToANewKey(t *testing.T) {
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

func TestAgentsWithNoPersonFillOnlyTheirOwnRoom(t *testing.T) {
	s, owners := newServer(t, nil).Sessions, map[string]bool{}
	for i := range 2000 {
		owners[ownerOf(agent(strconv.Itoa(i), strconv.Itoa(i)), factKey(strconv.Itoa(i)))] = true
	}
	if len(owners) != strangerAllowances {
		t.Fatalf("strangers have %d allowances", len(owners))
	}
	for owner := range owners {
		for i := range resource.MaxRecordsPerOwner {
			if err := s.Ledger.store.Create(t.Context(), resource.Record{Key: owner + "/" + strconv.Itoa(i), Owner: owner, Expires: time.Now().Add(time.Hour)}); err != nil {
				t.Fatal(err)
			}
		}
	}
	h := http.Header{sessionHeader: {s.begin("upstream", agent("one", "old")).id}}
	if _, err := s.Join(t.Context(), h, agent("one", "new")); !errors.Is(err, ErrNoSession) {
		t.Errorf("a new key got %v", err)
	}
	h.Set(sessionHeader, s.begin("opened unsigned", nil).id)
	for i, step := range []struct {
		caller *resource.Caller
		want   error
	}{{agent("two", ann.Thumbprint), nil}, {ann, nil}, {agent("one", "old"), ErrNoSession}, {nil, ErrUnsigned}} {
		if _, err := s.Join(t.Context(), h, step.caller); !errors.Is(err, step.want) {
			t.Errorf("step %d: got %v, want %v", i, err, step.want)
		}
	}
}

func TestAnEventOutsideASessionIsItsPersons(t *testing.T) {
	s := newServer(t, nil)
	id := s.answerTo(t, rpc(methodCallTool, `{"name":"a"}`), ann).sealEvent("7")
	for c, want := range map[*resource.Caller]string{ann: "7", {Thumbprint: ann.Thumbprint, UserKey: "bob"}: "", {Thumbprint: "other", UserKey: "ann"}: ""} {
		out, a := http.Header{}, Answer{Server: s, Request: &Request{}, Session: &Session{}, Caller: c}
		if _, refused := a.Unseal(out, http.Header{lastEventHeader: {id}}); out.Get(lastEventHeader) != want || (refused != nil) != (want == "") {
			t.Errorf("%s of %s: got %v, %v", c.Thumbprint, c.UserKey, out, refused)
		}
	}
}
