package notify

import (
	"context"
	"crypto/ecdh"
	"encoding/base64"
	"fmt"
	"net/url"
	"strings"
	"unicode"
	"unicode/utf8"

	"aauth.example/stack/internal/server/page"
)

const (
	maxNameLength  = 60
	maxURLBytes    = 2048
	maxTokenBytes  = 512
	pushSecretSize = 16
)

// A problem is what is wrong with a form, in words for the person who sent it.
type problem string

func (p problem) Error() string { return string(p) }

const (
	errBadURL  problem = "That is not a web address. Paste the whole of it, from https:// on."
	errBadKeys problem = "The browser's subscription has no usable keys. Reload the page and try again."
)

// readChannel checks the form that adds a channel. It looks the host up last.
func (s *Service) readChannel(ctx context.Context, form url.Values) (c channel, t target, err error) {
	field := func(name string) string { return strings.TrimSpace(form.Get(name)) }
	c, t = channel{Kind: kind(field("kind")), Name: field("name")}, target{URL: field("url")}
	if !utf8.ValidString(c.Name) || utf8.RuneCountInString(c.Name) > maxNameLength || strings.ContainsFunc(c.Name, unicode.IsControl) || page.Plain(c.Name) != c.Name {
		return c, t, problem(fmt.Sprintf("A name is one line of at most %d characters.", maxNameLength))
	}
	u, err := url.Parse(t.URL)
	if err != nil || u.Host == "" || len(t.URL) > maxURLBytes || !utf8.ValidString(t.URL) {
		return c, t, errBadURL
	}
	if err := s.Discovery.AdmitURL(t.URL); err != nil {
		return c, t, problem("That address cannot be used: " + err.Error() + ".")
	}
	switch token := field("token"); {
	case c.Kind.Label() == "":
		return c, t, problem("Choose ntfy or Slack.")
	case c.Kind != ntfy && token != "":
		return c, t, problem("Only ntfy takes an access token. Leave it empty.")
	case len(token) > maxTokenBytes || strings.ContainsFunc(token, func(r rune) bool { return r <= ' ' || r > '~' }):
		return c, t, problem("That is not an access token. Paste it as ntfy shows it.")
	case c.Kind == ntfy && strings.Trim(u.Path, "/") == "":
		return c, t, problem("Give the address of an ntfy topic, with the topic's name at the end.")
	case c.Kind == push:
		if t.Key, t.Auth = field("p256dh"), field("auth"); !usableKeys(t) {
			return c, t, errBadKeys
		}
	default:
		t.Token = token
	}
	// One answer for both causes, so that the form tells nobody which private names exist.
	if s.Discovery.AdmitDestination(ctx, t.URL) != nil {
		return c, t, problem("That host is unknown, or is on a private network that this server may not call.")
	}
	return c, t, nil
}

func usableKeys(t target) bool {
	decode := func(s string) []byte {
		if b, err := base64.RawURLEncoding.DecodeString(s); err == nil {
			return b
		}
		return nil
	}
	_, err := ecdh.P256().NewPublicKey(decode(t.Key))
	return err == nil && len(decode(t.Auth)) == pushSecretSize
}
