package gateway

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

// patience bounds a wait that should be short, on a machine that may be busy.
const patience = time.Minute

const file = `resources:
  - issuer: $GATEWAY
    name: Test
    person_servers: ["$PS"]
    access_server: $AS
    upstream:
      url: %s
      headers:
        Authorization: {prefix: "Bearer ", value: upstream-secret}
        X-Version: {value: %s}
    scopes: {read: Read things}
    routes:
      - {match: /public, public: true}
      - {match: /four/, scopes: [read]}
      - {match: /three/, scopes: [read], three_party: true}
`

// A world is the gateway and its parties, in front of an upstream of the test's own.
type world struct {
	*stacktest.Stack
	gateway  aauth.ServerID
	upstream string
	demo     *stacktest.Person
}

func start(t *testing.T) *world {
	t.Parallel()
	upstream := httptest.NewServer(upstream())
	t.Cleanup(upstream.Close)
	w := &world{Stack: stacktest.New(t), upstream: upstream.URL, demo: stacktest.NewPerson("demo")}
	w.gateway = w.URL(stack.Gateway)
	w.Gateway(t, w.file("first"))
	return w
}

func (w *world) file(version string) string { return fmt.Sprintf(file, w.upstream, version) }

// proxy returns the base URL of a new agent's `aauth proxy`.
func (w *world) proxy(t *testing.T, d aauth.Draft) string {
	base, _ := w.CLI(t, w.demo).Proxy(t, "--draft", d.String(), w.gateway.String())
	return base
}

// received is what the upstream says that it got.
type received struct {
	Method, URI, Body string
	Header            http.Header
}

func upstream() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		_ = json.NewEncoder(w).Encode(received{r.Method, r.RequestURI, string(body), r.Header})
	})
	mux.HandleFunc("/{party}/stream", func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "text/event-stream")
		fmt.Fprint(w, firstEvent)
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	for name, own := range ownAnswers {
		mux.HandleFunc("/four/"+name, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set(own.header, own.value)
			w.WriteHeader(own.status)
			fmt.Fprint(w, name)
		})
	}
	return mux
}

// An answer is a whole response.
type answer struct {
	status int
	header http.Header
	body   string
}

// send makes one plain request, and follows no redirect.
func send(ctx context.Context, method, url string) (answer, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, method, url, nil)
	if err != nil {
		return answer{}, err
	}
	resp, err := http.DefaultTransport.RoundTrip(req)
	if err != nil {
		return answer{}, err
	}
	defer resp.Body.Close()
	got, err := io.ReadAll(resp.Body)
	return answer{resp.StatusCode, resp.Header, string(got)}, err
}

// echo makes a plain request that must reach the upstream.
func echo(ctx context.Context, method, url, body string) (received, error) {
	return stacktest.Call[received](ctx, http.DefaultTransport, method, url, body)
}

func inBothDrafts(t *testing.T, test func(*testing.T, aauth.Draft)) {
	for _, d := range stacktest.Drafts {
		t.Run(d.String(), func(t *testing.T) { test(t, d) })
	}
}
