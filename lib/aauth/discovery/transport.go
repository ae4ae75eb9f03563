package discovery

import (
	"crypto/tls"
	"fmt"
	"net/http"
	"time"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"
)

// Transport returns the guarded transport, for any other call to a URL that
// another party chose. It passes on the context's trace, ignores proxy
// settings, and sets no overall deadline: give the request's context one.
func (c *Client) Transport() http.RoundTripper { return c.transport }

func (c *Client) newTransport() http.RoundTripper {
	var t http.RoundTripper = guardedTransport{c, &http.Transport{
		DialContext:            c.dial,
		TLSClientConfig:        &tls.Config{RootCAs: c.cfg.RootCAs, MinVersion: tls.VersionTLS12},
		TLSHandshakeTimeout:    c.cfg.Timeout,
		ForceAttemptHTTP2:      true,
		MaxIdleConns:           256,
		MaxIdleConnsPerHost:    64,
		IdleConnTimeout:        45 * time.Second,
		MaxResponseHeaderBytes: 64 << 10,
	}}
	if c.cfg.WrapTransport != nil {
		t = c.cfg.WrapTransport(t)
	}
	return t
}

type guardedTransport struct {
	client *Client
	next   http.RoundTripper
}

func (t guardedTransport) RoundTrip(r *http.Request) (*http.Response, error) {
	if err := t.client.admitURL(r.URL); err != nil {
		if r.Body != nil {
			r.Body.Close()
		}
		return nil, fmt.Errorf("%w: %w", errRefused, err)
	}
	r = r.Clone(r.Context())
	otel.GetTextMapPropagator().Inject(r.Context(), propagation.HeaderCarrier(r.Header))
	return t.next.RoundTrip(r)
}
