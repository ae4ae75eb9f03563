//go:build interop

package mcp

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// A check is one finding of a scenario.
type check struct {
	ID, Status, ErrorMessage string
	Details                  json.RawMessage
}

func (c check) failed() bool { return c.Status == "FAILURE" }
func (c check) passed() bool { return c.Status == "SUCCESS" }

var resultsFolder = regexp.MustCompile(`server-(.+)-\d{4}-\d\d-\d\dT[^/]+/checks.json$`)

// runSuite returns the checks of each of a revision's scenarios.
func runSuite(t *testing.T, revision, url string) map[string][]check {
	dir := t.TempDir()
	// The files say more than the exit status does.
	out, err := node(t, "node_modules/@modelcontextprotocol/conformance/dist/index.js", "server", "--requirements", revision, "--url", url, "-o", dir).CombinedOutput()
	scenarios := map[string][]check{}
	for _, file := range expect.Value(filepath.Glob(filepath.Join(dir, "*", "checks.json")))(t) {
		var checks []check
		expect.Value(0, json.Unmarshal(expect.Value(os.ReadFile(file))(t), &checks))(t)
		scenarios[resultsFolder.FindStringSubmatch(file[len(dir):])[1]] = checks
	}
	if len(scenarios) == 0 {
		t.Fatalf("the suite ran nothing: %v\n%s", err, out)
	}
	return scenarios
}

// Checks are compared one by one, since a scenario also passes if they turn into warnings or are skipped.
func TestConformance(t *testing.T) {
	t.Parallel()
	fixture := filepath.Join(t.TempDir(), "everything-server")
	if out, err := exec.Command("go", "build", "-o", fixture, "github.com/modelcontextprotocol/go-sdk/conformance/everything-server").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	for _, c := range []struct {
		revision  string
		stateless bool
		passes    int // directly
	}{{"2025-11-25", false, 33}, {"2026-07-28", true, 41}} {
		t.Run(c.revision, func(t *testing.T) {
			t.Parallel()
			upstream := serve(t, exec.CommandContext(t.Context(), fixture, fmt.Sprint("-stateless=", c.stateless), "-http"))
			direct := runSuite(t, c.revision, upstream+"/mcp")

			s := expose(t, upstream, "")
			base, _ := s.CLI(t, stacktest.NewPerson("demo")).Proxy(t, s.URL(stack.Gateway).String())
			through := runSuite(t, c.revision, base+"/mcp")

			var passes, passesThrough int
			for scenario, checks := range direct {
				if slices.ContainsFunc(checks, check.failed) {
					t.Logf("%s fails directly", scenario)
					continue
				}
				if passes++; !slices.ContainsFunc(through[scenario], check.failed) {
					passesThrough++
				}
				compare(t, scenario, checks, through[scenario])
			}
			if t.Logf("of %d scenarios, %d pass directly and %d of those through the gateway", len(direct), passes, passesThrough); passes != c.passes {
				t.Errorf("%d should pass directly", c.passes)
			}
		})
	}
}

func compare(t *testing.T, scenario string, direct, through []check) {
	var ids []string
	for _, c := range slices.Concat(direct, through) {
		ids = append(ids, c.ID)
	}
	slices.Sort(ids)
	for _, id := range slices.Compact(ids) {
		was, is := withID(direct, id), withID(through, id)
		if slices.ContainsFunc(is, check.failed) || slices.ContainsFunc(was, check.passed) && !slices.ContainsFunc(is, check.passed) {
			t.Errorf("%s: %s does not pass through the gateway: %.2000s", scenario, id, is)
		}
	}
}

func withID(checks []check, id string) []check {
	return slices.DeleteFunc(slices.Clone(checks), func(c check) bool { return c.ID != id })
}
