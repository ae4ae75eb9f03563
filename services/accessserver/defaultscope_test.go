package main

import (
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
)

func TestDefaultScope(t *testing.T) {
	s := newStack(t, "--default-scope", "whoami:admin")
	for _, d := range []aauth.Draft{aauth.Draft01, aauth.Draft11} {
		c := s.caller(t, d)
		req := c.request()
		page := expect.Must(formbrowser.New(nil).Visit(t.Context(), c.consentLink(req), demo))
		expect.Text(t, page.Text, "It named no scope", "whoami:admin")
		expect.Must(page.Press(t.Context(), "Approve", nil))
		if auth := expect.Must(c.poll(req)).Token; auth == nil || len(auth.Scopes) > 0 {
			t.Errorf("got %+v, want a token with no scope", auth)
		}

		_, err := s.caller(t, d).consent(formbrowser.New(nil), guest)
		wantCode(t, err, aauth.ErrDenied)
	}
}

func TestNobodyIsAskedForAPartOfTheDefaultScope(t *testing.T) {
	t.Parallel()
	c := newStack(t, "--default-scope", "export,whoami:admin", "--approval-scopes", "export").caller(t, aauth.Draft11)
	b := formbrowser.New(nil)
	_, err := c.consent(b, guest)
	wantDenied(t, err, "lacks the role that whoami:admin needs")

	expect.Must(c.consent(b, guest, "whoami"))
	_, err = c.begin(c.request())
	wantDenied(t, err, "lacks the role that whoami:admin needs")
}
