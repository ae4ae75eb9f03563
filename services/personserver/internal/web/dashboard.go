package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const (
	// liveWait is how long the page's script is held for a change.
	liveWait = 25 * time.Second
	// presentFor is how long after the dashboard last called it counts as open.
	presentFor = liveWait + 10*time.Second
)

type waitingItem struct {
	*pending.Request
	Title, Status, URL string
	// Owner is the agent that asks, or that began the chain. It is zero for a new one.
	Owner consent.Binding
	// Yours is set if the next move is the person's.
	Yours bool
}

type waitingView struct {
	list[waitingItem]
	// Live is where the script asks for the list once it differs from this one.
	Live string
	seen string
}

func (p *Pages) readWaiting(r *http.Request, person string) (view waitingView, err error) {
	var shown []byte
	view.list, err = paged(r, "/", "requests", func(w store.Window) ([]waitingItem, error) {
		open, err := p.Flow.Store.Waiting(r.Context(), person, w)
		if err != nil || len(open) == 0 {
			return nil, err
		}
		ids := make([]string, len(open))
		for i, req := range open {
			ids[i] = req.Binding
		}
		owners, err := p.Flow.Store.BindingsByID(r.Context(), ids)
		items := make([]waitingItem, len(open))
		for i, req := range open {
			items[i] = waitingItem{Request: req, Title: summary(req), URL: requestURL(req), Yours: req.Page() != "", Status: status(req), Owner: owners[req.Binding]}
			shown = fmt.Appendln(shown, req.Handle, req.Page(), items[i].Status, items[i].Owner.Name)
		}
		return items, err
	})
	view.seen = aauth.S256(shown)
	view.Live = "/waiting?" + url.Values{"seen": {view.seen}, "requests": {r.URL.Query().Get("requests")}}.Encode()
	return view, err
}

func status(req *pending.Request) string {
	switch {
	case req.Page() != "":
		return "Waiting for you"
	case req.State == pending.Federating:
		return "With the Access Server"
	}
	return "With the agent"
}

// overview is the dashboard's first page: what waits, and the person's agents.
func (p *Pages) overview(w http.ResponseWriter, r *http.Request, person signin.Person) (err error) {
	var view struct {
		Waiting  waitingView
		Agents   list[consent.Binding]
		Person   signin.Person
		CanPause bool
	}
	view.Person = person
	if view.Waiting, err = p.readWaiting(r, person.ID); err != nil {
		return err
	}
	if view.CanPause, err = p.Flow.Store.AnyUnpaused(r.Context(), person.ID); err != nil {
		return err
	}
	view.Agents, err = paged(r, "/", "agents", func(w store.Window) ([]consent.Binding, error) {
		return p.Flow.Store.Bindings(r.Context(), person.ID, w)
	})
	if err == nil {
		p.render(w, r, "overview", "Overview", view)
	}
	return err
}

// waiting answers the overview's script when the list of requests has changed.
// While the script keeps asking, the person can be reached here.
func (p *Pages) waiting(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	if err := p.Flow.Store.SetPresent(r.Context(), person.ID, presentFor); err != nil {
		return err
	}
	var view struct{ Waiting waitingView }
	err := p.Flow.Hub.Wait(r.Context(), store.PersonKey(person.ID), aauth.LimitWait(r.Context(), liveWait), func(context.Context) (_ bool, err error) {
		view.Waiting, err = p.readWaiting(r, person.ID)
		return view.Waiting.seen != r.URL.Query().Get("seen"), err
	})
	if err == nil {
		p.Site.Fragment(w, r, page.Page{Template: "overview", Data: view}, "waiting")
	}
	return err
}

// agent shows what one agent may do, and where.
func (p *Pages) agent(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	b, err := p.Flow.Store.Binding(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	return p.showAgent(w, r, b, "")
}

// showAgent writes an agent's page, with what is wrong with the name that was posted.
func (p *Pages) showAgent(w http.ResponseWriter, r *http.Request, b consent.Binding, problem string) (err error) {
	view := struct {
		consent.Binding
		Grants         list[consent.Grant]
		Typed, Problem string
	}{Binding: b, Typed: b.Name, Problem: problem}
	status := http.StatusOK
	if problem != "" {
		view.Typed, status = r.PostFormValue("name"), http.StatusBadRequest
	}
	view.Grants, err = paged(r, "/agents/"+view.ID, "page", func(w store.Window) ([]consent.Grant, error) {
		return p.Flow.Store.Grants(r.Context(), view.ID, w)
	})
	if err == nil {
		p.Site.Render(w, r, page.Page{Template: "agent", Title: cmp.Or(b.Name, "Agent"), Status: status, Data: view, Width: page.Wide, Styles: []string{"person.css"}})
	}
	return err
}

// A missionView is a mission with why it has ended, if it has.
type missionView struct {
	store.Mission
	Reason string
}

func viewMission(m store.Mission) missionView { return missionView{m, m.Termination(time.Now())} }

func (p *Pages) missions(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	view, err := paged(r, "/missions", "page", func(w store.Window) (views []missionView, err error) {
		missions, err := p.Flow.Store.Missions(r.Context(), person.ID, w)
		for _, m := range missions {
			views = append(views, viewMission(m))
		}
		return views, err
	})
	if err == nil {
		p.render(w, r, "missions", "Missions", view)
	}
	return err
}

// mission shows a mission as it was approved, its updates, and its log.
func (p *Pages) mission(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	m, err := p.Flow.Store.Mission(r.Context(), person.ID, chi.URLParam(r, "s256"))
	if err != nil {
		return err
	}
	view := struct {
		missionView
		Updates []store.Entry
		Log     list[store.Entry]
	}{missionView: viewMission(m)}
	if view.Updates, err = p.Flow.Store.MissionUpdates(r.Context(), m.S256); err != nil {
		return err
	}
	view.Log, err = paged(r, "/missions/"+m.S256, "page", func(w store.Window) ([]store.Entry, error) {
		return p.Flow.Store.MissionLog(r.Context(), m.S256, w)
	})
	if err == nil {
		p.render(w, r, "mission", "Mission", view)
	}
	return err
}

// calls shows each call that was allowed, as it was proposed.
func (p *Pages) calls(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	view, err := paged(r, "/calls", "page", func(w store.Window) ([]store.AllowedCall, error) {
		return p.Flow.Store.AllowedCalls(r.Context(), person.ID, w)
	})
	if err == nil {
		p.render(w, r, "calls", "Calls", view)
	}
	return err
}

func (p *Pages) eraseArguments(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	err := p.Flow.Store.EraseArguments(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err == nil {
		http.Redirect(w, r, "/calls", http.StatusSeeOther)
	}
	return err
}

func (p *Pages) activity(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	before, _ := strconv.ParseInt(r.URL.Query().Get("before"), 10, 64)
	records, err := audit.Activity(r.Context(), p.Flow.Revoker.Pool, person.ID, before, pageSize)
	if err != nil {
		return err
	}
	view, err := withNames(p, r, list[audit.Record]{Items: records.Records}, func(record audit.Record) string { return record.Agent })
	if err != nil {
		return err
	}
	if before > 0 {
		view.Pager.Newer = "/activity"
	}
	if records.Next > 0 {
		view.Pager.Older = "/activity?before=" + strconv.FormatInt(records.Next, 10)
	}
	p.render(w, r, "activity", "Activity", view)
	return nil
}
