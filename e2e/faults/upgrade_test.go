//go:build faults

package faults

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// release1 is the commit that docs/upgrade.md upgrades from.
const release1 = "39c14a8"

// A side is the index of a replica while both releases run.
type side uint64

const (
	older side = iota
	newer
)

func (s side) String() string { return [...]string{"release 1", "this release"}[s] }

// Every party starts as two replicas of release 1, and is upgraded as
// docs/upgrade.md says while agents keep asking for tokens.
func TestUpgradeUnderLoad(t *testing.T) {
	t.Parallel()
	w := &world{Stack: stacktest.New(t), pairs: map[stack.Service]*stacktest.Pair{}, demo: stacktest.NewPerson("demo")}
	w.Process(stack.AgentProvider).Flags["refresh-rate"] = "off"
	w.Process(stack.PersonServer).Flags["request-rate"] = "off"
	w.Process(stack.AccessServer).Flags["request-rate"] = "off"
	released := buildRelease(t, release1)
	for _, service := range stacktest.Protocol {
		w.Process(service).Binary = filepath.Join(released, string(service))
		w.Process(service).Flags["shutdown-delay"] = "1s"
		w.pairs[service] = w.RunPair(t, service)
	}
	traffic := w.startTraffic(t)
	replace := func(s side) {
		for _, service := range stacktest.Protocol {
			w.pairs[service].Replicas[s].Binary = filepath.Join(stacktest.BinDir(t), string(service))
			w.pairs[service].Restart(t, int(s))
			traffic.await(t)
		}
	}

	var afterwards []func()
	for _, d := range stacktest.Drafts {
		a := w.Agent(t, d, w.demo)
		holder, waiting := w.holder(t, a), suspend(t, w.Stack, a, agent.Options{}, "/jwt/admin")
		afterwards = append(afterwards, func() {
			wantCode(t, get(t.Context(), w.Stack, holder, "/federated"), "")
			expect.Value(w.demo.Browser.Decide(t.Context(), waiting.Deferred.Requirement.Interaction.Link(), w.demo.Account, formbrowser.Approve))(t)
			wantCode(t, get(agent.WithOptions(t.Context(), agent.Options{Resume: waiting.State, Wait: aauth.MaxWait}), w.Stack, a, "/jwt/admin"), "")
			wantCode(t, a.Unenrol(t.Context()), "")
			w.awaitRevokedOnBothSides(t, holder)
		})
	}
	traffic.await(t)

	replace(newer)
	for _, d := range stacktest.Drafts {
		for _, sides := range [][2]side{{older, newer}, {newer, older}} {
			t.Run(fmt.Sprintf("draft %v from %v to %v", d, sides[0], sides[1]), func(t *testing.T) {
				w.crossConsent(t, d, sides[0], sides[1])
				if d == aauth.Draft11 {
					w.crossMission(t, sides[0], sides[1])
				}
			})
		}
	}
	w.pauseHoldsAtRelease1(t)
	for _, pair := range w.pairs {
		pair.Sticky.Store(false)
	}
	traffic.await(t)

	replace(older)
	for _, check := range afterwards {
		check()
	}
	traffic.stop()
	t.Logf("%d grants through %d replacements: %d failed", traffic.calls.Load(), 2*len(w.pairs), traffic.failed.Load())

	for _, service := range []stack.Service{stack.AgentProvider, stack.PersonServer} {
		again := w.Process(service).Replica()
		t.Cleanup(again.Stop)
		if err := again.Start(t.Context()); err == nil || !strings.Contains(err.Error(), "run the newer release") {
			t.Errorf("release 1's %s, started on the migrated database: %v", service, err)
		}
	}
}

// buildRelease builds a commit's servers, and returns their directory.
func buildRelease(t *testing.T, commit string) string {
	source, bin := t.TempDir(), filepath.Join(stack.SourceRoot(), ".cache", "releases", commit)
	run := func(dir, failure string, command ...string) {
		cmd := exec.CommandContext(t.Context(), command[0], command[1:]...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", failure, err, out)
		}
	}
	archive := filepath.Join(source, "source.tar")
	run(stack.SourceRoot(), "this test needs the commit "+commit+" from the project's history; in a shallow clone, run git fetch --unshallow",
		"git", "archive", "--output", archive, commit)
	run(source, "cannot unpack the release", "tar", "-xf", archive)
	build := []string{"go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", bin + string(filepath.Separator)}
	for _, service := range stacktest.Protocol {
		build = append(build, "./services/"+string(service))
	}
	run(source, "cannot build the release", build...)
	return bin
}

// pin sends every party's requests to one side.
func (w *world) pin(s side) {
	for _, pair := range w.pairs {
		pair.Favourite.Store(uint64(s))
		pair.Sticky.Store(true)
	}
}

// holder gets a four-party token, and returns a client that presents only that.
func (w *world) holder(t *testing.T, a *stacktest.Agent) http.RoundTripper {
	t.Helper()
	ctx, held := stacktest.WatchTokens(t.Context(), w.URL(stack.Whoami).URL("/federated"))
	wantCode(t, get(ctx, w.Stack, a, "/federated"), "")
	return a.Holding(held())
}

func (w *world) awaitRevokedOnBothSides(t *testing.T, holder http.RoundTripper) {
	t.Helper()
	for _, s := range []side{older, newer} {
		w.pin(s)
		pgtest.Eventually(t, "each replica of whoami refuses the token", func() bool {
			return errors.Is(get(t.Context(), w.Stack, holder, "/federated"), aauth.ErrRevokedJWT)
		})
	}
}

// across returns an agent whose person signs in and reads each page on one side,
// and presses its button on the other.
func (w *world) across(t *testing.T, d aauth.Draft, from, to side, decision formbrowser.Decision) *stacktest.Agent {
	w.pin(from)
	person := stacktest.NewPerson("demo")
	return w.Agent(t, d, person).With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := person.Browser.Visit(ctx, i.Link, person.Account)
			if err != nil {
				return err
			}
			w.pin(to)
			defer w.pin(from)
			if page, err = page.Press(ctx, string(decision), nil); err == nil && page.Status != http.StatusOK {
				return fmt.Errorf("the decision was not taken: %s", page)
			}
			return err
		}
	})
}

// crossConsent has each side act on what the other stored: sessions, pending
// requests, decisions, remembered consent, tokens and revocations.
func (w *world) crossConsent(t *testing.T, d aauth.Draft, from, to side) {
	wantCode(t, get(t.Context(), w.Stack, w.across(t, d, from, to, formbrowser.Deny), "/jwt"), aauth.ErrDenied)

	a := w.across(t, d, from, to, formbrowser.Approve)
	wantCode(t, get(t.Context(), w.Stack, a, "/jwt"), "")
	holder := w.holder(t, a)
	if n := w.issued(t, stack.AccessServer)(a); n != 1 {
		t.Errorf("%d tokens were issued", n)
	}
	// Release 1 kept a person's claims for all of their agents. This release asks
	// about them once for each agent, and about nothing else.
	mayAsk := from == older
	unattended := func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := w.demo.Browser.Visit(ctx, i.Link, w.demo.Account)
			if err != nil {
				return err
			}
			if !mayAsk || !strings.Contains(page.Text, "Share your details") {
				return fmt.Errorf("the person is asked again: %s", page.Text)
			}
			mayAsk = false
			_, err = page.Press(ctx, string(formbrowser.Approve), nil)
			return err
		}
	}
	for _, s := range []side{from, to, from, to} {
		w.pin(s)
		wantCode(t, get(t.Context(), w.Stack, holder, "/federated"), "")
		for _, path := range []string{"/jwt", "/federated"} {
			if err := get(t.Context(), w.Stack, a.With(t, unattended), path); err != nil {
				t.Errorf("%s at %v: %v", path, s, err)
			}
		}
	}
	wantCode(t, a.Unenrol(t.Context()), "")
	w.awaitRevokedOnBothSides(t, holder)
}

func (w *world) crossMission(t *testing.T, from, to side) {
	a := w.across(t, aauth.Draft11, from, to, formbrowser.Approve)
	mission := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Outlast an upgrade", Tools: []aauth.Tool{{Name: "search"}}}))(t).S256
	wantCode(t, get(agent.WithOptions(t.Context(), agent.Options{Mission: mission}), w.Stack, a, "/federated"), "")
	w.pin(to)
	wantCode(t, a.RequestPermission(t.Context(), aauth.PermissionRequest{Mission: mission, Action: "search"}), "")
	wantCode(t, a.Audit(t.Context(), aauth.AuditRequest{Mission: mission, Action: "searched"}), "")
}

// The database refuses what release 1 would grant to a paused agent.
func (w *world) pauseHoldsAtRelease1(t *testing.T) {
	w.pin(older)
	a := w.Agent(t, aauth.Draft01, w.demo)
	wantCode(t, get(t.Context(), w.Stack, a, "/jwt"), "")
	expect.Value(w.pairs[stack.PersonServer].Replicas[newer].Run(t.Context(), "agents", "pause", a.Enrolment.Agent.String(), "--provider", a.Enrolment.Provider.String()))(t)
	impatient := a.With(t, func(cfg *agent.Config) { cfg.RetryFor = -1 })
	wantCode(t, get(t.Context(), w.Stack, impatient, "/jwt"), aauth.ErrUnavailable)
}

// traffic is agents of both drafts that ask for new tokens until it stops.
type traffic struct {
	calls, failed atomic.Int64
	stop          func()
}

func (w *world) startTraffic(t *testing.T) *traffic {
	var agents sync.WaitGroup
	done := make(chan struct{})
	tr := &traffic{stop: sync.OnceFunc(func() { close(done); agents.Wait() })}
	t.Cleanup(tr.stop)
	whoami := w.URL(stack.Whoami)
	for _, d := range stacktest.Drafts {
		for _, url := range []string{whoami.URL("/jwt"), whoami.URL("/federated"), w.URL(stack.Orchestrator).URL("/")} {
			a := w.Agent(t, d, w.demo)
			call := func() error {
				tokenless, err := agent.New(a.Config)
				if err == nil {
					_, err = stacktest.Call[struct{}](t.Context(), tokenless, http.MethodGet, url, "")
				}
				return err
			}
			wantCode(t, call(), "")
			agents.Go(func() {
				for {
					select {
					case <-done:
						return
					case <-time.After(150 * time.Millisecond):
					}
					if err := call(); err != nil && t.Context().Err() == nil {
						tr.failed.Add(1)
						t.Errorf("draft %v, %s: %v", d, url, err)
					}
					tr.calls.Add(1)
				}
			})
		}
	}
	return tr
}

// await returns after as many more calls as there are agents.
func (tr *traffic) await(t *testing.T) {
	t.Helper()
	before := tr.calls.Load()
	pgtest.Eventually(t, "more grants are made", func() bool { return tr.calls.Load() >= before+6 })
}
