package cedar

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/decision"
)

const (
	aliceID   = "11111111-2222-3333-4444-555555555555"
	permitAll = "permit (principal, action, resource);\n"
)

var alice = &account.Account{ID: aliceID, Username: "alice", Profile: account.Profile{
	Email: "alice@acme.example", Name: "A", Tenant: "acme", Roles: []string{"editor"}, Groups: []string{"sales"},
}}

// write puts files, given as name and text in turn, into dir.
func write(t testing.TB, dir string, files ...string) string {
	for i := 0; i < len(files); i += 2 {
		name := filepath.Join(dir, files[i])
		expect.NoError(t, os.MkdirAll(filepath.Dir(name), 0o700))
		expect.NoError(t, os.WriteFile(name, []byte(files[i+1]), 0o600))
	}
	return dir
}

func loaded(t testing.TB, dir string, required ...string) *set {
	t.Helper()
	s, err := load(dir, required, watch.Inputs{})
	expect.NoError(t, err)
	return s
}

// parsed takes "ANY" for a scope that leaves nothing out.
func parsed(t testing.TB, text string, required ...string) *set {
	t.Helper()
	return loaded(t, write(t, t.TempDir(), "a.cedar", strings.ReplaceAll(text, "ANY", "(principal, action, resource)")), required...)
}

type option func(*decision.Question)

// question asks for the scope read, before anyone has signed in.
func question(options ...option) decision.Question {
	q := decision.Question{
		PersonServer: aauth.MustServerID("https://ps.example"), Subject: "s1",
		Agent: "aauth:a@agents.example", Provider: aauth.MustServerID("https://agents.example"),
		Resource: aauth.MustServerID("https://api.example"), Actions: []decision.Action{{Name: "read"}},
		Time: time.Date(2030, 1, 31, 9, 0, 0, 0, time.UTC),
	}
	for _, o := range options {
		o(&q)
	}
	return q
}

func signedIn(q *decision.Question)  { q.Account = alice }
func operation(q *decision.Question) { q.Actions[0].Operation = true }

func call(arguments string) option {
	return func(q *decision.Question) { q.Actions[0].Operation, q.Actions[0].Arguments = true, []byte(arguments) }
}

func claim(name, value string) option {
	return func(q *decision.Question) {
		if q.Claims == nil {
			q.Claims = aauth.Claims{}
		}
		q.Claims[name] = json.RawMessage(value)
	}
}

func answered(names ...string) option { return func(q *decision.Question) { q.Answered = names } }
