package r3

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/internal/safejson"
	"aauth.example/stack/lib/aauth/token"
)

const fetchTimeout = 5 * time.Second

// A Client fetches documents in the name of a Person Server or an Access Server.
type Client struct {
	Issuer aauth.ServerID
	Party  aauth.Party
	Keys   aauth.KeySource
	// Discovery guards where the Client connects. The default is discovery.Default().
	Discovery *discovery.Client
	// Now is the clock. The default is time.Now.
	Now func() time.Time
}

// Fetch returns the document that a verified resource token names, or nil if it
// names none (R3, Issuer Processing). The error is [aauth.ErrUnavailable] if
// trying again may help, and otherwise [aauth.ErrInvalidResourceToken].
func (c Client) Fetch(ctx context.Context, t *token.Resource) (*Document, error) {
	if t == nil || t.Document.IsZero() {
		return nil, nil
	}
	data, err := c.get(ctx, t)
	if err != nil {
		return nil, err
	}
	d, err := Parse(t.Document, data)
	if err != nil {
		return nil, unusable(err)
	}
	if d.Account != "" && d.Account != t.Account {
		return nil, unusable(errors.New("it is for another account than the token"))
	}
	return d, nil
}

func unusable(why error) error {
	return aauth.ErrInvalidResourceToken.Withf("resource_token: the document at its r3_uri is unusable: %v", why)
}

func (c Client) get(ctx context.Context, t *token.Resource) ([]byte, error) {
	ctx, cancel := context.WithTimeout(ctx, fetchTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, t.Document.URI, nil)
	if err != nil || !t.Issuer.Owns(t.Document.URI) {
		return nil, unusable(errors.New("it is not on the resource's origin"))
	}
	req.Header.Set("Accept", "application/json")
	signer, err := httpsig.ServerSigner(ctx, c.Issuer, c.Party, c.Keys, t.Draft) // R3, R3 Document Access Restriction
	if err == nil {
		signer.Now = c.Now
		err = signer.Sign(req)
	}
	if err != nil {
		return nil, aauth.AsError(err)
	}
	unavailable := aauth.ErrUnavailable.Withf("the document at the resource token's r3_uri cannot be fetched now")
	// A transport follows no redirect.
	resp, err := cmp.Or(c.Discovery, discovery.Default()).Transport().RoundTrip(req)
	if err != nil {
		return nil, unavailable.Because(err)
	}
	defer resp.Body.Close()
	switch status := resp.StatusCode; {
	case status >= http.StatusInternalServerError || status == http.StatusTooManyRequests:
		return nil, unavailable.Because(fmt.Errorf("status %d", status))
	case status != http.StatusOK:
		return nil, unusable(fmt.Errorf("the answer was status %d", status))
	}
	data, err := safejson.ReadAll(resp.Body, MaxDocumentSize)
	if errors.Is(err, safejson.ErrTooLarge) {
		return nil, unusable(ErrTooLarge)
	} else if err != nil {
		return nil, unavailable.Because(err)
	}
	return data, nil
}
