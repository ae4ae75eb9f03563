package cedar

import (
	"strings"
	"testing"

	"aauth.example/stack/internal/test/expect"
)

func TestFindings(t *testing.T) {
	for text, want := range map[string]string{
		`forbid ANY when { context.provder == "a" };`:                     "provder",
		`forbid ANY when { context has mision };`:                         `context never has "mision"`,
		`forbid ANY when { principal has roles };`:                        `principal never has "roles"`,
		`forbid ANY when { context.mission == "a" };`:                     "mission",
		`forbid ANY when { context.arguments.n > 1 };`:                    "arguments",
		`forbid ANY when { context.agent > 1 };`:                          "Long",
		`forbid (principal in Rol::"a", action, resource);`:               "Rol",
		`forbid (principal == Person::"alice", action, resource);`:        "test principal.username",
		`forbid ANY when { principal in [Person::"alice"] };`:             "test principal.username",
		`forbid (principal, action, resource == Resource::"a.example/");`: "never matches",
		`forbid ANY when { context.claims has risk };`:                    `for the claim "risk"`,
		`forbid ANY when { context.claims.email == principal.mail };`:     "mail",
		`@reason("a") permit ANY;`:                                        "no effect on a permit",

		`@description("a") permit (principal == Person::"` + aliceID + `", action in [Action::"a", Action::"b:c"], resource == Resource::"https://a.example");`: "",
		`permit ANY when { context has mission } when { context.mission == "a" && action == Action::"a" };`:                                                     "",
		`permit ANY when { context has arguments.a.b && context.arguments.a.b == principal.email };`:                                                            "",
		`@claims("dept") permit ANY when { context.claims has dept && context.claims.dept == context.claims.email };`:                                           "",
		`permit ANY when { context.time.toTime() < duration("17h") };`:                                                                                          "",
	} {
		got := strings.Join(parsed(t, text, "email").findings(), "\n")
		if !strings.Contains(got, want) || (want == "") != (got == "") || want != "" && !strings.HasPrefix(got, "a.cedar:1: ") {
			t.Errorf("%s\ngot %q, want %q", text, got, want)
		}
	}
}

func TestTheSchemaDescribesTheRequest(t *testing.T) {
	q := question(signedIn, call(`{}`))
	q.Mission, q.Subagent, q.ResourceAccount = "m", "s", "a"
	r := newRequest(q)
	context, err := r.context(q.Actions[0], claimsFact|argumentsFact)
	expect.NoError(t, err)
	schema := shippedSchema()
	declared, person := schema.Actions[uid(actionType, "")].AppliesTo.Context, schema.Entities[personType].Shape
	if context.Len() != len(declared) || r.person.Attributes.Len() != len(person) {
		t.Errorf("the request has %v and %v", context, r.person.Attributes)
	}
	for name := range declared {
		if _, ok := context.Get(name); !ok {
			t.Errorf("the context lacks %s", name)
		}
	}
	for name := range person {
		if _, ok := r.person.Attributes.Get(name); !ok {
			t.Errorf("the person lacks %s", name)
		}
	}
}
