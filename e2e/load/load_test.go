//go:build load && linux

package load

import (
	"os"
	"slices"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/localpg"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// plan returns a stack on a Postgres that syncs to disk, as the demo's does.
func plan(b *testing.B) *stacktest.Stack {
	dir := expect.Must(os.MkdirTemp("", "aauth-load-"))
	server := expect.Must(localpg.Start(b.Context(), localpg.Config{Dir: dir}))
	b.Cleanup(func() {
		server.Close()
		os.RemoveAll(dir)
	})
	return stacktest.NewWith(b, stack.Config{Database: func(s stack.Service) (string, error) { return server.Database(b.Context(), string(s)) }})
}

func report(b *testing.B, latencies []time.Duration) {
	slices.Sort(latencies)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(latencies[len(latencies)/2].Seconds()*1000, "p50-ms")
	b.ReportMetric(latencies[len(latencies)*99/100].Seconds()*1000, "p99-ms")
}

func BenchmarkIdleMemory(b *testing.B) {
	s := plan(b)
	s.Run(b)
	time.Sleep(15 * time.Second)
	b.ReportMetric(0, "ns/op")
	for _, service := range stack.Services {
		b.ReportMetric(stacktest.Megabytes(b, s.Process(service).PID(), "VmRSS"), string(service)+"-MB")
	}
}
