package serve

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"strings"
	"testing"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/trace/noop"
	collector "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	"google.golang.org/grpc"

	"aauth.example/stack/internal/test/expect"
)

type grpcCollector struct {
	collector.UnimplementedTraceServiceServer
	spans expect.Buffer
}

func (c *grpcCollector) Export(_ context.Context, req *collector.ExportTraceServiceRequest) (*collector.ExportTraceServiceResponse, error) {
	fmt.Fprint(&c.spans, req)
	return &collector.ExportTraceServiceResponse{}, nil
}

func TestTracingSettings(t *testing.T) {
	const overGRPC = "EXPORTER_OTLP_PROTOCOL=grpc EXPORTER_OTLP_ENDPOINT=http://ADDRESS "
	for name, c := range map[string]struct {
		variables, warning string
		exported           bool
	}{
		"grpc":             {overGRPC, "", true},
		"grpc for traces":  {overGRPC + "EXPORTER_OTLP_PROTOCOL=http/protobuf EXPORTER_OTLP_TRACES_PROTOCOL=GRPC", "", true},
		"no scheme":        {overGRPC + "EXPORTER_OTLP_ENDPOINT=ADDRESS EXPORTER_OTLP_INSECURE=true", "", true},
		"disabled":         {overGRPC + "SDK_DISABLED=true", "", false},
		"none":             {overGRPC + "TRACES_EXPORTER=none", "", false},
		"unknown exporter": {overGRPC + "TRACES_EXPORTER=zipkin", "OTEL_TRACES_EXPORTER", false},
		"two exporters":    {overGRPC + "TRACES_EXPORTER=console,otlp", "OTEL_TRACES_EXPORTER", true},
		"bad attributes":   {overGRPC + "RESOURCE_ATTRIBUTES=team", "OTEL_RESOURCE_ATTRIBUTES", true},
		"bad endpoint":     {overGRPC + "EXPORTER_OTLP_ENDPOINT=%", "OTEL_EXPORTER_OTLP_ENDPOINT", false},
		"unknown protocol": {overGRPC + "EXPORTER_OTLP_PROTOCOL=thrift", "OTEL_EXPORTER_OTLP_PROTOCOL", false},
	} {
		t.Run(name, func(t *testing.T) {
			listener, err := net.Listen("tcp", "127.0.0.1:0")
			if err != nil {
				t.Fatal(err)
			}
			sink, server := &grpcCollector{}, grpc.NewServer()
			collector.RegisterTraceServiceServer(server, sink)
			go func() { _ = server.Serve(listener) }()
			defer server.Stop()
			defer otel.SetTracerProvider(noop.NewTracerProvider())
			setAll(t, "OTEL_", strings.ReplaceAll(c.variables, "ADDRESS", listener.Addr().String()))

			s := start(t, &plainConfig{routes: testRoutes})
			s.await(t, "/pending/1", http.StatusOK)
			s.signal()
			_ = s.wait() // the clean-up reports it
			if got := strings.Contains(sink.spans.String(), "GET /pending/{id}"); got != c.exported {
				t.Errorf("exported: %t", got)
			}
			if wantAll(t, s.log.String(), c.warning); c.warning == "" {
				wantNone(t, s.log.String(), "WARN")
			}
		})
	}
}
