package web

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/services/personserver/internal/consent"
)

const day = 24 * time.Hour

var (
	consentTimes = []time.Duration{time.Hour, day, 30 * day}
	missionTimes = []time.Duration{time.Hour, day, 7 * day, 30 * day}
)

// A choice is an option for how long something lasts. The longest allowed has no
// Value, and no Words either if it has no end.
type choice struct {
	Value, Words string
	Selected     bool
}

// choices returns the times that the operator allows. The one selected is the shortest
// that is at least wanted, and for zero the longest.
func choices(times []time.Duration, longest, wanted time.Duration) []choice {
	var list []choice
	selected := wanted == 0
	for _, d := range times {
		if longest == 0 || d < longest {
			list = append(list, choice{fmt.Sprintf("%.0fh", d.Hours()), inWords(d), !selected && d >= wanted})
			selected = selected || d >= wanted
		}
	}
	return append(list, choice{"", inWords(longest), !slices.ContainsFunc(list, func(c choice) bool { return c.Selected })})
}

func inWords(d time.Duration) string {
	whole := map[time.Duration]string{time.Minute: "a minute", time.Hour: "an hour", day: "a day", 7 * day: "a week"}[d]
	switch {
	case d == 0, whole != "":
		return whole
	case d%day == 0:
		return fmt.Sprintf("%d days", d/day)
	case d%time.Hour == 0:
		return fmt.Sprintf("%d hours", d/time.Hour)
	case d%time.Minute == 0:
		return fmt.Sprintf("%d minutes", d/time.Minute)
	}
	return d.String()
}

// parseChoice reads a choice's Value.
func parseChoice(value string) (d time.Duration, ok bool) {
	if value == "" {
		return 0, true
	}
	d, err := time.ParseDuration(value)
	return d, err == nil && d >= time.Second
}

// describeTerms fills in the page's name and end. A page that comes back with a problem
// keeps what the person chose.
func (view *requestView) describeTerms(v visit, snapshot *consent.Snapshot) {
	form, times, acting := v.r.PostForm, consentTimes, snapshot.Ends.Acting()
	wanted, _ := parseChoice(cmp.Or(form.Get("lasts"), form.Get("expiry")))
	if view.Proposal != nil {
		times = missionTimes
	} else if !acting.IsZero() && !form.Has("lasts") {
		// So that Approve alone does not undo the hour chosen on the page before.
		wanted = max(time.Until(acting), time.Second)
	}
	view.Name, view.Choices = form.Get("name"), choices(times, v.Flow.Store.MaxConsent(), wanted)
	view.OnlyCall = view.AsksCall && snapshot.Permits.Cover(view.Prompt.Permits)
	view.HasEarlier = len(snapshot.Permits) > 0
	if len(view.Prompt.Permits.Of(consent.Resource)) == 0 {
		view.EndsBy = acting
	}
	if form.Get("decision") == "approve" && form.Get("revision") == fmt.Sprint(view.Revision) {
		view.posted = form
		for i, op := range view.Operations.Items {
			view.Operations.Items[i].Ticked = view.Ticked(page.OperationField, op.Operation.Name)
		}
	}
}

// Ticked reports whether a box is ticked that starts so on a fresh page.
func (view *requestView) Ticked(field string, value any) bool {
	return view.posted == nil || slices.Contains(view.posted[field], fmt.Sprint(value))
}

// An agentLabel is the data of the template "agent-name".
type agentLabel struct {
	Name  string
	Agent any
}

func label(name string, agent any) agentLabel { return agentLabel{name, agent} }

// A namedList is a list whose items give agents by identifier, with their names.
type namedList[T any] struct {
	list[T]
	Names map[string]string
}

func withNames[T any](p *Pages, r *http.Request, l list[T], agentOf func(T) string) (namedList[T], error) {
	agents := make([]string, len(l.Items))
	for i, item := range l.Items {
		agents[i] = agentOf(item)
	}
	names, err := p.Flow.Store.Names(r.Context(), signin.PersonFrom(r.Context()).ID, agents)
	return namedList[T]{l, names}, err
}

func (p *Pages) rename(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	b, err := p.Flow.Store.Binding(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	name, err := consent.ParseName(r.PostFormValue("name"))
	if err != nil {
		return p.showAgent(w, r, b, "The name was not changed: "+err.Error()+".")
	}
	if err := p.Flow.Store.Rename(r.Context(), person.ID, b, name); err != nil {
		return err
	}
	http.Redirect(w, r, "/agents/"+b.ID, http.StatusSeeOther)
	return nil
}

func (p *Pages) pause(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	return p.withAgent(w, r, person, func(b consent.Binding) (string, error) { return p.Flow.Revoker.Pause(r.Context(), person.ID, b) })
}

// resume is guarded as a new agent is, or one that drives the browser could resume itself.
func (p *Pages) resume(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	b, err := p.Flow.Store.Binding(r.Context(), person.ID, chi.URLParam(r, "id"))
	if err != nil {
		return err
	}
	if b.Paused() {
		required, err := p.SignIn.PasskeyRequirements(r.Context(), person.ID)
		c := signin.Confirmation{Title: "Resume this agent", Text: "You are giving " + nameOf(b) + " its access again."}
		if err != nil || required.NewAgents && !p.SignIn.Confirm(w, r, c) {
			return err
		}
		if err := p.Flow.Revoker.Resume(r.Context(), person.ID, b); err != nil {
			return err
		}
	}
	http.Redirect(w, r, "/agents/"+b.ID, http.StatusSeeOther)
	return nil
}

func (p *Pages) pauseAll(w http.ResponseWriter, r *http.Request, person signin.Person) error {
	id, err := p.Flow.Revoker.PauseAll(r.Context(), person.ID, person.ID)
	if err != nil {
		return err
	}
	return p.confirm(w, r, id, "/")
}
