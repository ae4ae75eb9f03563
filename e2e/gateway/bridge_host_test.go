package gateway

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

const bridgeFile = `resources:
  - issuer: $GATEWAY
    name: Test
    person_servers: ["$PS"]
    upstream: {url: %s}
    mcp:
      path: /mcp
      tools:
        "*": {}
        erase: {approve: each-call}
`

// A bridgeWorld is the gateway in front of an MCP server that keeps sessions.
type bridgeWorld struct {
	*stacktest.Stack
	demo *stacktest.Person

	handler atomic.Pointer[mcp.StreamableHTTPHandler]
	server  *mcp.Server
	// erased counts the runs of erase, and slow those that never end.
	erased, slow atomic.Int64
}

type bridgeArguments struct {
	Text string `json:"text"`
}

func startBridgeWorld(t *testing.T) *bridgeWorld {
	t.Parallel()
	w := &bridgeWorld{Stack: stacktest.New(t), demo: stacktest.NewPerson("demo"), server: mcp.NewServer(&mcp.Implementation{Name: "test"}, nil)}
	for _, name := range []string{"echo", "erase"} {
		mcp.AddTool(w.server, &mcp.Tool{Name: name}, func(ctx context.Context, req *mcp.CallToolRequest, in bridgeArguments) (*mcp.CallToolResult, any, error) {
			if name == "erase" {
				w.erased.Add(1)
			}
			if in.Text == "slow" {
				w.slow.Add(1)
				<-t.Context().Done()
			}
			// A request of the server's own, on the call's stream.
			return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: name + " " + in.Text}}}, nil, req.Session.Ping(ctx, nil)
		})
	}
	w.forgetSessions()
	upstream := httptest.NewServer(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) { w.handler.Load().ServeHTTP(rw, r) }))
	t.Cleanup(func() {
		upstream.CloseClientConnections()
		upstream.Close()
	})
	w.Gateway(t, fmt.Sprintf(bridgeFile, upstream.URL))
	return w
}

func (w *bridgeWorld) forgetSessions() {
	w.handler.Store(mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return w.server }, nil))
}

func (w *bridgeWorld) connect(t *testing.T, h mcphost.Host, flags ...string) mcphost.Session {
	h.Name, h.Revision = "Test <b>Host", "2025-11-25"
	return h.Connect(t, append([]string{"mcp", w.URL(stack.Gateway).URL("/mcp")}, flags...)...)
}

// impatient connects a host that is told at once to call again, and whose person waits for the test.
func (w *bridgeWorld) impatient(t *testing.T, cli *stacktest.CLI) mcphost.Session {
	return w.connect(t, mcphost.Host{CLI: cli, Open: func(string) {}}, "--wait", "0")
}

var linkInText = regexp.MustCompile(`http\S+code=\S+`)

// askedFor makes a call of erase, which must wait for the person, and returns its link.
func askedFor(t *testing.T, s mcphost.Session, text string) string {
	t.Helper()
	result := s.Call(t, "erase", bridgeArguments{text})
	expect.Equal(t, "a tool error", result.IsError, true)
	expect.Text(t, mcphost.Text(result), "call again", "code=")
	return linkInText.FindString(mcphost.Text(result))
}

func (w *bridgeWorld) decide(t *testing.T, link string, d formbrowser.Decision) {
	t.Helper()
	expect.Equal(t, "the decision's status", expect.Value(w.demo.Browser.Decide(t.Context(), link, w.demo.Account, d))(t).Status, http.StatusOK)
}

func (w *bridgeWorld) page(t *testing.T, link string) *formbrowser.Page {
	t.Helper()
	return expect.Value(w.demo.Browser.Visit(t.Context(), link, w.demo.Account))(t)
}

func wantResult(t *testing.T, s mcphost.Session, tool, text string) {
	t.Helper()
	expect.Equal(t, "the result", mcphost.Text(s.Call(t, tool, bridgeArguments{text})), tool+" "+text)
}

func TestBridge(t *testing.T) {
	w := startBridgeWorld(t)
	cli := w.CLI(t, w.demo)
	restartGateway := func(t *testing.T) {
		w.Process(stack.Gateway).Kill()
		expect.NoError(t, w.Process(stack.Gateway).Start(context.WithoutCancel(t.Context())))
	}

	t.Run("copies enrol as one agent, and list without a person", func(t *testing.T) {
		var copies sync.WaitGroup
		for i := range 3 {
			copies.Go(func() {
				t.Run(fmt.Sprint(i), func(t *testing.T) {
					expect.Equal(t, "tools", len(expect.Value(w.impatient(t, cli).ListTools(t.Context(), nil))(t).Tools), 2)
				})
			})
		}
		copies.Wait()
		expect.Equal(t, "agents", strings.Count(cli.Must(t, "agents"), "aauth:"), 1)
	})

	t.Run("parallel calls share their pages", func(t *testing.T) {
		s := w.connect(t, mcphost.Host{CLI: cli, Elicits: true})
		var calls sync.WaitGroup
		for i := range 5 {
			calls.Go(func() { t.Run(fmt.Sprint(i), func(t *testing.T) { wantResult(t, s, "echo", fmt.Sprint(i)) }) })
		}
		calls.Wait()
		expect.Equal(t, "pages: who the person is, and the tools", len(w.demo.Visits()), 2)
	})

	t.Run("a repeat collects its approval once, across a restart", func(t *testing.T) {
		s := w.impatient(t, cli)
		link := askedFor(t, s, "the-one")
		expect.Text(t, w.page(t, link).Text, "the-one", "not verified", "Test <b>Host")
		expect.Equal(t, "the link of an early repeat", askedFor(t, s, "the-one"), link)
		w.decide(t, link, formbrowser.Approve)
		restartGateway(t)
		wantResult(t, s, "echo", "meanwhile")
		other := askedFor(t, s, "another")
		expect.Equal(t, "runs before the repeat", w.erased.Load(), 0)
		wantResult(t, s, "erase", "the-one")
		left := askedFor(t, s, "the-one")

		w.decide(t, other, formbrowser.Deny)
		denied := s.Call(t, "erase", bridgeArguments{"another"})
		expect.Equal(t, "a tool error", denied.IsError, true)
		expect.Text(t, mcphost.Text(denied), "denied")

		expect.NoError(t, s.Close())
		expect.Equal(t, "the page can be approved after the host has left", strings.Contains(w.page(t, left).Text, "Approve"), false)
		expect.Equal(t, "runs", w.erased.Swap(0), 1)
	})

	t.Run("cancelling withdraws", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		links := make(chan string, 1)
		s := w.connect(t, mcphost.Host{CLI: cli, Open: func(link string) { links <- link; cancel() }})
		_, err := s.CallTool(ctx, &mcp.CallToolParams{Name: "erase", Arguments: bridgeArguments{"never"}})
		expect.Equal(t, "the call was cancelled", err != nil && ctx.Err() != nil, true)
		link := <-links
		expect.Eventually(t, "the page is gone", func() bool { return !strings.Contains(w.page(t, link).Text, "Approve") })
		wantResult(t, s, "echo", "after")
	})

	t.Run("a lost session", func(t *testing.T) {
		s := w.connect(t, mcphost.Host{CLI: cli})
		wantResult(t, s, "echo", "before")
		w.forgetSessions()
		wantResult(t, s, "echo", "after")
		w.forgetSessions()
		wantResult(t, s, "erase", "after")
		expect.Equal(t, "runs", w.erased.Swap(0), 1)
		w.demo.Visits()
	})

	t.Run("revoking ends a call, which is not made again", func(t *testing.T) {
		s, ended := w.connect(t, mcphost.Host{CLI: cli}), make(chan string, 1)
		go func() {
			ctx, cancel := context.WithTimeout(t.Context(), patience)
			defer cancel()
			result, err := s.CallTool(ctx, &mcp.CallToolParams{Name: "echo", Arguments: bridgeArguments{"slow"}})
			if err != nil {
				ended <- err.Error()
			} else {
				ended <- mcphost.Text(result)
			}
		}()
		expect.Eventually(t, "the tool runs", func() bool { return w.slow.Load() > 0 })
		(&world{Stack: w.Stack, demo: w.demo}).revokeAll(t, "Revoke access")
		expect.Text(t, <-ended, "revoked")
		expect.Equal(t, "runs", w.slow.Load(), 1)
		wantResult(t, s, "echo", "after")
		expect.Equal(t, "the person was asked again", len(w.demo.Visits()) > 0, true)
	})

	t.Run("tokens expire", func(t *testing.T) {
		const lifetime = 3 * time.Second
		provider := w.Process(stack.AgentProvider)
		provider.Stop()
		provider.Flags["token-lifetime"] = lifetime.String()
		expect.NoError(t, provider.Start(context.WithoutCancel(t.Context())))
		s := w.connect(t, mcphost.Host{CLI: cli})
		wantResult(t, s, "echo", "before")
		time.Sleep(lifetime)
		wantResult(t, s, "echo", "after")
		expect.Equal(t, "pages", len(w.demo.Visits()), 0)
	})
}
