// Package web is the pages of the tour and of the sample app. They are forms
// and links; a script only saves reloading them.
package web

import (
	"context"
	"crypto/rand"
	"embed"
	"html/template"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"
	lru "github.com/hashicorp/golang-lru/v2"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/tour/internal/flows"
	"aauth.example/stack/services/tour/internal/run"
)

const (
	cookieName  = "aauth_tour"
	maxVisitors = 500
	// liveWait is how long the script is held for a change, and settleWait how
	// long a form waits so that its page has something to show.
	liveWait   = 25 * time.Second
	settleWait = 3 * time.Second
)

//go:embed templates/* static
var files embed.FS

// Pages are the handlers.
type Pages struct {
	stage    *run.Stage
	site     *page.Site
	visitors *lru.Cache[string, *run.Visitor]
	// running ends with the process, and draining when it begins to stop.
	running  context.Context
	draining <-chan struct{}
}

// New returns the pages. Runs last no longer than ctx.
func New(ctx context.Context, stage *run.Stage, svc *serve.Service) (*Pages, error) {
	site, err := page.New(page.Config{
		Party: page.Tour, Issuer: svc.Issuer.String(), Files: files, Logger: svc.Log,
		Funcs: template.FuncMap{"indent": indent, "decode": decode, "highlight": highlight},
		Nav:   []page.Link{{Label: "Tour", URL: "/"}, {Label: "Sample app", URL: "/app"}, {Label: "Your dashboard", URL: stage.PersonServer.URL("/")}},
	})
	if err != nil {
		return nil, err
	}
	visitors, err := lru.NewWithEvict(maxVisitors, func(_ string, v *run.Visitor) { v.Run().Stop() })
	return &Pages{stage: stage, site: site, visitors: visitors, running: ctx, draining: svc.Draining()}, err
}

// Mount adds the routes.
func (p *Pages) Mount(r chi.Router) {
	p.site.Mount(r)
	r.NotFound(p.site.NotFound)
	r = r.With(http.NewCrossOriginProtection().Handler)
	r.Get("/", p.tour)
	r.Post("/start", p.startTour)
	r.Post("/advance", p.advance)
	r.Get("/app", p.samples)
	r.Get("/app/{flow}", p.sample)
	r.Post("/app/{flow}", p.startSample)
}

// runOf returns the visitor's latest run, or nil.
func (p *Pages) runOf(r *http.Request) *run.Run {
	if v := p.visitor(r); v != nil {
		return v.Run()
	}
	return nil
}

func (p *Pages) visitor(r *http.Request) *run.Visitor {
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return nil
	}
	v, _ := p.visitors.Get(cookie.Value)
	return v
}

// snapshot returns the visitor's run, if any. For the script, which says what it
// has seen, it waits for a change first.
func (p *Pages) snapshot(r *http.Request) *run.Snapshot {
	current := p.runOf(r)
	if current == nil {
		return nil
	}
	seen, err := strconv.Atoi(r.URL.Query().Get("seen"))
	return new(p.await(r, current, liveWait, func(s run.Snapshot) bool { return err != nil || s.Version != seen }))
}

func (p *Pages) await(r *http.Request, current *run.Run, wait time.Duration, ready func(run.Snapshot) bool) run.Snapshot {
	ctx, cancel := context.WithTimeout(r.Context(), aauth.LimitWait(r.Context(), wait))
	defer cancel()
	go func() {
		select {
		case <-p.draining:
			cancel()
		case <-ctx.Done():
		}
	}()
	return current.Await(ctx, ready)
}

// render writes a page, or for the script only its part called "live".
func (p *Pages) render(w http.ResponseWriter, r *http.Request, pg page.Page) {
	pg.Styles, pg.Scripts = []string{"tour.css"}, []string{"tour.js"}
	if r.URL.Query().Has("seen") {
		p.site.Fragment(w, r, pg, "live")
	} else {
		p.site.Render(w, r, pg)
	}
}

func findFlow(name string) (flows.Flow, bool) {
	i := slices.IndexFunc(flows.All, func(f flows.Flow) bool { return f.Name == name })
	return flows.All[max(i, 0)], i >= 0
}

// start plays the named flow as the form says, and sends the browser back to back.
func (p *Pages) start(w http.ResponseWriter, r *http.Request, name, back string) {
	plan, known := run.Plan{Stepping: r.PostFormValue("mode") == "step"}, false
	plan.Flow, known = findFlow(name)
	if err := plan.Draft.UnmarshalText([]byte(r.PostFormValue("draft"))); err != nil || plan.Draft == 0 || !known {
		p.site.Show(w, r, page.Message{
			Status: http.StatusBadRequest, Tone: page.Warning, Title: "No such flow or draft",
			Next: "Choose both from the lists.", Links: []page.Link{{Label: "Back to the tour", URL: "/"}},
		})
		return
	}
	if plan.Flow.NeedsDraft11 {
		plan.Draft = aauth.Draft11
	}
	for _, b := range run.Breaks {
		if slices.Contains(r.PostForm["break"], b.Name) {
			plan.Breaks = append(plan.Breaks, b)
		}
	}
	v := p.visitor(r)
	if v == nil {
		id := rand.Text()
		v = &run.Visitor{}
		p.visitors.Add(id, v)
		http.SetCookie(w, &http.Cookie{Name: cookieName, Value: id, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode})
	}
	v.Start(p.running, p.stage, plan)
	p.await(r, v.Run(), settleWait, run.Snapshot.Settled)
	http.Redirect(w, r, back, http.StatusSeeOther)
}
