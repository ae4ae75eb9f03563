//go:build faults

package faults

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
)

const approvalFile = `resources:
  - issuer: $GATEWAY
    name: Bank
    person_servers: ["$PS"]
    upstream: {url: "%s", timeout: 5m}
    routes:
      - {match: "POST /accounts/{id}/pay", approve: each-call}
    mcp:
      tools:
        pay: {approve: each-call}
`

// A callKind is one way to pay. Its body has a %q for the payment's name.
type callKind struct{ name, target, body string }

var callKinds = []callKind{
	{"REST", "/accounts/a%20b/pay?z=1&a=%2F", `{ "payment": %q,  "sum": 1.50 }`},
	{"MCP", "/mcp", `{"jsonrpc":"2.0", "id":7,"method":"tools/call","params":{"name":"pay","arguments":{ "payment": %q,  "sum": 1.50 }}}`},
}

// A bank is an upstream behind two replicas of the gateway.
type bank struct {
	*stacktest.Stack
	pair *stacktest.Pair
	demo *stacktest.Person

	mu       sync.Mutex
	payments map[string][]string // each request for one, by its name
}

var (
	paymentName = regexp.MustCompile(`"payment": "([^"]+)"`)
	presented   = regexp.MustCompile(`jwt="([^"]+)"`)
)

func newBank(t *testing.T) *bank {
	t.Parallel()
	b := &bank{Stack: stacktest.New(t), demo: stacktest.NewPerson("demo"), payments: map[string][]string{}}
	upstream := httptest.NewServer(b)
	t.Cleanup(upstream.Close)
	wantCode(t, b.PlanGateway(filepath.Join(t.TempDir(), "gateway.yaml")), "")
	b.WriteGatewayFile(t, fmt.Sprintf(approvalFile, upstream.URL))
	b.pair = b.RunPair(t, stack.Gateway)
	b.Run(t, stack.AgentProvider, stack.PersonServer)
	return b
}

// ServeHTTP never finishes its answer to a payment that is "sent" or "answering".
func (b *bank) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	body, _ := io.ReadAll(r.Body)
	message := struct {
		ID json.RawMessage `json:"id"`
	}{json.RawMessage("0")}
	_ = json.Unmarshal(body, &message)
	result := `{"tools":[{"name":"pay","inputSchema":{"type":"object"}}],"protocolVersion":"2025-11-25","capabilities":{"tools":{}}}`
	if found := paymentName.FindSubmatch(body); found != nil {
		name := string(found[1])
		b.mu.Lock()
		b.payments[name] = append(b.payments[name], describe(r, string(body)))
		b.mu.Unlock()
		if strings.HasSuffix(name, "answering") {
			w.Header().Set("Content-Type", "text/event-stream")
			_ = http.NewResponseController(w).Flush()
		}
		if strings.HasSuffix(name, "sent") || strings.HasSuffix(name, "answering") {
			<-r.Context().Done()
			return
		}
		result = fmt.Sprintf(`{"content":[{"type":"text","text":"paid %s"}]}`, name)
	}
	w.Header().Set("Content-Type", "application/json")
	fmt.Fprintf(w, `{"jsonrpc":"2.0","id":%s,"result":%s}`, message.ID, result)
}

// describe has all of a request that could change what the bank does.
func describe(r *http.Request, body string) string {
	text := r.Method + " " + r.URL.RequestURI()
	for _, name := range slices.Sorted(maps.Keys(unapproved)) {
		text += fmt.Sprintf(" %s=%q", name, r.Header[name])
	}
	return text + " " + body
}

// unapproved are the headers of each poll, which must not become the call's.
var unapproved = http.Header{
	"Content-Type": {"text/plain"}, "Accept": {"*/*"}, "If-Match": {`"2"`}, "Idempotency-Key": {"another"}, "Cookie": {"account=other"},
	"X-Account": {"other"}, "X-Http-Method-Override": {"DELETE"}, "Mcp-Name": {"refund"}, "Mcp-Param-Sum": {"900"}, "Mcp-Protocol-Version": {"2026-07-28"},
}

func (b *bank) received(name string) []string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.payments[name]
}

// A payment is a call that has been approved, and not yet polled for.
type payment struct {
	callKind
	bank           *bank
	agent          *stacktest.Agent
	name           string
	pending, token string
}

func (p *payment) request(ctx context.Context) *http.Request {
	req, _ := http.NewRequestWithContext(ctx, http.MethodPost, p.bank.URL(stack.Gateway).String()+p.target, strings.NewReader(fmt.Sprintf(p.body, p.name)))
	req.Header = http.Header{"Content-Type": {"application/json"}, "Accept": {"application/json, text/event-stream"}, "If-Match": {`"1"`}}
	if p.target == "/mcp" {
		req.Header.Set("Mcp-Protocol-Version", "2025-11-25")
	}
	return req
}

// RoundTrip is the agent's transport. It keeps the poll for the test to make.
func (p *payment) RoundTrip(req *http.Request) (*http.Response, error) {
	if !strings.HasPrefix(req.URL.Path, "/.aauth/pending/") {
		return http.DefaultTransport.RoundTrip(req)
	}
	p.pending, p.token = req.URL.String(), presented.FindStringSubmatch(req.Header.Get("Signature-Key"))[1]
	return &http.Response{StatusCode: http.StatusNoContent, Header: http.Header{}, Body: http.NoBody, Request: req}, nil
}

// approve calls shown while the person looks at the call.
func (b *bank) approve(t *testing.T, a *stacktest.Agent, kind callKind, name string, shown func()) *payment {
	t.Helper()
	p := &payment{callKind: kind, bank: b, agent: a, name: kind.name + " " + name}
	asked := 0
	client := a.With(t, func(cfg *agent.Config) {
		cfg.Discovery = expect.Value(discovery.New(discovery.Config{Development: true, WrapTransport: func(http.RoundTripper) http.RoundTripper { return p }}))(t)
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := b.demo.Browser.Visit(ctx, i.Link, b.demo.Account)
			if err != nil {
				return err
			}
			if strings.Contains(page.Text, p.name) {
				asked++
				shown()
			}
			_, err = page.Press(ctx, string(formbrowser.Approve), nil)
			return err
		}
	})
	req := p.request(t.Context())
	req.Header.Set("X-Account", "unseen") // by the person, so the bank must not get it
	req.Header.Set("Mcp-Param-Sum", "800")
	resp := expect.Value(client.RoundTrip(req))(t)
	defer resp.Body.Close()
	if p.token == "" || asked != 1 || len(b.received(p.name)) > 0 {
		t.Fatalf("%s: got %d %s; it was shown %d times, and sent %d", p.name, resp.StatusCode, expect.Value(io.ReadAll(resp.Body))(t), asked, len(b.received(p.name)))
	}
	return p
}

// send returns the status and the body, or the error.
func (p *payment) send(req *http.Request) string {
	resp, err := p.agent.Holding(p.token).RoundTrip(req)
	if err != nil {
		return err.Error()
	}
	defer resp.Body.Close()
	body, _ := io.ReadAll(resp.Body)
	return fmt.Sprint(resp.StatusCode, " ", string(body))
}

// poll asks at a pending URL until the answer is not 202.
func (p *payment) poll(ctx context.Context, url string) string {
	for ; ; time.Sleep(100 * time.Millisecond) {
		req, _ := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
		req.Header = unapproved.Clone()
		if got := p.send(req); !strings.HasPrefix(got, "202") {
			return got
		}
	}
}

// race makes 50 polls at once, which the replicas take in turns. Each must get
// want, and the upstream must have had the call once, exactly as it was made.
func (p *payment) race(t *testing.T, want string) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var polls sync.WaitGroup
	for range 50 {
		polls.Go(func() {
			if got := p.poll(ctx, p.pending); !strings.Contains(got, want) {
				t.Errorf("%s: a poll got %s, want %s", p.name, got, want)
			}
		})
	}
	polls.Wait()
	approved := describe(p.request(ctx), fmt.Sprintf(p.body, p.name))
	if got := p.bank.received(p.name); len(got) != 1 || got[0] != approved {
		t.Errorf("%s: the upstream got %q, want only %q", p.name, got, approved)
	}
}

func TestATokenRunsItsOwnCallOnce(t *testing.T) {
	b := newBank(t)
	a := b.Agent(t, aauth.Draft11, b.demo)
	var all []*payment
	for _, kind := range callKinds {
		// Even an equal call is another.
		all = append(all, b.approve(t, a, kind, "equal", func() {}), b.approve(t, a, kind, "equal", func() {}))
	}
	misuse := func(p *payment, others []*payment) {
		for _, other := range others {
			before := len(b.received(other.name))
			answers := []string{p.send(other.request(t.Context()))}
			if other != p {
				answers = append(answers, p.send(expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, other.pending, nil))(t)))
			}
			if got := strings.Join(answers, "\n"); strings.Contains(got, "paid") || len(b.received(other.name)) != before {
				t.Errorf("the token for %s made %s: %s", p.name, other.name, got)
			}
		}
	}
	for _, p := range all {
		misuse(p, all)
	}
	for _, p := range []*payment{all[0], all[2]} {
		p.race(t, "paid "+p.name)
	}
	for _, p := range []*payment{all[0], all[2]} {
		misuse(p, all)
	}
	db := pgtest.Connect(t, b.Process(stack.Gateway).DatabaseURL)
	if n := pgtest.Value[int](t, db, `SELECT count(*) FROM audit_records WHERE event = 'call.approved'`); n != 2 {
		t.Errorf("two calls ran, and %d are on record", n)
	}
}

// Traffic goes to one replica until it is killed, and then to both.
func TestKillTheGatewayAtEachStateOfACall(t *testing.T) {
	b := newBank(t)
	a, victim := b.Agent(t, aauth.Draft11, b.demo), b.pair.Replicas[0]
	var finished, interrupted []*payment
	b.pair.Sticky.Store(true)
	// The interrupted come first, so that their leases run out meanwhile.
	for _, state := range []string{"sent", "answering", "held", "approved", "done"} {
		for _, kind := range callKinds {
			p := b.approve(t, a, kind, state, func() {
				if state == "held" {
					victim.Kill()
				}
			})
			switch state {
			case "sent", "answering":
				interrupted = append(interrupted, p)
				ended := make(chan string)
				go func() { ended <- p.poll(t.Context(), p.pending) }()
				pgtest.Eventually(t, "the upstream has the call", func() bool { return len(b.received(p.name)) > 0 })
				victim.Kill()
				<-ended
			case "done":
				if got := p.poll(t.Context(), p.pending); !strings.Contains(got, "paid") {
					t.Errorf("%s: %s", p.name, got)
				}
				// The answer is sent before it is stored, and a repeat waits for that.
				p.poll(t.Context(), p.pending)
				fallthrough
			case "approved":
				victim.Kill()
				fallthrough
			default:
				finished = append(finished, p)
			}
			wantCode(t, victim.Start(t.Context()), "")
		}
	}
	b.pair.Sticky.Store(false)
	for _, p := range finished {
		p.race(t, "paid "+p.name)
	}
	for _, p := range interrupted {
		p.race(t, "may or may not have taken effect")
	}
}
