//go:build interop

package monitoring

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

type rule struct {
	Alert  string `yaml:"alert,omitempty"`
	Record string `yaml:"record,omitempty"`
	Expr   string
}

type group struct {
	Name  string
	Rules []rule
}

type ruleFile struct{ Groups []group }

func read(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(stack.SourceRoot(), name))
	expect.NoError(t, err)
	return data
}

func promtool(t *testing.T, args ...string) {
	t.Helper()
	cmd := exec.Command("promtool", args...)
	cmd.Dir = stack.SourceRoot()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("promtool, which comes with Prometheus: %v\n%s", err, out)
	}
}

func alerts(t *testing.T) (rules []rule) {
	var file ruleFile
	expect.NoError(t, yaml.Unmarshal(read(t, "deploy/monitoring/alerts.yaml"), &file))
	for _, g := range file.Groups {
		rules = append(rules, g.Rules...)
	}
	return rules
}

// dashboardQueries returns what Grafana would send to Prometheus.
func dashboardQueries(t *testing.T) (queries []rule) {
	var dashboard struct {
		Templating struct {
			List []struct{ Type, Query string }
		}
		Panels []struct{ Targets []struct{ Expr string } }
	}
	text := read(t, "deploy/monitoring/dashboard.json")
	expect.NoError(t, json.Unmarshal(text, &dashboard))
	add := func(expr string) {
		expr = strings.NewReplacer("$__rate_interval", "5m", "$job", ".+").Replace(expr)
		queries = append(queries, rule{Record: fmt.Sprint("query_", len(queries)), Expr: expr})
	}
	for _, panel := range dashboard.Panels {
		for _, target := range panel.Targets {
			add(target.Expr)
		}
	}
	if all := strings.Count(string(text), `"expr"`); all == 0 || all != len(queries) {
		t.Fatalf("found %d of the dashboard's %d queries", len(queries), all)
	}
	for _, variable := range dashboard.Templating.List {
		if variable.Type == "query" {
			add(regexp.MustCompile(`^label_values\((\w+), (\w+)\)$`).ReplaceAllString(variable.Query, "count by ($2) ($1)"))
		}
	}
	return queries
}

func TestAlertsFireWhenTheyShould(t *testing.T) {
	promtool(t, "check", "rules", "deploy/monitoring/alerts.yaml")
	promtool(t, "test", "rules", "deploy/monitoring/alerts_test.yaml")
	cases, manual := string(read(t, "deploy/monitoring/alerts_test.yaml")), string(read(t, "docs/monitoring.md"))
	for _, r := range alerts(t) {
		if !strings.Contains(cases, "- alertname: "+r.Alert+"\n") || !strings.Contains(manual, "`"+r.Alert+"`") {
			t.Errorf("%s needs a case in which it fires, and a row in the manual", r.Alert)
		}
	}
}

func TestDashboardQueriesParse(t *testing.T) {
	text, err := yaml.Marshal(ruleFile{[]group{{"dashboard", dashboardQueries(t)}}})
	expect.NoError(t, err)
	file := filepath.Join(t.TempDir(), "queries.yaml")
	expect.NoError(t, os.WriteFile(file, text, 0o600))
	promtool(t, "check", "rules", file)
}

func TestQueriesNameMetricsThatExist(t *testing.T) {
	served := scrapeAfterUse(t)
	for _, r := range append(alerts(t), dashboardQueries(t)...) {
		if unknown := served.lacks(r.Expr); len(unknown) > 0 {
			t.Errorf("no service has %q, in %s", unknown, r.Expr)
		}
	}
	for query, want := range map[string]string{
		`rate(auth_db_waiters[5m]) > 1`:         "auth_db_waiters",
		`aauth_reload_failed{file="a{b}"}`:      "file",
		`sum by (job, route) (aauth_db_up) + 1`: "route",
	} {
		if got := served.lacks(query); !slices.Equal(got, []string{want}) {
			t.Errorf("in %s this test finds fault with %q, and should with %s", query, got, want)
		}
	}
	manual := string(read(t, "docs/monitoring.md"))
	for name := range served {
		if name = regexp.MustCompile(`_(bucket|count|sum)$`).ReplaceAllString(name, ""); strings.HasPrefix(name, "aauth_") && !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("the manual does not list %s", name)
		}
	}
}

// labelsByMetric is what the services' scrapes hold.
type labelsByMetric map[string][]string

var (
	literal  = regexp.MustCompile(`"(\\.|[^"\\])*"|\[\w+\]`) // a string or a range
	grouping = regexp.MustCompile(`\b(?:by|on|without|ignoring) \(([^)]*)\)`)
	operator = regexp.MustCompile(`\b(and|or|unless|bool)\b|\b(sum|max|min|avg|count)\b|\w+\(`) // or a function
	selector = regexp.MustCompile(`\b([A-Za-z_]\w*)(\{[^}]*\})?`)
	word     = regexp.MustCompile(`\w+`)
)

// lacks returns the metrics and labels of a query that no scrape had. Whatever
// it does not know as part of the language, it takes for a metric.
func (served labelsByMetric) lacks(query string) (unknown []string) {
	need := func(list string, labels []string) {
		for _, label := range word.FindAllString(list, -1) {
			if label != "job" && label != "instance" && !slices.Contains(labels, label) { // Prometheus adds those two
				unknown = append(unknown, label)
			}
		}
	}
	query = literal.ReplaceAllString(query, "")
	var all []string
	for _, m := range selector.FindAllStringSubmatch(operator.ReplaceAllString(grouping.ReplaceAllString(query, " "), " "), -1) {
		labels, ok := served[m[1]]
		if !ok && m[1] != "up" { // which is Prometheus's own
			unknown = append(unknown, m[1])
		}
		need(m[2], labels)
		all = append(all, labels...)
	}
	for _, m := range grouping.FindAllStringSubmatch(query, -1) {
		need(m[1], all)
	}
	return unknown
}

// scrapeAfterUse first gives every counter something to count, since one with
// labels is absent until then.
func scrapeAfterUse(t *testing.T) labelsByMetric {
	s := stacktest.New(t)
	services := []stack.Service{stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami}
	for _, service := range services {
		s.Process(service).Flags["metrics-listen"] = loopback.FreeAddress()
	}
	provider, config := s.Process(stack.AgentProvider), filepath.Join(t.TempDir(), "config.yaml")
	expect.NoError(t, os.WriteFile(config, []byte("log-level: info\n"), 0o600))
	provider.Flags["config"], provider.Flags["enrol-rate"] = config, "1/h"
	s.Run(t, services...)

	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodGet, s.URL(stack.Whoami).URL("/federated"), "")
	expect.NoError(t, err)
	_, err = agent.Enrol(t.Context(), agent.EnrolConfig{Provider: s.URL(stack.AgentProvider), Discovery: a.Config.Discovery})
	if !errors.Is(err, aauth.ErrRateLimited) {
		t.Fatalf("a second enrolment: %v", err)
	}

	// With whoami away, the agent's revocation gets as far as the Access Server.
	s.Process(stack.Whoami).Kill()
	expect.NoError(t, a.Unenrol(t.Context()))
	as := s.Process(stack.AccessServer)
	pgtest.Eventually(t, "the backlog has the token", func() bool { return stacktest.Metric(t, as, "aauth_revocation_backlog") > 0 })
	if age := stacktest.Metric(t, as, "aauth_revocation_backlog_age_seconds"); age <= 0 {
		t.Errorf("the backlog's age is %v", age)
	}
	s.Run(t, stack.Whoami)
	pgtest.Eventually(t, "the backlog is empty", func() bool { return stacktest.Metric(t, as, "aauth_revocation_backlog") == 0 })

	served := labelsByMetric{}
	for _, service := range services {
		resp, err := http.Get("http://" + s.Process(service).Flags["metrics-listen"] + "/metrics")
		expect.NoError(t, err)
		text, err := io.ReadAll(resp.Body)
		expect.NoError(t, errors.Join(err, resp.Body.Close()))
		for _, m := range regexp.MustCompile(`(?m)^(\w+)(\{.*\})? `).FindAllStringSubmatch(string(text), -1) {
			served[m[1]] = word.FindAllString(literal.ReplaceAllString(m[2], ""), -1)
		}
	}
	return served
}
