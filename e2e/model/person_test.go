package model

import (
	"crypto/rand"
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/account"
)

// A visitor is a person at their browser, with an account at each server.
type visitor struct {
	account formbrowser.Person
	email   string
	browser *formbrowser.Browser
}

func (r *run) newPerson() *person {
	name := "p" + strings.ToLower(rand.Text())
	v := &visitor{account: formbrowser.Person{Username: name, Password: rand.Text()}, email: name + "@mail.example", browser: formbrowser.New(nil)}
	for _, at := range granters {
		_, err := account.NewStore(r.databases[at]).Create(r.ctx, name, v.account.Password, account.Profile{Email: v.email})
		check(r.t, err)
	}
	p := &person{disabledAt: map[party]bool{}}
	r.visitors[p] = v
	return p
}

// readerOf tells the model what each page of a request for t has named.
func (r *run) readerOf(t *token) reader {
	return reader{person: t.agent.person, untick: r.current.untick, approved: func(page *formbrowser.Page, operations []string) {
		at := r.partyAt(page.URL.String())
		named := operations
		if at == ps {
			named = append(named, actAsYou)
		}
		if t.scope != "" && !isOperation(t.scope) && strings.Contains(page.Text, t.scope) {
			named = append(named, t.scope)
		}
		if strings.Contains(page.Text, r.visitors[t.agent.person].email) {
			named = append(named, email)
		}
		r.t.Logf("    approved at %s: %s", at, strings.Join(named, ", "))
		for _, what := range named {
			r.approve(t, at, what)
		}
	}}
}

// decide follows a link and answers. The error is that the person cannot sign in.
func (r *run) decide(link string, who reader) error {
	v := r.visitors[who.person]
	page, err := v.browser.Visit(r.ctx, link, v.account)
	if errors.Is(err, formbrowser.ErrSignIn) {
		return err
	}
	check(r.t, err)
	if page.Status == http.StatusForbidden {
		return errors.New(page.String())
	}
	decision := formbrowser.Approve
	if who.deny {
		decision = formbrowser.Deny
	}
	for _, form := range page.Forms(string(decision)) { // none, if the poll named a page that is done with
		if form.Values.Has("resource") {
			form.Values.Del("resource")
			for _, resource := range who.tick {
				form.Values.Add("resource", r.ids[resource].String())
			}
		}
		operations := tickOperations(page, form, who.untick)
		r.interrupt()
		_, err := form.Submit(r.ctx)
		check(r.t, err)
		if !who.deny {
			who.approved(page, operations)
		}
		r.interrupt()
	}
	return nil
}

// visit opens a page of the dashboard.
func (r *run) visit(p *person, path string) *formbrowser.Page {
	v := r.visitors[p]
	page, err := v.browser.Visit(r.ctx, r.ids[ps].URL(path), v.account)
	check(r.t, err)
	if page.Status != http.StatusOK {
		r.t.Logf("%v", page)
		r.t.Fatalf("a page of the dashboard did not open")
	}
	return page
}

// agentForms returns the forms of a button on the agent's page. There are none if
// the dashboard does not list the agent.
func (r *run) agentForms(a *agent, button string) []*formbrowser.Form {
	overview := r.visit(a.person, "/")
	link, err := overview.Link(r.enrolled[a].id.String())
	if err != nil {
		return nil
	}
	return r.visit(a.person, strings.TrimPrefix(link, r.ids[ps].String())).Forms(button)
}

// grantForms returns the forms of a button that belong to t's grant.
func (r *run) grantForms(t *token, button string) []*formbrowser.Form {
	return slices.DeleteFunc(r.agentForms(t.agent, button), func(f *formbrowser.Form) bool {
		return f.Values.Get("resource") != r.ids[t.resource].String() || f.Values.Get("via") != r.ids[t.via].String()
	})
}

var receipt = regexp.MustCompile(`(?s)<h3><code>([^<]+)</code></h3>.*?<span class="badge[^"]*">([^<]+)</span>`)

// withdraw submits the first of the forms, and makes the same change in the model.
// It then holds the dashboard to its word, before anything has had time to settle:
// while a token works, its resource or its issuer must not be shown as confirmed.
//
// If there is no form, then the model must have nothing to revoke either.
func (r *run) withdraw(forms []*formbrowser.Form, change func()) {
	live := slices.DeleteFunc(slices.Clone(r.tokens), func(t *token) bool { return t.revoked })
	change()
	ended := slices.DeleteFunc(live, func(t *token) bool { return !t.revoked })
	if len(forms) == 0 {
		if len(ended) > 0 {
			r.t.Fatalf("the dashboard offers no way to revoke %s", r.describe(ended[0]))
		}
		return
	}
	page, err := forms[0].Submit(r.ctx)
	check(r.t, err)
	unconfirmed := map[party]bool{}
	for _, row := range receipt.FindAllStringSubmatch(page.HTML, -1) {
		r.t.Logf("    %s: %s", r.partyAt(row[1]), row[2])
		if row[2] != "Confirmed" {
			unconfirmed[r.partyAt(row[1])] = true
		}
	}
	for _, t := range ended {
		if !unconfirmed[t.resource] && !unconfirmed[t.issuer] && r.present(t, anyRoute) == nil {
			r.t.Logf("%v", page)
			r.t.Fatalf("the dashboard says that all is confirmed, and a token still works: %s", r.describe(t))
		}
	}
}
