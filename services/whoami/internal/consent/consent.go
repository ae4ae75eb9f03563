// Package consent is whoami's own page for people: where they give an agent a
// session, and where they connect one of whoami's accounts to their identity.
package consent

import (
	"context"
	"embed"
	"errors"
	"net/http"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// The paths of the page, for its two questions.
const (
	SessionPath = "/interact"
	ConnectPath = "/connect"
)

const (
	eventApproved audit.Event = "consent.approved"
	eventDenied   audit.Event = "consent.denied"
)

//go:embed templates/*
var files embed.FS

// Pages serves sign-in and the consent page.
type Pages struct {
	svc    *serve.Service
	rs     *resource.Server
	site   *page.Site
	signIn *signin.Service
}

// New returns the pages, having created the demo's accounts if asked.
func New(ctx context.Context, svc *serve.Service, rs *resource.Server, flags signin.Flags, demoAccounts bool) (*Pages, error) {
	site, err := page.New(page.Config{Party: page.Resource, Name: "whoami", Issuer: svc.Issuer.String(), Files: files, Logger: svc.Log})
	if err != nil {
		return nil, err
	}
	accounts := account.NewStore(svc.Pool)
	if err := accounts.PrepareDemo(ctx, demoAccounts, svc.Dev); err != nil {
		return nil, err
	}
	cfg := signin.Config{Flags: flags, Pool: svc.Pool, Site: site, Issuer: svc.Issuer, Development: svc.Dev, Accounts: accounts, Logger: svc.Log}
	if demoAccounts {
		cfg.Hint = "Demo accounts: demo / demo and guest / guest."
	}
	signIn, err := signin.New(cfg)
	if err != nil {
		return nil, err
	}
	svc.Sweep(signin.Expiries...)
	return &Pages{svc: svc, rs: rs, site: site, signIn: signIn}, nil
}

// Mount adds the pages' routes.
func (p *Pages) Mount(r chi.Router) {
	p.site.Mount(r)
	p.signIn.Mount(r)
	for _, path := range []string{SessionPath, ConnectPath} {
		r.Get(path, p.signIn.CodeEntry(p.ask))
		r.Post(path, p.signIn.CodeEntry(p.decide))
	}
}

// question is the data of templates/consent.html.
type question struct {
	resource.Visit
	signin.Arrival
	Account string
	Connect bool
}

func (p *Pages) ask(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	person := signin.PersonFrom(r.Context())
	visit, err := p.rs.Visit(r.Context(), a.Code, visitorName(person.Account))
	if err != nil {
		return p.closed(w, r, a, visit, err)
	}
	q := question{Visit: visit, Arrival: a, Account: person.Username, Connect: visit.Page == ConnectPath}
	p.site.Render(w, r, page.Page{Template: "consent", Title: "Your decision", Data: q})
	return nil
}

func (p *Pages) decide(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	choice := r.PostFormValue("decision")
	if choice != "approve" && choice != "deny" {
		return p.ask(w, r, a)
	}
	approved := choice == "approve"
	visit, err := p.record(r.Context(), a, signin.PersonFrom(r.Context()), approved)
	if err != nil {
		return p.closed(w, r, a, visit, err)
	}
	if visit.Ended = resource.Denied; approved {
		visit.Ended = resource.Approved
	}
	p.finish(w, r, a, visit)
	return nil
}

// closed answers for a code that leads to no question, if the reason is known.
func (p *Pages) closed(w http.ResponseWriter, r *http.Request, a signin.Arrival, visit resource.Visit, err error) error {
	switch {
	case visit.Ended != "":
		p.finish(w, r, a, visit)
	case errors.Is(err, aauth.ErrForbidden), errors.Is(err, aauth.ErrUntrustedPersonServer):
		p.site.Show(w, r, page.Refused(err))
	default:
		return err
	}
	return nil
}

var causes = map[resource.Ending]error{
	resource.Approved: nil, resource.Denied: aauth.ErrDenied, resource.Withdrawn: aauth.ErrGone, resource.Expired: aauth.ErrExpired,
}

// finish tells the callback how a request ended, or else the person.
func (p *Pages) finish(w http.ResponseWriter, r *http.Request, a signin.Arrival, visit resource.Visit) {
	if callback := p.rs.Callback(r.Context(), visit, a.Callback, visit.Ended == resource.Approved); callback != "" {
		p.site.Leave(w, r, callback)
	} else {
		p.site.Show(w, r, page.Ended(causes[visit.Ended]))
	}
}

// record stores the decision, what follows from it and its audit record together.
func (p *Pages) record(ctx context.Context, a signin.Arrival, person signin.Person, approved bool) (visit resource.Visit, err error) {
	err = postgres.InTx(ctx, p.svc.Pool, func(tx pgx.Tx) error {
		visit, err = p.rs.Decide(ctx, resource.Decision{
			Code: a.Code, Visitor: visitorName(person.Account), Approve: approved, Store: resourcestore.Store{DB: tx, Box: p.svc.Box},
		})
		if err != nil {
			return err
		}
		record := audit.Record{
			Event: eventDenied, Actor: person.Username, Person: person.ID, Agent: visit.Agent.String(),
			Resource: p.svc.Issuer.String(), Detail: map[string]string{"for": "session"},
		}
		if approved {
			record.Event = eventApproved
		}
		if visit.Page == ConnectPath {
			record.Detail = map[string]string{"for": "connection", "user_key": visit.UserKey}
			if approved {
				if err := (Connections{tx}).add(ctx, visit.UserKey, person.ID); err != nil {
					return err
				}
			}
		}
		return audit.Write(ctx, tx, record)
	})
	return visit, err
}
