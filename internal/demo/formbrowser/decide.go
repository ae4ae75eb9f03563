package formbrowser

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// Decision is the label of the button that a person presses.
type Decision string

// The decisions.
const (
	Approve Decision = "Approve"
	Deny    Decision = "Deny"
)

// Person is what someone types to sign in.
type Person struct {
	Username, Password string
}

// ErrSignIn means that a server did not accept the person.
var ErrSignIn = errors.New("browser: sign-in refused")

const (
	signInButton = "Sign in" // ours and Keycloak's, whatever the case
	cannotGrant  = "Your account cannot grant this"
	maxSteps     = 10
)

// Visit opens a link and signs in as who wherever a page asks for it.
func (b *Browser) Visit(ctx context.Context, link string, who Person) (*Page, error) {
	page, err := b.Open(ctx, link)
	if err != nil {
		return nil, err
	}
	return page.signIn(ctx, who)
}

// Decide opens an interaction link, signs in as who if asked, and presses the
// button of the decision. If that leads to another server's sign-in or consent
// page, it does the same there. It returns the first page that asks for
// neither, so check its Status: a policy can decide on sign-in alone, and a
// spent code ends in an error page.
func (b *Browser) Decide(ctx context.Context, link string, who Person, decision Decision) (*Page, error) {
	page, err := b.Visit(ctx, link, who)
	var decided []string
	for err == nil {
		// A server that shows further requests after a decision, as a
		// dashboard does, gets no second one.
		server := origin(page.URL)
		if strings.HasPrefix(page.Title, cannotGrant) && len(page.Forms(string(Deny))) > 0 {
			return page.Press(ctx, string(Deny), nil) // the only button, and the agent waits for it
		}
		if page.Status != http.StatusOK || slices.Contains(decided, server) || len(page.Forms(string(decision))) == 0 {
			return page, nil
		}
		decided = append(decided, server)
		if page, err = page.Press(ctx, string(decision), nil); err == nil {
			page, err = page.signIn(ctx, who)
		}
	}
	return page, err
}

// signIn goes through sign-in pages until it reaches another kind.
func (p *Page) signIn(ctx context.Context, who Person) (*Page, error) {
	var tried []string
	for range maxSteps {
		forms := p.Forms(signInButton)
		if len(forms) == 0 || !forms[0].Values.Has("password") {
			return p, nil
		}
		if slices.Contains(tried, origin(p.URL)) {
			break
		}
		tried = append(tried, origin(p.URL))
		fields := url.Values{"password": {who.Password}}
		if forms[0].Values.Has("username") { // Keycloak leaves it out when it asks again
			fields.Set("username", who.Username)
		}
		var err error
		if p, err = p.Press(ctx, signInButton, fields); err != nil {
			return nil, err
		}
	}
	return p, fmt.Errorf("%w for %q at %s", ErrSignIn, who.Username, p)
}
