package bridge

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

const (
	// inputName is the key of the bridge's one input request.
	inputName = "aauth"
	// maxPages bounds how often one request opens the browser.
	maxPages = 16
)

// A page is where the person must decide. Requests that wait for the same one
// share it, so that it is handed over once.
type page struct {
	link, code string

	declined chan struct{}
	decline  func()

	mu sync.Mutex
	// These are set if the link went to the host in a request (2025-11-25).
	elicitationID string
	questionID    jsonrpc.ID
}

// elicitation is the params of a URL mode elicitation.
type elicitation struct {
	Mode    string `json:"mode"`
	ID      string `json:"elicitationId,omitempty"`
	URL     string `json:"url"`
	Message string `json:"message"`
}

// turnPage gets the person to the page that d names, if that is a new one. The
// error is an earlyAnswer if the link travels in the call's answer.
func (b *bridge) turnPage(c *call, p *pending, d aauth.Deferred) error {
	if d.Requirement.Kind != aauth.RequireInteraction {
		if !d.Interacting {
			b.leavePage(p)
		}
		return nil
	}
	link := d.Requirement.Interaction.Link()
	if p.page != nil && p.page.link == link {
		return nil
	}
	if !isSafeLink(link) {
		return fmt.Errorf("the server's link %.200q is neither https nor on this machine", link)
	}
	if p.pages++; p.pages > maxPages {
		return fmt.Errorf("the server sent you to more than %d pages", maxPages)
	}
	b.leavePage(p)
	if !b.approvals.openPage(p, link, d.Requirement.Interaction.Code) {
		return nil
	}
	g := p.page
	b.logf("%s needs your decision. Open %s and check that the page shows the code %q.", c.title(), link, g.code)

	ask := elicitation{Mode: "url", URL: link, Message: fmt.Sprintf("%s needs your decision. The page should show the code %s.", c.title(), g.code)}
	_, opensLinks := b.host.describe()
	switch {
	case d.Interacting: // the browser has gone on to it from the page before
	case c.stateless() && c.meta.Capabilities.opensLinks() && takesInput(c.method):
		return earlyAnswer{inputRequired(c.request.ID, p.handle, ask)}
	case !c.stateless() && opensLinks && c.method != methodInitialize:
		b.elicit(g, ask)
	default:
		b.openBrowser(link)
	}
	return nil
}

// openPage puts p on the page at link, and reports whether it is the first there.
func (a *approvals) openPage(p *pending, link, code string) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, other := range a.all {
		if other.page != nil && other.page.link == link {
			p.page = other.page
			return false
		}
	}
	declined := make(chan struct{})
	p.page = &page{link: link, code: code, declined: declined, decline: sync.OnceFunc(func() { close(declined) })}
	return true
}

// leavePage takes p off its page. The last to leave tells the host that it is done with.
func (b *bridge) leavePage(p *pending) {
	b.approvals.mu.Lock()
	g := p.page
	p.page = nil
	shared := slices.ContainsFunc(b.approvals.all, func(other *pending) bool { return other.page == g })
	b.approvals.mu.Unlock()
	if g == nil || shared {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	if g.questionID == "" {
		return
	}
	if _, open := b.host.answered(g.questionID); open {
		b.host.retract(g.questionID, "The page is no longer needed.")
	}
	b.host.send(notification("notifications/elicitation/complete", struct {
		ID string `json:"elicitationId"`
	}{g.elicitationID}))
}

// elicit has the host offer the link. An accept means only that it was opened.
func (b *bridge) elicit(g *page, ask elicitation) {
	g.mu.Lock()
	defer g.mu.Unlock()
	ask.ID = rand.Text()
	g.elicitationID = ask.ID
	g.questionID = b.host.ask(notification(methodElicit, ask), question{onAnswer: func(m *message) {
		if m.Error != nil {
			b.openBrowser(g.link)
		} else {
			g.readChoice(m.Result)
		}
	}})
	if g.questionID == "" {
		b.openBrowser(g.link)
	}
}

func inputRequired(id jsonrpc.ID, handle string, ask elicitation) *message {
	type request struct {
		Method string      `json:"method"`
		Params elicitation `json:"params"`
	}
	return resultResponse(id, struct {
		ResultType string             `json:"resultType"`
		Requests   map[string]request `json:"inputRequests"`
		State      string             `json:"requestState"`
	}{"input_required", map[string]request{inputName: {methodElicit, ask}}, handle})
}

// readRetry reads the person's choice from the retry that follows input_required.
func (g *page) readRetry(c *call) {
	if g != nil {
		g.readChoice(param[map[string]json.RawMessage](c.request, "inputResponses")[inputName])
	}
}

// readChoice reads an elicitation's result. A dialogue that was only dismissed
// leaves the request pending, since the link can be opened in other ways.
func (g *page) readChoice(result json.RawMessage) {
	var choice struct {
		Action string `json:"action"`
	}
	if json.Unmarshal(result, &choice) == nil && choice.Action == "decline" {
		g.decline()
	}
}

func (g *page) onDeclined() <-chan struct{} {
	if g == nil {
		return nil
	}
	return g.declined
}

func (g *page) isDeclined() bool {
	select {
	case <-g.onDeclined():
		return true
	default:
		return false
	}
}

func (b *bridge) openBrowser(link string) {
	if b.cfg.OpenBrowser != nil {
		b.cfg.OpenBrowser(link)
	}
}

func waitingFor(g *page) string {
	if g == nil {
		return "Waiting for approval."
	}
	return fmt.Sprintf("Waiting for your decision at %s (code %s).", g.link, g.code)
}

// callAgain is what the model reads when the host cannot be kept waiting.
func callAgain(g *page) string {
	const then = "call again with exactly the same arguments. It will not run until you do."
	if g == nil {
		return "This request is still waiting for approval, and has not run. In a little while, " + then
	}
	return fmt.Sprintf("This request needs the user's approval, and has not run. Ask them to open %s and check that the page shows the code %s. Once they have decided, %s", g.link, g.code, then)
}
