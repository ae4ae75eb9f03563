package signin

import (
	"fmt"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
)

// freshSignIn is how soon after signing in a person may add their first passkey.
const freshSignIn = 5 * time.Minute

// passkeyNews is what the page says after each kind of change.
var passkeyNews = map[string]string{
	"create":       "Your passkey has been added.",
	"rename":       "The passkey has been renamed.",
	"remove":       "The passkey has been removed, and other browsers have been signed out. Delete it from your device too.",
	"require":      "Your choices have been saved.",
	"password-off": "Your password is off, and other browsers have been signed out.",
	"password-on":  "Your password is on, and other browsers have been signed out.",
}

// passkeysPage is the data of templates/passkeys.html.
type passkeysPage struct {
	Person                           Person
	Passkeys                         []passkey.Passkey
	Approvals                        bool // whether this service has any that a passkey can guard
	Own, Operator                    passkey.Requirements
	MaxNameLength, MinPasswordLength int
	News, Problem                    string
}

// createForm is the data of templates/create-passkey.html.
type createForm struct {
	Name, Options string
	Fields        []template.HTML
}

func (s *Service) showPasskeys(w http.ResponseWriter, r *http.Request) {
	s.renderPasskeys(w, r, http.StatusOK, passkeysPage{News: passkeyNews[r.URL.Query().Get("done")]})
}

func (s *Service) renderPasskeys(w http.ResponseWriter, r *http.Request, status int, data passkeysPage) {
	ctx := r.Context()
	data.Person, data.Approvals, data.Operator = PersonFrom(ctx), s.hasApprovals(), s.cfg.RequirePasskey
	data.MaxNameLength, data.MinPasswordLength = passkey.MaxNameLength, account.MinPasswordLength
	var err error
	if data.Passkeys, err = passkey.List(ctx, s.cfg.Pool, data.Person.ID); err == nil {
		data.Own, err = passkey.OwnRequirements(ctx, s.cfg.Pool, data.Person.ID)
	}
	if err != nil {
		s.Fail(w, r, err)
		return
	}
	s.site.Render(w, r, page.Page{Template: "passkeys", Title: "Passkeys", Status: status, Data: data})
}

func (s *Service) hasApprovals() bool { return s.site.Party() == page.PersonServer }

// changePasskeys takes all of the page's forms, so that wherever one of them
// leads, the browser is at a URL that it can come back to. A change reports
// that it is done, or fails, or else has answered with a further step.
func (s *Service) changePasskeys(w http.ResponseWriter, r *http.Request) {
	var change func(http.ResponseWriter, *http.Request) (done bool, err error)
	kind, local := r.PostForm.Get("change"), !PersonFrom(r.Context()).Linked()
	switch {
	case kind == "add":
		change = s.addPasskey
	case kind == "create":
		change = s.createPasskey
	case kind == "rename":
		change = s.renamePasskey
	case kind == "remove":
		change = s.removePasskey
	case kind == "require" && s.hasApprovals():
		change = s.requirePasskey
	case kind == "password-off" && local:
		change = s.turnPasswordOff
	case kind == "password-on" && local:
		change = s.turnPasswordOn
	default:
		s.renderPasskeys(w, r, http.StatusBadRequest, passkeysPage{Problem: "That change cannot be made here."})
		return
	}
	if done, err := change(w, r); err != nil {
		if problem := s.refused(w, r, err); problem != "" {
			s.renderPasskeys(w, r, http.StatusBadRequest, passkeysPage{Problem: problem})
		}
	} else if done {
		redirect(w, r, PasskeysPath+"?done="+kind)
	}
}

func registration(r *http.Request, name string, first bool) passkey.Registration {
	return passkey.Registration{Owner: PersonFrom(r.Context()).owner(), Name: name, First: first, Binding: binding(r.Context(), "create", name)}
}

// addPasskey checks that the person may add one, and has their browser create it.
func (s *Service) addPasskey(w http.ResponseWriter, r *http.Request) (bool, error) {
	ctx, person := r.Context(), PersonFrom(r.Context())
	name, err := passkey.CleanName(r.PostForm.Get("name"))
	if err != nil {
		return false, err
	}
	held, err := passkey.List(ctx, s.cfg.Pool, person.ID)
	first := len(held) == 0
	switch {
	case err != nil:
		return false, err
	case len(held) >= passkey.MaxPerAccount:
		return false, passkey.ErrTooMany
	case first && time.Since(person.SignedInAt) > freshSignIn:
		redirect(w, r, loginURL(PasskeysPath, true))
		return false, nil
	case !first && !s.Confirm(w, r, Confirmation{
		Subject: "add a passkey", Title: "Add another passkey",
		Text: fmt.Sprintf("First use a passkey that you already have. Then you will create “%s”.", name),
	}):
		return false, nil
	}
	form := createForm{Name: name, Fields: hiddenFields(url.Values{"change": {"create"}, "name": {name}, "first": {strconv.FormatBool(first)}})}
	form.Options, err = challenge(s, r, func() (passkey.CreationOptions, error) {
		return s.passkeys.BeginRegistration(ctx, registration(r, name, first))
	})
	if err == nil {
		s.site.Render(w, r, page.Page{Template: "create-passkey", Title: "Create your passkey", Scripts: passkeyScripts, Data: form})
	}
	return false, err
}

func (s *Service) createPasskey(_ http.ResponseWriter, r *http.Request) (bool, error) {
	form := r.PostForm
	return true, s.passkeys.FinishRegistration(r.Context(), registration(r, form.Get("name"), form.Get("first") == "true"), form.Get(answerField))
}

// chosenPasskey returns the passkey that a form names, and how many the person has.
func (s *Service) chosenPasskey(r *http.Request) (passkey.Passkey, int, error) {
	held, err := passkey.List(r.Context(), s.cfg.Pool, PersonFrom(r.Context()).ID)
	if err != nil {
		return passkey.Passkey{}, 0, err
	}
	i := slices.IndexFunc(held, func(p passkey.Passkey) bool { return p.ID == r.PostForm.Get("id") })
	if i < 0 {
		return passkey.Passkey{}, 0, passkey.ErrUnknown
	}
	return held[i], len(held), nil
}

func (s *Service) renamePasskey(_ http.ResponseWriter, r *http.Request) (bool, error) {
	chosen, _, err := s.chosenPasskey(r)
	if err != nil {
		return false, err
	}
	return true, s.passkeys.Rename(r.Context(), PersonFrom(r.Context()).owner(), chosen.ID, r.PostForm.Get("name"))
}

func (s *Service) removePasskey(w http.ResponseWriter, r *http.Request) (bool, error) {
	ctx, owner := r.Context(), PersonFrom(r.Context()).owner()
	chosen, held, err := s.chosenPasskey(r)
	if err == nil {
		err = passkey.CheckRemovable(ctx, s.cfg.Pool, owner, held) // spares a prompt that could lead nowhere
	}
	if err != nil || !s.Confirm(w, r, Confirmation{
		Subject: "remove a passkey", Title: "Remove a passkey",
		Text: fmt.Sprintf("“%s” will stop working here, and every other browser will be signed out. Any of your passkeys can confirm this.", chosen.Name),
	}) {
		return false, err
	}
	person := PersonFrom(ctx)
	if person.Epoch, err = s.passkeys.Remove(ctx, owner, chosen.ID); err != nil {
		return false, err
	}
	return true, SessionFrom(ctx).carryOver(ctx, person)
}

func (s *Service) requirePasskey(w http.ResponseWriter, r *http.Request) (bool, error) {
	ctx, owner := r.Context(), PersonFrom(r.Context()).owner()
	own, err := passkey.OwnRequirements(ctx, s.cfg.Pool, owner.ID)
	if err != nil {
		return false, err
	}
	// The form has no say in what the operator requires, so the person's choice there stays.
	operator := s.cfg.RequirePasskey
	wanted := passkey.Requirements{
		NewAgents: r.PostForm.Has("new_agents") || own.NewAgents && operator.NewAgents,
		Calls:     r.PostForm.Has("calls") || own.Calls && operator.Calls,
	}
	if wanted.With(own) != wanted && !s.Confirm(w, r, Confirmation{
		Subject: "drop a requirement of " + own.String(), Title: "Ask for a passkey less often",
		Text: fmt.Sprintf("You will need a passkey for %s. Whatever controls your signed-in browser can approve the rest.", wanted.With(operator)),
	}) {
		return false, nil
	}
	return true, s.passkeys.SetRequirements(ctx, owner, own, wanted)
}
