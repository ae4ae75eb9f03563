//go:build containers

package containers

import (
	"context"
	"html"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
)

type roundTripFunc func(*http.Request) (*http.Response, error)

func (f roundTripFunc) RoundTrip(req *http.Request) (*http.Response, error) { return f(req) }

// testShortHolds has the person decide only after a poll has been held to its
// end, at a site where nginx waits for less than the agent or a page would.
func (d *deployment) testShortHolds(t *testing.T, draft aauth.Draft) {
	const site = "https://ps-hurried.test"
	var page strings.Builder
	watch := func(next http.RoundTripper, seen func(*http.Request, *http.Response)) http.RoundTripper {
		return roundTripFunc(func(req *http.Request) (*http.Response, error) {
			resp, err := next.RoundTrip(req)
			if err == nil {
				if seen(req, resp); resp.StatusCode == http.StatusGatewayTimeout {
					t.Errorf("nginx gave up on %s %s", req.Method, req.URL.Path)
				}
			}
			return resp, err
		})
	}
	b := formbrowser.New(watch(d.transport, func(req *http.Request, resp *http.Response) {
		if req.URL.Path == "/" {
			resp.Body = struct {
				io.Reader
				io.Closer
			}{io.TeeReader(resp.Body, &page), resp.Body}
		}
	}))
	who := formbrowser.Person{Username: "demo", Password: password}

	links := make(chan string, 4)
	var deciding sync.WaitGroup
	cfg := d.discovery
	cfg.WrapTransport = func(next http.RoundTripper) http.RoundTripper {
		return watch(next, func(req *http.Request, resp *http.Response) {
			if req.Method == http.MethodGet && resp.StatusCode == http.StatusAccepted && len(links) > 0 {
				deciding.Wait()
				link := <-links
				deciding.Go(func() {
					if _, err := b.Decide(t.Context(), link, who, formbrowser.Approve); err != nil {
						t.Error(err)
					}
				})
			}
		})
	}
	a := d.agent(t, draft, "ps-hurried", "demo").With(t, func(c *agent.Config) {
		c.Discovery = expect.Value(discovery.New(cfg))(t)
		c.OnInteraction = func(_ context.Context, i agent.Interaction) error {
			links <- i.Link
			return nil
		}
	})
	ctx, cancel := context.WithTimeout(t.Context(), 90*time.Second)
	defer cancel()
	_, err := get(ctx, a, "https://whoami.test/jwt")
	if deciding.Wait(); err != nil {
		t.Fatal(err)
	}

	expect.Value(b.Visit(ctx, site+"/", who))(t)
	live := regexp.MustCompile(`data-live="([^"]+)"`).FindAllStringSubmatch(page.String(), -1)
	if live == nil {
		t.Fatal("the dashboard has no live part")
	}
	expect.Value(b.Open(ctx, site+html.UnescapeString(live[len(live)-1][1])))(t)
}
