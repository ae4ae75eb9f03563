package notify

import (
	"errors"
	"net/http"
	"net/url"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/store"
)

// Path is the page where a person sets their channels.
const Path = "/account/notifications"

// workerPath is at the root, so that the worker's scope is the whole site.
const workerPath = "/service-worker.js"

// AccountLink is the card on the account page.
var AccountLink = signin.AccountLink{Title: "Notifications", Text: "Hear on your phone, in ntfy or in Slack when a request waits.", URL: Path}

// confirmations are what the page says after a redirect to it.
var confirmations = map[string]string{
	"added":   "Added. Send a test to see that it works.",
	"removed": "Removed. Nothing more will be sent there.",
	"tested":  "The test was accepted, and should appear in a moment.",
}

// Mount adds the routes.
func (s *Service) Mount(r chi.Router) {
	r.Get(workerPath, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-cache")
		w.Header().Set("Content-Security-Policy", "default-src 'none'; img-src 'self'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		http.ServeFileFS(w, r, files, "worker.js")
	})
	r = r.With(s.SignIn.Require)
	r.Get(Path, func(w http.ResponseWriter, r *http.Request) {
		s.show(w, r, http.StatusOK, view{Done: confirmations[r.URL.Query().Get("done")]})
	})
	r.Post(Path, s.act("added", s.addChannel))
	r.Post(Path+"/{id}/test", s.act("tested", s.testChannel))
	r.Post(Path+"/{id}/remove", s.act("removed", func(r *http.Request, person string) error {
		return s.remove(r.Context(), person, chi.URLParam(r, "id"))
	}))
}

// act runs a form's action for the signed-in person, and shows what came of it.
func (s *Service) act(done string, action func(r *http.Request, person string) error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		err := action(r, signin.PersonFrom(r.Context()).ID)
		switch p, isProblem := errors.AsType[problem](err); {
		case err == nil:
			http.Redirect(w, r, Path+"?done="+done, http.StatusSeeOther)
		case isProblem:
			v := view{Problem: string(p)}
			if kind(r.PostForm.Get("kind")) != push {
				v.Form = r.PostForm
			}
			s.show(w, r, http.StatusUnprocessableEntity, v)
		case errors.Is(err, aauth.ErrRateLimited):
			s.show(w, r, http.StatusTooManyRequests, view{Problem: "Nothing was done: " + aauth.AsError(err).Detail + "."})
		case errors.Is(err, store.ErrNotFound), errors.Is(err, aauth.ErrInvalidRequest): // an id that Postgres cannot hold names nothing
			s.show(w, r, http.StatusNotFound, view{Problem: "That one is not in your list any more. Nothing was changed."})
		default:
			s.SignIn.Fail(w, r, err)
		}
	}
}

func (s *Service) addChannel(r *http.Request, person string) error {
	if err := s.changes.Allow(r.Context(), person); err != nil {
		return err
	}
	c, t, err := s.readChannel(r.Context(), r.PostForm)
	if err != nil {
		return err
	}
	c.Person = person
	return s.add(r.Context(), c, t, signin.PersonFrom(r.Context()).Epoch)
}

func (s *Service) testChannel(r *http.Request, person string) error {
	ctx := r.Context()
	c, err := oneChannel(ctx, s.Pool, `SELECT `+channelColumns+` FROM notification_channels WHERE id = $1 AND person = $2`, chi.URLParam(r, "id"), person)
	if err != nil {
		return err
	}
	if c.Gone {
		return problem("The test was not sent. " + c.LastFault)
	}
	if err := s.tests.Allow(ctx, person); err != nil {
		return err
	}
	outcome := s.send(ctx, c, s.testMessage())
	var b pgx.Batch
	audit.Queue(&b, c.record(eventTested, person))
	if ctx.Err() == nil {
		queueResult(&b, c, outcome)
	}
	if err := s.write(ctx, &b); err != nil || outcome.fault == "" {
		return err
	}
	return problem("The test was not delivered to " + c.Host + ". " + outcome.fault)
}

type view struct {
	Done, Problem string
	// Form is a refused webhook, to correct. The page repeats none of its secrets.
	Form            url.Values
	Channels        []channelView
	PushKey, Worker string
}

type channelView struct {
	channel
	// Digest is of a subscription's URL, for the script to know this browser's by.
	Digest string
}

func (s *Service) show(w http.ResponseWriter, r *http.Request, status int, v view) {
	channels, err := channelsOf(r.Context(), s.Pool, signin.PersonFrom(r.Context()).ID)
	if err != nil {
		s.SignIn.Fail(w, r, err)
		return
	}
	for _, c := range channels {
		shown := channelView{channel: c}
		if t, err := s.open(c); err == nil && c.Kind == push {
			shown.Digest = aauth.S256([]byte(t.URL))
		}
		v.Channels = append(v.Channels, shown)
	}
	v.PushKey, v.Worker = s.pushPublicKey(), workerPath
	s.Site.Render(w, r, page.Page{
		Template: "notifications", Title: "Notifications", Status: status, Data: v, Styles: []string{"person.css"}, Scripts: []string{"push.js"},
	})
}
