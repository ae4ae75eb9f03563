//go:build browser

package chrometest

import (
	"context"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/webauthn"
	"github.com/chromedp/chromedp"
)

// Authenticator is Chromium's virtual one, which keeps passkeys and answers
// each prompt at once.
type Authenticator struct {
	tab *Tab
	id  webauthn.AuthenticatorID
}

// AddAuthenticator gives the tab a device for passkeys. A tab can have one.
func (tab *Tab) AddAuthenticator() Authenticator {
	tab.t.Helper()
	added := step(tab, "add an authenticator", func(ctx context.Context) (added webauthn.AddVirtualAuthenticatorResult, err error) {
		if _, err := chromedp.Call(ctx, webauthn.Enable, webauthn.EnableParams{}); err != nil {
			return added, err
		}
		return chromedp.Call(ctx, webauthn.AddVirtualAuthenticator, webauthn.AddVirtualAuthenticatorParams{
			Options: &webauthn.VirtualAuthenticatorOptions{
				Protocol: webauthn.AuthenticatorProtocolCtap2, Transport: webauthn.AuthenticatorTransportInternal,
				HasResidentKey: true, HasUserVerification: true, IsUserVerified: true, AutomaticPresenceSimulation: true,
			},
		})
	})
	return Authenticator{tab, added.AuthenticatorID}
}

// SetVerified says whether the device recognises the person from now on.
func (a Authenticator) SetVerified(verified bool) {
	a.tab.t.Helper()
	step(a.tab, "set user verification", func(ctx context.Context) (cdp.Empty, error) {
		return chromedp.Call(ctx, webauthn.SetUserVerified, webauthn.SetUserVerifiedParams{AuthenticatorID: a.id, IsUserVerified: verified})
	})
}
