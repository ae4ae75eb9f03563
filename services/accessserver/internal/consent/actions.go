package consent

import (
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
)

// errNotYours is the same for what is someone else's and what does not exist.
var errNotYours = errors.New("the user has no such link or consent")

// An action is what one of the page's forms does under a link of the user's.
type action func(ctx context.Context, w *withdrawal, l link, form url.Values) error

func (l link) user() User { return User{Directory: l.Directory, Realm: l.Realm, ID: l.UserID} }

// act runs an action, if the link that the form names is u's.
func (s *Service) act(w http.ResponseWriter, r *http.Request, u User, act action) {
	ctx := r.Context()
	if err := postgres.InTx(ctx, s.svc.Pool, func(tx pgx.Tx) error {
		own, err := u.links(ctx, tx)
		person := r.PostFormValue("person")
		if err != nil {
			return err
		} else if !slices.ContainsFunc(own, func(l link) bool { return l.Person == person }) {
			return errNotYours // and so nobody locks another's link
		}
		change := &withdrawal{store: s.store, tx: tx, actor: u.ID}
		locked, err := change.lock(ctx, person)
		if err != nil {
			return err
		}
		for _, l := range locked {
			if l.user() == u {
				return act(ctx, change, l, r.PostForm)
			}
		}
		return errNotYours
	}); err != nil {
		s.fail(w, r, err)
		return
	}
	http.Redirect(w, r, PagePath, http.StatusSeeOther)
}

func withdrawConsent(ctx context.Context, w *withdrawal, l link, form url.Values) error {
	grants, err := findGrants(ctx, w.tx, `directory = $1 AND person = $2`, l.Directory, l.Person)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(grants, func(g grant) bool { return g.ID == form.Get("consent") })
	if i < 0 {
		return errNotYours
	}
	g, operation, found := grants[i], form.Get("operation"), false
	switch {
	case !form.Has("operation"):
		err = w.revoke(ctx, l.Directory, `id = $1`, g.ID)
		found = w.consents > 0
	case slices.Contains(g.Operations, operation):
		found, err = w.revokeOperation(ctx, g.ID, operation)
	}
	if err != nil {
		return err
	}
	if !found { // the operator may have come first
		return errNotYours
	}
	return w.keepReceipt(ctx, l, g.Agent, operation)
}

func forgetClaims(ctx context.Context, w *withdrawal, l link, _ url.Values) error {
	if err := w.forgetClaims(ctx, l.Person); err != nil {
		return err
	}
	return audit.Write(ctx, w.tx, audit.Record{Event: eventForgotten, Actor: w.actor, Person: l.Person})
}

func unlinkSelf(ctx context.Context, w *withdrawal, l link, _ url.Values) error {
	if err := w.unlink(ctx, l); err != nil {
		return err
	}
	return w.keepReceipt(ctx, l, "", "")
}
