package e2e

import (
	"errors"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

// agentsCommand runs one of the Person Server's commands on an agent.
func (w *world) agentsCommand(t *testing.T, verb string, a *stacktest.Agent, more ...string) string {
	t.Helper()
	return w.Command(t, stack.PersonServer, append([]string{"agents", verb, a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String()}, more...)...)
}

func TestAgentsTerms(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"max-consent": "240h"}})
	open := func(t *testing.T, p *stacktest.Person, link string) *formbrowser.Page {
		t.Helper()
		return expect.Value(p.Browser.Visit(t.Context(), link, p.Account))(t)
	}

	t.Run("a name leads everywhere, and only its person can change it", func(t *testing.T) {
		ctx, a := t.Context(), w.Agent(t, aauth.Draft11, w.demo)
		id, page := a.Enrolment.Agent.String(), open(t, w.demo, linkOf(suspend(t, w, a, "/jwt")))
		for _, bad := range []url.Values{{"name": {strings.Repeat("n", 61)}, "lasts": {"1h"}}, {"lasts": {"720h"}}, {"lasts": {"-1h"}}, {"lasts": {"soon"}}} {
			again := expect.Value(page.Press(ctx, "Approve", bad))(t)
			expect.Equal(t, "status", again.Status, http.StatusBadRequest)
			expect.Equal(t, "the name that comes back", expect.Value(again.Form("Approve"))(t).Values.Get("name"), bad.Get("name"))
		}
		expect.Value(page.Press(ctx, "Approve", url.Values{"name": {"<Sorter>"}, "lasts": {"1h"}}))(t)

		page = open(t, w.demo, linkOf(suspend(t, w, a, "/jwt")))
		expect.Text(t, page.Text, "<Sorter> "+id, "For 10 days")
		expect.Equal(t, "the choice that the next page starts with", expect.Value(page.Form("Approve"))(t).Values.Get("lasts"), "1h")
		for _, path := range []string{"/", "/activity"} {
			expect.Text(t, open(t, w.demo, w.ps.URL(path)).Text, "<Sorter> "+id)
		}
		page = expect.Value(open(t, w.demo, w.ps.URL("/")).Follow(ctx, id))(t)
		expect.Text(t, page.Text, "Ends", "(in ")
		expect.Equal(t, "a bad name", expect.Value(page.Press(ctx, "Save name", url.Values{"name": {"a\u202eb"}}))(t).Status, http.StatusBadRequest)
		expect.Text(t, expect.Value(page.Press(ctx, "Save name", url.Values{"name": {"Filer"}}))(t).Text, "Filer")

		for _, act := range []string{"/name", "/pause", "/resume"} {
			form := expect.Value(open(t, w.guest, w.ps.URL("/")).Form("Sign out"))(t)
			form.Action = expect.Value(url.Parse(page.URL.String() + act))(t)
			expect.Equal(t, "another person's "+act, expect.Value(form.Submit(ctx))(t).Status, http.StatusNotFound)
		}
		w.agentsCommand(t, "rename", a, "Clerk")
		expect.Text(t, w.agentsCommand(t, "resume", a), "Clerk ("+id+")")
		expect.Text(t, w.Command(t, stack.PersonServer, "agents", "list"), " Clerk")
	})

	for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
		t.Run("after a pause nobody is asked again/draft "+d.String(), func(t *testing.T) {
			person := stacktest.NewPerson("guest")
			a := w.Agent(t, d, person)
			held := w.presented(t.Context(), t, a, "/federated")
			w.get(t, a, "/jwt")
			person.Visits() // forgets those so far
			if d == aauth.Draft01 {
				expect.Text(t, w.agentsCommand(t, "pause", a), "confirmed")
			} else {
				expect.Text(t, expect.Value(open(t, person, w.ps.URL("/")).Press(t.Context(), "Pause all", nil))(t).Text, "All agents paused", w.whoami.String())
			}
			pgtest.Eventually(t, "the token is refused", func() bool {
				_, err := w.try(t.Context(), a.Holding(held), "/federated")
				return err != nil
			})
			_, err := w.try(t.Context(), a, "/federated")
			wantRefusal(t, err, http.StatusForbidden, aauth.ErrDenied)
			expect.Text(t, err.Error(), "paused")
			page := expect.Value(open(t, person, w.ps.URL("/")).Follow(t.Context(), a.Enrolment.Agent.String()))(t)
			expect.Value(page.Press(t.Context(), "Resume", nil))(t)
			w.get(t, a, "/federated")
			w.get(t, a, "/jwt")
			expect.Equal(t, "pages", len(person.Visits()), 0)
		})
	}

	t.Run("consent by command has an end", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft01, w.demo)
		authorize := []string{"--user", "demo", "--resource", w.whoami.String()}
		w.agentsCommand(t, "authorize", a, authorize...)
		w.agentsCommand(t, "authorize", a, append(authorize, "--scope", "whoami", "--lifetime", "5m")...)
		expect.Text(t, w.agentsCommand(t, "grants", a), "whoami=20")
		if exp := expect.Value(token.Decode(w.presented(t.Context(), t, a, "/jwt")))(t).Expires; time.Until(exp) > 5*time.Minute {
			t.Errorf("the token lasts until %v", exp)
		}

		held := w.presented(t.Context(), t, a, "/federated")
		pgtest.Exec(t, pgtest.Connect(t, w.Process(stack.PersonServer).DatabaseURL),
			`UPDATE permits SET ends_at = now() WHERE binding IN (SELECT id FROM bindings WHERE agent = $1)`, a.Enrolment.Agent.String())
		pgtest.Eventually(t, "the Access Server's token is revoked at the resource", func() bool {
			_, err := w.try(t.Context(), a.Holding(held), "/federated")
			return errors.Is(err, aauth.ErrRevokedJWT) || errors.Is(err, aauth.ErrInvalidJWT)
		})
	})
}
