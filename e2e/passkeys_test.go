package e2e

import (
	"context"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/authenticator"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// An errand is an agent's work in the background, whose links go to the test.
type errand struct {
	t      *testing.T
	person *stacktest.Person
	links  chan string
	link   string
	done   chan error
}

func (w *world) send(t *testing.T, a *stacktest.Agent, p *stacktest.Person, work func(*stacktest.Agent) error) *errand {
	e := &errand{t: t, person: p, links: make(chan string, 8), done: make(chan error, 1)}
	a = a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(_ context.Context, i agent.Interaction) error { e.links <- i.Link; return nil }
	})
	go func() { e.done <- work(a) }()
	return e
}

// approveNext presses Approve on the agent's next page.
func (e *errand) approveNext() *formbrowser.Page {
	e.t.Helper()
	select {
	case e.link = <-e.links:
	case err := <-e.done:
		e.t.Fatalf("the agent ended with %v, and asked nothing", err)
	}
	return e.again("Approve")
}

// again presses a button on the last page, which must still wait.
func (e *errand) again(button string) *formbrowser.Page {
	e.t.Helper()
	return expect.Value(expect.Value(e.person.Browser.Visit(e.t.Context(), e.link, e.person.Account))(e.t).Press(e.t.Context(), button, nil))(e.t)
}

func TestAPasskeyGuardsApprovals(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.PersonServer: {"require-passkey": "new-agents"}})
	m, key := newMailbox(t, w.ps), authenticator.New()
	passkeys := func(p *stacktest.Person) *formbrowser.Page {
		return expect.Value(p.Browser.Visit(t.Context(), w.ps.URL("/account/passkeys"), p.Account))(t)
	}
	confirm := func(t *testing.T, page *formbrowser.Page, title string) {
		t.Helper()
		expect.Text(t, page.Title, title)
		expect.Equal(t, "status after the passkey", expect.Value(key.Confirm(t.Context(), page))(t).Status, http.StatusOK)
	}
	whoami := func(a *stacktest.Agent) error { _, err := w.try(t.Context(), a, "/jwt"); return err }
	expect.Value(key.Register(t.Context(), passkeys(w.demo), "Phone", nil))(t)

	t.Run("someone with no passkey can only deny", func(t *testing.T) {
		e := w.send(t, w.Agent(t, aauth.Draft01, w.guest), w.guest, whoami)
		expect.Text(t, e.approveNext().Title, "This needs a passkey")
		e.again("Deny")
		wantRefusal(t, <-e.done, http.StatusForbidden, aauth.ErrDenied)
	})
	t.Run("an assertion is for one request", func(t *testing.T) {
		mine, other := w.send(t, w.Agent(t, aauth.Draft01, w.demo), w.demo, whoami), w.send(t, w.Agent(t, aauth.Draft01, w.demo), w.demo, whoami)
		answer := expect.Value(key.Answer(t.Context(), mine.approveNext(), authenticator.ConfirmButton))(t)
		stolen := expect.Value(key.Answer(t.Context(), other.approveNext(), authenticator.ConfirmButton))(t)
		for name, values := range answer.Values {
			if strings.HasPrefix(name, "passkey") {
				stolen.Values[name] = values
			}
		}
		expect.Equal(t, "status with another request's assertion", expect.Value(stolen.Submit(t.Context()))(t).Status, http.StatusForbidden)
		other.again("Deny")
		wantRefusal(t, <-other.done, http.StatusForbidden, aauth.ErrDenied)
		confirm(t, mine.again("Approve"), "Confirm this new agent")
		expect.NoError(t, <-mine.done)
	})

	a := w.Agent(t, aauth.Draft11, w.demo)
	send := func(a *stacktest.Agent) error { return m.call(t.Context(), a, "send") }
	permission := func(a *stacktest.Agent) error {
		return a.RequestPermission(t.Context(), aauth.PermissionRequest{Action: "delete-all"})
	}
	t.Run("a new agent needs one whatever it asks for, and then calls do not", func(t *testing.T) {
		e := w.send(t, a, w.demo, permission)
		confirm(t, e.approveNext(), "Confirm this new agent")
		expect.NoError(t, <-e.done)
		expect.NoError(t, send(a))
	})
	t.Run("the person requires one for calls", func(t *testing.T) {
		expect.Value(passkeys(w.demo).Press(t.Context(), "Save choices", url.Values{"calls": {"on"}}))(t)
		for _, work := range []func(*stacktest.Agent) error{send, permission} {
			sent, e := m.sent.Load(), w.send(t, a, w.demo, work)
			e.approveNext()
			page := e.again("Approve") // the session alone decided nothing
			expect.Equal(t, "letters sent", m.sent.Load(), sent)
			confirm(t, page, "Confirm this call")
			expect.NoError(t, <-e.done)
		}
		expect.NoError(t, whoami(a))
	})
	t.Run("so do a mission's tools", func(t *testing.T) {
		e := w.send(t, a, w.demo, func(a *stacktest.Agent) error {
			_, err := a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Tidy up", Tools: []aauth.Tool{{Name: "delete-all", Description: "Deletes"}}})
			return err
		})
		confirm(t, e.approveNext(), "Confirm this mission")
		expect.NoError(t, <-e.done)
	})
	t.Run("resuming needs one", func(t *testing.T) {
		w.agentsCommand(t, "pause", a)
		page := expect.Value(expect.Value(w.demo.Browser.Open(t.Context(), w.ps.URL("/")))(t).Follow(t.Context(), a.Enrolment.Agent.String()))(t)
		page = expect.Value(page.Press(t.Context(), "Resume", nil))(t)
		wantRefusal(t, permission(a), http.StatusForbidden, aauth.ErrDenied)
		expect.Text(t, page.Text, a.Enrolment.Agent.String())
		confirm(t, page, "Resume this agent")
		expect.NoError(t, whoami(a.With(t, func(*agent.Config) {})))
	})

	const password = "a few unrelated words"
	users := func(args ...string) string {
		return w.Command(t, stack.PersonServer, append([]string{"users"}, args...)...)
	}
	for _, c := range []struct {
		command string
		run     func()
	}{
		{"remove-passkeys", func() { users("remove-passkeys", "demo") }},
		{"reset", func() {
			form := expect.Value(w.demo.Browser.Open(t.Context(), regexp.MustCompile(`http\S+`).FindString(users("reset", "demo"))))(t)
			expect.Value(form.Press(t.Context(), "Set password", url.Values{"new_password": {password}, "confirm_password": {password}}))(t)
			w.demo.Account.Password = password
		}},
		{"passwd", func() {
			file := filepath.Join(t.TempDir(), "password")
			expect.NoError(t, os.WriteFile(file, []byte(password), 0o600))
			users("disable", "demo")
			users("passwd", "demo", "--password-file", file)
			w.agentsCommand(t, "revoke", a)
			users("enable", "demo")
		}},
	} {
		settings := func() *formbrowser.Page {
			return expect.Value(w.demo.Browser.Visit(t.Context(), w.ps.URL("/account/notifications"), w.demo.Account))(t)
		}
		held := func() int { return len(settings().Forms("Remove")) + len(passkeys(w.demo).Forms("Remove Phone")) }
		if held() == 0 {
			expect.Value(authenticator.New().Register(t.Context(), passkeys(w.demo), "Phone", nil))(t)
		}
		expect.Value(settings().Press(t.Context(), "Add webhook", url.Values{"url": {pushtest.New(t).URL}}))(t)
		expect.Equal(t, "channels and passkeys before "+c.command, held(), 2)
		c.run()
		expect.Equal(t, "channels and passkeys after "+c.command, held(), 0)
	}
}
