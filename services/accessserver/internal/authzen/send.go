package authzen

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"mime"
	"net/http"

	"go.opentelemetry.io/otel"
	"go.opentelemetry.io/otel/propagation"
)

const maxResponseBytes = 1 << 20

type response struct {
	status int
	isJSON bool
	body   []byte
}

// send makes one request. It uses no http.Client, so it follows no redirect.
func (c *Client) send(ctx context.Context, method, url, id string, body []byte) (response, error) {
	req, err := http.NewRequestWithContext(ctx, method, url, bytes.NewReader(body))
	if err != nil {
		return response{}, err
	}
	req.Header.Set("Accept", "application/json")
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
		// Asking changes nothing. With this empty entry, which is not sent, net/http
		// asks again if the other side had just closed an idle connection.
		req.Header["Idempotency-Key"] = nil
	}
	if id != "" {
		req.Header.Set("X-Request-ID", id)
	}
	if c.flags.Token != "" {
		req.Header.Set("Authorization", "Bearer "+string(c.flags.Token))
	}
	otel.GetTextMapPropagator().Inject(ctx, propagation.HeaderCarrier(req.Header))

	resp, err := c.transport.RoundTrip(req)
	if err != nil {
		return response{}, cmp.Or(context.Cause(ctx), err)
	}
	defer resp.Body.Close()
	data, err := io.ReadAll(io.LimitReader(resp.Body, maxResponseBytes+1))
	if err != nil {
		return response{}, fmt.Errorf("read the answer: %w", cmp.Or(context.Cause(ctx), err))
	}
	if len(data) > maxResponseBytes {
		return response{}, fmt.Errorf("the answer is longer than %d bytes", maxResponseBytes)
	}
	mediaType, _, _ := mime.ParseMediaType(resp.Header.Get("Content-Type"))
	return response{resp.StatusCode, mediaType == "application/json", data}, nil
}
