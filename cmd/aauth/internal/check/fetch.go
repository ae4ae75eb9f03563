package check

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"time"

	"aauth.example/stack/internal/server/serve/echo"
)

const (
	requestTimeout = 10 * time.Second

	// What package discovery allows of a document.
	maxDocumentSize = 64 << 10
	maxRedirects    = 3
	fetchTimeout    = 5 * time.Second
)

// A reply is the outcome of one request.
type reply struct {
	url            *url.URL
	err            error
	status         int
	header         http.Header
	body           []byte // cut one byte past maxDocumentSize
	tls            *tls.ConnectionState
	sent, received time.Time

	echo *echo.Answer // if the echo route answered
}

// String says what came back, to end a sentence.
func (r reply) String() string {
	if r.err != nil {
		return fmt.Sprintf("no answer (%v)", r.err)
	}
	return strings.TrimSpace(fmt.Sprint(r.status, " ", http.StatusText(r.status)))
}

func (r reply) served() bool { return r.err == nil && r.status == http.StatusOK }

func (r reply) redirected() bool {
	return r.err == nil && r.status/100 == 3 && r.header.Get("Location") != ""
}

// inconclusive reports whether the reply says nothing about the request that got it.
func (r reply) inconclusive() bool {
	return r.status == http.StatusTooManyRequests || r.status == http.StatusServiceUnavailable
}

// get sends one request, and follows no redirect.
func (c *checker) get(ctx context.Context, rawURL string, header http.Header) (r reply) {
	ctx, cancel := context.WithTimeout(ctx, requestTimeout)
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, rawURL, nil)
	if err != nil {
		return reply{err: err}
	}
	req.Header.Set("Accept", "application/json")
	maps.Copy(req.Header, header)
	r.url, r.sent = req.URL, c.now()
	resp, err := c.client.Transport().RoundTrip(req)
	r.received = c.now()
	if err != nil {
		r.err = err
		return r
	}
	defer resp.Body.Close()
	r.status, r.header, r.tls = resp.StatusCode, resp.Header, resp.TLS
	r.body, r.err = io.ReadAll(io.LimitReader(resp.Body, maxDocumentSize+1))
	return r
}

// probe asks the echo route, at a path that no cache has seen and that ends in suffix.
func (c *checker) probe(ctx context.Context, suffix string, header http.Header) reply {
	r := c.get(ctx, c.id.URL(echo.Prefix+rand.Text()+suffix), header)
	var answer echo.Answer
	if r.served() && json.Unmarshal(r.body, &answer) == nil && answer.Target != "" && answer.HeaderBytes != nil && !answer.Time.IsZero() {
		r.echo = &answer
	}
	return r
}

// A fetched document is the last reply, after the redirects that verifiers follow.
type fetched struct {
	reply
	from      string
	redirects int
}

func (c *checker) fetch(ctx context.Context, rawURL string) fetched {
	f := fetched{reply: c.get(ctx, rawURL, nil), from: rawURL}
	for ; f.redirected() && f.redirects < maxRedirects; f.redirects++ {
		next, err := f.url.Parse(f.header.Get("Location"))
		if err != nil || next.Scheme != f.url.Scheme || next.Host != f.url.Host {
			break
		}
		f.reply = c.get(ctx, next.String(), nil)
	}
	return f
}

const fixRedirect = "Serve the document at that very URL. If the party lives under another name, check that one."

// reportUnserved says why a document that should be there did not come.
func (c *checker) reportUnserved(topic string, f fetched) {
	switch {
	case f.redirected():
		c.fault(topicRedirects, fixRedirect, "%s redirects to %.120q, and verifiers follow only %d redirects, on the same origin",
			f.from, f.header.Get("Location"), maxRedirects)
	case f.status == http.StatusUnauthorized || f.status == http.StatusForbidden:
		c.fault(topic, "Let anyone read it, with no sign-in, signature or bot check.", "%s got %v", f.from, f.reply)
	case f.status >= http.StatusInternalServerError:
		c.fault(topic, "See that the service runs and that the proxy reaches it, and read their logs.", "%s got %v", f.from, f.reply)
	default:
		c.fault(topic, "Have the proxy pass this path to the service.", "%s got %v", f.from, f.reply)
	}
}

// decode reads a served document, and reports what is wrong with how it came.
func decode[T any](c *checker, topic string, f fetched, v *T) bool {
	if len(f.body) > maxDocumentSize {
		c.fault(topic, "Make it smaller.", "%s is over %d KiB, and verifiers read no more", f.from, maxDocumentSize>>10)
		return false
	}
	contentType := f.header.Get("Content-Type")
	if err := json.Unmarshal(f.body, v); err != nil {
		c.fault(topic, "Serve the JSON document there, and no page in its place.",
			"%s, of type %.60q, %s", f.from, contentType, describeJSON(err))
		return false
	}
	if media, _, _ := mime.ParseMediaType(contentType); media != "application/json" && !strings.HasSuffix(media, "+json") {
		c.warn(topic, "Serve it as application/json.", "%s has the type %.60q", f.from, contentType)
	}
	if f.redirects > 0 {
		c.warn(topicRedirects, fixRedirect, "%s redirects to %.120q, which not every verifier follows", f.from, f.url.Path)
	}
	if took := f.received.Sub(f.sent); took > fetchTimeout {
		c.warn(topic, "Find what is slow, or cache the document.", "%s took %v, and verifiers wait %v", f.from, took.Round(time.Second), fetchTimeout)
	}
	return true
}

func describeJSON(err error) string {
	if e, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && e.Field != "" {
		return fmt.Sprintf("has a member %.60q of the wrong type", strings.TrimPrefix(e.Field, "Metadata."))
	}
	return "is not a JSON object"
}
