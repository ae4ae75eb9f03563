package signin

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/passkey"
)

// backField remembers, from one try to the next, the page that held the form.
const backField = "passkey_back"

// Confirmation is something that a person must confirm with a passkey.
type Confirmation struct {
	// Subject names what is confirmed, with whatever matters that is not in the
	// URL or the form. It is not shown, and must be the same for both POSTs.
	Subject string
	// Title and Text tell the person what they are confirming.
	Title, Text string
}

// confirmForm is the data of templates/confirm.html.
type confirmForm struct {
	Confirmation
	Action, Back, Options, Problem string
	Fields                         []template.HTML
}

// Confirm reports whether a POST behind [Service.Require] comes with a good
// assertion by one of the person's passkeys, made for this very session, URL,
// form and subject. If not, it has answered, most often with a page that asks
// for the passkey and then sends the same form again. So call it before
// changing anything.
func (s *Service) Confirm(w http.ResponseWriter, r *http.Request, c Confirmation) bool {
	ctx, person := r.Context(), PersonFrom(r.Context())
	if r.Method != http.MethodPost || person.ID == "" {
		s.Fail(w, r, errors.New("signin: Confirm needs a POST behind Require"))
		return false
	}
	if s.passkeys == nil {
		s.site.Show(w, r, passkeysOff(http.StatusForbidden))
		return false
	}
	values := maps.Clone(r.PostForm)
	for _, ours := range []string{page.TokenField, answerField, backField} {
		values.Del(ours)
	}
	form := confirmForm{
		Confirmation: c, Action: r.URL.RequestURI(), Fields: hiddenFields(values),
		Back: localPath(cmp.Or(r.PostForm.Get(backField), returnTo(r))),
	}
	bound, status := binding(ctx, "confirm", form.Action, c.Subject, values.Encode()), http.StatusOK
	if answer := r.PostForm.Get(answerField); answer != "" {
		_, err := s.passkeys.FinishAssertion(ctx, person.ID, bound, answer)
		if err == nil {
			return true
		}
		if form.Problem, status = s.refused(w, r, err), http.StatusForbidden; form.Problem == "" {
			return false
		}
	}
	var err error
	form.Options, err = challenge(s, r, func() (passkey.RequestOptions, error) { return s.passkeys.BeginAssertion(ctx, person.ID, bound) })
	switch {
	case errors.Is(err, passkey.ErrNone):
		s.site.Show(w, r, page.Message{
			Status: http.StatusForbidden, Tone: page.Warning, Title: "This needs a passkey",
			Text: "You have none yet, so nothing was done.", Next: "Add one, then come back and try again.",
			Links: []page.Link{{Label: "Add a passkey", URL: PasskeysPath}, {Label: "Go back", URL: form.Back}},
		})
	case err != nil:
		s.Fail(w, r, err)
	default:
		s.site.Render(w, r, page.Page{Template: "confirm", Title: c.Title, Status: status, Scripts: passkeyScripts, Data: form})
	}
	return false
}

// hiddenFields returns inputs that send values back unchanged. They are written
// as character references, since [page.Plain] would replace some characters.
func hiddenFields(values url.Values) []template.HTML {
	var fields []template.HTML
	for _, name := range slices.Sorted(maps.Keys(values)) {
		for _, value := range values[name] {
			fields = append(fields, template.HTML(`<input type="hidden" name="`+references(name)+`" value="`+references(value)+`">`)) //nolint:gosec // escaped by references
		}
	}
	return fields
}

func references(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r < ' ' || r > '~' || strings.ContainsRune(`"&'<>`, r) {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}
