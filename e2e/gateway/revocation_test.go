package gateway

import (
	"context"
	"io"
	"net/http"
	"regexp"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
)

const firstEvent = "data: open\n\n"

// openStream returns once the first event has come. The channel gets the time at
// which the stream ends.
func openStream(t *testing.T, req *http.Request) <-chan time.Time {
	t.Helper()
	resp := expect.Value(http.DefaultTransport.RoundTrip(req))(t)
	if got, _ := io.ReadAll(io.LimitReader(resp.Body, int64(len(firstEvent)))); string(got) != firstEvent {
		t.Fatalf("the stream began with %d %q", resp.StatusCode, got)
	}
	ended := make(chan time.Time, 1)
	go func() {
		defer resp.Body.Close()
		_, _ = io.Copy(io.Discard, resp.Body)
		ended <- time.Now()
	}()
	return ended
}

// revokeAll presses the button on the page of each of the person's agents that has it.
func (w *world) revokeAll(t *testing.T, button string) {
	ps := w.URL(stack.PersonServer)
	dashboard := expect.Value(w.demo.Browser.Visit(t.Context(), ps.URL("/"), w.demo.Account))(t)
	for _, m := range regexp.MustCompile(`href="(/agents/[^"]+)"`).FindAllStringSubmatch(dashboard.HTML, -1) {
		for _, form := range expect.Value(w.demo.Browser.Open(t.Context(), ps.URL(m[1])))(t).Forms(button) {
			expect.Value(form.Submit(t.Context()))(t)
		}
	}
}

func TestRevokingOnTheDashboardEndsAStream(t *testing.T) {
	w := start(t)
	replica := w.Process(stack.Gateway).Replica()
	t.Cleanup(replica.Stop)
	expect.NoError(t, replica.Start(t.Context()))

	get := func(ctx context.Context, url string) *http.Request {
		return expect.Value(http.NewRequestWithContext(ctx, http.MethodGet, url, nil))(t)
	}
	// atReplica obtains a token from the first replica, and presents it to the second.
	atReplica := func(t *testing.T, a *stacktest.Agent, party string) *http.Request {
		ctx, presented := stacktest.WatchTokens(t.Context(), w.gateway.String())
		expect.Value(stacktest.Call[received](ctx, a, http.MethodGet, w.gateway.URL(party+"/x"), ""))(t)
		req := get(t.Context(), w.gateway.URL(party+"/stream"))
		expect.NoError(t, httpsig.Signer{Key: a.Enrolment.Key, Scheme: aauth.SchemeJWT, JWT: presented()}.Sign(req))
		req.URL.Host = replica.Address()
		return req
	}
	bystander := openStream(t, atReplica(t, w.Agent(t, aauth.Draft11, stacktest.NewPerson("guest")), "/four"))

	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		for party, button := range map[string]string{"/four": "Revoke access", "/three": "Revoke agent"} {
			streams := map[string]<-chan time.Time{
				"through the proxy":     openStream(t, get(t.Context(), w.proxy(t, d)+party+"/stream")),
				"on the second replica": openStream(t, atReplica(t, w.Agent(t, d, w.demo), party)),
			}
			for name, ended := range streams {
				expect.Equal(t, name+": ended early", len(ended), 0)
			}
			pressed := time.Now()
			w.revokeAll(t, button)
			for name, ended := range streams {
				select {
				case at := <-ended:
					t.Logf("%s %s: ended %v after the dashboard was opened", party, name, at.Sub(pressed))
				case <-time.After(patience):
					t.Fatalf("%s: %q left the stream %s open", party, button, name)
				}
			}
		}
	})
	expect.Equal(t, "another person's stream ended", len(bystander), 0)
}
