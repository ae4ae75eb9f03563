//go:build browser

package signin_test

import (
	"testing"

	"aauth.example/stack/internal/test/chrometest"
)

func TestPagesInChromium(t *testing.T) {
	s, tab := newService(t), chrometest.New(t)
	tab.Open(s.url + "/interact?code=" + wrongCode)
	tab.Review("login")
	tab.SignIn("guest", "guest")
	tab.WaitText("No request is waiting")
	tab.Review("code")

	// Changing accounts keeps the link.
	tab.Press("Sign out")
	tab.WaitText("You have signed out")
	tab.SignIn("demo", "demo")
	tab.WaitText("No request is waiting")

	tab.Open(s.url + "/interact")
	tab.Fill("code", "o123 abcd wxyz")
	tab.Press("Continue")
	tab.WaitText("Request " + goodCode)
	tab.Review("message")

	tab.Press("Demo User")
	tab.Press("Password")
	tab.Fill("current_password", "demo")
	tab.Fill("new_password", "a new password")
	tab.Fill("confirm_password", "a new password")
	tab.Press("Change password")
	tab.WaitText("has been changed")
	tab.Review("password")

	second := tab.NewTab()
	second.Open(s.url)
	second.WaitText("Hello demo")
}

func TestAccountPagesInChromium(t *testing.T) {
	s, tab := newService(t), chrometest.New(t)
	tab.Open(s.url + s.invite("new"))
	tab.Review("join")

	link := s.url + s.reset("demo")
	tab.Open(link)
	tab.Review("reset")
	tab.Fill("new_password", "a new password")
	tab.Fill("confirm_password", "a new password")
	tab.Press("Set password")
	tab.WaitText("Your new password is set")
	tab.Review("account")

	other := s.visitorAt("192.0.2.1")
	other.try("demo", "a new password", 200, "Hello demo")
	tab.Press("Sessions")
	tab.WaitText("Chrome on Linux")
	tab.Review("sessions")
	tab.Press("End session")
	tab.WaitText("That session has ended")
	other.wantSignedOut()

	tab.Open(link)
	tab.WaitText("This link has been used")
	tab.Review("link-used")
}
