package authzen

import (
	"crypto/x509"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/decision"
)

// wantOutage expects an error that is a 503, and that keeps the token to itself.
func wantOutage(t *testing.T, c *Client, q decision.Question, cause string) {
	t.Helper()
	answer, err := c.Decide(t.Context(), q)
	if err == nil || errors.Is(err, decision.ErrUnevaluable) || answer.Verdicts != nil ||
		!strings.Contains(err.Error(), cause) || strings.Contains(err.Error(), testToken) {
		t.Errorf("got %+v and the error %v, want an outage with %q", answer, err, cause)
	}
}

func TestWhatIsSent(t *testing.T) {
	p := &point{}
	c := p.start(t)
	want(t, p.paths(), "")
	const parties = `"agent":"aauth:a@agents.example","provider":"https://agents.example",`
	sent := func(q decision.Question, subject, action, facts string) {
		t.Helper()
		decide(t, c, q)
		seen := p.take()
		last := seen[len(seen)-1]
		want(t, last.body, `{"subject":`+subject+`,"action":{"name":"`+action+
			`"},"resource":{"type":"aauth_resource","id":"https://api.example","properties":`+facts+`},"context":`+facts+`}`)
		want(t, last.header.Get("Authorization"), "Bearer "+testToken)
		want(t, last.header.Get("Content-Type"), "application/json")
		want(t, last.header.Get("X-Request-ID"), "r1")
	}

	q := question("")
	least := `{` + parties + `"chained":false,"person_server":"https://ps.example","subject":"s1","claims":{},"time":"2026-01-02T03:04:05Z","kind":"scope","read_only":false}`
	sent(q, `{"type":"user","id":"ada","properties":{"username":"ada","roles":[],"groups":[],"cerbos.roles":["aauth_signed_in"]}}`, "aauth_no_scope", least)
	q.Account = nil
	sent(q, `{"type":"aauth_person","id":"https://ps.example|s1"}`, "aauth_no_scope", least)

	q.Account = &account.Account{Username: "ada", Issuer: "https://login.example", Subject: "u7", Profile: account.Profile{
		Email: "ada@example.com", Name: "Ada", Tenant: "t", Roles: []string{"editor"}, Groups: []string{"g"},
	}}
	q.Subagent, q.Chained, q.Mission, q.ResourceAccount = "aauth:a+b@agents.example", true, "m", "acct"
	q.Claims = aauth.Claims{"roles": []byte(`["admin"]`)}
	q.Actions = []decision.Action{{Name: "find", Operation: true, ReadOnly: true, Arguments: []byte(`{"n":1.50}` + "\n")}}
	sent(q, `{"type":"user","id":"u7","properties":{"username":"ada","issuer":"https://login.example","email":"ada@example.com","name":"Ada",`+
		`"tenant":"t","roles":["editor"],"groups":["g"],"cerbos.roles":["editor","aauth_signed_in"]}}`, "find",
		`{`+parties+`"subagent":"aauth:a+b@agents.example","chained":true,"person_server":"https://ps.example","subject":"s1","claims":{"roles":["admin"]},`+
			`"mission":"m","account":"acct","time":"2026-01-02T03:04:05Z","kind":"operation","read_only":true,"arguments":{"n":1.50}}`)
}

func TestVerdicts(t *testing.T) {
	p := &point{}
	c := p.start(t)
	q := question("yes", "no", "yes refund")
	q.Actions = append(q.Actions, decision.Action{Name: "yes refund", Operation: true}, decision.Action{Name: "yes refund", Operation: true, Arguments: []byte(`{}`)})
	q.WillSignIn = true
	want(t, decide(t, c, q), "yes no yes yes+per-call yes")
	want(t, strings.Count(p.paths(), evaluationPath), 4)

	q.Account = nil
	want(t, decide(t, c, q), "yes+sign-in yes+sign-in yes+sign-in yes+sign-in+per-call yes+sign-in")
	want(t, p.paths(), "")

	q.WillSignIn = false
	want(t, decide(t, c, q), "yes yes+sign-in yes yes+per-call yes")
}

func TestBatches(t *testing.T) {
	p := &point{metadata: reply(http.StatusOK, withBatch)}
	c, q := p.start(t), question()
	var words []string
	for i := range 240 {
		word := []string{"yes", "no", "no"}[i%3]
		words = append(words, word)
		// 120 scopes, 60 operations that read and 60 that do not.
		q.Actions = append(q.Actions, decision.Action{Name: fmt.Sprint(word, i), Operation: i%2 == 0, ReadOnly: i%4 == 0})
	}
	q.Actions = append(q.Actions, decision.Action{Name: "yes", Operation: true, Arguments: []byte(`{}`)}, decision.Action{Name: "no", Operation: true})
	want(t, decide(t, c, q), strings.Join(words, " ")+" yes no")
	seen := p.take()[1:]
	want(t, len(seen), 3+2+2+1)
	for _, x := range seen {
		for i, a := range q.Actions[:240] {
			facts := fmt.Sprintf(`"kind":%q,"read_only":%v}`, map[bool]string{true: "operation", false: "scope"}[a.Operation], a.ReadOnly)
			if strings.Contains(x.body, `"`+a.Name+`"`) && !strings.Contains(x.body, facts) {
				t.Fatalf("action %d went with another's facts: %s", i, x.body)
			}
		}
		want(t, strings.Count(x.body, `"action"`) <= 50, true)
		want(t, x.path == "/one", strings.Contains(x.body, "arguments"))
	}
}

func TestSingleEvaluationsRunEightAtOnce(t *testing.T) {
	var running atomic.Int32
	c := (&point{answer: func(_ http.ResponseWriter, r *http.Request) { running.Add(1); <-r.Context().Done() }}).start(t)
	c.flags.Timeout = 300 * time.Millisecond
	wantOutage(t, c, question(strings.Split(strings.Repeat("s,", 40), ",")...), "no answer within --authzen-timeout")
	want(t, running.Load() <= 8, true)
}

func TestAnswersThatDecide(t *testing.T) {
	for body, verdict := range map[string]string{
		`{"decision":true,"more":1,"context":{"reason":"ok"}}`:  "yes",
		`{"decision":true,"context":{"error":null}}`:            "yes",
		`{"decision":false,"Decision":true,"context":null}`:     "no",
		`{"decision":false,"context":{"error":{"status":404}}}`: "no",
		`{"decision":false,"context":{"error":"not yours"}}`:    "no",
	} {
		t.Run(body, func(t *testing.T) {
			want(t, decide(t, (&point{answer: reply(http.StatusOK, body)}).start(t), question("a")), verdict)
		})
	}
}

func TestAnswersThatFail(t *testing.T) {
	const yes = `{"decision":true}`
	ok := func(body string) http.HandlerFunc { return reply(http.StatusOK, body) }
	for name, tc := range map[string]struct {
		answer  http.HandlerFunc
		actions int
		cause   string
	}{
		"an error":         {reply(http.StatusInternalServerError, yes), 1, "status 500"},
		"another success":  {reply(http.StatusAccepted, yes), 1, "status 202"},
		"a wrong token":    {reply(http.StatusUnauthorized, testToken), 1, "check --authzen-token"},
		"a redirect":       {http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect).ServeHTTP, 1, "status 307"},
		"another type":     {func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, yes) }, 1, "not application/json"},
		"cut short":        {func(w http.ResponseWriter, r *http.Request) { w.Header().Set("Content-Length", "99"); ok(yes)(w, r) }, 1, "unexpected EOF"},
		"too long":         {ok(yes + strings.Repeat(" ", maxResponseBytes)), 1, "longer than"},
		"empty":            {ok(``), 1, "malformed"},
		"null":             {ok(`null`), 1, "no decision"},
		"a null decision":  {ok(`{"decision":null}`), 1, "no decision"},
		"another case":     {ok(`{"Decision":true}`), 1, "no decision"},
		"a string":         {ok(`{"decision":"true"}`), 1, "malformed"},
		"repeated":         {ok(`{"decision":false,"decision":true}`), 1, "malformed"},
		"two documents":    {ok(yes + yes), 1, "malformed"},
		"yes and an error": {ok(`{"decision":true,"context":{"error":"x"}}`), 1, "both allows"},
		"status as text":   {ok(`{"decision":false,"context":{"error":{"status":"503"}}}`), 1, "failed with status 503"},
		"one for a batch":  {ok(yes), 2, "0 decisions came for 2"},
		"too few":          {ok(`{"evaluations":[` + yes + `]}`), 2, "1 decisions came for 2"},
		"too many":         {ok(`{"evaluations":[` + yes + `,` + yes + `,` + yes + `]}`), 2, "3 decisions came for 2"},
		"an empty item":    {ok(`{"evaluations":[` + yes + `,{}]}`), 2, "no decision"},
		"an item failed":   {ok(`{"evaluations":[` + yes + `,{"decision":false,"context":{"error":{"status":500}}}]}`), 2, "failed with status 500"},
	} {
		t.Run(name, func(t *testing.T) {
			p := &point{metadata: ok(withBatch), answer: tc.answer}
			c, q := p.start(t), question([]string{"a", "b"}[:tc.actions]...)
			wantOutage(t, c, q, tc.cause)
			want(t, len(p.take()), 2)
			q.Account = nil // nobody is sent to sign in over an outage
			wantOutage(t, c, q, tc.cause)
		})
	}
}

func TestASlowBodyTimesOut(t *testing.T) {
	c := (&point{answer: func(w http.ResponseWriter, r *http.Request) {
		reply(http.StatusOK, `{"decision":true}`)(w, r)
		w.(http.Flusher).Flush()
		<-r.Context().Done()
	}}).start(t)
	c.flags.Timeout = 100 * time.Millisecond
	wantOutage(t, c, question("yes"), "no answer within --authzen-timeout")
}

func TestAConnectionThatWasClosedIsReplaced(t *testing.T) {
	var calls atomic.Int32
	c := (&point{answer: func(w http.ResponseWriter, r *http.Request) {
		if calls.Add(1) == 1 { // on the connection that the metadata came by
			panic(http.ErrAbortHandler)
		}
		reply(http.StatusOK, `{"decision":true}`)(w, r)
	}}).start(t)
	want(t, decide(t, c, question("a")), "yes")
}

func TestTLS(t *testing.T) {
	server := httptest.NewTLSServer(&point{})
	defer server.Close()
	roots := x509.NewCertPool()
	wantOutage(t, newClient(t, server.URL, roots), question("yes"), "certificate")
	roots.AddCert(server.Certificate())
	c := newClient(t, server.URL, roots)
	want(t, decide(t, c, question("yes")), "yes")
	server.Close()
	wantOutage(t, c, question("yes"), "the decision point at "+server.URL)
}

func TestAmbiguousValuesAreRefusedUnasked(t *testing.T) {
	p := &point{}
	c := p.start(t)
	for value, cause := range map[string]string{
		`{"a":1,"\u0061":2}`:         "repeated",
		`{"b":[{"a":1,"A":2}]}`:      "only by case",
		`{"a":"\ud800"}`:             "surrogate",
		`{"a":[9007199254740993]}`:   "too large",
		`{"a":-1e999}`:               "too large",
		`{"a":{"b":-9.1e15 }}`:       "too large",
		`{"a":`:                      "not valid JSON",
		strings.Repeat(`{"a":`, 200): "deep",
	} {
		call, claim := question(), question("yes")
		call.Actions = []decision.Action{{Name: "yes", Operation: true, Arguments: []byte(value)}}
		claim.Claims = aauth.Claims{"c": []byte(value)}
		for _, q := range []decision.Question{call, claim} {
			answer, err := c.Decide(t.Context(), q)
			if !errors.Is(err, decision.ErrUnevaluable) || !strings.Contains(err.Error(), cause) || answer.Version != p.url {
				t.Errorf("%.40s: got %v, want it refused with %q", value, err, cause)
			}
		}
	}
	want(t, p.paths(), "")

	q := question()
	q.Actions = []decision.Action{{Name: "yes", Operation: true, Arguments: []byte(` { "a" : [ 9007199254740991 , -0.1 , null , true , {"A":""} , [ ] ] } `)}}
	want(t, decide(t, c, q), "yes")
}

// Whatever is taken for a yes is one to another JSON reader too.
func FuzzAnswer(f *testing.F) {
	for _, seed := range []string{`{"decision":true}`, `{"decision":false,"Decision":true}`, `{"decision":true,"context":{"error":null}}`, `null`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		results, err := readResults(response{status: http.StatusOK, isJSON: true, body: body}, 0)
		if err != nil {
			return
		}
		var members map[string]json.RawMessage
		if yes, _ := results[0].allows(); yes && (json.Unmarshal(body, &members) != nil || string(members["decision"]) != "true") {
			t.Errorf("%q allows", body)
		}
	})
}
