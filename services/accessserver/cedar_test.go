package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/r3"
)

const (
	cedarExample = "../../deploy/cedar/example.cedar"
	cedarPage    = "../../docs/cedar.md"
	permitAll    = `@id("all") permit (principal, action, resource);`
)

func writeCedar(t *testing.T, dir, text string) string {
	wantCode(t, os.WriteFile(filepath.Join(dir, "rules.cedar"), []byte(text), 0o600), "")
	return dir
}

func cedarVersion(t *testing.T, dir string) string {
	out, err := run(t, "policy", "explain", dir, "--resource", "https://a.example", "--provider", "https://a.example")
	wantCode(t, err, "")
	_, version, _ := strings.Cut(out, "Version: ")
	return strings.TrimSpace(version)
}

func (c *caller) refund(amount string) *federation.State {
	doc := proposal("refund", "")
	doc.Call = &r3.Call{ID: doc.Call.ID, Arguments: []byte(`{"amount":` + amount + `}`)}
	return c.asking(doc)
}

func (c *caller) auditRecord() string {
	return c.command(c.t, "audit", "list", "--json", "--agent", c.agent.Subject.String())
}

func (c *caller) wantDenial(s *federation.State, reason string) {
	c.t.Helper()
	_, err := c.begin(s)
	wantCode(c.t, err, aauth.ErrDenied)
	expect.Text(c.t, err.Error(), reason)
}

func TestCedarExample(t *testing.T) {
	t.Parallel()
	example := string(expect.Must(os.ReadFile(cedarExample)))
	expect.Text(t, string(expect.Must(os.ReadFile(cedarPage))), "```cedar\n"+example+"```")
	dir := writeCedar(t, t.TempDir(), example)
	s := newStack(t, "--policy", "cedar", "--cedar-policies", dir, "--no-consent")
	for _, d := range drafts {
		c := s.caller(t, d)
		c.wantDenial(c.request("read"), "Agents of this provider are not served.")
		expect.Text(t, c.auditRecord(), `"rules":"listed-providers"`)
	}
	c := s.caller(t, aauth.Draft11)
	c.wantDenial(c.refund("250"), "Agents of this provider are not served.")

	s.stop()
	writeCedar(t, dir, strings.ReplaceAll(example, "https://agents.example", s.provider.Issuer.String()))
	s.start(t)
	s.command(t, "users", "update", "demo", "--roles", "editor,finance")
	asDemo, asGuest := formbrowser.New(nil), formbrowser.New(nil)

	t.Run("editors may read", func(t *testing.T) {
		for _, d := range drafts {
			c := s.caller(t, d)
			expect.Text(t, expect.Must(c.consent(asDemo, demo, "read")).Scopes.String(), "read")
			expect.Text(t, c.auditRecord(), `"rules":"editors-read"`, `"rule_set":"`+cedarVersion(t, dir)+`"`)
			c.wantDenial(c.request("write"), "write")

			c = s.caller(t, d)
			c.claims.SetStrings("roles", []string{"editor"})
			req := c.request("read")
			page := expect.Must(asGuest.Visit(t.Context(), c.consentLink(req), guest))
			if len(page.Forms("Approve")) > 0 {
				t.Error("a role that the Person Server asserts lets guest approve")
			}
			expect.Must(page.Press(t.Context(), "Deny", nil))
			_, err := c.poll(req)
			expect.Text(t, fmt.Sprint(err), "the rules do not allow read")
		}
	})
	t.Run("a refund under 100 needs nobody", func(t *testing.T) {
		c := s.caller(t, aauth.Draft11)
		wantGrant(t, c.unasked(workingSet("refund")), "[] [refund]")
		for _, amount := range []string{"99", "99.99"} {
			wantGrant(t, expect.Must(c.begin(c.refund(amount))).Token, "[refund] []")
		}
		for _, amount := range []string{`"5"`, "null", "1e30", `{"__extn":{"fn":"decimal","arg":"1.0"}}`, `5,"Amount":5000`} {
			c.wantDenial(c.refund(amount), "could not be evaluated")
		}
		c.wantDenial(c.request("refund"), "refund")
		c.consentLink(c.refund("-5000")) // on its way to an approver
	})
	t.Run("a larger one needs someone else, from finance", func(t *testing.T) {
		c := s.caller(t, aauth.Draft11)
		req := c.refund("100")
		waits := func() {
			t.Helper()
			if result := expect.Must(c.poll(req)); result.Pending == nil || result.Pending.Requirement.Kind != aauth.RequireApproval {
				t.Fatalf("got %+v, want a wait for approval", result)
			}
		}
		expect.Must(asDemo.Decide(t.Context(), c.consentLink(req), demo, formbrowser.Approve))
		waits()
		expect.Text(t, expect.Must(asDemo.Visit(t.Context(), s.issuer+"/approvals", demo)).Text, "someone else decides")
		expect.Text(t, expect.Must(asGuest.Visit(t.Context(), s.issuer+"/approvals", guest)).Text, "Nothing waits for you")
		waits()

		s.command(t, "users", "update", "guest", "--roles", "finance")
		page := expect.Must(expect.Must(asGuest.Visit(t.Context(), s.issuer+"/approvals", guest)).Follow(t.Context(), "Review"))
		expect.Text(t, page.Text, "amount", "100")
		if done := expect.Must(page.Press(t.Context(), "Approve", nil)); done.Status != http.StatusOK {
			t.Fatal(done)
		}
		wantGrant(t, expect.Must(c.poll(req)).Token, "[refund] []")
		expect.Text(t, c.auditRecord(), `"rules":"large-refunds, refunds"`)

		req = c.refund("100")
		expect.Must(c.begin(req))
		waits()
	})
}

func TestCedarReload(t *testing.T) {
	t.Parallel()
	dir := writeCedar(t, t.TempDir(), permitAll+`
		@id("slip") forbid (principal, action == Action::"broken", resource) when { context.mision == "m" };
		@claims("dept") forbid (principal, action == Action::"sales", resource) unless { context.claims has dept && context.claims.dept == "sales" };
		forbid (principal, action == Action::"mail", resource) unless { context.claims.email like "*@example.com" };
		@consent forbid (principal, action == Action::"write", resource);`)
	s := newStack(t, "--policy", "cedar", "--cedar-policies", dir, "--no-consent")
	granted := func(c *caller, scope string) {
		t.Helper()
		if expect.Must(c.begin(c.request(scope))).Token == nil {
			t.Fatalf("%s is not granted", scope)
		}
	}
	for _, d := range drafts {
		c := s.caller(t, d)
		granted(c, "mail")
		c.wantDenial(c.request("read", "broken"), "could not be evaluated")
		expect.Text(t, c.auditRecord(), `"rule_error"`, "slip")
		c.wantDenial(c.request("sales"), "sales")
		c.claims.SetString("dept", "sales")
		granted(c, "sales")
	}
	c := s.caller(t, aauth.Draft11)
	pending := c.request("write")
	expect.Must(formbrowser.New(nil).Decide(t.Context(), c.consentLink(pending), demo, formbrowser.Approve))

	writeCedar(t, dir, "forbid (principal, action")
	expect.Eventually(t, "the change is refused", func() bool {
		return strings.Contains(s.command(t, "audit", "list", "--json"), "configuration.refused")
	})
	expect.Text(t, s.command(t, "audit", "list", "--json"), "rules.cedar:1:")
	granted(c, "read")

	writeCedar(t, dir, `@reason("Closed.") forbid (principal, action, resource);`)
	expect.Eventually(t, "the change is taken", func() bool {
		_, err := c.begin(c.request("read"))
		return err != nil
	})
	c.wantDenial(c.request("read"), "Closed.")
	_, err := c.poll(pending)
	wantCode(t, err, aauth.ErrDenied)
	expect.Text(t, c.auditRecord(), `"rules":"rules.cedar:1"`, `"rule_set":"`+cedarVersion(t, dir)+`"`)
}

func TestCedarCommands(t *testing.T) {
	t.Parallel()
	dir, claims := filepath.Dir(cedarExample), writeCedar(t, t.TempDir(), `permit (principal, action, resource) when { context.claims has dept };`)
	explain := "policy explain " + dir + " --resource https://shop.example --provider https://agents.example "
	serve := "--dev --issuer http://127.0.0.1:1 "
	for command, want := range map[string]string{
		"policy check " + dir:                                     "No faults. Files: 1. Rules: 5.",
		"policy check --cedar-policies " + dir:                    "No faults",
		"policy check --required-claims dept " + claims:           "No faults",
		"policy check " + claims:                                  "error: the rules load, but may not do what they say:\nrules.cedar:1: nothing asks",
		"policy check " + writeCedar(t, t.TempDir(), "\nx"):       "error: rules.cedar:2:",
		"policy check":                                            "error: name the directory",
		"policy schema":                                           "entity Person in [Role, Group]",
		explain + "--scope read":                                  `Action::"read": depends on who signs in`,
		explain + "--scope read --roles editor":                   "allowed\n  permit  editors-read  example.cedar:6  applies",
		explain + "--scope read --username guest":                 "denied, because no permit applies",
		explain + "--operation refund":                            "depends on each call's arguments",
		explain + `--operation refund --arguments {"amount":"1"}`: "the whole request is refused, because a rule could not be evaluated: large-refunds",
		explain + "--operation refund --arguments [1]":            "error: --arguments must be a JSON object",
		explain + "--scope read --arguments {}":                   "error: --arguments needs one --operation",
		explain + "--claims x":                                    "error: --claims must be a JSON object",
		serve + "--policy cedar":                                  "it is required with --policy cedar",
		serve + "--cedar-policies " + dir:                         "no effect without --policy cedar",
	} {
		out, err := run(t, strings.Fields(command)...)
		if err != nil {
			out = fmt.Sprint("error: ", err)
		}
		expect.Text(t, out, want)
	}
	shown := expect.Must(run(t, strings.Fields(explain+`--operation refund --arguments {"amount":250}`)...))
	expect.Text(t, string(expect.Must(os.ReadFile(cedarPage))), shown)
}
