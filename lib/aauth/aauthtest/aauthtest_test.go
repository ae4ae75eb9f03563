package aauthtest_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/agent"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

func TestScriptPolicyAndClock(t *testing.T) {
	for _, d := range Drafts {
		w := aauthtest.New()
		defer w.Close()
		api := w.Serve(func(cfg resource.Config) (http.Handler, error) {
			rs := Must(resource.New(cfg))
			return rs.Handler(rs.Require(resource.AccessServer(w.AccessServer), resource.Scope("read"))(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
				rw.Header().Set("Email", resource.CallerFrom(r.Context()).Claims.String("email"))
			}))), nil
		})
		w.SetPolicy(access.PolicyFunc(func(_ context.Context, req *access.Request) (access.Decision, error) {
			switch {
			case req.Claims["email"] == nil:
				return access.NeedsClaims("email"), nil
			case len(req.Conversation) == 0:
				return access.NeedsClarification(aauth.Clarification{Question: "Why?"}), nil
			}
			return access.Allow(aauth.Scopes{"read"}, req.Claims), nil
		}))
		cfg, links := w.Agent(aauthtest.Person{Name: "a", Email: "a@example.com"}), 0
		cfg.Drafts = aauth.Drafts{d}
		cfg.OnClarification = func(context.Context, aauth.Clarification) (agent.Reply, error) {
			return agent.Reply{Answer: "To read"}, nil
		}
		cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error {
			links++
			return Must(http.Get(i.Link)).Body.Close()
		}
		client := Must(agent.NewClient(cfg))

		w.Script(aauthtest.Interact, aauthtest.Deny)
		for range 2 {
			if email := Must(client.Get(api.URL("/"))).Header.Get("Email"); email != "a@example.com" || links != 1 {
				t.Errorf("draft %v: the email is %q after %d links", d, email, links)
			}
		}
		w.Advance(2 * time.Hour)
		_, err := client.Get(api.URL("/"))
		WantCode(t, err, aauth.ErrDenied)
	}
}
