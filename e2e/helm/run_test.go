//go:build interop

package helm

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
)

// local fits the example to this machine. It takes the address of the Ingress.
const local = `
caRoots: {configMap: roots}
settings:
  trusted-proxies: [127.0.0.1]
  host-map: {agents.example.com: "%[1]s", ps.example.com: "%[1]s", as.example.com: "%[1]s", notes.example.com: "%[1]s"}
agentprovider: {replicas: 1, secretSettings: [previous-secrets]}
personserver: {migration: {existingSecret: personserver-owner}, settings: {follow-wait: 0s}}
accessserver: {replicas: 1}
gateway: {replicas: 1, migration: {existingSecret: gateway-owner, args: [--shortest-audit-retention=24h]}}`

const (
	upstreamSecret = "upstream-secret"
	password       = "correct horse battery staple"
)

func TestChartRunsTheRealPrograms(t *testing.T) {
	t.Parallel()
	ctx, mux := t.Context(), http.NewServeMux()
	front := httptest.NewTLSServer(mux) // its certificate is for *.example.com
	t.Cleanup(front.Close)
	address, upstream := front.Listener.Addr().String(), startUpstream(t)
	overlays := []string{strings.Replace(read(t, example), "http://notes:3000", upstream, 1), fmt.Sprintf(local, address)}
	r := render(t, overlays...)

	n := &node{existing: map[string]map[string]string{
		"ConfigMap/roots": {"ca.crt": string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}))},
	}}
	for _, party := range parties {
		database := pgtest.URL(t)
		if party == "personserver" || party == "gateway" {
			n.existing["Secret/"+party+"-owner"] = map[string]string{"migration-database-url": database}
			database = serviceRole(t, database)
		}
		n.existing["Secret/"+party] = map[string]string{"database-url": database, "secret": rand.Text() + rand.Text()}
	}
	n.existing["Secret/agentprovider"]["previous-secrets"] = rand.Text() + rand.Text()
	n.existing["Secret/gateway"]["upstream"] = upstreamSecret
	n.start(t, r)
	n.route(t, r, mux)

	execIn := func(party string, args ...string) string {
		p := n.pick(t, r, "id-"+party)[0]
		return p.run(t, p.server(), args...)
	}
	passwordFile := filepath.Join(t.TempDir(), "password")
	expect.NoError(t, os.WriteFile(passwordFile, []byte(password), 0o600))
	for _, party := range []string{"personserver", "accessserver"} {
		execIn(party, "users", "add", "demo", "--password-file", passwordFile)
	}
	enrol := func(draft aauth.Draft) *agent.Agent {
		return newAgent(t, front, draft, execIn("agentprovider", "tokens", "create"))
	}

	t.Run("an agent calls a tool", func(t *testing.T) {
		transport := &mcp.StreamableClientTransport{Endpoint: "https://notes.example.com/mcp", HTTPClient: &http.Client{Transport: enrol(aauth.Draft11)}, DisableStandaloneSSE: true}
		session := expect.Value(mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(ctx, transport, nil))(t)
		defer session.Close()
		result := expect.Value(session.CallTool(ctx, &mcp.CallToolParams{Name: "greet"}))(t)
		if text, ok := result.Content[0].(*mcp.TextContent); !ok || text.Text != "hello" {
			t.Errorf("got %+v", result.Content[0])
		}
	})

	t.Run("an upgrade adds a route to the running gateway", func(t *testing.T) {
		// The route for /readyz must not take the probe from the gateway.
		overlays[0] = strings.Replace(overlays[0], "        mcp:", `        scopes: {read: Read}
        routes: [{match: GET /greeting, scopes: [read]}, {match: GET /readyz, scopes: [read]}]
        mcp:`, 1)
		p := n.pick(t, r, "id-gateway")[0]
		n.mount(t, render(t, overlays...), p, p.server())
		p.await(t, "metrics", "/metrics", http.StatusOK, `result="applied",source="config"} 1`)
		p.await(t, p.server().Readiness.Get.Port, p.server().Readiness.Get.Path, http.StatusOK, "ok")
		if got := expect.Value(stacktest.Call[struct{ Text string }](ctx, enrol(aauth.Draft01), http.MethodGet, "https://notes.example.com/greeting", ""))(t); got.Text != "hello" {
			t.Errorf("got %q", got)
		}
	})

	t.Run("a stopping pod is alive but not ready", func(t *testing.T) {
		for _, p := range n.pods {
			ready, live := p.server().Readiness.Get, p.server().Liveness.Get
			p.terminate(t)
			p.await(t, ready.Port, ready.Path, http.StatusServiceUnavailable, "shutting down")
			p.await(t, live.Port, live.Path, http.StatusOK, "ok")
		}
	})
}

// serviceRole makes a role that owns nothing, and returns its URL for the owner's database.
func serviceRole(t *testing.T, owner string) string {
	role, secret := "helm_"+strings.ToLower(rand.Text()), rand.Text()
	conn := expect.Value(pgx.Connect(t.Context(), owner))(t)
	expect.Value(conn.Exec(t.Context(), fmt.Sprintf("CREATE ROLE %s LOGIN PASSWORD '%s'", role, secret)))(t)
	t.Cleanup(func() {
		ctx := context.Background()
		defer conn.Close(ctx)
		expect.Value(conn.Exec(ctx, fmt.Sprintf("DROP OWNED BY %[1]s; DROP ROLE %[1]s", role)))(t)
	})
	u := expect.Value(url.Parse(owner))(t)
	u.User = url.UserPassword(role, secret)
	return u.String()
}

// startUpstream serves one tool and one route, to callers that have its secret.
func startUpstream(t *testing.T) string {
	server := mcp.NewServer(&mcp.Implementation{Name: "notes"}, nil)
	mcp.AddTool(server, &mcp.Tool{Name: "greet"}, func(context.Context, *mcp.CallToolRequest, struct{}) (*mcp.CallToolResult, any, error) {
		return &mcp.CallToolResult{Content: []mcp.Content{&mcp.TextContent{Text: "hello"}}}, nil, nil
	})
	mux := http.NewServeMux()
	mux.Handle("/mcp", mcp.NewStreamableHTTPHandler(func(*http.Request) *mcp.Server { return server }, &mcp.StreamableHTTPOptions{Stateless: true}))
	mux.HandleFunc("/greeting", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"Text": "hello"}`)
	})
	upstream := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "Bearer "+upstreamSecret {
			http.Error(w, "wrong secret", http.StatusForbidden)
			return
		}
		mux.ServeHTTP(w, r)
	}))
	t.Cleanup(upstream.Close)
	return upstream.URL
}

// newAgent enrols an agent that reaches every host at the Ingress, and whose person approves all.
func newAgent(t *testing.T, front *httptest.Server, draft aauth.Draft, token string) *agent.Agent {
	address, roots := front.Listener.Addr().String(), x509.NewCertPool()
	roots.AddCert(front.Certificate())
	hosts := map[string]string{}
	for _, name := range []string{"agents", "ps", "as", "notes"} {
		hosts[name+".example.com"] = address
	}
	client := expect.Value(discovery.New(discovery.Config{RootCAs: roots, Hosts: hosts, Timeout: time.Minute}))(t)
	enrolment := expect.Value(agent.Enrol(t.Context(), agent.EnrolConfig{
		Provider: aauth.MustServerID("https://agents.example.com"), PersonServer: aauth.MustServerID("https://ps.example.com"), Token: token, Discovery: client,
	}))(t)
	person := &stacktest.Person{Account: formbrowser.Person{Username: "demo", Password: password}, Browser: formbrowser.New(&http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: roots},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, address)
		},
	})}
	return expect.Value(agent.New(agent.Config{Identity: enrolment, Drafts: aauth.Drafts{draft}, Discovery: client, OnInteraction: person.OnInteraction}))(t)
}
