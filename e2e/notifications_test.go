package e2e

import (
	"context"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// An absentPerson opens no link but those in their notifications.
type absentPerson struct {
	*stacktest.Person
	topic *pushtest.Receiver
}

// leave binds a new agent, and has its person set a webhook and go away.
func (w *world) leave(t *testing.T, d aauth.Draft, username string) (*stacktest.Agent, absentPerson) {
	p := absentPerson{stacktest.NewPerson(username), pushtest.New(t)}
	account := expect.Value(p.Browser.Visit(t.Context(), w.ps.URL("/account"), p.Account))(t)
	settings := expect.Value(account.Follow(t.Context(), "Notifications"))(t)
	expect.Value(settings.Press(t.Context(), "Add webhook", url.Values{"url": {p.topic.URL}}))(t)
	a := w.Agent(t, d, p.Person)
	w.get(t, a, "/jwt")
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(context.Context, agent.Interaction) error { return nil }
	}), p
}

// approveUntil approves what the person is told of, until the call ends, and
// returns the last page that a notification led to.
func (p absentPerson) approveUntil(t *testing.T, done <-chan error) (last string) {
	for {
		select {
		case err := <-done:
			expect.NoError(t, err)
			return last
		case post := <-p.topic.Posts:
			link := post.Header.Get("Click")
			expect.Equal(t, "notification", string(post.Body), "One of your agents needs you.\n"+link)
			expect.Equal(t, "a stranger lands at", expect.Value(formbrowser.New(nil).Open(t.Context(), link))(t).URL.Path, "/login")
			page := expect.Value(p.Browser.Open(t.Context(), link))(t)
			if next, err := page.Link("Continue to the Access Server"); err == nil {
				link = next
			}
			last = page.Text
			expect.Value(p.Browser.Decide(t.Context(), link, p.Account, formbrowser.Approve))(t)
		}
	}
}

func callInBackground(t *testing.T, a http.RoundTripper, address string) <-chan error {
	done := make(chan error, 1)
	go func() {
		_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodGet, address, "")
		done <- err
	}()
	return done
}

func TestNotificationsLeadThroughEveryStep(t *testing.T) {
	w := start(t, nil)
	t.Run("an Access Server's page", func(t *testing.T) {
		t.Parallel()
		a, p := w.leave(t, aauth.Draft11, "demo")
		expect.Text(t, p.approveUntil(t, callInBackground(t, a, w.whoami.URL("/federated"))), "One more step")
	})
	t.Run("a chain", func(t *testing.T) {
		t.Parallel()
		a, p := w.leave(t, aauth.Draft01, "guest")
		orchestrator := w.URL(stack.Orchestrator)
		expect.Text(t, p.approveUntil(t, callInBackground(t, a, orchestrator.URL("/"))), orchestrator.Authority(), w.whoami.Authority())
	})
}

func TestANotificationOutlastsItsReplica(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	s.Run(t, stack.AgentProvider, stack.AccessServer, stack.Whoami)
	pair, w := s.RunPair(t, stack.PersonServer), newWorld(s)
	a, p := w.leave(t, aauth.Draft11, "demo")
	p.topic.Status.Store(http.StatusServiceUnavailable)
	callInBackground(t, a, w.whoami.URL("/federated"))
	link := p.topic.Next(t).Header.Get("Click")
	expect.Equal(t, "a link to the request", strings.HasPrefix(link, w.ps.URL("/requests/")), true)

	for _, replica := range pair.Replicas {
		replica.Stop()
	}
	for len(p.topic.Posts) > 0 {
		<-p.topic.Posts
	}
	p.topic.Status.Store(http.StatusOK)
	expect.NoError(t, pair.Replicas[1].Start(t.Context()))
	expect.Equal(t, "the link after a restart", p.topic.Next(t).Header.Get("Click"), link)
}
