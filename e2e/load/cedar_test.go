//go:build load && linux

package load

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/stacktest"
)

var (
	simpleRules = []string{
		`permit (principal, action == Action::%q, resource) when { principal in Group::"team-%d" && !context.chained };`,
		`forbid (principal, action == Action::%q, resource) when { context.provider == "https://p%d.example" };`,
		`permit (principal, action == Action::%q, resource) when { context.claims has tenant && context.claims.tenant == "t%d" };`,
	}
	// Each of these is evaluated in full.
	patternRules = []string{`permit (principal, action == Action::%q, resource) when { principal.email like "*@d%d.example" };`}
)

// writeRules writes 1,000 rules, spread evenly over so many actions, of which
// the grant asks for one. No rule is ruled out by its principal or resource.
func writeRules(b *testing.B, actions int, rules []string) string {
	text := []byte(`permit (principal in Role::"whoami-admin", action == Action::"whoami", resource);`)
	for i := 1; i < 1000; i++ {
		action := "whoami"
		if i%actions != 0 {
			action = fmt.Sprint("tool-", i%actions)
		}
		text = fmt.Appendf(text, "\n"+rules[i%len(rules)], action, i)
	}
	dir := b.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "rules.cedar"), text, 0o600); err != nil {
		b.Fatal(err)
	}
	return dir
}

// BenchmarkCedar is the grant of BenchmarkGrant under the stub and under 1,000
// rules. The stacks take turns, so that all see the machine at the same speed.
func BenchmarkCedar(b *testing.B) {
	type contender struct {
		name    string
		actions int
		rules   []string
		askers  []asker
		ps, as  time.Duration
	}
	all := []*contender{
		{name: "stub"},
		{name: "50-actions", actions: 50, rules: simpleRules},
		{name: "1-action", actions: 1, rules: simpleRules},
		{name: "1-action-patterns", actions: 1, rules: patternRules},
	}
	for _, c := range all {
		s := plan(b)
		ps, as := s.Process(stack.PersonServer).Flags, s.Process(stack.AccessServer).Flags
		ps["request-rate"], as["request-rate"] = "off", "off"
		if c.actions > 0 {
			delete(as, "scope-roles")
			as["policy"], as["cedar-policies"] = "cedar", writeRules(b, c.actions, c.rules)
		}
		s.Run(b, stacktest.Protocol...)
		c.askers = newAskers(b, s)
	}
	const turns, each = 12, 15
	for range turns {
		for _, c := range all {
			ps, as := c.askers[0].Process(stack.PersonServer).PID(), c.askers[0].Process(stack.AccessServer).PID()
			c.ps, c.as = c.ps-stacktest.CPUTime(ps), c.as-stacktest.CPUTime(as)
			grant(b, c.askers, each)
			c.ps, c.as = c.ps+stacktest.CPUTime(ps), c.as+stacktest.CPUTime(as)
		}
	}
	stub := all[0]
	for _, c := range all {
		b.Run(c.name, func(b *testing.B) {
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(c.as.Seconds()*1e6/(turns*each*agents), "as-cpu-µs")
			b.ReportMetric(c.as.Seconds()/stub.as.Seconds(), "as-×stub")
			b.ReportMetric((c.ps+c.as).Seconds()/(stub.ps+stub.as).Seconds(), "both-×stub")
		})
	}
}
