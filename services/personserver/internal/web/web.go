// Package web is the Person Server as people meet it: the page where a request
// is decided, and the dashboard. Every read is by the signed-in person, so that
// another person's record is one that does not exist.
package web

import (
	"embed"
	"errors"
	"html/template"
	"net/http"
	"strconv"
	"strings"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const pageSize = 25

//go:embed templates/* static
var files embed.FS

// NewSite completes cfg with the Person Server's pages, and returns its site.
func NewSite(cfg page.Config) (*page.Site, error) {
	cfg.Party, cfg.Files, cfg.Installable = page.PersonServer, files, true
	cfg.Funcs = template.FuncMap{"event": describeEvent, "claim": describeClaim, "headline": headline, "details": describeDetails, "chat": chat, "indent": indent, "label": label}
	cfg.Nav = []page.Link{
		{Label: "Overview", URL: "/", SignedIn: true},
		{Label: "Missions", URL: "/missions", SignedIn: true},
		{Label: "Calls", URL: "/calls", SignedIn: true},
		{Label: "Activity", URL: "/activity", SignedIn: true},
		{Label: "Revocations", URL: "/revocations", SignedIn: true},
		{Label: "Enter a code", URL: pending.InteractPath, SignedIn: true},
	}
	return page.New(cfg)
}

// Pages are the handlers.
type Pages struct {
	Flow   *flow.Flow
	Site   *page.Site
	SignIn *signin.Service
}

// Mount adds the routes.
func (p *Pages) Mount(r chi.Router) {
	p.Site.Mount(r)
	p.SignIn.Mount(r)
	r.Get(pending.InteractPath, p.SignIn.CodeEntry(p.byCode))
	r.Post(pending.InteractPath, p.SignIn.CodeEntry(p.byCode))

	r = r.With(p.SignIn.Require)
	r.Get("/requests/{handle}", p.handle(p.byHandle))
	r.Post("/requests/{handle}", p.handle(p.byHandle))
	r.Get("/requests/{handle}/next", p.handle(p.next))
	r.Get("/requests/{handle}/return/{secret}", p.handle(p.returned))

	r.Get("/", p.handle(p.overview))
	r.Get("/waiting", p.handle(p.waiting))
	r.Get("/agents/{id}", p.handle(p.agent))
	r.Post("/agents/{id}/revoke", p.handle(p.revokeAgent))
	r.Post("/agents/{id}/revoke-grant", p.handle(p.revokeGrant))
	r.Post("/agents/{id}/revoke-operation", p.handle(p.revokeOperation))
	r.Post("/agents/{id}/missions-only", p.handle(p.missionsOnly))
	r.Post("/agents/{id}/name", p.handle(p.rename))
	r.Post("/agents/{id}/pause", p.handle(p.pause))
	r.Post("/agents/{id}/resume", p.handle(p.resume))
	r.Post("/agents/pause", p.handle(p.pauseAll))
	r.Get("/missions", p.handle(p.missions))
	r.Get("/missions/{s256}", p.handle(p.mission))
	r.Post("/missions/{s256}/revoke", p.handle(p.revokeMission))
	r.Get("/calls", p.handle(p.calls))
	r.Post("/calls/{id}/erase", p.handle(p.eraseArguments))
	r.Get("/activity", p.handle(p.activity))
	r.Get("/revocations", p.handle(p.revocations))
	r.Get("/revocations/{id}", p.handle(p.revocation))
}

// handle gives a handler the signed-in person, and turns its error into a page.
func (p *Pages) handle(h func(http.ResponseWriter, *http.Request, signin.Person) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		switch err := h(w, r, signin.PersonFrom(r.Context())); {
		case errors.Is(err, store.ErrNotFound), errors.Is(err, aauth.ErrInvalidRequest): // a name that Postgres cannot hold names nothing
			p.Site.NotFound(w, r)
		case err != nil && r.Context().Err() == nil:
			p.SignIn.Fail(w, r, err)
		}
	}
}

func (p *Pages) render(w http.ResponseWriter, r *http.Request, template, title string, data any) {
	p.Site.Render(w, r, page.Page{Template: template, Title: title, Data: data, Width: page.Wide, Styles: []string{"person.css"}, Scripts: []string{"live.js"}})
}

// isLive reports whether the page's script asks, for one part of the page.
func isLive(r *http.Request) bool { return r.URL.Query().Has("seen") }

// A list is one page of a longer list.
type list[T any] struct {
	Items []T
	Pager page.Pager
}

// paged reads the page of a list that the query parameter param names.
func paged[T any](r *http.Request, path, param string, read func(store.Window) ([]T, error)) (list[T], error) {
	number, _ := strconv.ParseUint(r.URL.Query().Get(param), 10, 16)
	n := max(int(number), 1)
	items, err := read(store.Window{Offset: (n - 1) * pageSize, Limit: pageSize + 1})
	l := list[T]{Items: items}
	link := func(n int) string { return path + "?" + param + "=" + strconv.Itoa(n) }
	if n > 1 {
		l.Pager.Newer = link(n - 1)
	}
	if len(items) > pageSize {
		l.Items, l.Pager.Older = items[:pageSize], link(n+1)
	}
	return l, err
}

// withQuery adds to the query of a URL that may have one already.
func withQuery(rawURL, query string) string {
	rawURL, _, _ = strings.Cut(rawURL, "#")
	if strings.Contains(rawURL, "?") {
		return rawURL + "&" + query
	}
	return rawURL + "?" + query
}
