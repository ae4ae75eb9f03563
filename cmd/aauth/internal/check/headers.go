package check

import (
	"context"
	"fmt"
	"net/http"
	"strings"

	"aauth.example/stack/internal/server/serve/echo"
)

const (
	// largestToken is, in KiB, a token of the largest size with the rest of its header.
	largestToken = 17

	fixRequestHeaders  = "Allow 32 KB of request headers in each proxy and in the server. In nginx: large_client_header_buffers 4 32k."
	fixResponseHeaders = "Allow 32 KB of response headers in each proxy. In nginx: proxy_buffer_size 32k; proxy_buffers 8 32k."
)

// sizes are tried in turn, in KiB. Each leaves room for other headers under a usual limit.
var sizes = []int{3, 7, 15, largestToken, echo.MaxPadding >> 10}

// An attempt sends or asks for headers of some KiB. It says what became of them, if
// they did not pass.
type attempt func(kib int) (r reply, failure string)

// climb tries ever larger headers, and reports the first failure. It is true if there was none.
func (c *checker) climb(topic, fix string, try attempt) bool {
	passed := ""
	for _, kib := range sizes {
		r, failure := try(kib)
		switch {
		case failure == "":
			passed = fmt.Sprintf("%d KiB pass, but ", kib)
			continue
		case r.inconclusive():
			c.skip(topic, "%s%d KiB of headers got %v", passed, kib, r)
		case kib <= largestToken:
			c.fault(topic, fix, "%s%d KiB of headers %s, and a token alone may be 16 KiB", passed, kib, failure)
		default:
			c.warn(topic, fix, "%s%d KiB of headers %s", passed, kib, failure)
		}
		return false
	}
	return true
}

// padding returns headers of some KiB, none longer than one that holds a token.
func padding(kib int) http.Header {
	h := http.Header{echo.Padding: {strings.Repeat("x", min(kib, largestToken)<<10)}}
	if kib > largestToken {
		h.Set(echo.MorePadding, strings.Repeat("x", (kib-largestToken)<<10))
	}
	return h
}

// lost returns those of the headers that did not reach the echo route whole.
func lost(sent http.Header, got *echo.Answer) (names []string) {
	for _, name := range append(echo.ProtocolHeaders(), echo.Padding, echo.MorePadding) {
		if got.HeaderBytes[name] < len(sent.Get(name)) {
			names = append(names, name)
		}
	}
	return names
}

func (c *checker) checkHeaders(ctx context.Context) {
	largest := sizes[len(sizes)-1]
	kept := c.checkProtocolHeaders(ctx)
	if c.climb(topicRequestHeaders, fixRequestHeaders, func(kib int) (reply, string) {
		sent := padding(kib)
		r := c.probe(ctx, "", sent)
		if r.echo == nil {
			return r, "got " + r.String()
		}
		if lost(sent, r.echo) != nil {
			return r, "were cut or dropped on the way"
		}
		return r, ""
	}) && kept {
		c.ok(topicRequestHeaders, "the signature's headers arrive, and so do %d KiB", largest)
	}

	if c.climb(topicResponseHeaders, fixResponseHeaders, func(kib int) (reply, string) {
		r := c.probe(ctx, fmt.Sprint(echo.Pad, kib<<10), nil)
		switch {
		case r.echo == nil:
			return r, "got " + r.String()
		case len(r.header.Get(echo.Padding)) < kib<<10:
			return r, "were cut or dropped on the way"
		}
		return r, ""
	}) {
		c.ok(topicResponseHeaders, "%d KiB come back whole", largest)
	}
}

func (c *checker) checkProtocolHeaders(ctx context.Context) bool {
	sent := http.Header{}
	for _, name := range echo.ProtocolHeaders() {
		sent.Set(name, "check=:AA==:")
	}
	r := c.probe(ctx, "", sent)
	if r.echo == nil {
		c.skip(topicRequestHeaders, "a request with the signature's headers got %v", r)
		return false
	}
	names := lost(sent, r.echo)
	if names != nil {
		c.fault(topicRequestHeaders, "Have the proxy pass them unchanged.", "a proxy drops or cuts these headers: %s", strings.Join(names, ", "))
	}
	return names == nil
}

// inferHeaders is for a server with no echo route. A refusal can be seen there, but not a loss.
func (c *checker) inferHeaders(ctx context.Context, doc document) {
	if c.climb(topicRequestHeaders, fixRequestHeaders, func(kib int) (reply, string) {
		r := c.get(ctx, doc.url.String(), padding(kib))
		if !r.served() {
			return r, "got " + r.String()
		}
		return r, ""
	}) {
		c.ok(topicRequestHeaders, "%d KiB are not refused", sizes[len(sizes)-1])
		c.skip(topicRequestHeaders, "whether they arrive whole: the server does not answer at %s", echo.Prefix)
	}
	c.skip(topicResponseHeaders, "the server does not answer at %s, so it cannot be asked for large ones", echo.Prefix)
}
