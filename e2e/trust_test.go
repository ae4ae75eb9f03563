package e2e

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// nobody keeps a list from being empty.
var nobody = aauth.MustServerID("https://nobody.example")

// A trustFile is a service's --config file, which holds its trust lists.
type trustFile struct {
	path    string
	lists   map[string][]aauth.ServerID
	readers []*stack.Process
}

// moveToFile has a service that is yet to start take the lists from a file.
func moveToFile(t *testing.T, p *stack.Process, lists map[string][]aauth.ServerID) *trustFile {
	f := &trustFile{path: filepath.Join(t.TempDir(), "config.yaml"), lists: lists, readers: []*stack.Process{p}}
	for name := range lists {
		delete(p.Flags, name)
	}
	p.Flags["config"] = f.path
	f.write(t)
	return f
}

func (f *trustFile) write(t *testing.T) {
	var yaml []byte
	for name, ids := range f.lists {
		yaml = fmt.Appendf(yaml, "%s: %s\n", name, jsonOf(t, append([]aauth.ServerID{}, ids...)))
	}
	expect.NoError(t, os.WriteFile(f.path+".new", yaml, 0o600))
	expect.NoError(t, os.Rename(f.path+".new", f.path))
}

// set changes a list, and returns once every reader has taken it. The result undoes that.
func (f *trustFile) set(t *testing.T, name string, ids ...aauth.ServerID) (undo func()) {
	t.Helper()
	reloads := func(p *stack.Process) int {
		return bytes.Count(expect.Value(os.ReadFile(p.Log))(t), []byte(`"reloaded"`))
	}
	was, before := f.lists[name], map[*stack.Process]int{}
	for _, p := range f.readers {
		before[p] = reloads(p)
	}
	f.lists[name] = ids
	f.write(t)
	for _, p := range f.readers {
		expect.NoError(t, syscall.Kill(p.PID(), syscall.SIGHUP))
	}
	for _, p := range f.readers {
		pgtest.Eventually(t, "the file is taken", func() bool { return reloads(p) > before[p] })
	}
	return func() { f.set(t, name, was...) }
}

// holdPoll keeps a poll of the request open. The result waits for its answer.
func (l psLink) holdPoll(t *testing.T) func() error {
	ps := l.Process(stack.PersonServer)
	waiters := func() float64 { return stacktest.Metric(t, ps, "aauth_db_waiters") }
	before, answer := waiters(), make(chan error, 1)
	req := expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, l.Deferred.Location, nil))(t)
	req.Header.Set("Prefer", "wait=30")
	client := l.agent.Holding(expect.Value(l.agent.Signer(t.Context(), 0))(t).JWT)
	go func() {
		resp, err := client.RoundTrip(req)
		if err == nil {
			err = aauth.ReadError(resp)
			resp.Body.Close()
		}
		answer <- err
	}()
	pgtest.Eventually(t, "the poll is held", func() bool { return waiters() > before })
	return func() error { return <-answer }
}

func wantNamed(t *testing.T, err error, code aauth.Code, party aauth.ServerID) {
	t.Helper()
	if e := aauth.AsError(err); !errors.Is(err, code) || !strings.Contains(e.Detail, party.String()) {
		t.Fatalf("got %v, want %s that names %s", err, code, party)
	}
}

// poll returns a poll's refusal, or nil while the request waits. It must bring no token.
func (l psLink) poll(t *testing.T) error {
	t.Helper()
	client := l.agent.Holding(expect.Value(l.agent.Signer(t.Context(), 0))(t).JWT)
	resp := expect.Value(client.RoundTrip(expect.Value(http.NewRequestWithContext(t.Context(), http.MethodGet, l.Deferred.Location, nil))(t)))(t)
	defer resp.Body.Close()
	switch resp.StatusCode {
	case http.StatusOK:
		t.Fatal("the request was granted")
	case http.StatusAccepted:
		return nil
	}
	return aauth.ReadError(resp)
}

// refusal polls the request until it is refused.
func (l psLink) refusal(t *testing.T) (err error) {
	t.Helper()
	pgtest.Eventually(t, "the request is refused", func() bool {
		err = l.poll(t)
		return err != nil
	})
	return err
}

func TestTrustListsChangeWithoutARestart(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	w, provider, orchestrator := newWorld(s), s.URL(stack.AgentProvider), s.URL(stack.Orchestrator)
	type lists = map[string][]aauth.ServerID
	delete(s.Process(stack.PersonServer).Flags, "insecure-any-agent-provider")
	s.Process(stack.PersonServer).Flags["metrics-listen"] = loopback.FreeAddress()
	s.Process(stack.AccessServer).Flags["approval-scopes"] = "whoami:admin"
	var (
		atAS           = moveToFile(t, s.Process(stack.AccessServer), lists{"person-servers": {w.ps}, "resources": {}, "agent-providers": {provider, orchestrator}})
		atPS           = moveToFile(t, s.Process(stack.PersonServer), lists{"agent-providers": {provider, orchestrator}, "access-servers": {w.as}, "access-server-for": {}})
		atProvider     = moveToFile(t, s.Process(stack.AgentProvider), lists{"person-servers": {w.ps}})
		atWhoami       = moveToFile(t, s.Process(stack.Whoami), lists{"person-servers": {w.ps}, "agent-providers": {}})
		atOrchestrator = moveToFile(t, s.Process(stack.Orchestrator), lists{"person-servers": {w.ps}})
	)
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.Whoami, stack.Orchestrator)
	atAS.readers = s.RunPair(t, stack.AccessServer).Replicas[:]

	// A resource is added, and every replica's watcher takes it with no signal.
	w.refused(t, w.Agent(t, aauth.Draft11, w.demo), "/federated", aauth.ErrUntrustedResource)
	atAS.lists["resources"] = []aauth.ServerID{w.whoami}
	atAS.write(t)
	for _, p := range atAS.readers {
		pgtest.Eventually(t, "the file is taken", func() bool { return bytes.Contains(expect.Value(os.ReadFile(p.Log))(t), []byte(`"reloaded"`)) })
	}

	// atAccessServer returns a new agent's request that waits on the Access Server's page.
	atAccessServer := func(t *testing.T, d aauth.Draft, path string) psLink {
		l := w.psLinkFor(t, d, path)
		for !w.as.Owns(linkOf(l.Suspended)) {
			l.approve(t)
			l = l.next(t)
		}
		return l
	}

	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for name, c := range map[string]struct {
			file  *trustFile
			list  string
			party aauth.ServerID
			code  aauth.Code
		}{
			"the Access Server removes the resource":      {atAS, "resources", w.whoami, aauth.ErrDenied},
			"the Access Server removes the provider":      {atAS, "agent-providers", provider, aauth.ErrDenied},
			"the Access Server removes the Person Server": {atAS, "person-servers", w.ps, aauth.ErrUntrustedPersonServer},
			"the Person Server removes the Access Server": {atPS, "access-servers", w.as, aauth.ErrUntrustedAccessServer},
		} {
			t.Run(name, func(t *testing.T) {
				waiting, approved := atAccessServer(t, d, "/federated"), atAccessServer(t, d, "/federated")
				form := waiting.open(t, w.demo, "")
				approved.approve(t)
				defer c.file.set(t, c.list, nobody)()
				if c.file == atAS {
					expect.Text(t, expect.Value(form.Press(t.Context(), "Approve", nil))(t).Text, "no longer serves", c.party.String())
				}
				wantNamed(t, waiting.refusal(t), c.code, c.party)
				wantNamed(t, approved.refusal(t), c.code, c.party)
			})
		}

		t.Run("the Person Server removes the provider", func(t *testing.T) {
			held, waiting, approved := w.psLinkFor(t, d, "/jwt"), w.psLinkFor(t, d, "/jwt"), w.psLinkFor(t, d, "/jwt")
			form := waiting.open(t, w.demo, "")
			approved.approve(t)
			answer := held.holdPoll(t)
			defer atPS.set(t, "agent-providers", orchestrator)()
			wantNamed(t, answer(), aauth.ErrDenied, provider)
			expect.Text(t, expect.Value(form.Press(t.Context(), "Approve", nil))(t).Text, "no longer a trusted")
			wantNamed(t, approved.poll(t), aauth.ErrInvalidJWT, provider)
		})

		t.Run("a resource removes the Person Server", func(t *testing.T) {
			a := w.Agent(t, d, w.demo)
			holder := a.Holding(w.presented(t.Context(), t, a, "/federated"))
			undo := atWhoami.set(t, "person-servers", nobody)
			w.refused(t, holder, "/federated", aauth.ErrUntrustedPersonServer)
			undo()
			w.get(t, holder, "/federated")
		})

		t.Run("a chain", func(t *testing.T) {
			links, ended := make(chan string, 1), make(chan error, 1)
			a := w.Agent(t, d, w.demo).With(t, func(cfg *agent.Config) {
				cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
					if !orchestrator.Owns(i.URL) {
						return w.demo.OnInteraction(ctx, i)
					}
					links <- i.Link
					return nil
				}
			})
			go func() {
				_, err := stacktest.Call[chained](t.Context(), a, http.MethodGet, orchestrator.URL("/"), "")
				ended <- err
			}()
			var link string
			select {
			case link = <-links:
			case err := <-ended:
				t.Fatalf("the call ended with %v before its second hop asked", err)
			}
			defer atOrchestrator.set(t, "person-servers", nobody)()
			_, err := stacktest.Call[chained](t.Context(), http.DefaultTransport, http.MethodGet, link, "")
			expect.Equal(t, "the link's status", aauth.AsError(err).Status, http.StatusForbidden)
			wantNamed(t, <-ended, aauth.ErrInvalidJWT, w.ps)
		})
	})

	t.Run("an approval by command", func(t *testing.T) {
		l := atAccessServer(t, aauth.Draft11, "/federated/admin")
		l.approve(t)
		var waiting []string
		pgtest.Eventually(t, "an approval is awaited", func() bool {
			expect.NoError(t, l.poll(t))
			waiting = strings.Fields(strings.Split(w.Command(t, stack.AccessServer, "approvals", "list"), "\n")[1])
			return len(waiting) > 0
		})
		defer atAS.set(t, "resources")()
		pgtest.Eventually(t, "it is no longer listed", func() bool {
			return !strings.Contains(w.Command(t, stack.AccessServer, "approvals", "list"), waiting[0])
		})
		_, err := w.Process(stack.AccessServer).Run(t.Context(), "approvals", "approve", waiting[0])
		expect.Text(t, fmt.Sprint(err), "no longer serves the resource")
	})

	t.Run("a token outlives its parties' removal, and can be revoked", func(t *testing.T) {
		a := w.Agent(t, aauth.Draft11, w.demo)
		holder := a.Holding(w.presented(t.Context(), t, a, "/federated"))
		defer atAS.set(t, "resources")()
		defer atAS.set(t, "person-servers")()
		defer atPS.set(t, "access-servers")()
		defer atPS.set(t, "agent-providers", nobody)()
		w.get(t, holder, "/federated")
		w.Command(t, stack.AgentProvider, "agents", "revoke", a.Enrolment.Agent.String())
		w.wantRevoked(t, holder, "/federated")
	})

	t.Run("sub-agents", func(t *testing.T) {
		parent := w.Agent(t, aauth.Draft11, w.demo)
		subagent := func() *stacktest.Agent {
			return parent.With(t, func(cfg *agent.Config) { cfg.Identity = agent.Subagent(parent.ParentOf("search"), aauth.GenerateKey()) })
		}
		sub := subagent()
		w.get(t, sub, "/agent")
		atWhoami.set(t, "agent-providers", orchestrator)
		_, err := w.try(t.Context(), sub, "/agent")
		wantNamed(t, err, aauth.ErrInvalidJWT, provider)
		atWhoami.set(t, "agent-providers", orchestrator, provider)

		undo := atProvider.set(t, "person-servers", nobody)
		w.refused(t, subagent(), "/agent", aauth.ErrUntrustedPersonServer)
		undo()
		w.get(t, subagent(), "/jwt")
	})

	t.Run("the Person Server's metadata follows its own resources", func(t *testing.T) {
		published := func() bool {
			_, err := stacktest.Call[aauth.Metadata](t.Context(), http.DefaultTransport, http.MethodGet, w.ps.URL("/.well-known/"+string(aauth.AccessServer)), "")
			return err == nil
		}
		undo := atPS.set(t, "access-server-for", nobody)
		expect.Equal(t, "published with a resource", published(), true)
		undo()
		expect.Equal(t, "published with none", published(), false)
	})
}
