//go:build browser

package pages

import (
	"testing"

	"github.com/chromedp/chromedp"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func TestNameEndAndPause(t *testing.T) {
	t.Parallel()
	s := stacktest.Start(t)
	a := s.Agent(t, aauth.Draft11, stacktest.NewPerson("demo"))
	links, wait := inBackground(t, a, get(t.Context(), s.URL(stack.Whoami).URL("/jwt")))
	tab := chrometest.New(t)
	choose := func(value string) {
		chrometest.Eval[string](tab, `document.querySelector("#lasts").value = "`+value+`"`)
	}

	tab.Open(<-links)
	tab.SignIn("demo", "demo")
	tab.Fill("name", "Mail sorter")
	chrometest.Run(tab, chromedp.KeyEvent("\r")) // which must not press Deny
	choose("720h")
	tab.Review("terms-new-agent")
	tab.Press("Approve")
	tab.Open(<-links)
	expect.Text(t, tab.Text(), "Mail sorter")
	choose("1h")
	tab.Review("terms-scope")
	tab.Press("Approve")
	wait()

	tab.Press("Overview")
	tab.Review("terms-overview")
	tab.Press("Pause all")
	tab.WaitText("Confirmed")
	tab.Review("terms-paused")
	tab.Press("Back to the overview")
	tab.Press("Mail sorter")
	expect.Text(t, tab.Text(), "Paused", "Ends sooner")
	tab.Review("terms-agent")
	tab.Press("Resume")
	expect.Text(t, tab.Text(), "Active")
}
