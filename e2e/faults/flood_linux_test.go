//go:build faults

package faults

import (
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/token"
)

const memoryCap = 256 << 20

// capped starts a stack whose services die if they map more than memoryCap, and
// returns it with an agent that it knows.
func capped(t *testing.T) (*stacktest.Stack, *stacktest.Agent) {
	t.Parallel()
	s := stacktest.New(t)
	s.Process(stack.AgentProvider).Flags["enrol-rate"] = "60/m"
	s.Run(t, stacktest.Protocol...)
	for _, service := range stacktest.Protocol {
		wantCode(t, unix.Prlimit(s.Process(service).PID(), unix.RLIMIT_DATA, &unix.Rlimit{Cur: memoryCap, Max: memoryCap}, nil), "")
	}
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	wantCode(t, get(t.Context(), s, a, "/federated"), "")
	return s, a
}

// flood makes n requests, 32 at a time, and counts them by status. A connection
// that the server closes on an oversized request counts under 0.
func flood(n int, request func() *http.Request) map[int]int {
	transport := &http.Transport{MaxIdleConnsPerHost: 32}
	defer transport.CloseIdleConnections()
	var mu sync.Mutex
	var sent atomic.Int64
	var senders sync.WaitGroup
	counts := map[int]int{}
	for range 32 {
		senders.Go(func() {
			for sent.Add(1) <= int64(n) {
				status := 0
				if resp, err := transport.RoundTrip(request()); err == nil {
					_, _ = io.Copy(io.Discard, resp.Body)
					if resp.Body.Close(); resp.StatusCode != http.StatusTooManyRequests || resp.Header.Get("Retry-After") != "" {
						status = resp.StatusCode
					}
				}
				mu.Lock()
				counts[status]++
				mu.Unlock()
			}
		})
	}
	senders.Wait()
	return counts
}

func signedBy(signer httpsig.Signer, method, url, body string, header ...string) func() *http.Request {
	return func() *http.Request {
		req, _ := http.NewRequest(method, url, strings.NewReader(body))
		req.Header.Set("Content-Type", "application/json")
		_ = signer.Sign(req) // an unsigned request would get the wrong status
		for i := 0; i < len(header); i += 2 {
			req.Header.Add(header[i], header[i+1])
		}
		return req
	}
}

func TestTenTimesEachLimit(t *testing.T) {
	s, a := capped(t)
	ps, whoami := s.URL(stack.PersonServer), s.URL(stack.Whoami)
	self := expect.Value(a.Signer(t.Context(), 0))(t)
	another := func() httpsig.Signer {
		return expect.Value(s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo")).Signer(t.Context(), 0))(t)
	}
	text := func(n int) string { return strings.Repeat("a", n) }
	large := self
	large.JWT = "a." + text(20<<10) + ".a"
	var signatures string
	for i := range 80 {
		signatures += fmt.Sprintf(`s%d=("@method");created=1, `, i)
	}
	s.StandIn(t, stack.Tour, http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, `{"name":"`+text(640<<10)+`"}`) }))
	wordy := httpsig.Signer{Key: self.Key, Scheme: aauth.SchemeJWKSURI, Published: discovery.KeyRef{Issuer: s.URL(stack.Tour).String(), Party: aauth.AgentProvider, KeyID: "k"}}
	deep := token.Auth{Identity: token.Identity{Common: token.Common{Draft: aauth.Draft01, IssuedAs: aauth.PersonServer}, Audience: whoami, Subject: "s", Key: expect.Value(aauth.NewPublicKey(self.Key.Public()))(t)}}
	for range 100 {
		deep.Actors = append(deep.Actors, a.Enrolment.Agent)
	}
	nested := self
	if minted, err := (token.Minter{Issuer: ps, Keys: aauth.StaticKeys(self.Key)}).Auth(t.Context(), deep); err == nil {
		nested.JWT = minted.Raw
	} else {
		t.Fatal(err)
	}
	pending := suspend(t, s, a, agent.Options{}, "/jwt").Deferred.Location

	const get, post = http.MethodGet, http.MethodPost
	for _, c := range []struct {
		limit   string
		n       int
		request func() *http.Request
		// At most passing requests may get any status but refusal.
		refusal, passing int
	}{
		{"header size", 100, signedBy(self, get, whoami.URL("/agent"), "", "X-Padding", text(640<<10)), 431, 0},
		{"token size, in a header", 100, signedBy(large, get, whoami.URL("/agent"), ""), 401, 0},
		{"token size, in a body", 100, signedBy(another(), post, ps.URL("/token"), `{"resource_token":"`+text(120<<10)+`"}`), 400, 0},
		{"message size", 100, signedBy(self, post, ps.URL("/token"), text(1280<<10)), 413, 0},
		{"body size", 32, signedBy(self, post, whoami.URL("/echo"), text(10<<20)), 413, 0},
		{"metadata size", 100, signedBy(wordy, get, whoami.URL("/jwks-uri"), ""), 401, 0},
		{"JSON nesting", 100, signedBy(another(), post, ps.URL("/permission"), `{"action":"a","parameters":{"a":`+strings.Repeat("[", 320)+strings.Repeat("]", 320)+`}}`), 400, 0},
		{"act nesting", 100, signedBy(nested, get, whoami.URL("/jwt"), ""), 401, 0},
		{"signatures", 100, signedBy(self, get, whoami.URL("/agent"), "", "Signature-Input", strings.TrimSuffix(signatures, ", ")), 401, 0},
		{"pending requests", 500, signedBy(another(), post, ps.URL("/person"), `{"resource":"https://api.example","capabilities":["interaction"]}`), 429, 50},
		// A rate gives back what a minute allows, and none of these takes a minute.
		{"token requests", 6000, signedBy(another(), post, ps.URL("/token"), "{}"), 429, 1200},
		{"polls", 1800, signedBy(self, get, pending, ""), 429, 360},
		{"enrolments", 600, signedBy(httpsig.Signer{Key: aauth.GenerateKey(), Scheme: aauth.SchemeHWK}, post, s.URL(stack.AgentProvider).URL("/enrol"), "{}"), 429, 120},
	} {
		counts := flood(c.n, c.request)
		refused := counts[c.refusal]
		if c.refusal == 413 || c.refusal == 431 {
			refused += counts[0]
		}
		if t.Logf("%s: %v", c.limit, counts); c.n-refused > c.passing {
			t.Errorf("%s: more than %d were not refused with %d", c.limit, c.passing, c.refusal)
		}
	}

	guesser := stacktest.NewPerson("guest")
	expect.Value(guesser.Browser.Visit(t.Context(), ps.URL("/"), guesser.Account))(t)
	login := expect.Value(stacktest.NewPerson("demo").Browser.Open(t.Context(), ps.URL("/login")))(t)
	wrong := map[string]int{}
	for range 100 {
		wrong[fmt.Sprint("code ", expect.Value(guesser.Browser.Open(t.Context(), ps.URL("/interact?code="+aauth.NewInteractionCode().String())))(t).Status)]++
		wrong[fmt.Sprint("password ", expect.Value(login.Press(t.Context(), "Sign in", map[string][]string{"username": {"demo"}, "password": {"guess"}}))(t).Status)]++
	}
	if t.Logf("guesses: %v", wrong); wrong["code 429"] < 85 || wrong["password 429"] < 85 {
		t.Fail()
	}
	expect.Value(stacktest.Call[aauth.Claims](t.Context(), fresh(t, a), get, whoami.URL("/federated"), ""))(t)
}

func TestFloodOfUnknownIssuersAndKeys(t *testing.T) {
	s, a := capped(t)
	var fetches atomic.Int64
	s.StandIn(t, stack.Tour, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if fetches.Add(1)%2 == 0 {
			time.Sleep(200 * time.Millisecond)
		}
		http.NotFound(w, r)
	}))
	whoami, port := s.Process(stack.Whoami), s.Process(stack.Tour).Port
	refs := []func() discovery.KeyRef{
		func() discovery.KeyRef {
			return discovery.KeyRef{Issuer: fmt.Sprintf("http://%s.localhost:%d", strings.ToLower(rand.Text()), port), Party: aauth.AgentProvider, KeyID: "k"}
		},
		func() discovery.KeyRef {
			return discovery.KeyRef{Issuer: s.URL(stack.AgentProvider).String(), Party: aauth.AgentProvider, KeyID: rand.Text()}
		},
	}
	for round := range 4 {
		done := make(chan map[int]int)
		go func() {
			done <- flood(2500+2500*(round%2), func() *http.Request {
				signer := httpsig.Signer{Key: a.Enrolment.Key, Scheme: aauth.SchemeJWKSURI, Published: refs[round%2]()}
				return signedBy(signer, http.MethodGet, s.URL(stack.Whoami).URL("/jwks-uri"), "")()
			})
		}()
		honest := 0
		var counts map[int]int
		for counts == nil {
			select {
			case counts = <-done:
			case <-time.After(200 * time.Millisecond):
				wantCode(t, get(t.Context(), s, fresh(t, a), "/agent"), "")
				wantCode(t, get(t.Context(), s, a, "/federated"), "")
				honest += 2
			}
		}
		t.Logf("%s: %v; %d honest calls served meanwhile; whoami has %.0f MB", [2]string{"issuers", "key ids"}[round%2], counts, honest, stacktest.Megabytes(t, whoami.PID(), "VmRSS"))
		if counts[http.StatusOK]+counts[0] > 0 {
			t.Fail()
		}
	}
}

func TestSlowClientIsCutOff(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Run(t, stack.Whoami)
	conn := expect.Value(net.Dial("tcp", s.Process(stack.Whoami).Address()))(t)
	defer conn.Close()
	expect.Value(io.WriteString(conn, "GET / HTTP/1.1\r\nHost: a\r\nX-Slow: "))(t)
	wantCode(t, conn.SetReadDeadline(time.Now().Add(2*time.Minute)), "")
	expect.Value(io.ReadAll(conn))(t)
}
