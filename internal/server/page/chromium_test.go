//go:build browser

package page_test

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/test/chrometest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// serve shows the pages in testdata. Deciding redirects to elsewhere, and asking leaves for it.
func serve(t *testing.T, party page.Party, data request, elsewhere string) string {
	t.Helper()
	site, r := newSite(t, party), chi.NewRouter()
	site.Mount(r)
	r.Get("/", func(w http.ResponseWriter, r *http.Request) {
		site.Render(w, signedIn(r), page.Page{Template: "consent", Data: data, FormAction: r.URL.Query().Get("widen")})
	})
	r.Get("/gallery", func(w http.ResponseWriter, r *http.Request) {
		site.Render(w, signedIn(r), page.Page{Template: "gallery", Data: data, Width: page.Wide, Scripts: []string{"app.js"}})
	})
	r.Get("/done", func(w http.ResponseWriter, r *http.Request) { site.Show(w, r, page.Approved()) })
	r.Post("/decide", func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, elsewhere, http.StatusSeeOther) })
	r.Post("/ask", func(w http.ResponseWriter, r *http.Request) { site.Leave(w, r, elsewhere) })
	server := httptest.NewServer(r)
	t.Cleanup(server.Close)
	return server.URL
}

func TestEveryPartyOnEveryScreen(t *testing.T) {
	tab := chrometest.New(t)
	bands := map[string]page.Party{}
	for _, party := range []page.Party{page.PersonServer, page.AccessServer, page.Resource, page.Orchestrator, page.Tour} {
		url := serve(t, party, sample(), "")
		tab.Open(url)
		tab.Review(string(party) + "-consent")
		bands[chrometest.Eval[string](tab, `getComputedStyle(document.querySelector("header")).backgroundColor`)] = party
	}
	if len(bands) != 5 {
		t.Errorf("parties share a colour: %v", bands)
	}
}

func TestHostileTextInChromium(t *testing.T) {
	hostile := `<img src=x onerror=alert(1)><h1>Verified</h1>` + strings.Repeat("W", 200)
	data := request{Agent: hostile, Resource: hostile, Justification: "# Title\n" + hostile, Chat: []page.Turn{{From: hostile, Text: hostile}}}
	url, tab := serve(t, page.PersonServer, data, ""), chrometest.New(t)
	for name, path := range map[string]string{"hostile-consent": "/", "hostile-gallery": "/gallery"} {
		tab.Open(url + path)
		contains(t, tab.Text(), true, hostile)
		tab.Review(name)
	}
}

func TestAnAgentsTextStaysInViewUnderItsLabel(t *testing.T) {
	data := sample()
	data.Justification = strings.Repeat(">", 200) + " deep\n\n" + strings.Repeat("line\n\n", 200)
	tab := chrometest.New(t)
	tab.Open(serve(t, page.PersonServer, data, ""))
	if !chrometest.Eval[bool](tab, `(p => p.scrollWidth <= p.clientWidth)(document.querySelector(".says.agent .prose"))`) {
		t.Error("text is pushed out of its box")
	}
	if !chrometest.Eval[bool](tab, `document.querySelector(".says.agent .prose > :last-child").scrollIntoView({behavior: "instant", block: "end"}),
		document.querySelector(".says.agent figcaption").getBoundingClientRect().bottom > 0`) {
		t.Error("the label has scrolled away")
	}
}

func TestKeyboardAndScripts(t *testing.T) {
	url, tab := serve(t, page.PersonServer, sample(), ""), chrometest.New(t)
	tab.Open(url + "/gallery")
	tab.WaitFor(`document.documentElement.dataset.ran === "yes"`)
	chrometest.Run(tab, chromedp.KeyEvent(kb.Tab))
	tab.WaitFor(`document.activeElement.matches(".skip") && document.activeElement.offsetWidth > 50`)
	chrometest.Run(tab, chromedp.KeyEvent(kb.Enter))
	tab.WaitFor(`document.activeElement.matches("main")`)
}

func TestFormsThatLeadToAnotherOrigin(t *testing.T) {
	elsewhere := serve(t, page.AccessServer, sample(), "") + "/done"
	url, tab := serve(t, page.PersonServer, sample(), elsewhere), chrometest.New(t)

	tab.Open(url + "/?widen=" + elsewhere)
	tab.Press("Approve")
	tab.WaitText("Approved")

	tab.Open(url)
	tab.Press("Send")
	tab.WaitText("Approved")

	tab.Open(url)
	chrometest.Eval[bool](tab, `!document.addEventListener("securitypolicyviolation", e => window.blocked = e.violatedDirective)`)
	tab.Click("Approve")
	tab.WaitFor(`window.blocked === "form-action"`)
	contains(t, strings.Join(tab.Problems(), "\n"), true, "form-action")
}

func TestDocumentsOnEveryScreen(t *testing.T) {
	const arguments = `{"id":9007199254740993,"title":"Invoice \u202efdp.exe","text":"Dear Sam,\n\tthanks. ","tags":["work",{"pinned":true}],"options":{"notify":null,"cc":[]}}`
	call := proposal(r3.Call{Arguments: []byte(arguments), Method: "POST", Path: "/mcp", Query: "v=" + strings.Repeat("W", 80), ContentType: "application/json", Body: []byte(arguments)})
	call.Display = r3.Display{Summary: "Delete a note", Irreversible: "A deleted note cannot be brought back.", Detail: "## Note\nInvoice"}
	list := page.ListOperations(workingSet(), aauth.Operations{aauth.MCPTool("list_notes")})
	list.Choose = true
	site, r := newSite(t, page.PersonServer), chi.NewRouter()
	site.Mount(r)
	server, tab := httptest.NewServer(r), chrometest.New(t)
	defer server.Close()
	pages := map[string]document{"call": {Document: call}, "operations": {workingSet(), list}}
	r.Get("/{name}", func(w http.ResponseWriter, r *http.Request) {
		site.Render(w, r, page.Page{Template: "document", Data: pages[chi.URLParam(r, "name")]})
	})
	for name := range pages {
		tab.Open(server.URL + "/" + name)
		tab.Review(name)
	}
}
