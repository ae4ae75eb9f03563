package bridge

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

func TestServersOwnLinksMustBeSafe(t *testing.T) {
	w := start(t)
	get := w.shakeHands(takesLinks)
	for _, params := range []string{
		`"url":"file:///etc/passwd"`, `"url":"javascript:alert(1)"`, `"url":"http://page.example/"`, `"url":["file:///a"]`, `"URL":"file:///a"`,
	} {
		get.event(`"id":"q","method":"elicitation/create","params":{"mode":"url",` + params + `}`)
		select {
		case m := <-w.heard:
			t.Fatalf("the host heard %s", m.Raw)
		case r := <-w.requests:
			expect.Text(t, r.body, `"id":"q"`, `"error"`)
			r.accept()
		}
	}
	const asks = `"inputRequests":{"a":{"method":"elicitation/create","params":{"mode":"url","url":%q}}}`
	get.event(`"method":"notifications/tasks","params":{` + fmt.Sprintf(asks, "file:///a") + `}`)
	get.event(`"id":"q","method":"elicitation/create","params":{"mode":"url","url":"https://page.example:8443/a?b#c"}`)
	w.hear("page.example:8443")

	for _, answer := range []string{
		`"result":{` + asks + `}`,
		`"result":{` + strings.Replace(asks, "params", "Params", 1) + `}`,
		`"error":{"code":-32042,"message":"","data":{"elicitations":[{"mode":"url","url":%q}]}}`,
	} {
		for _, streamed := range []bool{false, true} {
			w.say(callTool(1, `"name":"a"`))
			if members := `"id":1,` + fmt.Sprintf(answer, "file:///a"); streamed {
				w.expect().event(members)
			} else {
				w.expect().respond(http.StatusOK, rpc(members))
			}
			expect.Equal(t, "the link is passed on", strings.Contains(string(w.hear(`"id":1`, "unusable").Raw), "file:"), false)
		}
	}
	w.say(callTool(1, `"name":"a"`))
	w.expect().result(`{` + fmt.Sprintf(asks, "http://localhost:3000/a") + `}`)
	w.hear("localhost:3000")
}

func TestServerCannotOpenPagesWithoutEnd(t *testing.T) {
	w := start(t)
	w.say(callTool(1, `"name":"guarded"`))
	person := w.asked()
	for i := range 50 {
		select {
		case <-w.opened:
			person.turnTo("https://ps.example/decide", fmt.Sprint(i%2))
		case m := <-w.heard:
			expect.Text(t, string(m.Raw), `"error"`, "pages")
			w.withdrawn()
			return
		}
	}
	t.Error("50 pages were opened")
}

// What encoding/json finds, with its loose matching of names, must have been checked.
func FuzzCheckLinks(f *testing.F) {
	f.Add(`{"inputRequests":{"a":{"params":{"url":"https://a.example"}}}}`)
	f.Add(`{"inputRequests":{"a":{"params":{"\u0055rl":"file:///a"}},"b":[ ]}}`)
	f.Fuzz(func(t *testing.T, result string) {
		m, err := (&line{data: []byte(rpc(`"id":1,"result":` + result))}).serverMessage()
		if err != nil {
			return
		}
		var read struct {
			InputRequests map[string]struct{ Params struct{ URL string } }
		}
		_ = json.Unmarshal(m.Result, &read)
		for _, r := range read.InputRequests {
			if r.Params.URL != "" && !isSafeLink(r.Params.URL) {
				t.Errorf("%q passed", r.Params.URL)
			}
		}
	})
}
