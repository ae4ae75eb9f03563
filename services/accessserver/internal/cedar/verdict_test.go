package cedar

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/services/accessserver/internal/decision"
)

const (
	allowed = "allowed"
	noRule  = "denied, because no permit applies"
	denied  = "denied"
	failed  = "failed"
	signIn  = "depends on who signs in"
	perCall = "depends on each call's arguments"
)

func outcome(t *testing.T, s *set, q decision.Question) string {
	t.Helper()
	answer, err := s.decide(q)
	if answer.Version != s.version {
		t.Errorf("the answer has the version %q", answer.Version)
	}
	if errors.Is(err, decision.ErrUnevaluable) {
		return failed
	}
	expect.NoError(t, err)
	return describe(answer.Verdicts[0])
}

func TestVerdicts(t *testing.T) {
	type want struct {
		outcome string
		given   []option
	}
	is := func(outcome string, given ...option) want { return want{outcome, given} }
	for name, test := range map[string]struct {
		rules string
		wants []want
	}{
		"no permit":         {`forbid ANY when { principal in Role::"x" };`, []want{is(noRule)}},
		"another action":    {`permit (principal, action in [Action::"a", Action::"b"], resource);`, []want{is(noRule)}},
		"one of a list":     {`permit (principal, action in [Action::"a", Action::"read"], resource);`, []want{is(allowed)}},
		"this resource":     {`permit (principal, action, resource == Resource::"https://api.example");`, []want{is(allowed)}},
		"another resource":  {`permit (principal in Role::"editor", action, resource == Resource::"https://b.example");`, []want{is(noRule)}},
		"a role":            {`permit (principal in Role::"editor", action, resource);`, []want{is(signIn), is(allowed, signedIn)}},
		"a group":           {`permit (principal in Group::"sales", action, resource);`, []want{is(signIn), is(allowed, signedIn)}},
		"a group's no role": {`permit (principal in Role::"sales", action, resource);`, []want{is(noRule, signedIn)}},
		"an account": {`permit (principal == Person::"` + aliceID + `", action, resource) when { principal.username == "alice" &&
			principal.email like "*@acme.example" && principal.name == "A" && principal.tenant == "acme" };`, []want{is(allowed, signedIn)}},
		"asserted roles are not the principal's": {`permit (principal in Role::"admin", action, resource); permit (principal in Group::"admin", action, resource);
			permit ANY when { principal.tenant == "other" };`,
			[]want{is(noRule, signedIn, claim("roles", `["admin"]`), claim("groups", `["admin"]`), claim("tenant", `"other"`))}},
		"the context": {`permit ANY when { context.agent == "aauth:a@agents.example" && context.provider == "https://agents.example" &&
			context.person_server == "https://ps.example" && context.subject == "s1" && context.time == datetime("2030-01-31T09:00:00Z") &&
			context.kind == "scope" && !context.read_only && !context.chained &&
			!(context has mission || context has subagent || context has account || context has arguments) };`, []want{is(allowed)}},
		"the rest of the context": {`permit ANY when { context.kind == "operation" && context.read_only && context.chained &&
			context.mission == "m" && context.subagent == "sub" && context.account == "work" };`,
			[]want{is(allowed, operation, func(q *decision.Question) {
				q.Actions[0].ReadOnly, q.Chained, q.Mission, q.Subagent, q.ResourceAccount = true, true, "m", "sub", "work"
			})}},

		"a forbid may still apply":     {`permit ANY; forbid (principal in Role::"editor", action, resource);`, []want{is(signIn), is(denied, signedIn)}},
		"no sign-in for a sure permit": {`permit ANY; permit (principal in Role::"editor", action, resource);`, []want{is(allowed)}},
		"nobody is asked in vain": {`@consent @approver @claims("a") permit (principal in Role::"editor", action, resource); @reason("No.") forbid ANY;`,
			[]want{is(`denied, and the agent is told "No."`, operation)}},
		"a known part settles it": {`permit ANY when { principal in Role::"x" && context.chained };`, []want{is(noRule)}},
		"either branch permits":   {`permit ANY when { if principal in Role::"x" then !context.chained else true };`, []want{is(allowed)}},
		"arguments": {`permit ANY when { context has arguments.n && context.arguments.n < 5 };`,
			[]want{is(noRule), is(perCall, operation), is(allowed, call(`{"n":4}`)), is(noRule, call(`{"n":5}`)), is(noRule, call(`{}`)), is(failed, call(`{"n":4.5}`))}},
		"decimals": {`permit ANY when { context.decimals.n.lessThan(decimal("5.0")) };`,
			[]want{is(perCall, operation), is(allowed, call(`{"n":4}`)), is(allowed, call(`{"n":4.9999}`)), is(failed, call(`{"n":"4"}`)), is(failed, call(`{"n":1e400}`))}},
		"the whole context":        {`permit ANY; forbid ANY when { {c: context}.c has arguments };`, []want{is(perCall, operation), is(denied, call(`{}`))}},
		"unread arguments are any": {`permit ANY;`, []want{is(allowed, call(`{"a":1,"A":2}`))}},
		"no forged entity": {`permit ANY when { principal == context.arguments.p };`,
			[]want{is(noRule, signedIn, call(`{"p":{"__entity":{"type":"Person","id":"`+aliceID+`"}}}`)), is(failed, signedIn, call(`{"p":1,"p":2}`))}},

		"a broken forbid":            {`permit ANY; forbid ANY when { context.missing };`, []want{is(failed)}},
		"a broken permit":            {`permit ANY; permit ANY when { 1 + "a" == 2 };`, []want{is(failed)}},
		"broken before an unknown":   {`permit ANY; forbid ANY when { context.missing && principal in Role::"x" };`, []want{is(failed)}},
		"no Boolean":                 {`permit ANY; forbid ANY when { context.agent && principal in Role::"x" };`, []want{is(failed)}},
		"broken before a false test": {`permit ANY; forbid ANY when { 1 < "a" && context.chained };`, []want{is(failed)}},
		"broken in an unless":        {`permit ANY; forbid ANY unless { context.missing } when { context.chained };`, []want{is(failed)}},
		"broken behind an unknown":   {`permit ANY; forbid ANY when { principal in Role::"editor" && context.missing };`, []want{is(signIn), is(failed, signedIn)}},
		"broken, for another action": {`permit ANY; forbid (principal, action == Action::"b", resource) when { context.missing };`, []want{is(allowed)}},

		"@consent on a permit":  {`@consent permit ANY;`, []want{is("allowed with the person's consent")}},
		"@consent on a forbid":  {`permit ANY; @consent forbid ANY;`, []want{is("allowed with the person's consent")}},
		"asking is no permit":   {`@consent @approver forbid ANY;`, []want{is(noRule)}},
		"a plain forbid wins":   {`permit ANY; @approver forbid ANY; forbid ANY;`, []want{is(denied)}},
		"the cheapest permit":   {`@approver permit ANY; @consent permit ANY;`, []want{is("allowed with the person's consent")}},
		"a cheaper one may yet": {`@consent permit ANY; permit (principal in Role::"editor", action, resource);`, []want{is(signIn), is(allowed, signedIn)}},
		"the default approvers": {`@approver permit ANY;`, []want{is("allowed with an approver from --approver-roles")}},
		"any permit's approver": {`@approver("b") permit ANY; @approver("a, b") permit ANY;`, []want{is("allowed with an approver from a or b")}},
		"a bare permit's too":   {`@approver("b") permit ANY; @approver permit ANY;`, []want{is("allowed with an approver from --approver-roles or b")}},
		"each forbid's approver": {`@consent permit ANY; @approver("a,b") forbid ANY; @approver("c") forbid ANY; @approver("c") forbid ANY;`,
			[]want{is("allowed with the person's consent and an approver from a or b and an approver from c")}},

		"@claims that are read": {`@claims("dept") permit ANY when { context.claims has dept && context.claims.dept == "a" };`, []want{
			is("depends on the claims dept"), is(allowed, claim("dept", `"a"`)), is(noRule, claim("dept", `"b"`)), is(noRule, answered("dept"))}},
		"@claims that a forbid reads": {`permit ANY; @claims("dept") forbid ANY unless { context.claims has dept };`, []want{
			is("depends on the claims dept"), is(allowed, claim("dept", `"a"`)), is(denied, answered("dept")), is(denied, claim("dept", "null")), is(denied, claim("dept", `""`))}},
		"@claims alone, on a permit": {`@claims("a,b") permit ANY;`, []want{
			is("depends on the claims b", claim("a", "1")), is(allowed, claim("a", "1"), claim("b", "false")), is(noRule, answered("a"))}},
		"@claims alone, on a forbid": {`permit ANY; @claims("a") forbid ANY;`, []want{
			is("depends on the claims a"), is(allowed, claim("a", "1")), is(denied, answered("a"))}},
		"@claims and @consent": {`permit ANY; @consent @claims("a") forbid ANY;`, []want{
			is("allowed with the person's consent", claim("a", "1")), is(denied, answered("a"))}},
	} {
		t.Run(name, func(t *testing.T) {
			s := parsed(t, test.rules)
			for i, w := range test.wants {
				if got := outcome(t, s, question(w.given...)); got != w.outcome {
					t.Errorf("case %d: got %q, want %q", i, got, w.outcome)
				}
			}
		})
	}
}

func TestARuleWaitsForRequiredClaims(t *testing.T) {
	s := parsed(t, `permit ANY when { context.claims.email like "*@acme.example" };`, "email")
	expect.Text(t, outcome(t, s, question()), "depends on the claims email")
	expect.Text(t, outcome(t, s, question(claim("email", `"a@acme.example"`))), allowed)
}

func TestNobodyIsAskedWhileAFreePermitMayApply(t *testing.T) {
	answer, err := parsed(t, `@consent @approver permit ANY; permit ANY when { context.arguments.n < 5 };`).decide(question(operation))
	expect.NoError(t, err)
	if v := answer.Verdicts[0]; !v.PerCall || v.Consent || v.Approvers != nil {
		t.Errorf("got %+v", v)
	}
}

func TestVerdictsNameTheirRules(t *testing.T) {
	s := parsed(t, `@id("all") permit ANY; @id("dearer") @consent permit ANY;
		forbid (principal, action == Action::"b", resource);`+strings.Repeat(`forbid (principal, action == Action::"c", resource);`, 30))
	answer, err := s.decide(question(func(q *decision.Question) { q.Actions = []decision.Action{{Name: "a"}, {Name: "b"}, {Name: "c"}} }))
	expect.NoError(t, err)
	if v := answer.Verdicts; !slices.Equal(v[0].Rules, []string{"all"}) || !slices.Equal(v[1].Rules, []string{"a.cedar:2"}) || len(v[2].Rules) != maxNamed {
		t.Errorf("got %+v", v)
	}
	_, err = parsed(t, `@id("slip") forbid ANY when { context.missing };`).decide(question())
	expect.Text(t, fmt.Sprint(err), "slip", "missing")
}
