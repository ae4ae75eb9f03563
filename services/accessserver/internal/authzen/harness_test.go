package authzen

import (
	"crypto/x509"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-json-experiment/json"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/services/accessserver/internal/decision"
)

const (
	testToken = "the-decision-point's-token"
	// withBatch is metadata in which $ stands for the server's URL.
	withBatch = `{"policy_decision_point":"$","access_evaluation_endpoint":"$/one","access_evaluations_endpoint":"$/many"}`
)

// A point is a decision point. By default it has no metadata, and allows the
// actions whose names begin with "yes".
type point struct {
	url              string
	metadata, answer http.HandlerFunc

	mu   sync.Mutex
	seen []exchange
}

type exchange struct {
	path, body string
	header     http.Header
}

func reply(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json; charset=utf-8")
		w.WriteHeader(status)
		fmt.Fprint(w, strings.ReplaceAll(body, "$", "http://"+r.Host))
	}
}

func (p *point) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	p.mu.Lock()
	p.seen = append(p.seen, exchange{r.URL.Path, string(body), r.Header})
	p.mu.Unlock()
	var asked request
	decide := func(a action) string { return fmt.Sprintf(`{"decision":%v}`, strings.HasPrefix(a.Name, "yes")) }
	switch {
	case r.Method == http.MethodGet && p.metadata != nil:
		p.metadata(w, r)
	case r.Method == http.MethodGet || json.Unmarshal(body, &asked) != nil:
		http.NotFound(w, r)
	case p.answer != nil:
		p.answer(w, r)
	case r.URL.Path == "/many":
		var decisions []string
		for _, item := range asked.Evaluations {
			decisions = append(decisions, decide(item.Action))
		}
		reply(http.StatusOK, `{"evaluations":[`+strings.Join(decisions, ",")+`]}`)(w, r)
	default:
		reply(http.StatusOK, decide(asked.Action))(w, r)
	}
}

// take returns the requests since the last call.
func (p *point) take() (seen []exchange) {
	p.mu.Lock()
	defer p.mu.Unlock()
	seen, p.seen = p.seen, nil
	return seen
}

func (p *point) paths() string {
	var paths []string
	for _, x := range p.take() {
		paths = append(paths, x.path)
	}
	return strings.Join(paths, " ")
}

// start serves p as a sidecar would be: by plain http, outside development mode.
func (p *point) start(t *testing.T) *Client {
	server := httptest.NewServer(p)
	t.Cleanup(server.Close)
	p.url = server.URL
	return newClient(t, server.URL, nil)
}

func newClient(t *testing.T, url string, roots *x509.CertPool) *Client {
	t.Helper()
	d, err := discovery.New(discovery.Config{RootCAs: roots, AllowedNetworks: []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}})
	if err != nil {
		t.Fatal(err)
	}
	c, err := New(Flags{URL: url, Token: testToken, Timeout: time.Minute, PerCall: []string{"yes refund"}}, &serve.Service{Discovery: d, Neighbours: d.NamedTransport()})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// question is about a signed-in person's scopes.
func question(scopes ...string) decision.Question {
	q := decision.Question{
		ID: "r1", Account: &account.Account{Username: "ada"},
		PersonServer: aauth.MustServerID("https://ps.example"), Subject: "s1",
		Agent: "aauth:a@agents.example", Provider: aauth.MustServerID("https://agents.example"),
		Resource: aauth.MustServerID("https://api.example"), Time: time.Date(2026, 1, 2, 4, 4, 5, 6, time.FixedZone("", 3600)),
	}
	for _, scope := range scopes {
		q.Actions = append(q.Actions, decision.Action{Name: scope})
	}
	return q
}

// decide returns a word for each verdict.
func decide(t *testing.T, c *Client, q decision.Question) string {
	t.Helper()
	answer, err := c.Decide(t.Context(), q)
	if err != nil {
		t.Fatal(err)
	}
	want(t, answer.Version, c.flags.URL)
	var words []string
	for _, v := range answer.Verdicts {
		word := map[bool]string{true: "yes", false: "no"}[v.Possible]
		if v.SignIn {
			word += "+sign-in"
		}
		if v.PerCall {
			word += "+per-call"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func want[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}
