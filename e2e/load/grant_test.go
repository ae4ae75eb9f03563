//go:build load && linux

package load

import (
	"crypto/ed25519"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"runtime"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

const (
	agents         = 16
	grantsPerAgent = 75 // in each round
	rounds         = 8
)

// BenchmarkGrant is a four-party grant in draft 11 with remembered consent.
func BenchmarkGrant(b *testing.B) {
	s := plan(b)
	ps, as := s.Process(stack.PersonServer), s.Process(stack.AccessServer)
	for _, p := range []*stack.Process{ps, as} {
		p.Flags["request-rate"], p.Flags["metrics-listen"] = "off", loopback.FreeAddress()
	}
	s.Run(b, stacktest.Protocol...)
	askers := newAskers(b, s)

	filled, empty := 0, 0.0
	for _, rows := range []int{0, 100_000, 1_000_000} {
		b.Run(fmt.Sprint("rows=", rows), func(b *testing.B) {
			fill(b, ps, fillPersonServer, filled, rows)
			fill(b, as, fillAccessServer, filled, rows)
			filled = rows
			const n, trips = rounds * agents * grantsPerAgent, `aauth_db_round_trips_total{source="request"}`
			psTrips, asTrips := stacktest.Metric(b, ps, trips), stacktest.Metric(b, as, trips)
			cpu := stacktest.CPUTime(ps.PID()) + stacktest.CPUTime(as.PID())

			// Grants and baseline take turns, so that both see the machine at the same speed.
			var (
				latencies    []time.Duration
				took         time.Duration
				verify, sign float64
			)
			for range rounds {
				v, s := baseline()
				l, t := grant(b, askers, grantsPerAgent)
				latencies, took, verify, sign = append(latencies, l...), took+t, verify+v/rounds, sign+s/rounds
			}

			perGrant := (stacktest.CPUTime(ps.PID()) + stacktest.CPUTime(as.PID()) - cpu).Seconds() / n
			if rate := n / took.Seconds(); rows == 0 {
				empty = rate
			}
			report(b, latencies)
			b.ReportMetric(n/took.Seconds(), "grants/s")
			b.ReportMetric(100*n/took.Seconds()/empty, "%-of-empty")
			b.ReportMetric(perGrant*1e6, "cpu-µs")
			// Each server checks a request and the resource token, and signs once. The Person
			// Server also checks the auth token. The other tokens have been seen before.
			signatures := 5*verify + 2*sign
			b.ReportMetric(signatures*1e6, "signatures-µs")
			b.ReportMetric(perGrant/signatures, "×signatures")
			b.ReportMetric((stacktest.Metric(b, ps, trips)-psTrips)/n, "ps-trips")
			b.ReportMetric((stacktest.Metric(b, as, trips)-asTrips)/n, "as-trips")
		})
	}
}

type asker struct {
	*stacktest.Stack
	agent                   *stacktest.Agent
	agentToken, personToken string
}

// newAskers returns agents that have the person's consent.
func newAskers(b *testing.B, s *stacktest.Stack) (askers []asker) {
	for person := stacktest.NewPerson("demo"); len(askers) < agents; {
		a := s.Agent(b, aauth.Draft11, person)
		expect.Must(stacktest.Call[aauth.Claims](b.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/federated"), ""))
		askers = append(askers, asker{s, a, expect.Must(a.Signer(b.Context(), 0)).JWT, expect.Must(a.PersonToken(b.Context(), s.URL(stack.Whoami)))})
	}
	grant(b, askers, 50) // warms the pools
	return askers
}

// grant has each agent collect n resource tokens, and then times their exchange.
func grant(b *testing.B, askers []asker, n int) (latencies []time.Duration, took time.Duration) {
	var prepared, done sync.WaitGroup
	start := make(chan struct{})
	latencies = make([]time.Duration, len(askers)*n)
	prepared.Add(len(askers))
	for i, a := range askers {
		done.Go(func() {
			bodies := make([]string, n)
			for j := range bodies {
				_, err := stacktest.Call[aauth.Claims](b.Context(), a.agent.Holding(a.personToken), http.MethodGet, a.URL(stack.Whoami).URL("/federated"), "")
				bodies[j] = string(expect.Must(json.Marshal(aauth.AuthTokenRequest{ResourceToken: aauth.AsError(err).Requirement.ResourceToken, PresentedToken: a.personToken})))
			}
			prepared.Done()
			<-start
			for j, body := range bodies {
				began := time.Now()
				expect.Must(stacktest.Call[aauth.TokenResponse](b.Context(), a.agent.Holding(a.agentToken), http.MethodPost, a.URL(stack.PersonServer).URL("/token"), body))
				latencies[i*n+j] = time.Since(began)
			}
		})
	}
	prepared.Wait()
	began := time.Now()
	close(start)
	done.Wait()
	return latencies, time.Since(began)
}

// baseline returns the CPU seconds of one verification and one signature, with
// every core busy, as they are under the load.
func baseline() (verify, sign float64) {
	const n = 2500
	public, private, _ := ed25519.GenerateKey(nil)
	var messages, signatures [n][]byte
	for i := range n {
		messages[i] = fmt.Appendf(nil, "%600d", i)
		signatures[i] = ed25519.Sign(private, messages[i])
	}
	cost := func(operation func(int)) float64 {
		var cores sync.WaitGroup
		before := stacktest.CPUTime(os.Getpid())
		for range runtime.NumCPU() {
			cores.Go(func() {
				for i := range n {
					operation(i)
				}
			})
		}
		cores.Wait()
		return (stacktest.CPUTime(os.Getpid()) - before).Seconds() / n / float64(runtime.NumCPU())
	}
	return cost(func(i int) { ed25519.Verify(public, messages[i], signatures[i]) }), cost(func(i int) { ed25519.Sign(private, messages[i]) })
}

// Each row stands for another agent's grant, its live token and its audit record.
const (
	fillAudit = `INSERT INTO audit_records (event, person, agent, resource, detail)
		SELECT 'grant.issued', md5((n / 10)::text), 'aauth:' || id || '@other.example', 'https://api.example', '{"scope":"read"}' FROM fill;`
	fillPersonServer = fillAudit + `
		INSERT INTO bindings (id, provider, agent, person, provider_name, platform, device)
		SELECT fill.id, 'https://other.example', 'aauth:' || fill.id || '@other.example', a.id, '', '', '' FROM fill, accounts a WHERE username = 'guest';
		INSERT INTO permits SELECT id, 'https://api.example', '', '', 'resource', '', '', '' FROM fill;
		INSERT INTO tokens SELECT 'https://as.example', id, 'aauth-access.json', true, 11, id, 'https://api.example', '', '',
			'https://other.example', 'aauth:' || id || '@other.example', '', '{}', '{}', false, now() + '1h' FROM fill;`
	fillAccessServer = fillAudit + `
		INSERT INTO stub_links SELECT fill.id, a.id FROM fill, accounts a WHERE username = 'guest';
		INSERT INTO stub_grants SELECT gen_random_uuid(), 'https://as.example', id, 'aauth:' || id || '@other.example', 'https://api.example', '', '{read}', now() + '1h' FROM fill;
		INSERT INTO access_tokens SELECT 'https://ps.example ' || id, id, 'https://as.example', 'https://api.example', now() + '1h' FROM fill;`
)

func fill(b *testing.B, p *stack.Process, statements string, have, want int) {
	conn := expect.Must(pgx.Connect(b.Context(), p.DatabaseURL))
	defer conn.Close(b.Context())
	expect.Must(conn.Exec(b.Context(), fmt.Sprintf(`CREATE TEMP TABLE fill AS SELECT n, upper(left(md5(n::text), 26)) id FROM generate_series(%d, %d) n ORDER BY 2;`, have+1, want)+statements))
	expect.Must(conn.Exec(b.Context(), `VACUUM ANALYZE`))
	expect.Must(conn.Exec(b.Context(), `CHECKPOINT`))
	syscall.Sync()
}
