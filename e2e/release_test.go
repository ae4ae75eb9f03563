package e2e

import (
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// Each directory of testdata/releases is what one release stored: a dump of each
// database, and a key store. Its keys guard nothing. Add one with
//
//	RECORD_RELEASE=NAME go test ./e2e -run TestRecordRelease
//
// and never change one. A new table needs a feature that fills it.
const releases = "testdata/releases"

// Identifiers are part of the data, so these stacks have fixed ports.
var releasePorts = map[stack.Service]int{
	stack.AgentProvider: 19301, stack.PersonServer: 19100, stack.AccessServer: 19500, stack.Whoami: 19001, stack.Orchestrator: 19200,
	stack.Gateway: 19600, stack.Notes: 19690,
}

// recorded is recorded.json: what a later release must find again.
type recorded struct {
	UserKey, Mission, KeyID, Pending string

	At time.Time
	// Features has each feature that was recorded, and what it noted.
	Features map[string]string
}

// A release is a stack that is recorded in dir, or runs on what was.
type release struct {
	*world
	dir      string
	services []stack.Service
	outside  *outside
}

// planRelease plans a stack with the features, in which nothing that matters expires.
func planRelease(t *testing.T, dir string, features []feature) *release {
	s := stacktest.NewWith(t, stack.Config{Ports: releasePorts})
	r := &release{world: newWorld(s), dir: dir, services: slices.Clone(stacktest.Protocol), outside: newOutside(t, s)}
	s.Process(stack.AccessServer).Flags["grant-lifetime"] = century
	for _, f := range features {
		if f.plan != nil {
			f.plan(t, r)
		}
	}
	for _, service := range r.services {
		s.Process(service).Flags["key-rotation"] = "0s"
	}
	return r
}

const century = "876000h"

func (w *world) signingKeyID(t *testing.T) string {
	return strings.Fields(strings.Split(w.Command(t, stack.AccessServer, "keys", "list"), "\n")[1])[0]
}

// enrol adds an agent to the recording's key store.
func (r *release) enrol(t *testing.T, name string, p *stacktest.Person) *stacktest.Agent {
	a := r.Agent(t, aauth.Draft11, p)
	expect.NoError(t, agent.Store{Dir: r.dir}.Save(name, a.Enrolment))
	return a
}

// load returns an agent of the recording's key store.
func (r *release) load(t *testing.T, name string, p *stacktest.Person) *stacktest.Agent {
	store := agent.Store{Dir: t.TempDir()} // git does not keep the files private
	expect.NoError(t, os.WriteFile(filepath.Join(store.Dir, name+".json"), expect.Value(os.ReadFile(filepath.Join(r.dir, name+".json")))(t), 0o600))
	return r.enrolled(t, expect.Value(store.Load(name))(t), p)
}

func (r *release) enrolled(t *testing.T, e *agent.Enrolment, p *stacktest.Person) *stacktest.Agent {
	a := r.Agent(t, aauth.Draft11, p)
	a.Enrolment = e
	return a.With(t, func(cfg *agent.Config) { cfg.Identity = e })
}

func TestDataOfEveryReleaseOpens(t *testing.T) {
	t.Parallel() // but the releases take turns at the ports
	for _, entry := range expect.Value(os.ReadDir(releases))(t) {
		t.Run(entry.Name(), func(t *testing.T) {
			dir := filepath.Join(releases, entry.Name())
			var was recorded
			expect.NoError(t, json.Unmarshal(expect.Value(os.ReadFile(filepath.Join(dir, "recorded.json")))(t), &was))
			its := slices.DeleteFunc(slices.Clone(features), func(f feature) bool { _, ok := was.Features[f.name]; return !ok })
			if len(its) != len(was.Features) {
				t.Fatalf("one of the recorded features is no longer tested: %v", slices.Sorted(maps.Keys(was.Features)))
			}
			r := planRelease(t, dir, its)
			r.restore(t, was.At)
			r.Run(t, r.services...)

			a := r.load(t, "default", r.demo)
			for _, path := range []string{"/jwt", "/federated"} {
				expect.Equal(t, path+" user_key", r.get(t, a, path).UserKey, was.UserKey)
			}
			expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, r.URL(stack.Orchestrator).URL("/"), ""))(t)
			expect.NoError(t, a.RequestPermission(t.Context(), aauth.PermissionRequest{Mission: was.Mission, Action: "search"}))
			wantVisits(t, r.demo)
			expect.Equal(t, "the signing key", r.signingKeyID(t), was.KeyID)
			wantRefusal(t, r.ask(t, a, http.MethodGet, was.Pending, ""), http.StatusForbidden, aauth.ErrDenied)
			expect.Text(t, r.visit(t, r.demo, r.ps.URL("/missions/"+was.Mission)).Text, "Outlast upgrades", "recorded-action")
			expect.Text(t, r.Command(t, stack.PersonServer, "audit", "list", "--event", "agent.bound"), a.Enrolment.Agent.String())

			for _, f := range its {
				t.Run(f.name, func(t *testing.T) { r.demo.Visits(); f.use(t, r, was.Features[f.name]) })
			}
		})
	}
}

func TestRecordRelease(t *testing.T) {
	if os.Getenv("RECORD_RELEASE") == "" {
		t.Skip("this records a release's data when RECORD_RELEASE names it")
	}
	dir := filepath.Join(releases, os.Getenv("RECORD_RELEASE"))
	expect.NoError(t, os.Mkdir(dir, 0o755))
	t.Cleanup(func() {
		if t.Failed() {
			expect.NoError(t, os.RemoveAll(dir))
		}
	})
	r := planRelease(t, dir, features)
	r.Run(t, r.services...)
	was := recorded{At: time.Now().UTC(), KeyID: r.signingKeyID(t), Features: map[string]string{}}
	for _, f := range features {
		was.Features[f.name] = f.record(t, r)
	}

	a := r.enrol(t, "default", r.demo)
	r.get(t, a, "/jwt")
	expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, r.URL(stack.Orchestrator).URL("/"), ""))(t)
	m := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Outlast upgrades", Tools: []aauth.Tool{{Name: "search"}}}))(t)
	expect.NoError(t, a.Audit(t.Context(), aauth.AuditRequest{Mission: m.S256, Action: "recorded-action"}))
	denied := suspend(t, r.world, a, "/jwt/admin")
	expect.Value(r.demo.Browser.Decide(t.Context(), linkOf(denied), r.demo.Account, "Deny"))(t)
	was.UserKey, was.Mission, was.Pending = r.get(t, a, "/federated").UserKey, m.S256, denied.Deferred.Location

	expect.NoError(t, os.WriteFile(filepath.Join(dir, "recorded.json"), append(expect.Value(json.MarshalIndent(was, "", "  "))(t), '\n'), 0o644))
	r.Stop()
	r.checkEveryTableIsUsed(t)
	r.dump(t)
}
