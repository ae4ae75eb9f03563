//go:build interop

package frontproxy

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

const operationsFile = `resources:
  - issuer: %s
    name: Notes
    person_servers: [$PS]
    upstream: {url: "http://%s"}
    routes:
      - {match: POST /notes, operation: addNote}
      - {match: "POST /notes/{id}", approve: each-call}
    mcp: {tools: {"*": {}}}
`

func TestOperationsWorkOrAreRefused(t *testing.T) {
	w := newWorld(t)
	w.WriteGatewayFile(t, fmt.Sprintf(operationsFile, w.url, w.address("3000")))
	a := w.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	const form, json = "application/x-www-form-urlencoded", "application/json"
	for _, p := range []proxy{nginx, caddy, envoyHTTP, envoyGRPC} {
		t.Run(p.file, func(t *testing.T) {
			w.run(t, p)
			pgtest.Eventually(t, "the file is in force", func() bool { return w.send(t, "GET /.aauth/openapi.json", w.host, "").status == http.StatusOK })
			either := func(works bool, status int) int {
				return map[bool]int{true: status, false: http.StatusForbidden}[works]
			}
			for _, c := range []struct {
				target, contentType, body string
				status                    int
			}{
				{"/notes", json, "{}", 200},
				{"/notes", form, "a=1", either(p.seesBody, 200)},
				{"/notes", form, "_method=DELETE", either(p.seesBody, 400)},
				{"/notes?_method=DELETE", json, "{}", 400},
				{"/notes/1", json, "{}", either(p.relays202, 200)},
				{"/mcp", json, "{}", 403},
			} {
				req, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, w.url+c.target, strings.NewReader(c.body))
				req.Header.Set("Content-Type", c.contentType)
				before := w.calls.Load()
				resp, err := a.RoundTrip(req)
				if err != nil {
					t.Fatal(err)
				}
				body, _ := io.ReadAll(resp.Body)
				resp.Body.Close()
				if calls := w.calls.Load() - before; resp.StatusCode != c.status || calls != map[int]int64{200: 1}[c.status] {
					t.Errorf("%s %s: got %d %.200s after %d calls upstream, want %d", c.target, c.body, resp.StatusCode, body, calls, c.status)
				}
			}
		})
	}
}
