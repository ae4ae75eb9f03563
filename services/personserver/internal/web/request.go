package web

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// A visit is a signed-in person at one request's page.
type visit struct {
	*Pages
	w      http.ResponseWriter
	r      *http.Request
	person signin.Person
	find   flow.Finder
	// code and callback are set if the person came by the agent's link.
	code, callback string
}

func requestURL(req *pending.Request) string { return "/requests/" + req.Handle }

// byCode is the interaction URL (draft 11, User Interaction). Looking spends
// nothing: the code goes with the first thing that the person does.
func (p *Pages) byCode(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	v := visit{Pages: p, w: w, r: r, person: signin.PersonFrom(r.Context()), code: a.Code.String(), callback: a.Callback}
	v.find = func(ctx context.Context) (*pending.Request, error) { return p.Flow.Store.RequestByCode(ctx, a.Code) }
	if err := v.serve(); !errors.Is(err, store.ErrNotFound) {
		return err
	}
	return signin.ErrUnknownCode
}

// byHandle is the same page, reached from the dashboard or an earlier step.
func (p *Pages) byHandle(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	return p.visitByHandle(w, r, person).serve()
}

func (p *Pages) visitByHandle(w http.ResponseWriter, r *http.Request, person signin.Person) visit {
	return visit{Pages: p, w: w, r: r, person: person, find: func(ctx context.Context) (*pending.Request, error) {
		return p.Flow.Store.RequestByHandle(ctx, person.ID, chi.URLParam(r, "handle"))
	}}
}

func (v visit) serve() error {
	if v.r.Method == http.MethodPost {
		return v.decide()
	}
	return v.show(http.StatusOK, "")
}

// show writes the request as it now is.
func (v visit) show(status int, problem string) error {
	ctx := v.r.Context()
	req, snapshot, err := v.Flow.Review(ctx, v.person.ID, v.find)
	switch {
	case err != nil:
		return err
	case !v.canDecide(req):
		v.late(req, causeOf(req))
		return nil
	case v.mustSignInAgain(req):
		v.SignIn.Again(v.w, v.r)
		return nil
	case req.State == pending.Asking && !req.Reached():
		if err := v.Flow.Store.Visit(ctx, req); err != nil {
			return err
		}
	}
	view, err := v.describe(ctx, req, snapshot)
	if err != nil {
		return err
	}
	view.Problem = problem
	pg := page.Page{Template: "request", Title: view.Title, Status: status, Data: view, Styles: []string{"person.css"}}
	if req.State == pending.Clarifying && v.r.Method == http.MethodGet {
		pg.Refresh = 2 * time.Second
	}
	v.Site.Render(v.w, v.r, pg)
	return nil
}

// canDecide reports whether the request waits for the person at this link.
func (v visit) canDecide(req *pending.Request) bool {
	return req.WithPerson() && !req.Overdue(time.Now()) && (v.code == "" || v.code == req.Prompt.Code)
}

// mustSignInAgain applies prompt=login and prompt=select_account.
func (v visit) mustSignInAgain(req *pending.Request) bool {
	asked := req.Created
	if v.person.Linked() { // a provider gives the time in seconds
		asked = asked.Truncate(time.Second)
	}
	return (req.Hints.Prompts("login") || req.Hints.Prompts("select_account")) && v.person.SignedInAt.Before(asked)
}

func (v visit) decide() error {
	ctx, form := v.r.Context(), v.r.PostFormValue
	req, snapshot, err := v.Flow.Review(ctx, v.person.ID, v.find)
	if err != nil {
		return err
	}
	if !v.canDecide(req) || v.mustSignInAgain(req) {
		return v.show(http.StatusOK, "")
	}
	d := flow.Decision{Verb: flow.Verb(form("decision")), Person: v.person.ID, Text: form("text"), Code: v.code, Callback: v.callback}
	d.Tools, d.Resources = v.r.PostForm["tool"], v.r.PostForm["resource"]
	d.Operations = v.r.PostForm[page.OperationField]
	d.Revision, _ = strconv.Atoi(form("revision"))
	d.Name, d.OnlyCall = form("name"), form("only_call") != ""
	field, problem := "lasts", "Choose how long this lasts from the list."
	if req.Proposal != nil {
		field, problem = "expiry", "Choose when the mission ends from the list."
	}
	var ok bool
	if d.Duration, ok = parseChoice(form(field)); !ok && d.Verb == flow.Approve {
		return v.show(http.StatusBadRequest, problem)
	}
	if ok, err := v.askPasskey(&d, req, snapshot); !ok {
		return err
	}

	req, err = v.Flow.Decide(ctx, v.find, d)
	switch {
	case errors.Is(err, pending.ErrState):
		return v.show(http.StatusConflict, "The request changed after you opened it, and nothing was decided. Read it again.")
	case errors.Is(err, aauth.ErrInvalidRequest):
		return v.show(http.StatusBadRequest, aauth.AsError(err).Detail)
	case errors.Is(err, aauth.ErrRevoked) && req != nil: // so lately that only the write saw it
		v.late(req, err)
	case err != nil:
		return err
	case d.Verb == flow.Visit: // draft 11, Resource-Initiated Interaction, step 3
		back := req.Exchange.PersonServer.URL(requestURL(req) + "/return/" + req.Prompt.Return)
		v.Site.Leave(v.w, v.r, withQuery(req.Exchange.Resource.Interaction.Link(), "callback="+url.QueryEscape(back)))
	case d.Verb == flow.Approve && req.Kind == pending.Relay && req.Interaction.URL != "":
		v.Site.Leave(v.w, v.r, relayLink(req.Interaction))
	default:
		v.onward(req)
	}
	return nil
}

func relayLink(i *aauth.InteractionRequest) string {
	if i.Code == "" {
		return i.URL
	}
	return aauth.Interaction{URL: i.URL, Code: i.Code}.Link()
}

// onward sends the browser wherever the person's act leads.
func (v visit) onward(req *pending.Request) {
	switch {
	case req.State == pending.Approved && v.Flow.BrowserWaits(req):
		http.Redirect(v.w, v.r, requestURL(req)+"/next", http.StatusSeeOther)
	case req.Prompt.Callback != "" && !req.WithPerson():
		v.Site.Leave(v.w, v.r, page.CallbackURL(req.Prompt.Callback, causeOf(req)))
	default:
		http.Redirect(v.w, v.r, requestURL(req), http.StatusSeeOther)
	}
}

// returned is where a resource sends the person back to.
func (p *Pages) returned(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	v := p.visitByHandle(w, r, person)
	req, err := p.Flow.Return(r.Context(), person.ID, v.find, chi.URLParam(r, "secret"), r.URL.Query())
	switch {
	case errors.Is(err, pending.ErrState):
		http.Redirect(w, r, requestURL(req), http.StatusSeeOther)
	case err != nil:
		return err
	default:
		v.onward(req)
	}
	return nil
}

// next waits a moment after an approval, and takes the person straight to the
// next page if the agent's polls produce one. The agent is told meanwhile that
// its person is interacting, so that it opens no second tab.
func (p *Pages) next(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	v, began := p.visitByHandle(w, r, person), time.Now()
	req, snapshot, err := p.Flow.Review(r.Context(), person.ID, v.find)
	if err != nil {
		return err
	}
	var following *pending.Request
	if b := snapshot.Binding; b != nil && b.FollowedUntil.After(began) {
		const inFlight = 200 * time.Millisecond // a step that was followed at the last moment
		err = p.Flow.Hub.Wait(r.Context(), store.PersonKey(person.ID), time.Until(b.FollowedUntil)+inFlight, func(ctx context.Context) (bool, error) {
			open, err := p.Flow.Store.Waiting(ctx, person.ID, store.Window{Limit: pageSize})
			i := slices.IndexFunc(open, func(next *pending.Request) bool {
				return next.Binding == b.ID && next.FollowedUntil.Equal(b.FollowedUntil) && next.Page() != "" && !next.Reached()
			})
			if i >= 0 {
				following = open[i]
			}
			return i >= 0, err
		})
	}
	if err == nil && following != nil { // the browser is leaving, and will be taken to no later request
		var c store.Change
		c.Follow(following.Binding, began)
		err = p.Flow.Store.Commit(r.Context(), &c)
	}
	switch {
	case err != nil:
		return err
	case following == nil:
		http.Redirect(w, r, requestURL(req), http.StatusSeeOther)
	case following.State == pending.Asking:
		http.Redirect(w, r, requestURL(following), http.StatusSeeOther)
	default:
		if err := p.Flow.Store.Visit(r.Context(), following); err != nil {
			return err
		}
		p.Site.Leave(w, r, following.Federation.Waiting.Requirement.Interaction.Link())
	}
	return nil
}
