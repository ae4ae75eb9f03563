//go:build faults

package faults

import (
	"io"
	"net/http"
	"sync"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/sample"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/token"
)

// In each case one party misbehaves before anyone has fetched its keys. The tour's
// free port plays a provider or a resource.
func TestPartyThatIsDownSlowOrAnswersRubbish(t *testing.T) {
	for _, c := range []struct {
		party, fault string
		code         aauth.Code
	}{
		{"provider", "down", aauth.ErrUnavailable}, {"provider", "slow", aauth.ErrUnavailable}, {"provider", "rubbish", aauth.ErrInvalidJWT},
		{"resource", "down", aauth.ErrUnavailable}, {"resource", "slow", aauth.ErrUnavailable}, {"resource", "rubbish", aauth.ErrInvalidResourceToken},
		{"AS", "down", aauth.ErrASUnreachable}, {"AS", "slow", aauth.ErrASUnreachable}, {"AS", "rubbish", aauth.ErrASUnreachable},
	} {
		t.Run(c.party+" "+c.fault, func(t *testing.T) {
			t.Parallel()
			s := stacktest.New(t)
			s.Run(t, stack.AgentProvider, stack.PersonServer, stack.Whoami)
			honest := s.Agent(t, aauth.Draft01, stacktest.NewPerson("demo")).With(t, func(cfg *agent.Config) { cfg.RetryFor = -1 })
			wantCode(t, get(t.Context(), s, honest, "/jwt"), "")

			called := make(chan struct{})
			note := sync.OnceFunc(func() { close(called) })
			at := map[bool]stack.Service{true: stack.AccessServer, false: stack.Tour}[c.party == "AS"]
			if c.fault != "down" {
				s.StandIn(t, at, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
					if note(); c.fault == "slow" {
						<-r.Context().Done()
					}
					_, _ = io.WriteString(w, "\x00<html>{")
				}))
			}
			call := callThatNeeds(t, s, honest, c.party)
			done := make(chan error, 1)
			go func() { done <- call() }()
			if c.fault == "slow" {
				<-called
				wantCode(t, get(t.Context(), s, fresh(t, honest), "/jwt"), "")
				if len(done) > 0 {
					t.Error("a grant that needs other issuers waited for the slow one")
				}
			}
			err := <-done
			wantCode(t, err, c.code)
			t.Logf("%d %v", aauth.AsError(err).Status, err)
		})
	}
}

// callThatNeeds returns a call for which the Person Server must reach the party.
func callThatNeeds(t *testing.T, s *stacktest.Stack, a *stacktest.Agent, party string) func() error {
	ctx, ps := t.Context(), s.URL(stack.PersonServer)
	minter := token.Minter{Issuer: s.URL(stack.Tour), Keys: aauth.StaticKeys(aauth.GenerateKey())}
	key := expect.Value(aauth.NewPublicKey(a.Enrolment.Key.Public()))(t)
	jwt, body := expect.Value(a.Signer(ctx, 0))(t).JWT, "{}"
	switch party {
	case "AS":
		return func() error { return get(ctx, s, a, "/federated") }
	case "provider":
		jwt = expect.Value(minter.Agent(ctx, token.Agent{Common: token.Common{Draft: aauth.Draft01}, Subject: a.Enrolment.Agent, Key: key}))(t).Raw
	default:
		body = `{"resource_token":"` + expect.Value(minter.Resource(ctx, token.Resource{
			Common: token.Common{Draft: aauth.Draft01}, Audience: ps, Agent: a.Enrolment.Agent, KeyThumbprint: key.Thumbprint(), Scopes: aauth.Scopes{"read"},
		}))(t).Raw + `"}`
	}
	return func() error {
		_, err := stacktest.Call[sample.Answer](ctx, a.Holding(jwt), http.MethodPost, ps.URL("/token"), body)
		return err
	}
}
