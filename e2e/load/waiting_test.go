//go:build load && linux

package load

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httputil"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

const (
	waiters   = 10_000
	approvals = 600
)

type waiter struct {
	link      string
	delivered chan time.Time
}

// BenchmarkWaiting holds the polls of 10,000 agents at one replica. A person
// approves some at another, over a minute, in which every poll is also renewed.
func BenchmarkWaiting(b *testing.B) {
	s := plan(b)
	ps, holder := s.URL(stack.PersonServer), s.Process(stack.PersonServer)
	other := holder.Replica()
	holder.Flags["metrics-listen"] = loopback.FreeAddress()
	s.Run(b, stack.PersonServer)
	expect.Must(0, other.Start(b.Context()))
	b.Cleanup(other.Stop)
	provider := token.Minter{Issuer: s.URL(stack.AgentProvider), Keys: aauth.StaticKeys(aauth.GenerateKey())}
	s.StandIn(b, stack.AgentProvider, discovery.Publisher{Issuer: provider.Issuer, Keys: provider.Keys, Documents: map[aauth.Party]aauth.Metadata{aauth.AgentProvider: {}}})

	transport := &http.Transport{MaxIdleConnsPerHost: waiters}
	all := make([]waiter, waiters)
	var polls sync.WaitGroup
	b.Cleanup(polls.Wait)
	for i := range all {
		key := aauth.GenerateKey()
		signer := httpsig.Signer{Key: key, Scheme: aauth.SchemeJWT, JWT: expect.Must(provider.Agent(b.Context(), token.Agent{
			Subject: expect.Must(aauth.NewAgentID(fmt.Sprint("agent", i), provider.Issuer)), Key: expect.Must(aauth.NewPublicKey(key.Public())), PersonServer: ps,
		})).Raw}
		send := func(method, url, body string) (*http.Response, error) {
			req := expect.Must(http.NewRequestWithContext(b.Context(), method, url, strings.NewReader(body)))
			req.Header = http.Header{"Content-Type": {"application/json"}, "Prefer": {"wait=45"}}
			expect.Must(0, signer.Sign(req))
			return transport.RoundTrip(req)
		}
		resp := expect.Must(send(http.MethodPost, ps.URL("/person"), `{"resource":"`+provider.Issuer.String()+`","capabilities":["interaction"]}`))
		pending := expect.Must(aauth.ReadDeferred(resp, resp.Request.URL))
		resp.Body.Close()
		all[i] = waiter{pending.Requirement.Interaction.Link(), make(chan time.Time, 1)}
		polls.Go(func() {
			for {
				resp, err := send(http.MethodGet, pending.Location, "")
				if err != nil {
					return // the benchmark has ended
				}
				_, _ = httputil.DumpResponse(resp, true) // so that the connection is used again
				if resp.Body.Close(); resp.StatusCode == http.StatusOK {
					all[i].delivered <- time.Now()
					return
				} else if resp.StatusCode != http.StatusAccepted {
					b.Errorf("a poll got %s", resp.Status)
					return
				}
			}
		})
	}
	pgtest.Eventually(b, "all are waiting", func() bool { return stacktest.Metric(b, holder, "aauth_db_waiters") >= waiters })

	person := stacktest.NewPerson("demo")
	person.Browser = formbrowser.New(&http.Transport{DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, other.Address())
	}})
	latencies := make([]time.Duration, approvals)
	for i, w := range all[:approvals] {
		page := expect.Must(person.Browser.Visit(b.Context(), w.link, person.Account))
		time.Sleep(100 * time.Millisecond)
		began := time.Now()
		expect.Must(page.Press(b.Context(), "Approve", nil))
		latencies[i] = (<-w.delivered).Sub(began)
	}
	report(b, latencies)
	b.ReportMetric(stacktest.Megabytes(b, holder.PID(), "VmHWM"), "peak-MB")
	b.ReportMetric(pgtest.Value[float64](b, pgtest.Connect(b, holder.DatabaseURL), `SELECT count(*) FROM pg_stat_activity WHERE datname = current_database()`), "connections")
}
