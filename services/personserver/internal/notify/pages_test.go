package notify

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync"
	"testing"

	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/lib/aauth/discovery"
)

func TestAddTestAndRemove(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	topic := pushtest.New(t)
	p := expect.Must(f.visit("demo").Press(ctx, "Add webhook", url.Values{"url": {topic.URL}, "token": {"tk_private"}, "name": {"<b>Phone"}}))
	expect.Text(t, p.Text, "Added.", "<b>Phone", "Nothing has been sent yet")
	p = expect.Must(p.Press(ctx, "Send a test", nil))
	expect.Text(t, p.Text, "The test was accepted", "Last delivered")
	expect.Equal(t, "token", f.wantPosts("for a test", topic, 1).Header.Get("Authorization"), "Bearer tk_private")
	stored := pgtest.Value[string](t, f.Pool, `SELECT (SELECT c::text || encode(target, 'escape') FROM notification_channels c) || (SELECT string_agg(a::text, '') FROM audit_records a)`)
	for _, secret := range []string{pushtest.Secret, "tk_private"} {
		expect.Equal(t, secret+" is shown or stored", strings.Contains(p.HTML+stored, secret), false)
	}

	guest := f.visit("guest")
	expect.Text(t, guest.Text, "Notifications are off")
	for _, button := range []string{"Send a test", "Remove"} {
		form := expect.Must(guest.Form("Add webhook"))
		form.Action = expect.Must(p.Form(button)).Action
		expect.Equal(t, button+" by another person", expect.Must(form.Submit(ctx)).Status, http.StatusNotFound)
	}
	f.wantPosts("for another person's test", topic, 0)

	topic.Status.Store(http.StatusForbidden)
	for range 9 {
		expect.Text(t, expect.Must(p.Press(ctx, "Send a test", nil)).Text, "The test was not delivered", "403 Forbidden")
	}
	expect.Equal(t, "one test too many", expect.Must(p.Press(ctx, "Send a test", nil)).Status, http.StatusTooManyRequests)
	f.wantPosts("for all those tests", topic, 9)

	expect.Text(t, expect.Must(p.Press(ctx, "Remove", nil)).Text, "Removed.", "Notifications are off")
	expect.Equal(t, "removed twice", expect.Must(p.Press(ctx, "Remove", nil)).Status, http.StatusNotFound)
	expect.Equal(t, "records", pgtest.Value[int](t, f.Pool, `SELECT count(*) FROM audit_records WHERE event LIKE 'notification_channel.%' AND person = actor`), 12)

	browser := pushtest.New(t)
	browser.Status.Store(http.StatusGone)
	p = f.submit(guest, url.Values{"kind": {"push"}, "url": {browser.URL}, "p256dh": {browser.Key}, "auth": {browser.Auth}})
	expect.Text(t, expect.Must(p.Press(ctx, "Send a test", nil)).Text, "the subscription has ended", "turn notifications on there")
	p = expect.Must(p.Press(ctx, "Send a test", nil))
	f.wantPosts("to a dead subscription", browser, 1)
	expect.Text(t, expect.Must(p.Press(ctx, "Dismiss", nil)).Text, "Notifications are off")
}

func TestBadChannelsAreRefused(t *testing.T) {
	f := newFixture(t)
	r, p := pushtest.New(t), f.visit("demo")
	refused := func(cause string, fields url.Values) {
		t.Helper()
		if !fields.Has("url") {
			fields.Set("url", r.URL)
		}
		got := f.submit(p, fields)
		expect.Equal(t, "status for "+cause, got.Status, http.StatusUnprocessableEntity)
		expect.Text(t, got.Text, cause, "Notifications are off")
	}
	refused("not a web address", url.Values{"url": {"topic"}})
	refused("not a web address", url.Values{"url": {r.URL + strings.Repeat("a", maxURLBytes)}})
	refused("must use https", url.Values{"url": {strings.Replace(r.URL, "http", "ftp", 1)}})
	refused("no user", url.Values{"url": {strings.Replace(r.URL, "//", "//me:pw@", 1)}})
	refused("topic's name", url.Values{"url": {strings.TrimSuffix(r.URL, pushtest.Secret)}})
	refused("Choose ntfy or Slack", url.Values{"kind": {"mail"}})
	refused("Only ntfy", url.Values{"kind": {"slack"}, "token": {"tk"}})
	refused("not an access token", url.Values{"token": {"a\r\nb"}})
	for _, name := range []string{strings.Repeat("é", maxNameLength+1), "a\x00b", "a\u202eb", "\xff"} {
		refused("A name is one line", url.Values{"name": {name}})
	}
	refused("no usable keys", url.Values{"kind": {"push"}, "p256dh": {r.Auth}, "auth": {r.Auth}})
	refused("no usable keys", url.Values{"kind": {"push"}, "p256dh": {r.Key}, "auth": {"AAAA"}})

	f.Discovery = expect.Must(discovery.New(discovery.Config{Proxy: &discovery.Proxy{}}))
	refused("must use https", url.Values{})
	refused("private network", url.Values{"url": {strings.Replace(r.URL, "http", "https", 1)}})
	f.wantPosts("in all", r, 0)
}

func TestAChannelIsNotAddedAcrossAReset(t *testing.T) {
	f := newFixture(t)
	f.router.With(f.SignIn.Require).Post("/slow", f.act("added", func(r *http.Request, person string) error {
		// As if the account were reset while the host is looked up.
		if _, err := f.Pool.Exec(r.Context(), `UPDATE accounts SET epoch = epoch + 1 WHERE id = $1`, person); err != nil {
			return err
		}
		return f.addChannel(r, person)
	}))
	form := expect.Must(f.visit("demo").Form("Add webhook"))
	form.Action = expect.Must(url.Parse(f.Issuer.URL("/slow")))
	form.Values.Set("url", pushtest.New(t).URL)
	expect.Text(t, expect.Must(form.Submit(t.Context())).Text, "nothing was added")
	expect.Equal(t, "channels", pgtest.Value[int](t, f.Pool, `SELECT count(*) FROM notification_channels`), 0)
}

func TestChannelsAreLimitedUnderARace(t *testing.T) {
	f := newFixture(t)
	r := f.receiver(ntfy)
	add := func(address string) error {
		return f.add(t.Context(), channel{Person: f.person, Kind: ntfy}, target{URL: address}, firstEpoch)
	}
	expect.Text(t, fmt.Sprint(add(r.URL)), "already go to that address")
	var tabs sync.WaitGroup
	for i := range 2 * maxChannels {
		tabs.Go(func() {
			if err := add(fmt.Sprint(r.URL, i)); err != nil {
				expect.Text(t, err.Error(), "at most 10")
			}
		})
	}
	tabs.Wait()
	expect.Equal(t, "channels", len(expect.Must(channelsOf(t.Context(), f.Pool, f.person))), maxChannels)
}
