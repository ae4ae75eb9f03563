// Package federation is a Person Server's client for an Access Server (draft
// 11, Access Server Federation).
//
// [Client.Federate] drives a whole exchange through callbacks. A server with
// replicas takes the steps itself, starting with [Client.Start], and stores the
// [State] after each so that any replica can take the next.
//
// Every error is an *aauth.Error that can go to the agent as it is: the Access
// Server's own refusal with its code and status, or [aauth.ErrASUnreachable].
// Ask [Temporary] before ending a pending request because of one.
//
// A step may be repeated when its outcome is unknown. Each call to a pending URL
// carries an Idempotency-Key, for which package access repeats the result that
// it has delivered, so a crash loses no decision and mints no second token.
// Other Access Servers answer the repeat with 410.
package federation

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

const defaultTimeout = 10 * time.Second

// A Client calls Access Servers in a Person Server's name. It calls whichever
// server a resource token names, so check that against a trust list first.
type Client struct {
	Issuer aauth.ServerID
	Keys   aauth.KeySource
	// Tokens verifies what is delivered. It also supplies the discovery client
	// and the clock. Required.
	Tokens *token.Verifier
	// Timeout bounds one call, not counting the wait that a poll asks for. The
	// default is 10 seconds.
	Timeout time.Duration
}

// State is one exchange with an Access Server. It can be stored as JSON.
type State struct {
	// Exchange is the agent's verified request.
	Exchange *token.Exchange `json:"exchange"`
	// Subject is the person's identifier at the resource.
	Subject string `json:"sub"`
	// Hints are those of the agent's that the Access Server may see, such as
	// the justification for its consent page.
	Hints aauth.Hints `json:"hints,omitzero"`
	// Document is required if the resource token names an R3 document. Fetch it with
	// an [r3.Client], and get the person's approval where it asks for that. The
	// Access Server's token is checked against it.
	Document *r3.Document `json:"r3_document,omitempty"`
	// Location is the Access Server's pending URL, once it has deferred.
	Location string `json:"location,omitempty"`
}

// A Result is an Access Server's answer to one step. Exactly one field is set.
type Result struct {
	// Token has passed [token.Verifier.Delivery].
	Token *token.Auth
	// Pending says what the Access Server waits for. Its Location is the Access
	// Server's: give the agent your own. Its RequiredClaims never name sub.
	Pending *aauth.Deferred
}

// Start sends the token request, and does not wait for a decision.
func (c *Client) Start(ctx context.Context, s *State) (Result, error) {
	if s.Exchange == nil || s.Exchange.Resource == nil || s.Subject == "" {
		return Result{}, aauth.AsError(errors.New("federation: the State needs a Subject, and an Exchange with a resource token"))
	}
	if err := s.checkDocument(s.Exchange); err != nil {
		return Result{}, err
	}
	metadata, err := c.Tokens.Config().Discovery.Metadata(ctx, s.server(), aauth.AccessServer)
	if err != nil {
		return Result{}, s.unreachable("published no usable metadata", err, errors.Is(err, aauth.ErrUnavailable))
	}
	req := s.Exchange.Request()
	req.Hints = s.Hints
	s.Location = ""
	return c.step(ctx, s, call{method: http.MethodPost, url: metadata.AuthTokenEndpoint, body: req})
}

// Poll asks for the result, and lets the Access Server hold the call for up to
// wait.
func (c *Client) Poll(ctx context.Context, s *State, wait time.Duration) (Result, error) {
	return c.step(ctx, s, call{method: http.MethodGet, url: s.Location, wait: min(max(wait, 0), aauth.MaxWait)})
}

// PushClaims answers requirement=claims with those that the person releases.
// It adds sub in the draft that wants it, and removes it in the one that
// forbids it (Claims Required).
func (c *Client) PushClaims(ctx context.Context, s *State, claims aauth.Claims) (Result, error) {
	return c.step(ctx, s, s.push(claims))
}

func (s *State) push(claims aauth.Claims) call {
	body := aauth.Claims{}
	maps.Copy(body, claims)
	delete(body, "sub")
	if !rules.For(s.Exchange.Draft).PersonTokens {
		body.SetString("sub", s.Subject)
	}
	return call{method: http.MethodPost, url: s.Location, body: body}
}

// Answer answers requirement=clarification, in Markdown.
func (c *Client) Answer(ctx context.Context, s *State, answer string) (Result, error) {
	return c.step(ctx, s, s.reply(aauth.Reply{Action: aauth.ActionClarificationResponse, Answer: answer}))
}

// Update answers requirement=clarification with a changed request, which the
// caller has verified. It becomes s.Exchange unless the error is final. After a
// [Temporary] one, call Update again. First set s.Document to the new request's.
func (c *Client) Update(ctx context.Context, s *State, next *token.Exchange, justification string) (Result, error) {
	if err := s.Exchange.CheckUpdate(next); err != nil {
		return Result{}, err
	}
	if next.Resource.Audience != s.server() {
		return Result{}, aauth.ErrInvalidResourceToken.Withf("resource_token: it is for another server; cancel this request and start another")
	}
	if err := s.checkDocument(next); err != nil {
		return Result{}, err
	}
	updated, req := *s, next.Request()
	updated.Exchange, updated.Hints.Justification = next, cmp.Or(justification, s.Hints.Justification)
	result, err := c.step(ctx, &updated, s.reply(aauth.Reply{
		Action: aauth.ActionUpdatedRequest, ResourceToken: req.ResourceToken, PresentedToken: req.PresentedToken, Justification: justification,
	}))
	if err == nil || Temporary(err) {
		*s = updated
	}
	return result, err
}

func (s *State) reply(r aauth.Reply) call {
	if !rules.For(s.Exchange.Draft).Actions {
		r.Action = ""
	}
	return call{method: http.MethodPost, url: s.Location, body: r}
}

// Cancel withdraws the request. One that has ended, or never began, is no error.
func (c *Client) Cancel(ctx context.Context, s *State) error {
	if s.Location == "" {
		return nil
	}
	_, err := c.send(ctx, s, call{method: http.MethodDelete, url: s.Location})
	if e := aauth.AsError(err); err != nil && e.Status != http.StatusGone && e.Status != http.StatusNotFound {
		return err
	}
	return nil
}

// checkDocument keeps a Person Server that has not read a request's R3 document from
// passing it on, as if the person had seen it.
func (s *State) checkDocument(x *token.Exchange) error {
	var held aauth.DocumentRef
	if s.Document != nil {
		held = s.Document.Ref
	}
	if held != x.Resource.Document {
		return aauth.ErrInvalidResourceToken.Withf("resource_token: its R3 document is not one that this Person Server has read")
	}
	return nil
}

func (s *State) server() aauth.ServerID { return s.Exchange.Resource.Audience }
