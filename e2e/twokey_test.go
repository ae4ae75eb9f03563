package e2e

import (
	"io"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
)

// delegationOf signs with a new key, for which the agent's durable key vouches.
func delegationOf(t *testing.T, a *stacktest.Agent, d aauth.Draft, from time.Time, lifetime time.Duration) signing {
	key := aauth.GenerateKey()
	jwt := expect.Value(httpsig.Delegate(a.Enrolment.Key, expect.Value(aauth.NewPublicKey(key.Public()))(t), d, from, from.Add(lifetime)))(t)
	return signing{Signer: httpsig.Signer{Key: key, Scheme: aauth.SchemeJKTJWT, Draft: d, JWT: jwt}}
}

// losesFirstRefresh is a connection that breaks after the provider has answered.
type losesFirstRefresh struct {
	next     http.RoundTripper
	lost     *atomic.Bool
	noPrefer bool
}

func (l losesFirstRefresh) RoundTrip(r *http.Request) (*http.Response, error) {
	if l.noPrefer {
		r.Header.Del("Prefer")
	}
	resp, err := l.next.RoundTrip(r)
	if err == nil && r.URL.Path == "/refresh" && resp.StatusCode == http.StatusOK && !l.lost.Swap(true) {
		resp.Body.Close()
		return nil, io.ErrUnexpectedEOF
	}
	return resp, err
}

func TestADelegationEarnsOneToken(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Process(stack.AgentProvider).Flags["person-servers"] = s.URL(stack.PersonServer).String()
	pair := s.RunPair(t, stack.AgentProvider)
	body := jsonOf(t, agent.ProviderRequest{PersonServer: s.URL(stack.PersonServer)})
	refresh := func(t *testing.T, client signing, body string) (string, error) {
		answer, err := stacktest.Call[aauth.TokenResponse](t.Context(), client, http.MethodPost, s.URL(stack.AgentProvider).URL("/refresh"), body)
		return answer.AgentToken, err
	}
	wantSpent := func(t *testing.T, client signing, body string) {
		t.Helper()
		_, err := refresh(t, client, body)
		wantRefusal(t, err, 401, aauth.ErrInvalidJWT)
		expect.Text(t, err.Error(), "has been used")
	}

	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		a := s.Agent(t, d, stacktest.NewPerson("demo"))

		t.Run("across replicas and a restart, and not spent by a failure", func(t *testing.T) {
			client := delegationOf(t, a, d, time.Now(), time.Hour)
			_, err := refresh(t, client, `{"ps":"https://other.example"}`)
			wantRefusal(t, err, 403, aauth.ErrUntrustedPersonServer)
			var issued atomic.Int64
			var racing sync.WaitGroup
			for range 6 {
				racing.Go(func() {
					if _, err := refresh(t, client, body); err == nil {
						issued.Add(1)
					}
				})
			}
			racing.Wait()
			expect.Equal(t, "tokens", issued.Load(), 1)
			pair.Replicas[0].Kill()
			expect.NoError(t, pair.Replicas[0].Start(t.Context()))
			wantSpent(t, client, body)
			wantSpent(t, client, body)
		})

		t.Run("our agent loses an answer", func(t *testing.T) {
			for _, noPrefer := range []bool{false, true} {
				var lost atomic.Bool
				twoKey := a.With(t, func(cfg *agent.Config) {
					e := *a.Enrolment
					e.TwoKey, cfg.Identity = true, &e
					cfg.Discovery = expect.Value(discovery.New(discovery.Config{Development: true, Timeout: time.Minute, WrapTransport: func(next http.RoundTripper) http.RoundTripper {
						return losesFirstRefresh{next, &lost, noPrefer}
					}}))(t)
				})
				expect.Value(twoKey.Signer(t.Context(), d))(t)
				expect.Equal(t, "an answer was lost", lost.Load(), true)
			}
		})
	})
}
