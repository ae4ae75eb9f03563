//go:build load && linux

package load

import (
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

const toolCalls = 2000

// asTheGateway calls the notes server with what the gateway would send.
type asTheGateway struct{}

func (asTheGateway) RoundTrip(req *http.Request) (*http.Response, error) {
	req = req.Clone(req.Context())
	req.Header.Set("Authorization", "Bearer "+stacktest.NotesSecret)
	req.Header.Set("X-AAuth-User", "direct")
	return http.DefaultTransport.RoundTrip(req)
}

// BenchmarkToolCall has one client call a granted tool, in turns directly and
// through `aauth mcp` and the gateway, so that both see the machine at the same speed.
func BenchmarkToolCall(b *testing.B) {
	s := plan(b)
	url := s.Notes(b, "notes.yaml")
	for _, revision := range []string{"2025-11-25", "2026-07-28"} {
		b.Run(revision, func(b *testing.B) {
			direct := mcphost.Session{ClientSession: expect.Must(mcp.NewClient(&mcp.Implementation{Name: "Benchmark"}, nil).Connect(b.Context(),
				&mcp.StreamableClientTransport{Endpoint: "http://" + s.Process(stack.Notes).Address() + "/mcp", HTTPClient: &http.Client{Transport: asTheGateway{}}},
				&mcp.ClientSessionOptions{ProtocolVersion: revision}))}
			defer direct.Close()
			bridged := mcphost.Host{CLI: s.CLI(b, stacktest.NewPerson("demo")), Name: "Benchmark", Revision: revision}.Connect(b, "mcp", url)

			var latencies [2][]time.Duration
			for call := -toolCalls / 10; call < toolCalls; call++ { // the first ones get the grant, and warm it
				for i, session := range []mcphost.Session{direct, bridged} {
					began := time.Now()
					if result := session.Call(b, "list_notes", struct{}{}); result.IsError {
						b.Fatal(mcphost.Text(result))
					}
					if call >= 0 {
						latencies[i] = append(latencies[i], time.Since(began))
					}
				}
			}
			slices.Sort(latencies[0])
			slices.Sort(latencies[1])
			b.ReportMetric(0, "ns/op")
			for name, rank := range map[string]int{"p50": toolCalls / 2, "p99": toolCalls * 99 / 100} {
				b.ReportMetric(latencies[0][rank].Seconds()*1000, "direct-"+name+"-ms")
				b.ReportMetric((latencies[1][rank]-latencies[0][rank]).Seconds()*1000, "added-"+name+"-ms")
			}
		})
	}
}
