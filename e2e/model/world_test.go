package model

import (
	"context"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"
	"pgregory.net/rapid"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

// patience bounds every wait. Nothing waits that long unless it is broken.
const patience = 90 * time.Second

// servers are the real binaries, in the order in which a revocation passes them.
var servers = []party{provider, ps, as1, as2}

// A world is the servers and resources, which all sequences share.
type world struct {
	ctx       context.Context
	discovery *discovery.Client
	ids       map[party]aauth.ServerID
	processes map[party]*stack.Process
	databases map[party]*pgxpool.Pool
	sites     map[party]*site
	// running holds the flags that each process was last started with.
	running map[party]stack.Flags
	// spare is listed as a provider so that the list is never empty.
	spare aauth.ServerID
	count struct{ sequences, steps, tokens, refusals, working, refused int }
}

func newWorld(t *testing.T) *world {
	s := stacktest.New(t)
	w := &world{
		ctx: t.Context(), ids: map[party]aauth.ServerID{}, databases: map[party]*pgxpool.Pool{}, running: map[party]stack.Flags{},
		spare: stack.Localhost(loopback.FreePort()),
		processes: map[party]*stack.Process{
			provider: s.Process(stack.AgentProvider), ps: s.Process(stack.PersonServer),
			as1: s.Process(stack.AccessServer), as2: s.Another(t, stack.AccessServer),
		},
	}
	var err error
	w.discovery, err = discovery.New(discovery.Config{Development: true, WrapTransport: transcript.Transport, Timeout: patience})
	check(t, err)
	for name, p := range w.processes {
		w.ids[name], w.databases[name] = stack.Localhost(p.Port), pgtest.Connect(t, p.DatabaseURL)
		for _, flag := range []string{"demo-accounts", "insecure-any-agent-provider", "scope-roles", "required-claims"} {
			delete(p.Flags, flag)
		}
		if name != provider {
			for _, limit := range []string{"request-rate", "poll-rate", "sign-in-rate", "sign-in-address-rate", "code-rate", "code-address-rate"} {
				p.Flags[limit] = "off"
			}
		}
	}
	w.processes[as1].Flags["required-claims"] = "email"
	w.sites = map[party]*site{files: w.newSite(t, files), notes: w.newSite(t, notes)}
	t.Cleanup(func() {
		c := w.count
		t.Logf("%d sequences, %d steps, %d tokens issued, %d requests refused; %d token checks, of which %d had to be refused",
			c.sequences, c.steps, c.tokens, c.refusals, c.working+c.refused, c.refused)
	})
	return w
}

// listed returns those of the candidates that a party lists.
func (r *run) listed(at party, candidates ...party) (ids []aauth.ServerID) {
	for _, who := range candidates {
		if r.lists(at, who) {
			ids = append(ids, r.ids[who])
		}
	}
	return ids
}

// applyLists puts the model's lists in force, restarting the servers whose lists differ.
func (r *run) applyLists() {
	set := func(at party, flag string, ids []aauth.ServerID) {
		var names []string
		for _, id := range ids {
			names = append(names, id.String())
		}
		if r.processes[at].Flags[flag] = strings.Join(names, ","); len(names) == 0 {
			delete(r.processes[at].Flags, flag)
		}
	}
	set(ps, "agent-providers", append(r.listed(ps, provider, files, notes), r.spare))
	set(ps, "access-servers", r.listed(ps, as1, as2))
	for _, as := range []party{as1, as2} {
		set(as, "person-servers", r.listed(as, ps))
		set(as, "resources", r.listed(as, files, notes))
	}
	for _, s := range r.sites {
		r.restartSite(s)
	}
	var group errgroup.Group
	for name, p := range r.processes {
		if !maps.Equal(r.running[name], p.Flags) {
			r.running[name] = maps.Clone(p.Flags)
			group.Go(func() error {
				p.Stop()
				return p.Start(r.ctx)
			})
		}
	}
	check(r.t, group.Wait())
}

func (r *run) restart(name party, kill bool) {
	p := r.processes[name]
	if kill {
		p.Kill()
	} else {
		p.Stop()
	}
	check(r.t, p.Start(r.ctx))
}

// command runs an operator's command.
func (r *run) command(at party, args ...string) string {
	out, err := r.processes[at].Run(r.ctx, args...)
	check(r.t, err)
	return out
}

// A delivery is a revocation that its sender is still working on.
type delivery struct {
	Recipient string
	// Waiting means that there has been no outcome yet, good or bad.
	Waiting bool
}

// awaitOutboxes waits until no outbox has a delivery that is under way.
func (r *run) awaitOutboxes(underWay func(sender party, d delivery) bool) {
	busy := func(sender party) bool {
		rows, _ := r.databases[sender].Query(r.ctx, `SELECT recipient, waiting FROM revocation_deliveries d WHERE waiting OR outcome <> 'confirmed'
			AND EXISTS (SELECT FROM river_job WHERE finalized_at IS NULL AND (args->>'delivery')::bigint = d.id)`) // the rows carry the error
		deliveries, err := pgx.CollectRows(rows, pgx.RowToStructByPos[delivery])
		check(r.t, err)
		return slices.ContainsFunc(deliveries, func(d delivery) bool { return underWay(sender, d) })
	}
	// A server fills its outbox before it confirms, and may pass a revocation back
	// as well as on, so the second pass finds what the first has overtaken.
	twice := slices.Concat(servers, servers)
	for deadline := time.Now().Add(patience); slices.ContainsFunc(twice, busy); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			r.t.Fatalf("the revocations did not settle")
		}
	}
}

// settle waits until each revocation has arrived, or has been refused by a
// recipient that does not list its sender.
func (r *run) settle() {
	r.awaitOutboxes(func(sender party, d delivery) bool { return d.Waiting || r.lists(r.partyAt(d.Recipient), sender) })
}

func (w *world) partyAt(url string) party {
	for name, id := range w.ids {
		if url == id.String() || id.Owns(url) {
			return name
		}
	}
	return ""
}

func check(t rapid.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
