// Package authzen leaves decisions to a company's own policy decision point, which
// it asks by the OpenID AuthZEN Authorization API 1.0. Comments name that
// document's sections by their titles.
package authzen

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/services/accessserver/internal/decision"
)

const (
	maxBatch    = 50 // the most actions that Cerbos takes at once by default
	maxInFlight = 8  // for one question
)

// A Client is a [decision.Decider] that asks a decision point. It keeps no answers.
type Client struct {
	flags     Flags
	base      *url.URL
	transport http.RoundTripper
	endpoints atomic.Pointer[endpoints]
}

// New returns a client for flags that have passed their Check. It contacts nobody,
// so the server starts while the decision point is down.
func New(f Flags, svc *serve.Service) (*Client, error) {
	base, err := url.Parse(f.URL)
	if err != nil {
		return nil, fmt.Errorf("--authzen-url: %w", err)
	}
	c := &Client{flags: f, base: base, transport: svc.Neighbours}
	if base.Scheme == "http" && svc.Discovery.AdmitURL(f.URL) != nil {
		// Neighbours refuses plain http, which is how a sidecar is usually reached.
		c.transport = &http.Transport{MaxIdleConnsPerHost: 64, IdleConnTimeout: 45 * time.Second, MaxResponseHeaderBytes: maxResponseBytes}
	}
	return c, nil
}

// Decide implements [decision.Decider].
func (c *Client) Decide(ctx context.Context, q decision.Question) (decision.Answer, error) {
	answer := decision.Answer{Version: c.flags.URL}
	if err := checkValues(q); err != nil {
		return answer, fmt.Errorf("%w: %w", decision.ErrUnevaluable, err)
	}
	verdicts := make([]decision.Verdict, len(q.Actions))
	var asked []int
	for i, a := range q.Actions {
		v := decision.Verdict{Possible: true, SignIn: q.Account == nil && q.WillSignIn, PerCall: c.waitsForCall(a)}
		if v.SignIn || v.PerCall {
			verdicts[i] = v
		} else {
			asked = append(asked, i)
		}
	}
	allowed, err := c.ask(ctx, q, asked)
	if err != nil {
		return answer, fmt.Errorf("the decision point at %s: %w", c.flags.URL, err)
	}
	for _, i := range asked {
		if allowed[i] {
			verdicts[i].Possible = true
		} else if q.Account == nil {
			// It may say yes once it knows who asks.
			verdicts[i] = decision.Verdict{Possible: true, SignIn: true}
		}
	}
	answer.Verdicts = verdicts
	return answer, nil
}

func (c *Client) waitsForCall(a decision.Action) bool {
	return a.Operation && a.Arguments == nil &&
		slices.ContainsFunc(c.flags.PerCall, func(name string) bool { return strings.TrimSpace(name) == a.Name })
}

// ask evaluates the actions at the given indexes. Its result is indexed as q.Actions is.
func (c *Client) ask(ctx context.Context, q decision.Question, indexes []int) ([]bool, error) {
	if len(indexes) == 0 {
		return nil, nil
	}
	ctx, cancel := context.WithTimeoutCause(ctx, c.flags.Timeout, fmt.Errorf("no answer within --authzen-timeout, %s", c.flags.Timeout))
	defer cancel()
	at, err := c.discover(ctx, q.ID)
	if err != nil {
		return nil, err
	}
	size := 1
	if at.batch != "" {
		size = maxBatch
	}
	allowed := make([]bool, len(q.Actions))
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(maxInFlight)
	for _, batch := range batches(q.Actions, indexes, size) {
		group.Go(func() error {
			decisions, err := c.evaluate(ctx, at, q.ID, newRequest(q, batch))
			for n, yes := range decisions {
				allowed[batch[n]] = yes
			}
			return err
		})
	}
	return allowed, group.Wait()
}

// batches puts together only actions that differ in nothing but their names. Given
// two items with one resource ID, Cerbos decides both on the first one's properties.
func batches(actions []decision.Action, indexes []int, size int) [][]int {
	var all [][]int
	for _, i := range indexes {
		n := slices.IndexFunc(all, func(batch []int) bool {
			a, b := actions[i], actions[batch[0]]
			return len(batch) < size && a.Operation == b.Operation && a.ReadOnly == b.ReadOnly && a.Arguments == nil && b.Arguments == nil
		})
		if n < 0 {
			all = append(all, []int{i})
		} else {
			all[n] = append(all[n], i)
		}
	}
	return all
}
