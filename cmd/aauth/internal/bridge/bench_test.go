package bridge

import (
	"bufio"
	"context"
	"io"
	"net/http"
	"strings"
	"testing"
)

// An instantAgent answers every request by itself.
type instantAgent struct{ Agent }

func (instantAgent) RoundTrip(*http.Request) (*http.Response, error) {
	body := strings.NewReader(rpc(`"id":1,"result":{"content":[{"type":"text","text":"a note"}]}`))
	return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(body)}, nil
}

// BenchmarkRelay is the bridge's own share of a granted call: no signing and no network.
func BenchmarkRelay(b *testing.B) {
	cfg := Config{URL: "http://localhost/mcp", Connect: func(context.Context, string) (Agent, error) { return instantAgent{}, nil }}
	in, toBridge := io.Pipe()
	defer toBridge.Close()
	fromBridge, out := io.Pipe()
	go Run(b.Context(), cfg, in, out) //nolint:errcheck // it ends with its input
	call, answers := []byte(rpc(callTool(1, `"name":"read_note","arguments":{"id":1},`+linksMeta))+"\n"), bufio.NewScanner(fromBridge)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := toBridge.Write(call); err != nil || !answers.Scan() {
			b.Fatal("no answer", err)
		}
	}
}
