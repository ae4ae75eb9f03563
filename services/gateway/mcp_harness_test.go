package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

// mcpFile has a three-party resource, and a four-party one whose handshake is public.
const mcpFile = `
resources:
  - issuer: $ONE
    name: One
    person_servers: [$PS, $ISSUER]
    upstream: {url: $UPSTREAM}
    scopes: {read: Read}
    mcp:
      tools:
        "*": {}
        delete: {approve: each-call}
        edit: {roles: [editor]}
        debug: {hide: true}
      resources:
        "file:///docs/*": {}
        "file:///docs/private/*": {hide: true}
        "file:///staff/*": {scopes: [read], roles: [editor]}
      prompts:
        greet: {}
  - issuer: $TWO
    name: Two
    person_servers: [$PS]
    access_server: $AS
    upstream: {url: $UPSTREAM}
    mcp:
      handshake: public
      tools:
        echo: {}
        delete: {approve: each-call}
`

// An mcpBench has a server made with MCP's Go SDK behind the gateway. It keeps sessions for the clients that want one.
type mcpBench struct {
	*bench
	server *sdk.Server
	// failsAfterApproval has the server refuse the first request after a proposal.
	failsAfterApproval atomic.Bool

	ranMu sync.Mutex
	ran   []string
}

func newMCPBench(t *testing.T) *mcpBench {
	t.Parallel()
	b := &mcpBench{server: sdk.NewServer(&sdk.Implementation{Name: "upstream"}, &sdk.ServerOptions{
		PageSize:           2,
		SubscribeHandler:   func(context.Context, *sdk.SubscribeRequest) error { return nil },
		UnsubscribeHandler: func(context.Context, *sdk.UnsubscribeRequest) error { return nil },
	})}
	for _, name := range []string{"echo", "delete", "edit", "debug", "ask"} {
		b.addTool(name)
	}
	for _, uri := range []string{"file:///docs/a", "file:///docs/private/b", "file:///staff/c", "file:///etc/d"} {
		b.server.AddResource(&sdk.Resource{Name: uri, URI: uri}, func(context.Context, *sdk.ReadResourceRequest) (*sdk.ReadResourceResult, error) {
			return &sdk.ReadResourceResult{Contents: []*sdk.ResourceContents{{URI: uri, Text: "text of " + uri}}}, nil
		})
	}
	for _, name := range []string{"greet", "secret"} {
		b.server.AddPrompt(&sdk.Prompt{Name: name}, func(context.Context, *sdk.GetPromptRequest) (*sdk.GetPromptResult, error) {
			return &sdk.GetPromptResult{Description: name}, nil
		})
	}
	server := func(*http.Request) *sdk.Server { return b.server }
	stateless := sdk.NewStreamableHTTPHandler(server, &sdk.StreamableHTTPOptions{Stateless: true})
	stateful := sdk.NewStreamableHTTPHandler(server, &sdk.StreamableHTTPOptions{EventStore: sdk.NewMemoryEventStore(nil)})
	b.bench = newBench(t, mcpFile, func(w http.ResponseWriter, r *http.Request) {
		if b.failsAfterApproval.Load() && len(b.world.Proposals()) > 0 && b.failsAfterApproval.Swap(false) {
			w.WriteHeader(http.StatusServiceUnavailable)
		} else if r.Header.Get("Mcp-Protocol-Version") == "2026-07-28" {
			stateless.ServeHTTP(w, r)
		} else {
			stateful.ServeHTTP(w, r)
		}
	})
	return b
}

// addTool adds one that answers with its arguments. The tool ask first asks the client for its roots.
func (b *mcpBench) addTool(name string) {
	tool := &sdk.Tool{
		Name: name, Description: "The tool\n" + name, Annotations: &sdk.ToolAnnotations{ReadOnlyHint: name == "echo"},
		InputSchema: json.RawMessage(`{"type":"object","properties":{"region":{"type":"string","x-mcp-header":"Region"}}}`),
	}
	b.server.AddTool(tool, func(ctx context.Context, call *sdk.CallToolRequest) (*sdk.CallToolResult, error) {
		b.ranMu.Lock()
		b.ran = append(b.ran, name)
		b.ranMu.Unlock()
		if name == "ask" {
			if err := call.Session.Ping(ctx, nil); err != nil {
				return nil, err
			}
		}
		return &sdk.CallToolResult{Content: []sdk.Content{&sdk.TextContent{Text: string(call.Params.Arguments)}}}, nil
	})
}

func (b *mcpBench) wantRan(tools ...string) {
	b.t.Helper()
	b.ranMu.Lock()
	defer b.ranMu.Unlock()
	if !slices.Equal(b.ran, tools) {
		b.t.Errorf("the server ran %v, want %v", b.ran, tools)
	}
	b.ran = nil
}

// connect returns the SDK's client, as an agent of p.
func (b *bench) connect(t *testing.T, at aauth.ServerID, p aauthtest.Person, revision string, options *sdk.ClientOptions) *sdk.ClientSession {
	t.Helper()
	transport := &sdk.StreamableClientTransport{Endpoint: at.URL("/mcp"), HTTPClient: &http.Client{Transport: transparent{b.agent(aauth.Draft11, p)}}}
	session, err := sdk.NewClient(&sdk.Implementation{Name: "client"}, options).Connect(t.Context(), transport, &sdk.ClientSessionOptions{ProtocolVersion: revision})
	expect.NoError(t, err)
	t.Cleanup(func() { _ = session.Close() })
	return session
}

// transparent has an agent leave MCP's own 202 alone.
type transparent struct{ *agent.Agent }

func (a transparent) RoundTrip(req *http.Request) (*http.Response, error) {
	return a.Agent.RoundTrip(req.WithContext(agent.WithOptions(req.Context(), agent.Options{Transparent: true})))
}

// message returns a request to the first resource, with headers as pairs of a name and a value.
func (b *bench) message(body string, headers ...string) *http.Request {
	return b.messageTo(b.one, http.MethodPost, body, headers...)
}

func (b *bench) messageTo(at aauth.ServerID, method, body string, headers ...string) *http.Request {
	req := b.request(method, at.URL("/mcp"), body)
	req.Header.Set("Accept", "application/json, text/event-stream")
	if body != "" {
		req.Header.Set("Content-Type", "application/json")
	}
	for pair := range slices.Chunk(headers, 2) {
		req.Header.Set(pair[0], pair[1])
	}
	return req
}

func rpc(method, params string) string {
	return fmt.Sprintf(`{"jsonrpc":"2.0","id":1,"method":%q,"params":%s}`, method, cmp.Or(params, "{}"))
}

var initialize = rpc("initialize", `{"protocolVersion":"2025-11-25","capabilities":{},"clientInfo":{"name":"test","version":"1"}}`)

// begin opens a session, and returns its id.
func (b *bench) begin(via http.RoundTripper, at aauth.ServerID) string {
	b.t.Helper()
	got := exchange(b.t, via, b.messageTo(at, http.MethodPost, initialize))
	id := got.header.Get("Mcp-Session-Id")
	wantAnswer(b.t, "initialize", got, http.StatusOK, "protocolVersion")
	got = exchange(b.t, via, b.messageTo(at, http.MethodPost, `{"jsonrpc":"2.0","method":"notifications/initialized"}`, "Mcp-Session-Id", id))
	wantAnswer(b.t, "initialized", got, http.StatusAccepted)
	return id
}

// A signing transport presents one token, and follows no challenge.
type signing struct {
	httpsig.Signer
	to *replica
}

func (s signing) RoundTrip(req *http.Request) (*http.Response, error) {
	if err := s.Sign(req); err != nil {
		return nil, err
	}
	return s.to.direct.RoundTrip(req)
}

// asAgent presents a new agent's own token.
func (b *bench) asAgent() signing {
	signer, err := b.agent(aauth.Draft11, aauthtest.Person{Name: "ann"}).Signer(b.t.Context(), aauth.Draft11)
	expect.NoError(b.t, err)
	return signing{signer, b.replica}
}

// asPerson presents a person token for the agent's key.
func (b *bench) asPerson(agent signing, subject string) signing {
	public, err := aauth.PublicKeyOf(agent.Key)
	expect.NoError(b.t, err)
	minted, err := b.issuer.Person(b.t.Context(), token.Person{Identity: token.Identity{Audience: b.one, Key: public, Subject: subject}})
	expect.NoError(b.t, err)
	agent.JWT = minted.Raw
	return agent
}

func wantAnswer(t *testing.T, what string, got answer, status int, parts ...string) {
	t.Helper()
	if got.status != status || slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(got.body, part) }) {
		t.Errorf("%s: got %d %.400s, want %d with %q", what, got.status, got.body, status, parts)
	}
}
