//go:build browser

package pages

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// A visitor has the tour in one tab, and decides in another.
type visitor struct {
	*chrometest.Tab
	t       *testing.T
	s       *stacktest.Stack
	consent *chrometest.Tab
	// denyAt is the server at which the person presses Deny, if any.
	denyAt stack.Service
}

func visit(t *testing.T) *visitor {
	t.Parallel()
	s := stacktest.Start(t)
	tab := chrometest.New(t)
	return &visitor{Tab: tab, t: t, s: s, consent: tab.NewTab()}
}

func (v *visitor) choose(flow, draft string, breaks ...string) {
	v.Open(v.s.URL(stack.Tour).URL("/"))
	chrometest.Eval[string](v.Tab, fmt.Sprintf(`document.forms[0].draft.value = %q; document.forms[0].flow.value = %q`, draft, flow))
	chrometest.Eval[int](v.Tab, `[...document.querySelectorAll("[name=break]:checked")].map(e => e.click()).length`)
	for _, label := range breaks {
		v.Click(label)
	}
}

// decide follows the consent link, and waits for the page to move on by itself.
func (v *visitor) decide() {
	link := chrometest.Eval[string](v.Tab, `document.querySelector("#consent").href`)
	v.consent.Open(link)
	if chrometest.Eval[bool](v.consent, `!!document.querySelector("[name=password]")`) {
		v.consent.SignIn("demo", "demo")
	}
	if v.denyAt != "" && v.s.URL(v.denyAt).Owns(v.consent.URL()) {
		v.consent.Press("Deny")
	} else {
		v.consent.Press("Approve")
	}
	v.WaitFor(fmt.Sprintf(`document.querySelector("#consent")?.href !== %q`, link))
}

// finish decides whatever is asked, and returns the text of the finished run.
func (v *visitor) finish() string {
	v.t.Helper()
	for {
		v.WaitFor(`document.querySelector("#consent") || !document.querySelector("#live").dataset.seen`)
		if !chrometest.Eval[bool](v.Tab, `!!document.querySelector("#consent")`) {
			text := chrometest.Eval[string](v.Tab, `document.querySelector("#live").textContent`)
			expect.Text(v.t, text, "Finished")
			return text
		}
		v.decide()
	}
}

// flows lists what each flow's diagram and result must show, in both drafts.
var flows = []struct {
	name, title string
	diagram     []string
	result      string
}{
	{"enrol", "Enrolment", []string{"POST /enrol", "200 agent token", "GET /agent"}, `"agent": "aauth:`},
	{"schemes", "The four schemes", []string{"GET /hwk", "GET /jkt-jwt", "GET /jwks-uri", "GET /agent"}, `"scheme": "jkt-jwt"`},
	{"person", "Person identity", []string{"202 interaction", "You to Person Server"}, `"user_key"`},
	{"threeparty", "Three-party", []string{"401 auth-token", "200 auth token"}, `"three-party"`},
	{"stepup", "Step-up", []string{"GET /jwt/admin", "You to Person Server"}, `"whoami:admin"`},
	{"percall", "Approval of one call", []string{"POST /postcards", "202 auth-token", "Person Server to whoami", "GET /r3/…"}, "Grandma"},
	{"federated", "Federated (Four-Party)", []string{"Person Server to Access Server", "You to Access Server", "200 auth token"}, `"four-party"`},
	{"chaining", "Call chaining", []string{"Orchestrator to whoami", "You to Orchestrator"}, `"downstream"`},
	{"mission", "A mission", []string{"POST /mission", "POST /permission", "POST /audit"}, `"mission_s256"`},
	{"denial", "Federated, denied", []string{"You to Access Server", "403 denied"}, "Denied: "},
	{"revocation", "Revocation", []string{"DELETE /enrol", "401 revoked_jwt"}, "revoked_jwt"},
}

func TestEveryTourFlow(t *testing.T) {
	for _, draft := range []string{"01", "11"} {
		t.Run(draft, func(t *testing.T) {
			v := visit(t)
			for _, flow := range flows {
				if v.denyAt = ""; flow.name == "denial" {
					v.denyAt = stack.AccessServer
				}
				v.choose(flow.name, draft)
				v.Press("Run")
				text := v.finish()
				expect.Text(t, text, append(flow.diagram, flow.title)...)
				if flow.name == "federated" {
					expect.Text(t, text, "202 claims", "Draft "+draft)
				}
			}
		})
	}
}

func TestEverySamplePage(t *testing.T) {
	v := visit(t)
	for _, flow := range flows {
		if v.denyAt = ""; flow.name == "denial" {
			v.denyAt = stack.AccessServer
		}
		v.Open(v.s.URL(stack.Tour).URL("/app"))
		if flow.name == "enrol" {
			v.Review("samples")
		}
		v.Press(flow.title)
		v.Press("Make the call")
		expect.Text(t, v.finish(), flow.result)
		source, err := os.ReadFile(filepath.Join(stack.SourceRoot(), "services/tour/internal/flows", flow.name+".go"))
		if shown := chrometest.Eval[string](v.Tab, `document.querySelector(".source").textContent`); err != nil || shown != string(source) {
			t.Errorf("%s shows other code than its source (%v):\n%s", flow.name, err, shown)
		}
		if flow.name == "federated" {
			v.Review("sample")
		}
	}
}

func TestSteppingAndBreaking(t *testing.T) {
	v := visit(t)
	v.choose("threeparty", "11", "Alter the path", "Use another key", "An expired token", "The wrong audience")
	v.Review("tour-empty")
	v.Press("Step")
	for n := 1; n <= 3; n++ {
		v.WaitFor(fmt.Sprintf(`document.querySelectorAll(".step").length === %d`, n))
		v.Click("Next step")
	}
	v.WaitText("Waiting for you")
	v.Review("tour-waiting")
	v.decide()
	v.Click("Run the rest")
	v.finish()

	refusals := chrometest.Eval[[]string](v.Tab, `[...document.querySelectorAll(".refused")].map(e => e.textContent)`)
	if got := strings.Join(refusals, ", "); got != "401 invalid_signature, 401 invalid_signature, 401 expired_jwt, 401 invalid_jwt" {
		t.Errorf("the refusals are %s", got)
	}

	chrometest.Eval[bool](v.Tab, `(document.querySelector("#step-2").click(), true)`)
	v.WaitFor(`document.querySelector("#step-2[aria-current]")`)
	expect.Text(t, chrometest.Eval[string](v.Tab, `document.querySelector("#inspector").textContent`),
		"Signature-Input", "requirement=person-token", `"@method": GET`, "aa-agent+jwt", `"cnf"`)

	// Another browser is another visitor.
	other := chrometest.New(t)
	other.Open(v.s.URL(stack.Tour).URL("/"))
	expect.Text(t, other.Text(), "Nothing has run yet")
}

func TestPerCallFlowAsksEachTime(t *testing.T) {
	v := visit(t)
	v.choose("percall", "11")
	v.Press("Run")
	v.finish()

	// The operations are remembered, and the approval is not.
	v.choose("percall", "11")
	v.Press("Run")
	v.WaitFor(`document.querySelector("#consent")`)
	v.consent.Open(chrometest.Eval[string](v.Tab, `document.querySelector("#consent").href`))
	expect.Text(t, v.consent.Text(), "sendPostcard", "Grandma", "The weather is lovely.")
	v.consent.Press("Approve")
	v.WaitText("Finished")
	if text := v.finish(); strings.Count(text, "You to Person Server") != 1 {
		t.Errorf("the person was not asked exactly once: %s", strings.Join(strings.Fields(text), " "))
	}
	chrometest.Eval[bool](v.Tab, `([...document.querySelectorAll(".step")].find(e => e.textContent.includes("202 auth-token")).click(), true)`)
	v.WaitText("holds the call and has not run it")
	v.Review("tour-percall")
}

// With TOUR_SCREENSHOT set, this writes the README's picture there.
func TestFederatedFlowLooksRight(t *testing.T) {
	v := visit(t)
	v.choose("federated", "11")
	v.Press("Run")
	v.finish()
	chrometest.Eval[bool](v.Tab, `([...document.querySelectorAll(".step")].find(e => e.textContent.includes("202 claims")).click(), true)`)
	v.WaitText("policy needs claims about you")
	v.Review("tour")
	if file := os.Getenv("TOUR_SCREENSHOT"); file != "" {
		v.Screenshot(file)
	}
}
