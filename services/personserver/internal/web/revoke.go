package web

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/cascade"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/store"
)

// confirmWait is how long a revocation's page waits for the recipients, so that
// even without a script it usually shows how things ended.
const confirmWait = 3 * time.Second

// withAgent runs a revocation on one of the person's agents, and shows its page.
func (p *Pages) withAgent(w http.ResponseWriter, r *http.Request, person signin.Person, run func(consent.Binding) (string, error)) error {
	b, err := p.Flow.Store.Binding(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	var id string
	if !b.Revoked {
		if id, err = run(b); err != nil {
			return err
		}
	}
	return p.confirm(w, r, id, "/agents/"+b.ID)
}

// confirm sends the person to a revocation's page, or to otherwise if there was
// nothing to revoke.
func (p *Pages) confirm(w http.ResponseWriter, r *http.Request, id, otherwise string) error {
	if id == "" {
		http.Redirect(w, r, otherwise, http.StatusSeeOther)
		return nil
	}
	if _, _, err := revoke.Await(r.Context(), p.Flow.Revoker.Pool, p.Flow.Hub, id, confirmWait); err != nil {
		return err
	}
	http.Redirect(w, r, "/revocations/"+id, http.StatusSeeOther)
	return nil
}

func (p *Pages) revokeAgent(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	return p.withAgent(w, r, person, func(b consent.Binding) (string, error) { return p.Flow.Revoker.Agent(r.Context(), person.ID, b) })
}

// grantIn reads which of an agent's grants a form is about.
func grantIn(r *http.Request) (resource, via aauth.ServerID, ok bool) {
	resource, err := aauth.ParseServerID(r.PostFormValue("resource"))
	ok = err == nil && via.UnmarshalText([]byte(r.PostFormValue("via"))) == nil
	return resource, via, ok
}

func (p *Pages) revokeOperation(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	resource, via, ok := grantIn(r)
	op := aauth.Operation{Vocabulary: aauth.Vocabulary(r.PostFormValue("vocabulary")), Name: r.PostFormValue("operation")}
	if !ok || op.Validate() != nil {
		return store.ErrNotFound
	}
	return p.withAgent(w, r, person, func(b consent.Binding) (string, error) {
		return p.Flow.Revoker.Operations(r.Context(), person.ID, b, resource, via, aauth.Operations{op})
	})
}

func (p *Pages) revokeGrant(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	resource, via, ok := grantIn(r)
	if !ok {
		return store.ErrNotFound
	}
	return p.withAgent(w, r, person, func(b consent.Binding) (string, error) {
		return p.Flow.Revoker.Grant(r.Context(), person.ID, b, resource, via)
	})
}

func (p *Pages) missionsOnly(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	return p.withAgent(w, r, person, func(b consent.Binding) (string, error) {
		return p.Flow.Revoker.MissionsOnly(r.Context(), person.ID, b, r.PostFormValue("missions_only") != "off")
	})
}

func (p *Pages) revokeMission(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	m, err := p.Flow.Store.Mission(r.Context(), person.ID, chi.URLParam(r, "s256"))
	if err != nil {
		return err
	}
	id, err := p.Flow.Revoker.Mission(r.Context(), person.ID, m, consent.Revoked, &store.Change{})
	if errors.Is(err, store.ErrConflict) { // it had ended
		id, err = "", nil
	}
	if err != nil {
		return err
	}
	return p.confirm(w, r, id, "/missions/"+m.S256)
}

// A revocationView is a revocation with each recipient's answer (draft 11,
// Revocation Response).
type revocationView struct {
	store.Withdrawal
	Recipients []cascade.Receipt
	// Name is the agent's. Only the revocation's own page sets it.
	Name string
}

// Unsettled reports whether any recipient may yet answer differently.
func (v revocationView) Unsettled() bool {
	return slices.ContainsFunc(v.Recipients, func(r cascade.Receipt) bool { return r.State == revoke.Pending || r.State == revoke.Unavailable })
}

// Unheard reports whether any recipient has not confirmed.
func (v revocationView) Unheard() bool {
	return slices.ContainsFunc(v.Recipients, func(r cascade.Receipt) bool { return !r.Settled() })
}

func (p *Pages) revocation(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	withdrawal, err := p.Flow.Store.Withdrawal(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	statuses, err := revoke.Statuses(r.Context(), p.Flow.Revoker.Pool, withdrawal.ID)
	if err != nil {
		return err
	}
	names, err := p.Flow.Store.Names(r.Context(), person.ID, []string{withdrawal.Agent})
	if err != nil {
		return err
	}
	view := revocationView{withdrawal, cascade.Receipts(withdrawal, statuses), names[withdrawal.Agent]}
	if isLive(r) {
		p.Site.Fragment(w, r, page.Page{Template: "revocation", Data: view}, "recipients")
	} else {
		p.render(w, r, "revocation", describeEvent(withdrawal.Event), view)
	}
	return nil
}

func (p *Pages) revocations(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	view, err := paged(r, "/revocations", "page", func(w store.Window) ([]revocationView, error) {
		withdrawals, err := p.Flow.Store.Withdrawals(r.Context(), person.ID, w)
		if err != nil {
			return nil, err
		}
		ids := make([]string, len(withdrawals))
		for i, withdrawal := range withdrawals {
			ids[i] = withdrawal.ID
		}
		statuses, err := revoke.Statuses(r.Context(), p.Flow.Revoker.Pool, ids...)
		byCascade := map[string][]revoke.Status{}
		for _, s := range statuses {
			byCascade[s.Cascade] = append(byCascade[s.Cascade], s)
		}
		views := make([]revocationView, len(withdrawals))
		for i, withdrawal := range withdrawals {
			views[i] = revocationView{Withdrawal: withdrawal, Recipients: cascade.Receipts(withdrawal, byCascade[withdrawal.ID])}
		}
		return views, err
	})
	if err != nil {
		return err
	}
	named, err := withNames(p, r, view, func(v revocationView) string { return v.Agent })
	if err == nil {
		p.render(w, r, "revocations", "Revocations", named)
	}
	return err
}
