package approval

import (
	"context"
	"net/http"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// PageLink leads to the requests that wait for the visitor.
var PageLink = page.Link{Label: "Approvals", URL: pagePath}

const (
	pagePath = "/approvals"
	// maxListed bounds the page, and maxOfOne keeps one person's agents from filling it.
	maxListed, maxOfOne = 200, 20
	maxReason           = 500
)

// Mount adds the approver's pages, and keeps them in step with the policy that asks.
func (s *Service) Mount(r chi.Router, policy access.Policy) {
	s.policy = policy
	s.deps.Service.Go(s.follow)
	r = r.With(s.signIn.Require)
	r.Get(pagePath, s.list)
	r.Get(pagePath+"/{id}", s.show)
	r.Post(pagePath+"/{id}", s.decide)
}

// An item is a waiting request, as an approver sees it.
type item struct {
	ID             string
	Username, Name string
	// Own is set if it is the approver's own, and so for someone else to decide.
	Own bool
	// MaybeOwn is set if the person's account is from another way of signing in than the approver's.
	MaybeOwn bool
	Request  *access.Request `db:"-"`
}

// Needed returns the names of the operations that are asked for.
func (i item) Needed() []string {
	if i.Request.Document == nil {
		return nil
	}
	return i.Request.Document.Needed.Names()
}

// Shown names what the request asks for now. An agent can update a request, and
// a decision counts only for what its page showed.
func (i item) Shown() string { return aauth.S256([]byte(i.Request.Exchange.Resource.Raw)) }

// find returns the waiting requests for which who has the roles: all, or that of one id.
func (s *Service) find(ctx context.Context, who signin.Person, id string) ([]item, error) {
	rows, _ := s.deps.Service.Pool.Query(ctx, `SELECT id, username, name, own, maybe_own FROM (
			SELECT r.id, a.username, a.name, a.id = $1 AS own, coalesce(a.oidc_issuer, '') <> $7 AS maybe_own,
				r.expires_at, row_number() OVER (PARTITION BY a.id ORDER BY r.expires_at) AS place
			FROM approval_needs n JOIN access_requests r ON r.id = n.request JOIN accounts a ON a.id = n.account_id
			WHERE r.open AND r.state = $2 AND r.expires_at > now() AND $3 IN ('', r.id)
				AND NOT EXISTS (SELECT FROM jsonb_array_elements(n.roles) list WHERE NOT list ?| $4)
		) waiting WHERE place <= $5 ORDER BY expires_at LIMIT $6`, who.ID, access.AwaitingApproval, id, append([]string{}, who.Roles...), maxOfOne, maxListed, who.Issuer)
	found, err := pgx.CollectRows(rows, pgx.RowToStructByPos[item])
	if err != nil {
		return nil, postgres.Translate(err)
	}
	var items []item
	for _, i := range found {
		if i.Request, err = s.deps.Desk.Lookup(ctx, i.ID); err != nil {
			return nil, err
		}
		x, trusts := i.Request.Exchange, s.deps.Desk.Trusts
		if trusts(aauth.PersonServer, x.PersonServer) && trusts(aauth.Resource, x.Resource.Issuer) && trusts(aauth.AgentProvider, x.Agent.Issuer) {
			items = append(items, i)
		}
	}
	return items, nil
}

func (s *Service) list(w http.ResponseWriter, r *http.Request) {
	items, err := s.find(r.Context(), signin.PersonFrom(r.Context()), "")
	if err != nil {
		s.signIn.Fail(w, r, err)
		return
	}
	s.site.Render(w, r, page.Page{Template: "approvals", Title: "Approvals", Width: page.Wide, Refresh: 30 * time.Second, Data: items})
}

// open returns the request that the path names, or answers why not.
func (s *Service) open(w http.ResponseWriter, r *http.Request) (item, bool) {
	id := chi.URLParam(r, "id")
	if id == "" || strings.Trim(id, "0123456789abcdef") != "" {
		s.showGone(w, r)
		return item{}, false
	}
	if err := s.recheck(r.Context(), id); err != nil {
		s.signIn.Fail(w, r, err)
		return item{}, false
	}
	items, err := s.find(r.Context(), signin.PersonFrom(r.Context()), id)
	switch {
	case err != nil:
		s.signIn.Fail(w, r, err)
	case len(items) == 0:
		s.showGone(w, r)
	default:
		return items[0], true
	}
	return item{}, false
}

// showGone is the same for what is not the visitor's to see and what does not exist.
func (s *Service) showGone(w http.ResponseWriter, r *http.Request) {
	s.site.Show(w, r, page.Message{
		Status: http.StatusNotFound, Tone: page.Warning, Title: "No such request waits for you",
		Text: "It may have been decided, withdrawn or timed out, or it needs a role that you lack. Nothing was changed just now.", Links: []page.Link{PageLink},
	})
}

func (s *Service) show(w http.ResponseWriter, r *http.Request) {
	if i, ok := s.open(w, r); ok {
		s.site.Render(w, r, page.Page{Template: "approval", Title: "Approve this request?", Data: i})
	}
}

func (s *Service) decide(w http.ResponseWriter, r *http.Request) {
	i, ok := s.open(w, r)
	if !ok {
		return
	}
	refuse := func(status int, text string) {
		s.site.Show(w, r, page.Message{Status: status, Tone: page.Warning, Title: "Nothing was decided", Text: text, Links: []page.Link{PageLink}})
	}
	reason := strings.TrimSpace(r.PostFormValue("reason"))
	switch {
	case i.Own:
		refuse(http.StatusForbidden, "This request is your own, so someone else must decide it.")
		return
	case i.MaybeOwn:
		refuse(http.StatusForbidden, "This person’s account is from another way of signing in than yours, so only this server’s operator can decide.")
		return
	case r.PostFormValue("shown") != i.Shown():
		refuse(http.StatusConflict, "The request has changed since your page was loaded. Open it again.")
		return
	case !utf8.ValidString(reason) || utf8.RuneCountInString(reason) > maxReason:
		refuse(http.StatusBadRequest, "A reason is text of at most 500 characters.")
		return
	}
	approved, ok := s.deps.Approved(w, r)
	if !ok {
		return
	}
	ctx, who := r.Context(), signin.PersonFrom(r.Context())
	done := page.Message{Tone: page.Success, Title: "Approved", Text: "The agent will carry on by itself.", Links: []page.Link{PageLink}}
	var err error
	if approved {
		err = s.deps.Desk.Approve(ctx, i.ID, access.Act{By: who.ID})
	} else {
		err = s.deps.Desk.Reject(ctx, i.ID, who.ID, reason)
		done.Tone, done.Title, done.Text = page.Failure, "Denied", "The agent gets nothing from this request, and will be told so."
	}
	switch {
	case hasEnded(err):
		s.showGone(w, r)
	case err != nil:
		s.signIn.Fail(w, r, err)
	default:
		s.site.Show(w, r, done)
	}
}
