package bridge

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

const firstLink = "https://ps.example/decide?code=CODE0"

func noWait(cfg *Config) { cfg.Wait = 0 }

func TestBrowserAndProgress(t *testing.T) {
	w := start(t)
	w.shakeHands(`{"elicitation":{}}`) // forms only
	w.say(callTool(1, `"name":"guarded\n\u001b","_meta":{"progressToken":"p"}`))
	person := w.asked()
	expect.Equal(t, "the link", <-w.opened, firstLink)
	expect.Text(t, <-w.logged, firstLink, `"guarded\n\x1b"`)
	first := param[float64](w.hear(`"progressToken":"p"`, firstLink), "progress")
	expect.Equal(t, "progress grows", param[float64](w.hear(), "progress") > first, true)

	person.turnTo("http://localhost:5500/decide", "NEXT")
	expect.Equal(t, "the second link", <-w.opened, "http://localhost:5500/decide?code=NEXT")
	person.decide(nil)
	const progress = `"method":"notifications/progress","params":{"progressToken":"p","message":"theirs","progress":`
	w.expect("guarded").event(progress + `0}`).event(progress + `1}`).event(`"id":1,"result":{}`)
	m := w.hear()
	for !strings.Contains(string(m.Raw), "theirs") {
		m = w.hear()
	}
	expect.Equal(t, "the server's first progress that is not a step back", param[float64](m, "progress"), 1)
	w.hear(`"id":1,"result"`)
	expect.Equal(t, "links opened again", len(w.opened), 0)
	w.finish()
}

func TestElicitationInASession(t *testing.T) {
	w := start(t)
	w.shakeHands(takesLinks)
	w.say(callTool(1, `"name":"guarded"`))
	person, ask := w.asked(), w.hear(methodElicit, `"mode":"url"`, firstLink)
	w.say(`"id":` + string(ask.ID) + `,"result":{"action":"accept"}`)

	// An accept is no approval. A host that then fails to elicit is passed over.
	person.turnTo("https://as.example/decide", "NEXT")
	w.hear("elicitation/complete", param[string](ask, "elicitationId"))
	w.say(`"id":` + string(w.hear("NEXT").ID) + `,"error":{"code":-32601,"message":"no"}`)
	expect.Text(t, <-w.opened, "NEXT")

	// A question that the person has overtaken is taken back.
	person.turnTo("https://as.example/decide", "LAST")
	w.hear("elicitation/complete")
	ask = w.hear("LAST")
	person.decide(nil)
	w.expect("guarded").result(`{}`)
	w.hear(methodCancelled, `"requestId":`+string(ask.ID))
	w.hear("elicitation/complete")
	w.hear(`"id":1,"result"`)

	w.say(callTool(2, `"name":"guarded"`))
	w.say(`"id":` + string(w.hear(methodElicit).ID) + `,"result":{"action":"decline"}`)
	w.hear("elicitation/complete")
	w.hear(`"id":2`, `"isError":true`, "declined")
	expect.Equal(t, "withdrawn", w.withdrawn(), "1")
	expect.Equal(t, "links in the browser", len(w.opened), 0)
	w.finish()
}

func TestInputRequired(t *testing.T) {
	w := start(t)
	const call = `"name":"guarded","arguments":{"n":1},` + linksMeta
	retry := func(id int, call, action string, m *message) {
		var result struct{ RequestState string }
		_ = json.Unmarshal(m.Result, &result)
		w.say(callTool(id, fmt.Sprintf(`%s,"requestState":%q,"inputResponses":{"aauth":{"action":%q}}`, call, result.RequestState, action)))
	}
	// This is the second round of the server's own exchange, whose state must reach it.
	w.say(callTool(1, call+`,"requestState":"theirs","inputResponses":{"q":{}}`))
	person, first := w.asked(), w.hear(`"input_required"`, firstLink)
	retry(2, strings.Replace(call, `"n":1`, `"n":2`, 1), "accept", first)
	w.hear(`"id":2`, "-32602")

	person.turnTo("https://as.example/decide", "NEXT")
	retry(3, call, "accept", first)
	second := w.hear(`"id":3`, `"input_required"`, "NEXT")
	person.decide(nil)
	retry(4, call, "accept", second)
	r := w.expect(`"requestState":"theirs"`)
	expect.Equal(t, "our input reached the server", strings.Contains(r.body, "aauth"), false)
	r.result(`{"ran":true}`)
	w.hear(`"id":4`, "ran")
	retry(5, call, "accept", second)
	w.hear(`"id":5`, "spent")

	w.say(callTool(6, call))
	declined := w.hear("input_required")
	w.asked().decide(nil)
	retry(7, call, "decline", declined)
	w.hear(`"id":7`, `"resultType":"complete"`, `"isError":true`, "declined")
	expect.Equal(t, "withdrawn", w.withdrawn(), "1")
	expect.Equal(t, "links in the browser", len(w.opened), 0)
	w.finish()
}

func TestRepeatCollectsTheApprovalOnce(t *testing.T) {
	w := start(t, noWait)
	w.shakeHands(`{}`)
	w.say(callTool(1, `"name":"guarded","arguments":{"a":9007199254740993,"b":{"c":"é","d":2}},"_meta":{"progressToken":"old"}`))
	w.hear(`"id":1`, `"isError":true`, firstLink, "call again")
	w.asked().decide(nil)

	w.say(callTool(2, `"name":"guarded","arguments":{"a":9007199254740992,"b":{"c":"é","d":2}}`))
	w.hear(`"id":2`, "CODE1")
	expect.Equal(t, "requests that ran unseen", len(w.requests), 0)

	const repeat = `"_meta":{"progressToken":7},"arguments":{"b":{"d":2, "c":"\u00e9"},"a":9007199254740993},"name":"guarded"`
	w.say(callTool(3, repeat))
	r := w.expect(`"id":1`, `"old"`)
	w.say(callTool(4, repeat))
	w.hear(`"id":4`, "CODE2")
	r.event(`"method":"notifications/progress","params":{"progressToken":"old","progress":1}`).event(`"id":1,"result":{"ran":true}`)
	w.hear(`"progressToken":7`)
	w.hear(`"id":3`, "ran")

	w.finish()
	expect.Equal(t, "withdrawn at the end", len(w.agent.withdrawn), 2)
}

func TestCancelledRepeatNamesTheFirstRequest(t *testing.T) {
	w := start(t, noWait)
	w.shakeHands(`{}`)
	w.say(callTool(1, `"name":"guarded"`))
	w.hear("call again")
	w.asked().decide(nil)
	w.say(callTool(2, `"name":"guarded","arguments":{}`))
	w.expect(`"id":1`)
	w.say(`"method":"notifications/cancelled","params":{"requestId":2}`)
	w.expect(`"requestId":1`).accept()
	w.finish()
}

func TestOutcomesOfARepeat(t *testing.T) {
	w := start(t, noWait)
	for i, c := range []struct {
		outcome error
		says    []string
	}{
		{aauth.ErrDenied.Withf("by the person"), []string{`"isError":true`, "denied"}},
		{aauth.ErrGone.Withf("collected"), []string{`"error"`, "may have run"}},
		{aauth.ErrExpired.Withf("late"), []string{"CODE3", "call again"}},
	} {
		call := callTool(i, `"name":"guarded"`)
		w.say(call)
		w.hear("call again")
		w.asked().decide(c.outcome)
		w.say(call)
		w.hear(c.says...)
	}
	w.finish()
}

func TestHandshakeAndListsDoNotWait(t *testing.T) {
	w := start(t)
	for _, method := range []string{"initialize", "server/discover", "tools/list", "resources/templates/list"} {
		w.say(`"id":1,"method":"` + method + `","params":{"cursor":"guarded"}`)
		w.hear(`"error"`, "https://ps.example/decide", "call again")
	}
	w.finish()
}

func TestCallsShareAPage(t *testing.T) {
	w := start(t)
	w.shakeHands(takesLinks)
	w.say(callTool(1, `"name":"guarded, joined"`))
	ask := w.hear(methodElicit)
	w.say(callTool(2, `"name":"guarded, joined too","_meta":{"progressToken":1}`))
	w.hear(methodProgress, "JOINED")
	w.say(`"id":` + string(ask.ID) + `,"result":{"action":"decline"}`)
	var heard string
	for strings.Count(heard, "declined") < 2 || !strings.Contains(heard, "complete") {
		heard += string(w.hear().Raw)
	}
	expect.Equal(t, "further elicitations", strings.Count(heard, methodElicit), 0)
	w.finish()
}

func TestUnsafeLinkIsNotHandedOver(t *testing.T) {
	w := start(t)
	for i, url := range []string{"http://ps.example/decide", "file:///decide", "javascript:alert(1)", "-x", "https://ps.example@other.example/"} {
		w.say(callTool(i, `"name":"guarded"`))
		<-w.opened
		w.asked().turnTo(url, "X")
		w.hearAnswer(`"error"`, "neither https nor")
		w.withdrawn()
		expect.Equal(t, "links opened for "+url, len(w.opened), 0)
	}
	w.finish()
}

func TestEndOfInputWithdraws(t *testing.T) {
	w := start(t)
	w.say(callTool(1, `"name":"guarded"`))
	<-w.opened
	w.in.Close()
	w.hear(`"id":1`, "stopping")
	expect.Equal(t, "withdrawn", w.withdrawn(), "0")
	w.finish()
}

func TestOldestParkedRequestMakesRoom(t *testing.T) {
	w := start(t, noWait)
	for i := range maxParked + 1 {
		expect.Equal(t, "withdrawn too early", len(w.agent.withdrawn), 0)
		w.say(callTool(i, fmt.Sprintf(`"name":"guarded %d"`, i)))
		w.hear("call again")
	}
	expect.Equal(t, "withdrawn", w.withdrawn(), "0")
}

func TestSubscriptionWaitsForThePerson(t *testing.T) {
	w := start(t, noWait)
	w.say(`"id":1,"method":"subscriptions/listen","params":{"notifications":{"resourceSubscriptions":["a:guarded"]},` + linksMeta + `}`)
	<-w.opened // input_required may not answer this method
	w.asked().decide(nil)
	w.expect(methodListen).event(`"method":"notifications/subscriptions/acknowledged"`)
	w.hear("acknowledged")
}

func TestForgottenAgentConnectsAgain(t *testing.T) {
	w := start(t, noWait)
	w.say(callTool(1, `"name":"guarded"`))
	w.hear("CODE0")
	w.asked().decide(aauth.ErrUnknownKey.Withf("wiped"))
	w.say(callTool(2, `"name":"guarded"`))
	w.hear("CODE1")
	expect.Equal(t, "connections", len(w.hosts), 2)
}

func TestHostThatStopsReadingEndsTheBridge(t *testing.T) {
	t.Parallel()
	a := &scriptedAgent{asked: make(chan *decision, 1), withdrawn: make(chan string, 1)}
	cfg := Config{URL: "http://localhost/mcp", Explain: error.Error, Log: func(string) {}, Connect: func(context.Context, string) (Agent, error) { return a, nil }}
	in, toBridge := io.Pipe()
	defer toBridge.Close()
	fromBridge, out := io.Pipe()
	fromBridge.Close()
	go fmt.Fprintln(toBridge, rpc(callTool(1, `"name":"guarded"`)))
	expect.Equal(t, "the error", Run(t.Context(), cfg, in, out), nil)
	expect.Equal(t, "withdrawn", len(a.withdrawn), 1)
}
