package cedar

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	cedargo "github.com/cedar-policy/cedar-go"
	"github.com/cedar-policy/cedar-go/types"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/services/accessserver/internal/decision"
)

// The unknowns sit inside each kind of expression, to show that none hides them.
var atoms = []string{
	`true`, `false`, `context.chained`, `context.kind == "operation"`, `action == Action::"read"`,
	`principal in Role::"editor"`, `principal is Person in Group::"sales"`, `principal.username like "a*"`,
	`[principal.username].containsAny(["bob"])`, `{p: principal}.p in [Role::"editor", Role::"x"]`,
	`context.claims has dept`, `context has claims.dept && context.claims.dept == "a"`, `context.claims == {}`,
	`context.arguments has n`, `context has arguments.n && -context.arguments.n * 2 + 1 < -9`,
	`context has decimals.n && decimal("5.0").lessThan(context.decimals.n)`, `(if context.arguments has n then 1 else 2) == 1`,
	`principal.username == "bob"`, `principal in Person::"b"`, `context.agent == context.provider`, `(context.arguments has n) == false`,
	`context.arguments.n > 5`, `context.arguments.n == 9`, `context has arguments.n && context.arguments.n`, // these can fail
}

type generator struct{ *rand.Rand }

func (g generator) pick(from ...string) string { return from[g.IntN(len(from))] }

func (g generator) condition(depth int) string {
	if depth == 0 {
		return "(" + g.pick(atoms...) + ")"
	}
	parts := strings.Split(g.pick("(_ && _)", "(_ || _)", "(!_)", "(if _ then _ else _)", "(_ == _)", "_"), "_")
	for i := range len(parts) - 1 {
		parts[i] += g.condition(g.IntN(depth))
	}
	return strings.Join(parts, "")
}

func (g generator) rules(annotations ...string) (text string) {
	for range 1 + g.IntN(4) {
		clauses := g.pick("when", "unless") + " {" + g.condition(3) + "}"
		if g.IntN(3) == 0 {
			clauses += " when {" + g.condition(1) + "}"
		}
		if strings.Contains(clauses, "claims") {
			text += `@claims("dept") `
		}
		text += fmt.Sprintf("%s %s (%s, %s, %s) %s;\n", g.pick(annotations...), g.pick("permit", "permit", "forbid"),
			g.pick("principal", "principal", "principal", `principal in Role::"editor"`, `principal == Person::"`+aliceID+`"`, `principal is Person`),
			g.pick("action", "action", `action == Action::"read"`, `action in [Action::"read", Action::"b"]`, `action in Action::"b"`),
			g.pick("resource", "resource", "resource", `resource in Resource::"https://api.example"`, `resource == Resource::"https://b.example"`), clauses)
	}
	return text
}

// worlds are all the ways in which the unknowns may turn out.
func worlds() (all []decision.Question) {
	for _, person := range []*account.Account{alice, {ID: "b", Username: "bob"}} {
		for _, dept := range []option{claim("dept", `"a"`), claim("dept", `"b"`), answered("dept")} {
			for _, arguments := range []string{`{}`, `{"n":1}`, `{"n":9}`} {
				all = append(all, question(dept, call(arguments), func(q *decision.Question) { q.Account = person }))
			}
		}
	}
	return all
}

func TestWithEverythingKnownTheVerdictIsCedars(t *testing.T) {
	g, seen := generator{rand.New(rand.NewPCG(1, 1))}, map[string]int{}
	for range 800 {
		text := g.rules("")
		ours := parsed(t, text)
		theirs, err := cedargo.NewPolicySetFromBytes("a.cedar", []byte(text))
		expect.NoError(t, err)
		for _, q := range worlds() {
			r := newRequest(q)
			context, err := r.context(q.Actions[0], claimsFact|argumentsFact)
			expect.NoError(t, err)
			allows, found := cedargo.Authorize(theirs, r.entities, types.Request{Principal: r.person.UID, Action: uid(actionType, "read"), Resource: r.resource.UID, Context: context})
			want := denied
			if len(found.Errors) > 0 {
				want = failed
			} else if allows {
				want = allowed
			}
			if got, _, _ := strings.Cut(outcome(t, ours, q), ","); got != want {
				t.Fatalf("got %s, and Cedar has %s, for %+v under\n%s", got, want, q, text)
			}
			seen[want]++
		}
	}
	if min(seen[allowed], seen[denied], seen[failed]) < 100 {
		t.Errorf("the rules are too much alike: %v", seen)
	}
}

// An early verdict is checked against each way that the facts may turn out: what
// it does not wait for cannot change it, and what it asks of people is needed.
func TestAnEarlyVerdictHolds(t *testing.T) {
	g, seen := generator{rand.New(rand.NewPCG(2, 2))}, map[string]int{}
	for range 300 {
		text := g.rules("", "", "", "@consent", `@approver("a")`, `@approver("b")`)
		s := parsed(t, text)
		for _, q := range worlds() {
			answer, err := s.decide(q)
			if err != nil {
				continue
			}
			final := answer.Verdicts[0]
			for hidden := range argumentsFact << 1 {
				answer, err := s.decide(hide(q, hidden))
				if err != nil {
					t.Fatalf("hiding %03b of %+v gives %v under\n%s", hidden, q, err, text)
				}
				v := answer.Verdicts[0]
				var awaits facts
				for fact, awaited := range map[facts]bool{principalFact: v.SignIn, claimsFact: v.Claims != nil, argumentsFact: v.PerCall} {
					if awaited {
						awaits |= fact
					}
				}
				kind, holds := "open", awaits&^hidden == 0 && (!v.Consent || !final.Possible || final.Consent || final.Approvers != nil)
				if !v.Possible {
					kind, holds = denied, !final.Possible
				} else if awaits == 0 {
					kind, holds = allowed, final.Possible && v.Consent == final.Consent && slices.EqualFunc(v.Approvers, final.Approvers, slices.Equal)
				}
				if seen[kind]++; !holds {
					t.Fatalf("hiding %03b of %+v gives %+v, but in the end it is %+v, under\n%s", hidden, q, v, final, text)
				}
			}
		}
	}
	if min(seen[allowed], seen[denied], seen["open"]) < 1000 {
		t.Errorf("the rules are too much alike: %v", seen)
	}
}

func hide(q decision.Question, hidden facts) decision.Question {
	if hidden&principalFact != 0 {
		q.Account = nil
	}
	if hidden&claimsFact != 0 {
		q.Claims, q.Answered = nil, nil
	}
	if hidden&argumentsFact != 0 {
		q.Actions = []decision.Action{{Name: "read", Operation: true}}
	}
	return q
}
