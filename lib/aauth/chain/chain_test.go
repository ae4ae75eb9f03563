package chain_test

import (
	"context"
	"net/http"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/chain"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

// newChain returns the first of n intermediaries before a resource, and a channel
// with the callers of that resource.
func newChain(t *testing.T, n int) (*aauthtest.World, aauth.ServerID, <-chan *resource.Caller) {
	w, callers := aauthtest.New(), make(chan *resource.Caller, 1)
	t.Cleanup(w.Close)
	next := w.Serve(func(cfg resource.Config) (http.Handler, error) {
		rs := Must(resource.New(cfg))
		return rs.Handler(rs.Require(resource.Scope("notes"))(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
			callers <- resource.CallerFrom(r.Context())
		}))), nil
	})
	for range n {
		next = w.Serve(func(cfg resource.Config) (http.Handler, error) { return newIntermediary(cfg, next) })
	}
	return w, next, callers
}

func TestQuestionAndDenialComeBackThroughTwoHops(t *testing.T) {
	for d, actors := range map[aauth.Draft]int{aauth.Draft01: 3, aauth.Draft11: 0} {
		w, first, callers := newChain(t, 2)
		cfg := w.Agent(aauthtest.Person{Name: "a"})
		cfg.Drafts = aauth.Drafts{d}
		cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error {
			if i.URL != first.URL(chain.InteractionPath) {
				t.Errorf("the person was sent to %s", i.URL)
			}
			return Must(http.Get(i.Link)).Body.Close()
		}
		w.Script(aauthtest.Approve, aauthtest.Approve, aauthtest.Interact)
		if resp := Must(Must(agent.NewClient(cfg)).Get(first.URL("/"))); resp.StatusCode != http.StatusOK {
			t.Fatalf("draft %v: %s", d, resp.Status)
		}
		if caller := <-callers; len(caller.Actors) != actors {
			t.Errorf("draft %v: the act chain is %v", d, caller.Actors)
		}

		w.Script(aauthtest.Approve, aauthtest.Deny)
		WantCode(t, aauth.ReadError(Must(w.Client(aauthtest.Person{Name: "b"}).Get(first.URL("/")))), aauth.ErrDenied)
		if resp := Must(http.Get(first.URL(chain.InteractionPath + "?code=AAAA-AAAA"))); resp.StatusCode != http.StatusGone {
			t.Errorf("an unknown code got %s", resp.Status)
		}
	}
}

func TestActChainHasALimit(t *testing.T) {
	w, first, callers := newChain(t, 10)
	cfg := w.Agent(aauthtest.Person{Name: "a"})
	cfg.Drafts = aauth.Drafts{aauth.Draft01}
	if resp := Must(Must(agent.NewClient(cfg)).Get(first.URL("/"))); resp.StatusCode != http.StatusBadGateway || len(callers) > 0 {
		t.Errorf("an eleventh actor got %s", resp.Status)
	}
}

func TestNoCallWithoutAPerson(t *testing.T) {
	rs := Must(resource.New(resource.Config{Issuer: aauth.MustServerID("https://a.example"), Keys: aauth.StaticKeys(aauth.GenerateKey())}))
	unverified := Must(http.NewRequest(http.MethodGet, "/", nil))
	_, err := Must(chain.New(chain.Config{Resource: rs})).Client(unverified).Get("http://localhost:1/")
	WantCode(t, err, aauth.ErrForbidden)
}
