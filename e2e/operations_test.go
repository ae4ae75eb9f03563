package e2e

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
	collector "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	"google.golang.org/protobuf/proto"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

func TestOneTraceCrossesAllParties(t *testing.T) {
	id := trace.TraceID{1, 2, 3}
	var seen sync.Map // of services with a span in the trace
	sink := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		var export collector.ExportTraceServiceRequest
		body, _ := io.ReadAll(r.Body)
		if err := proto.Unmarshal(body, &export); err != nil {
			t.Error(err)
		}
		for _, spans := range export.ResourceSpans {
			for _, attribute := range spans.Resource.Attributes {
				for _, scope := range spans.ScopeSpans {
					for _, span := range scope.Spans {
						if attribute.Key == "service.name" && trace.TraceID(span.TraceId) == id {
							seen.Store(attribute.Value.GetStringValue(), true)
						}
					}
				}
			}
		}
	}))
	t.Cleanup(sink.Close)
	s := stacktest.New(t)
	for _, service := range stacktest.Protocol {
		s.Process(service).Env = []string{"OTEL_EXPORTER_OTLP_ENDPOINT=" + sink.URL}
	}
	w := run(t, s, nil)

	otel.SetTextMapPropagator(propagation.TraceContext{})
	ctx := trace.ContextWithSpanContext(t.Context(), trace.NewSpanContext(trace.SpanContextConfig{TraceID: id, SpanID: trace.SpanID{1}, TraceFlags: trace.FlagsSampled}))
	expect.Value(w.try(ctx, w.Agent(t, aauth.Draft11, w.demo), "/federated"))(t)
	w.Stop() // which flushes
	for _, service := range []stack.Service{stack.AgentProvider, stack.Whoami, stack.PersonServer, stack.AccessServer} {
		_, ok := seen.Load(string(service))
		expect.Equal(t, string(service)+" is in the agent's trace", ok, true)
	}
}

func TestMetricsAndAuditRecord(t *testing.T) {
	listen := func() stack.Flags { return stack.Flags{"metrics-listen": loopback.FreeAddress()} }
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: listen(), stack.AccessServer: listen(), stack.Whoami: listen()})
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := w.Agent(t, d, w.demo)
		w.get(t, a, "/federated")
		for _, service := range []stack.Service{stack.PersonServer, stack.AccessServer} {
			expect.Text(t, w.Command(t, service, "audit", "list", "--agent", a.Enrolment.Agent.String()), "consent.given", "grant.issued")
		}

		// A grant with remembered consent takes at most three round trips at each.
		const roundTrips = `aauth_db_round_trips_total{source="request"}`
		person := a.With(t, func(*agent.Config) {})
		if d.HasPersonTokens() {
			expect.Value(person.PersonToken(t.Context(), w.whoami))(t)
		}
		ps, as := w.Process(stack.PersonServer), w.Process(stack.AccessServer)
		atPS, atAS := stacktest.Metric(t, ps, roundTrips), stacktest.Metric(t, as, roundTrips)
		w.get(t, person, "/federated")
		for p, before := range map[*stack.Process]float64{ps: atPS, as: atAS} {
			if n := stacktest.Metric(t, p, roundTrips) - before; n < 1 || n > 3 {
				t.Errorf("%s made %v round trips", p.Service, n)
			}
		}
	})
	expect.Equal(t, "calls served", stacktest.Metric(t, w.Process(stack.Whoami), `aauth_http_request_duration_seconds_count{method="GET",route="/federated",status="200"}`), 4)
	expect.Equal(t, "status of /metrics on the public port", expect.Value(w.demo.Browser.Open(t.Context(), w.ps.URL("/metrics")))(t).Status, http.StatusNotFound)

	w.guest.Decide = func(string) formbrowser.Decision { return formbrowser.Deny }
	w.refused(t, w.Agent(t, aauth.Draft11, w.guest), "/jwt", aauth.ErrDenied)
	expect.Text(t, w.Command(t, stack.PersonServer, "audit", "list"), "request.denied", "claims.released", "key.created")
}

func TestKeyWithdrawalAndSecretRotation(t *testing.T) {
	const first, second = "the-first-secret-of-32-characters", "the-second-secret-of-32-characters"
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"secret": first}})
	ps, a := w.Process(stack.PersonServer), w.Agent(t, aauth.Draft11, w.demo)
	before := w.get(t, a, "/jwt")

	ps.Stop()
	ps.Flags["secret"] = second
	expect.Text(t, fmt.Sprint(ps.Start(t.Context())), "under another secret")
	w.Command(t, stack.PersonServer, "--previous-secrets", first, "keys", "reseal")
	w.Run(t, stack.PersonServer)
	expect.Equal(t, "sub", w.get(t, a.With(t, func(*agent.Config) {}), "/jwt").Subject, before.Subject)

	kid := strings.Fields(strings.Split(w.Command(t, stack.PersonServer, "keys", "list"), "\n")[1])[0]
	w.Command(t, stack.PersonServer, "keys", "withdraw", "--", kid)
	pgtest.Eventually(t, "the running server publishes another key", func() bool {
		published := expect.Value(w.demo.Browser.Open(t.Context(), w.ps.URL("/.well-known/jwks.json")))(t).HTML
		return strings.Contains(published, "kid") && !strings.Contains(published, kid)
	})
	expect.Equal(t, "sub under the new key", claimsOf(t, expect.Value(a.With(t, func(*agent.Config) {}).PersonToken(t.Context(), w.whoami))(t)).String("sub"), before.Subject)
}
