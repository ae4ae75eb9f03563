package federation

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/rules"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

// A call is one request to the Access Server.
type call struct {
	method, url string
	body        any // nil, or a message to send as JSON
	wait        time.Duration
}

// step makes a call. A demand for sub alone needs nobody's decision, so it is
// met here and both drafts look the same to the caller.
func (c *Client) step(ctx context.Context, s *State, k call) (Result, error) {
	result, err := c.send(ctx, s, k)
	if d := result.Pending; d != nil && d.Requirement.Kind == aauth.RequireClaims && len(d.RequiredClaims) == 0 &&
		!rules.For(s.Exchange.Draft).PersonTokens {
		return c.send(ctx, s, s.push(nil))
	}
	return result, err
}

func (c *Client) send(ctx context.Context, s *State, k call) (Result, error) {
	if !s.server().Owns(k.url) {
		return Result{}, s.unreachable("named no endpoint on its own origin", fmt.Errorf("the URL is %.200q", k.url), false)
	}
	ctx, cancel := context.WithTimeout(ctx, cmp.Or(c.Timeout, defaultTimeout)+k.wait)
	defer cancel()
	req, err := c.request(ctx, s, k)
	if err != nil {
		return Result{}, aauth.AsError(err)
	}
	// A transport follows no redirect.
	resp, err := c.Tokens.Config().Discovery.Transport().RoundTrip(req)
	if err != nil {
		return Result{}, s.unreachable("did not answer", err, true)
	}
	defer resp.Body.Close()
	// Reading the body first tells a broken connection from a malformed answer.
	body, err := safejson.ReadAll(resp.Body, aauth.MaxMessageSize)
	if err != nil {
		return Result{}, s.unreachable("sent an answer that could not be read", err, !errors.Is(err, safejson.ErrTooLarge))
	}
	whole := *resp
	whole.Body = io.NopCloser(bytes.NewReader(body))

	switch status := resp.StatusCode; {
	case k.method == http.MethodDelete && status < http.StatusMultipleChoices:
		return Result{}, nil
	case status == http.StatusOK:
		return c.delivered(ctx, s, &whole)
	case status == http.StatusAccepted, status == http.StatusPaymentRequired:
		return c.deferred(s, req, &whole)
	}
	return Result{}, s.refusal(aauth.ReadError(&whole))
}

func (c *Client) request(ctx context.Context, s *State, k call) (*http.Request, error) {
	var body []byte
	if k.body != nil {
		var err error
		if body, err = json.Marshal(k.body); err != nil {
			return nil, err
		}
	}
	req, err := http.NewRequestWithContext(ctx, k.method, k.url, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	signer, err := httpsig.ServerSigner(ctx, c.Issuer, aauth.PersonServer, c.Keys, s.Exchange.Draft)
	if err != nil {
		return nil, err
	}
	signer.Now = c.Tokens.Config().Now
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	if k.wait >= time.Second {
		req.Header.Set("Prefer", fmt.Sprintf("wait=%d", k.wait/time.Second))
	}
	if s.Location != "" {
		// Every replica derives the same key.
		req.Header.Set("Idempotency-Key", `"`+aauth.S256([]byte(s.Location))+`"`)
		signer.Components = []string{"idempotency-key"}
	}
	return req, signer.Sign(req)
}

func (c *Client) delivered(ctx context.Context, s *State, resp *http.Response) (Result, error) {
	body, err := aauth.ReadResponse[aauth.TokenResponse](resp)
	if err != nil {
		return Result{}, s.unreachable("sent a malformed answer", err, false)
	}
	auth, err := c.Tokens.Delivery(ctx, s.Exchange, s.Subject, body.AuthToken)
	if err != nil {
		return Result{}, s.unreachable("sent an auth token that could not be verified", err, errors.Is(err, aauth.ErrUnavailable))
	}
	if err := s.checkDocument(s.Exchange); err != nil {
		return Result{}, err
	}
	if s.Document != nil { // R3, Auth Token Delivery
		if err := s.Document.CheckGrant(auth); err != nil {
			return Result{}, s.unreachable("sent an auth token that does not match the R3 document", err, false)
		}
	}
	return Result{Token: auth}, nil
}

func (c *Client) deferred(s *State, req *http.Request, resp *http.Response) (Result, error) {
	d, err := aauth.ReadDeferred(resp, req.URL)
	d.Location = cmp.Or(d.Location, s.Location)
	switch kind := d.Requirement.Kind; {
	case err != nil:
	case d.Location == "":
		err = errors.New("it has no Location")
	case kind == aauth.RequireInteraction:
		err = c.Tokens.Config().Discovery.AdmitURL(d.Requirement.Interaction.URL)
	case !slices.Contains([]aauth.RequirementKind{"", aauth.RequireApproval, aauth.RequireClaims, aauth.RequireClarification}, kind):
		// Draft 11, Requirement Values. Relayed, it would look like the Person Server's own.
		err = fmt.Errorf("an Access Server cannot require %.40q", kind)
	}
	if err != nil {
		return Result{}, s.unreachable("sent a malformed deferred response", err, false)
	}
	d.RequiredClaims = slices.DeleteFunc(d.RequiredClaims, func(name string) bool { return name == "sub" })
	s.Location = d.Location
	return Result{Pending: &d}, nil
}
