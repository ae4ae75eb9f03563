package notify

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"encoding/base64"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lestrrat-go/jwx/v2/jwa"
	"github.com/lestrrat-go/jwx/v2/jwt"

	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/lib/aauth/discovery"
)

func TestWhatEachKindReceives(t *testing.T) {
	f := newFixture(t)
	browser, topic, chat := f.receiver(push), f.receiver(ntfy), f.receiver(slack)
	r := f.ask(f.agent("<!channel> & *co*"))
	f.round()
	link, body := f.Issuer.URL("/requests/"+r.Handle), "Your agent “<!channel> & *co*” needs you."

	p := f.wantPosts("by push", browser, 1)
	var fields map[string]string
	expect.Must(0, json.Unmarshal(browser.Decrypt(t, p), &fields))
	expect.Equal(t, "fields", len(fields), 3)
	expect.Equal(t, "push", [3]string{fields["title"], fields["body"], fields["url"]}, [3]string{"A request is waiting", body, link})
	ttl := expect.Must(strconv.Atoi(p.Header.Get("TTL")))
	expect.Equal(t, "kept as long as the request", ttl > 3000 && ttl <= 3600, true)
	signed, key, _ := strings.Cut(strings.TrimPrefix(p.Header.Get("Authorization"), "vapid t="), ", k=")
	expect.Equal(t, "VAPID key", key, f.pushPublicKey())
	public := expect.Must(ecdsa.ParseUncompressedPublicKey(elliptic.P256(), expect.Must(base64.RawURLEncoding.DecodeString(key))))
	claims := expect.Must(jwt.ParseString(signed, jwt.WithKey(jwa.ES256, public), jwt.WithAudience(strings.TrimSuffix(browser.URL, "/"+pushtest.Secret))))
	expect.Equal(t, "VAPID contact", claims.Subject(), "mailto:postmaster@localhost")
	expect.Equal(t, "VAPID expires within a day", time.Until(claims.Expiration()) < 24*time.Hour, true)

	p = f.wantPosts("at ntfy", topic, 1)
	expect.Equal(t, "ntfy", [3]string{p.Header.Get("Title"), string(p.Body), p.Header.Get("Click")}, [3]string{"A request is waiting", body + "\n" + link, link})

	var sent struct {
		Text   string
		Blocks []struct{ Text struct{ Type, Text string } }
	}
	expect.Must(0, json.Unmarshal(f.wantPosts("at Slack", chat, 1).Body, &sent))
	expect.Equal(t, "Slack's text", sent.Text, "<"+link+"|A request is waiting>")
	expect.Equal(t, "the name's block", sent.Blocks[1].Text.Type, "plain_text")
	expect.Equal(t, "the name", sent.Blocks[1].Text.Text, "Your agent “&lt;!channel&gt; &amp; *co*” needs you.")
}

func TestChannelsOutlastAChangeOfSecret(t *testing.T) {
	f, ctx := newFixture(t), t.Context()
	browser, before := f.receiver(push), f.pushPublicKey()
	expect.Must(expect.Must(secret.New("second", "first")).Reseal(ctx, f.Pool))
	cfg := f.Config
	cfg.Box = expect.Must(secret.New("second"))
	f.Service = expect.Must(New(ctx, cfg))
	expect.Equal(t, "VAPID key", f.pushPublicKey(), before)
	f.ask(f.agent(""))
	f.round()
	expect.Text(t, string(browser.Decrypt(t, f.wantPosts("afterwards", browser, 1))), "One of your agents needs you.")
}

func TestTheGuardAppliesWhenSending(t *testing.T) {
	f := newFixture(t)
	listener := httptest.NewTLSServer(http.NotFoundHandler())
	defer listener.Close()
	expect.Must(0, f.add(t.Context(), channel{Person: f.person, Kind: ntfy}, target{URL: listener.URL + "/" + pushtest.Secret}, firstEpoch))
	f.ask(f.agent(""))
	f.round()
	expect.Text(t, f.lastFault(), "certificate") // development admits loopback, so it got that far

	f.Discovery = expect.Must(discovery.New(discovery.Config{Proxy: &discovery.Proxy{}}))
	f.after(maxBackoff)
	expect.Text(t, f.lastFault(), "may not call")
}

func TestARedirectIsNotFollowed(t *testing.T) {
	f := newFixture(t)
	elsewhere := pushtest.New(t)
	f.webhook(func(w http.ResponseWriter, r *http.Request) {
		http.Redirect(w, r, elsewhere.URL, http.StatusTemporaryRedirect)
	})
	f.ask(f.agent(""))
	f.round()
	f.wantPosts("elsewhere", elsewhere, 0)
	expect.Text(t, f.lastFault(), "redirect")
}

func TestAnEndlessAnswerIsCutShort(t *testing.T) {
	f := newFixture(t)
	written := make(chan int, 1)
	f.webhook(func(w http.ResponseWriter, _ *http.Request) {
		n := 0
		for chunk := make([]byte, 1<<20); n < 100; n++ {
			if _, err := w.Write(chunk); err != nil {
				break
			}
		}
		written <- n
	})
	f.ask(f.agent(""))
	f.round()
	expect.Equal(t, "cut short", <-written < 100, true)
}

func TestADeadSubscriptionIsErased(t *testing.T) {
	f := newFixture(t)
	gone, unknown, webhook := f.receiver(push), f.receiver(push), f.receiver(slack)
	gone.Status.Store(http.StatusGone)
	unknown.Status.Store(http.StatusNotFound)
	webhook.Status.Store(http.StatusNotFound)
	b := f.agent("")
	f.ask(b)
	f.round()
	f.ask(b)
	f.after(maxBackoff)
	f.wantPosts("after 410", gone, 1)
	f.wantPosts("after 404", unknown, 1)
	f.wantPosts("at a webhook, which stays", webhook, 2)
	expect.Equal(t, "erased", pgtest.Value[int](t, f.Pool, `SELECT count(*) FROM notification_channels WHERE target IS NULL`), 2)
	expect.Equal(t, "records", pgtest.Value[int](t, f.Pool, `SELECT count(*) FROM audit_records WHERE event = $1`, eventExpired), 2)
	expect.Equal(t, "requests untouched", pgtest.Value[int](t, f.Pool, `SELECT count(*) FROM requests WHERE state = 'asking' AND version = 1`), 2)
}
