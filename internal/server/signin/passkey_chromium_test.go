//go:build browser

package signin_test

import (
	"testing"

	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/chrometest"
)

func TestPasskeysInChromium(t *testing.T) {
	s := newNamedService(t, func(c *signin.Config) { c.RequirePasskey.NewAgents = true })
	tab := chrometest.New(t)
	device := tab.AddAuthenticator()
	tab.Open(s.url + signin.AccountPath)
	tab.Review("passkey-login")
	tab.SignIn("demo", "demo")
	tab.Press("Passkeys")
	tab.Review("passkeys-none")

	tab.Fill("name", "Phone <b>")
	tab.Press("Add a passkey")
	tab.Review("passkey-create")
	tab.Press("Create passkey")
	tab.WaitText("has been added")
	tab.Click("A single call, or a mission’s tools")
	tab.Press("Save choices")
	tab.Click("Rename")
	tab.Review("passkeys")

	// The browser will not put a second passkey on the same device.
	chrometest.Eval[string](tab, `document.getElementById("new-passkey").value = "Again"`)
	tab.Press("Add a passkey")
	tab.Press("Use passkey")
	tab.Click("Create passkey")
	tab.WaitText("already holds one of your passkeys")
	tab.Press("Cancel")

	tab.Press("Turn password off")
	tab.Press("Use passkey")
	tab.WaitText("Your password is off, and")
	tab.Review("passkeys-password-off")

	tab.Press("Sign out")
	tab.Open(s.url + "/interact?code=" + goodCode)
	tab.Press("Sign in with a passkey")
	tab.WaitText("Request " + goodCode)

	// The password crosses the page that confirms it, and must come out the same.
	const password = "a \"new\" <pass>&amp; é\u200d"
	tab.Open(s.url + signin.PasskeysPath)
	chrometest.Eval[bool](tab, `document.querySelectorAll("[type=password]").forEach(e => e.value = 'a "new" <pass>&amp; é\u200d'), true`)
	tab.Press("Set password")
	tab.Press("Use passkey")
	tab.WaitText("Your password is on")
	s.visitor().try("demo", password, 200, "Hello demo")

	tab.Click("A single call, or a mission’s tools")
	tab.Press("Save choices")
	device.SetVerified(false)
	tab.Click("Use passkey")
	tab.WaitText("No passkey was used")
	tab.Review("passkey-confirm")
	if s.count("passkey_requirements WHERE calls") != 1 {
		t.Error("the requirement was dropped without the person")
	}
}
