package bridge

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/test/expect"
)

func TestSessionKeepsOrderAndBytes(t *testing.T) {
	w := start(t)
	w.say(`"id":0,"method":"initialize","params":{"clientInfo":{"name":"Old"}}`)
	w.say(`"method":"notifications/initialized"`)
	call := rpc(`"params": {"name":"a","arguments":{"z":1.0,"a":"<\u00e9>"}}, "method":"tools/call", "id":"x"`)
	w.write("\n" + call + "\r\n")
	w.welcome("s1")
	w.hear(`"id":0`)
	r := w.expect()
	if r.Method == http.MethodGet {
		r = w.expect()
	}
	expect.Equal(t, "the body", r.body, call)
	expect.Equal(t, "the session", r.Header.Get(headerSession), "s1")
	expect.Equal(t, "the version", r.Header.Get(headerVersion), "2025-11-25")
	r.result("{\n  \"n\": 1.0\r\n}")
	w.hear(`"id":"x"`, `"n": 1.0`)
	expect.Equal(t, "the host's name", <-w.hosts, "Old")

	w.in.Close()
	for r.Method != http.MethodDelete {
		r = w.expect()
	}
	expect.Equal(t, "the session that is ended", r.Header.Get(headerSession), "s1")
	w.finish()
}

func TestCallsRunSideBySide(t *testing.T) {
	w := start(t)
	w.say(callTool(1, `"name":"guarded",`+plainMeta))
	person := w.asked()
	w.say(callTool(2, `"name":"slow","_meta":{"progressToken":"p",`+stateless+`}`))
	slow := w.expect("slow").event(`"method":"notifications/progress","params":{"progressToken":"p","progress":0}`)
	w.hear(`"progress":0`)
	w.say(callTool(3, `"name":"quick",`+plainMeta))
	w.expect("quick").result(`{}`)
	w.hear(`"id":3`)
	slow.event(`"id":3,"result":{"stray":true}`).event(`"id":2,"result":{}`).event(`"id":2,"result":{"twice":true}`).end()
	w.hear(`"id":2`, `"result":{}`)
	person.decide(nil)
	w.expect("guarded").result(`{}`)
	w.hear(`"id":1`)
	expect.Equal(t, "the host's name", <-w.hosts, "Modern")
	w.finish()
}

func TestBadInputGetsOneAnswer(t *testing.T) {
	w := start(t)
	for _, c := range []struct{ line, id, says string }{
		{`hello`, `null`, `-32700`},
		{`{"jsonrpc":"2.0","id":1,"method":"ping","params":{`, `1`, `-32700`},
		{`[` + rpc(`"id":2,"method":"ping"`) + `]`, `null`, `batch`},
		{rpc(`"id":3,"method":"tools/call","params":{"name":"a","name":"b"}`), `3`, `repeated`},
		{rpc(`"id":4,"method":"tools/call","params":{"name":"a","Name":"b"}`), `4`, `case`},
		{rpc(`"id":5,"id":6,"method":"ping"`), `null`, `repeated`},
		{rpc(`"id":{"a":1},"method":"ping"`), `null`, `-32600`},
		{rpc(`"id":"seven","method":7`), `"seven"`, `method`},
		{rpc(`"method":"ping","params":{"id":1,"a":"\"}` + strings.Repeat("x", maxMessage) + `"},"id":8`), `8`, `16 MiB`},
	} {
		w.write(c.line + "\n")
		w.hear(`"id":`+c.id+`,"error"`, c.says)
	}
	w.say(`"id":99,"result":{}`) // answers nothing
	w.say(`"id":"a","method":"ping"`)
	first := w.expect("ping")
	w.say(`"id":"\u0061","method":"tools/list"`)
	w.hear(`"id":"a"`, "still under way")
	first.result(`{}`)
	w.hear(`"id":"a"`, `"result"`)
	w.write(rpc(`"id":"a","method":"ping"`)) // the id is free again, and the last line needs no end
	w.in.Close()
	w.expect("ping").result(`{}`)
	w.hear(`"id":"a"`, `"result"`)
	w.finish()
}

func TestTenTimesTheLimitIsNotKept(t *testing.T) {
	t.Parallel()
	var l line
	l.write([]byte(`{"method":"`))
	chunk := []byte(strings.Repeat("x", 1<<20))
	for range 10 * maxMessage / len(chunk) {
		l.write(chunk)
	}
	l.write([]byte(`","id":7}`))
	_, err := l.message()
	expect.Equal(t, "the error", err, errTooLong)
	expect.Equal(t, "the id", l.outline().id, "7")
	expect.Equal(t, "little is kept", len(l.data)+len(l.skipped.text) <= maxID+1, true)
}

func FuzzOutline(f *testing.F) {
	f.Add(rpc(`"params":{"id":1,"a":["\\\"",{}]},"method":"m","id":"a,b"`))
	f.Add(rpc(`"id" : 12 , "result":[]`))
	f.Fuzz(func(t *testing.T, text string) {
		l := line{data: []byte(text)}
		o := l.outline()
		// Names with escapes are not looked into, so the id may be missed but never mistaken.
		if m, err := l.message(); err == nil && o.id != m.ID && (o.id != "" || !strings.Contains(text, `\`) && len(text) < maxID && text[0] == '{') {
			t.Errorf("the outline has the id %s, and the message %s", o.id, m.ID)
		}
	})
}

func TestFailedCallIsAnsweredAndNotRepeated(t *testing.T) {
	w := start(t)
	for i, c := range []struct {
		fail func(*request)
		says string
	}{
		{func(r *request) { r.stream("id: 1\ndata: {\"jsonrpc\"").end() }, "may have run"},
		{func(*request) { w.server.CloseClientConnections() }, "may have run"},
		{func(r *request) { r.respond(http.StatusBadGateway, "<html>") }, "may have run"},
		{func(r *request) { r.accept() }, "may have run"},
		{func(r *request) { r.respond(http.StatusOK, rpc(`"id":"other","result":{}`)) }, "not the response"},
		{func(r *request) { r.result(`"` + strings.Repeat("x", maxMessage) + `"`) }, "16 MiB"},
		{func(r *request) { r.stream("data: " + strings.Repeat("x", maxMessage+1) + "\n\n") }, "16 MiB"},
		{func(r *request) { r.event(`"id":7,"result":{"a":1,"a":2}`) }, "repeated"},
		{func(r *request) { r.respond(http.StatusBadRequest, rpc(`"error":{"code":-32022,"message":"version"}`)) }, `"code":-32022`},
		{func(r *request) { r.respond(http.StatusNotFound, "") }, "404"},
		{func(r *request) { r.respond(http.StatusForbidden, `{"error":"forbidden","detail":"no role"}`) }, `"isError":true`},
	} {
		w.say(callTool(i, `"name":"a",`+plainMeta))
		c.fail(w.expect("tools/call"))
		w.hear(fmt.Sprintf(`"id":%d`, i), c.says)
	}
	w.finish()
}

func TestListIsRepeatedWhileTheServerIsAway(t *testing.T) {
	w := start(t)
	w.say(`"id":1,"method":"tools/list"`)
	w.expect().respond(http.StatusServiceUnavailable, "")
	w.expect()
	w.server.CloseClientConnections()
	w.expect().result(`{"tools":[]}`)
	w.hear(`"tools":[]`)
	w.finish()
}

func TestDeadServer(t *testing.T) {
	w := start(t, func(cfg *Config) { cfg.RetryFor = 100 * time.Millisecond })
	w.server.Close()
	w.say(callTool(1, `"name":"a"`))
	w.hear(`"id":1`, "was not sent")
	w.finish()
}

func TestConnectIsTriedAgain(t *testing.T) {
	w := start(t, func(cfg *Config) {
		connect, tried := cfg.Connect, false
		cfg.Connect = func(ctx context.Context, host string) (Agent, error) {
			if !tried {
				tried = true
				return nil, errors.New("run `aauth enrol`")
			}
			return connect(ctx, host)
		}
	})
	w.say(`"id":1,"method":"initialize"`)
	w.hear(`"error"`, "aauth enrol")
	expect.Text(t, <-w.logged, "aauth enrol")
	w.shakeHands(`{}`)
	w.finish()
}

func TestMaxTime(t *testing.T) {
	w := start(t, func(cfg *Config) { cfg.MaxTime = 50 * time.Millisecond })
	w.say(callTool(1, `"name":"a"`))
	w.hear("--max-time", "may have run")
}

func TestStopAnswersWhatIsUnderWay(t *testing.T) {
	w := start(t)
	w.say(callTool(1, `"name":"a"`))
	w.expect()
	w.stop()
	w.hear(`"id":1`, "stopping", "may have run")
	w.finish()
}

func TestCancellation(t *testing.T) {
	const cancel = `"method":"notifications/cancelled","params":{"requestId":1,"reason":"bored"}`
	t.Run("in a session", func(t *testing.T) {
		w := start(t)
		w.shakeHands(`{}`)
		w.say(callTool(1, `"name":"a"`))
		r := w.expect()
		w.say(cancel)
		w.expect(`"requestId":1`, "bored").accept()
		receive(t, r.closed, "the end of the stream")
		w.finish()
	})
	t.Run("stateless", func(t *testing.T) {
		w := start(t)
		w.say(callTool(1, `"name":"a",`+plainMeta))
		r := w.expect()
		w.say(cancel)
		receive(t, r.closed, "the end of the stream")
		w.finish()
	})
	t.Run("while it waits for a person", func(t *testing.T) {
		w := start(t)
		w.say(callTool(1, `"name":"guarded",`+plainMeta))
		<-w.opened
		w.say(cancel)
		expect.Equal(t, "withdrawn", w.withdrawn(), "0")
		w.finish()
	})
}

func TestServersRequestsGetIDsOfTheirOwn(t *testing.T) {
	w := start(t)
	get := w.shakeHands(takesLinks)
	w.say(callTool(1, `"name":"guarded"`))
	ours := w.hear(methodElicit)
	get.event(`"id":` + string(ours.ID) + `,"method":"roots/list"`)
	theirs := w.hear("roots/list")
	expect.Equal(t, "the ids differ", theirs.ID != ours.ID, true)
	w.say(`"id":` + string(theirs.ID) + `,"result":{"roots":[]}`)
	w.expect(`"id":`+string(ours.ID), "roots").accept()

	get.event(`"id":"q","method":"sampling/createMessage"`).event(`"method":"notifications/cancelled","params":{"requestId":"q"}`)
	id := w.hear("sampling").ID
	w.hear(methodCancelled, `"requestId":`+string(id))
	w.say(`"id":` + string(id) + `,"result":{"late":true}`)

	// Neither side is left waiting for a message that cannot be read.
	get.event(`"id":"r","method":"roots/list"`)
	w.say(`"id":` + string(w.hear().ID) + `,"result":{"a":1,"a":2}`)
	w.expect(`"id":"r"`, "repeated").accept()
	get.event(`"id":"s","method":"roots/list","params":{"a":1,"a":2}`)
	w.expect(`"id":"s"`, "repeated").accept()
}

func TestStreamsAreResumed(t *testing.T) {
	w := start(t)
	w.shakeHands(`{}`).stream("id: g1\n").event(`"method":"notifications/tools/list_changed"`).end()
	w.hear("list_changed")
	get := w.expect("GET")
	expect.Equal(t, "the cursor of the GET stream", get.Header.Get("Last-Event-ID"), "g1")
	get.respond(http.StatusBadRequest, "")
	get = w.expect("GET")
	expect.Equal(t, "the cursor after a refusal", get.Header.Get("Last-Event-ID"), "")
	get.respond(http.StatusMethodNotAllowed, "")

	w.say(callTool(1, `"name":"a"`))
	w.expect("POST").stream("id: p1\nretry: 1\ndata:\n\n").end()
	get = w.expect("GET")
	expect.Equal(t, "the cursor of the call", get.Header.Get("Last-Event-ID"), "p1")
	get.event(`"id":1,"result":{}`)
	w.hear(`"id":1,"result"`)

	// A session that is lost after the call was taken is no reason to send it again.
	w.say(callTool(2, `"name":"a"`))
	w.expect("POST").stream("id: p2\ndata:\n\n").end()
	w.expect("GET").respond(http.StatusNotFound, "")
	w.hear(`"id":2`, "may have run")
	w.finish()
}

func TestLostSessionIsRenewedUnseen(t *testing.T) {
	w := start(t)
	get := w.shakeHands(`{}`)
	for i, members := range []string{`subscribe","params":{"uri":"a:kept"}`, `subscribe","params":{"uri":"a:left"}`, `unsubscribe","params":{"uri":"a:left"}`} {
		w.say(fmt.Sprintf(`"id":%d,"method":"resources/%s`, 10+i, members))
		w.expect().result(`{}`)
		w.hear()
	}
	w.say(callTool(1, `"name":"a"`))
	w.say(callTool(2, `"name":"a"`))
	for _, r := range []*request{w.expect(), w.expect()} {
		r.respond(http.StatusNotFound, "")
	}
	w.welcome("s2")
	w.expect("a:kept").result(`{}`)
	old := get
	for range 3 {
		r := w.expect()
		expect.Equal(t, "the session", r.Header.Get(headerSession), "s2")
		if r.Method == http.MethodGet {
			get = r.stream(":\n")
			continue
		}
		r.result(`{"ran":true}`)
		w.hear("ran")
	}
	receive(t, old.closed, "the end of the old stream")

	// The stream finds the loss by itself.
	get.event(`"id":1,"method":"roots/list"`).end()
	id := w.hear("roots/list").ID
	w.expect("GET").respond(http.StatusNotFound, "")
	w.welcome("s3")
	w.expect("a:kept").result(`{}`)
	w.hear(methodCancelled, `"requestId":`+string(id))
	expect.Equal(t, "the session", w.expect("GET").Header.Get(headerSession), "s3")
	w.finish()
}

func TestSubscriptionOutlivesItsStream(t *testing.T) {
	w := start(t)
	const acknowledged = `"method":"notifications/subscriptions/acknowledged"`
	w.say(`"id":1,"method":"subscriptions/listen","params":{` + plainMeta + `}`)
	w.expect().event(acknowledged).end()
	w.hear("acknowledged")
	w.expect(methodListen).event(acknowledged).event(`"method":"notifications/tools/list_changed"`)
	w.hear("list_changed")
	w.in.Close()
	w.hear(`"id":1`, `subscriptionId":1`, "complete")
	w.finish()
}

func TestServersLongIDIsNotKept(t *testing.T) {
	w := start(t)
	get := w.shakeHands(`{}`)
	get.event(`"id":"` + strings.Repeat("x", maxID) + `","method":"roots/list"`).event(`"id":1,"method":"ping"`)
	w.hear("ping")
}
