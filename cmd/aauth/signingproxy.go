package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"maps"
	"net/http"
	"net/http/httputil"
	"net/url"
	"slices"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// notForwarded are the headers, besides AAuth's own and the hop-by-hop ones,
// that belong to the signature or describe the hop to the proxy.
var notForwarded = []string{"Signature", "Signature-Input", "Signature-Key", "Content-Digest", "Expect", "Origin"}

// A signingProxy sends the requests that its listener admits to one resource,
// through an agent.
type signingProxy struct {
	listener *localListener
	target   *url.URL
	agent    *agent.Agent
	maxTime  time.Duration
	con      *console
}

func (p *signingProxy) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	target, err := p.resolve(r)
	if err != nil {
		writeRefusal(w, r, err)
		return
	}
	ctx := r.Context()
	if p.maxTime > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, p.maxTime)
		defer cancel()
	}
	duplex := r.ContentLength < 0 && r.ProtoMajor == 1
	if duplex {
		_ = http.NewResponseController(w).EnableFullDuplex() // HTTP/1 always can
	}
	beforeAnswer := func() {
		p.con.stopWaiting()
		if duplex {
			w.Header().Set("Connection", "close") // the body may still be arriving
		}
	}
	r = r.WithContext(ctx)
	r.Body = io.NopCloser(r.Body) // to close it would wait for the client, and hold up the response's end
	(&httputil.ReverseProxy{
		Transport: p.agent, FlushInterval: -1,
		ErrorLog: log.New(io.Discard, "", 0), // ErrorHandler and watchedBody say it better
		Rewrite: func(pr *httputil.ProxyRequest) {
			pr.Out.URL, pr.Out.Host = target, ""
			maps.DeleteFunc(pr.Out.Header, p.withholds)
		},
		ModifyResponse: func(resp *http.Response) error {
			beforeAnswer()
			resp.Header.Del("AAuth-Access")  // the session is the agent's
			w.Header()["Content-Type"] = nil // or a missing one would be guessed
			if resp.StatusCode != http.StatusSwitchingProtocols {
				resp.Body = watchedBody{resp.Body, func() { p.reportCut(ctx, r.Method, target) }}
			}
			return nil
		},
		ErrorHandler: func(w http.ResponseWriter, r *http.Request, err error) {
			beforeAnswer()
			if !errors.Is(ctx.Err(), context.Canceled) {
				p.con.sayf("aauth: %s %s: %s", r.Method, target.EscapedPath(), hintNetwork(err.Error()))
			}
			writeRefusal(w, r, proxyError(ctx, err))
		},
	}).ServeHTTP(w, r)
}

// A watchedBody tells when a response breaks off.
type watchedBody struct {
	io.ReadCloser
	cut func()
}

func (b watchedBody) Read(p []byte) (int, error) {
	n, err := b.ReadCloser.Read(p)
	if err != nil && err != io.EOF { // a wrapped EOF is a body cut short
		b.cut()
	}
	return n, err
}

// reportCut says why a response broke off, unless its own client hung up.
func (p *signingProxy) reportCut(ctx context.Context, method string, target *url.URL) {
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		p.con.sayf("aauth: %s %s: the response was cut short, because --max-time has passed", method, target.EscapedPath())
	case ctx.Err() == nil:
		p.con.sayf("aauth: %s %s: the response was cut short by %s or the network", method, target.EscapedPath(), target.Host)
	}
}

// resolve returns the URL to call for r. Only its path and query come from r.
func (p *signingProxy) resolve(r *http.Request) (*url.URL, error) {
	path, err := p.listener.admit(r)
	if err != nil {
		return nil, err
	}
	u := *p.target
	base := strings.TrimSuffix(u.EscapedPath(), "/")
	if path != "" {
		u.RawPath = base + escapeStrays(path)
		if u.Path, err = url.PathUnescape(u.RawPath); err != nil {
			return nil, aauth.ErrInvalidRequest.Withf("the path has a malformed escape")
		}
	}
	if base != "" && climbs(r.URL.Path) {
		return nil, aauth.ErrInvalidRequest.Withf("a .. in the path could leave %s", base)
	}
	u.Path, u.RawQuery, u.ForceQuery = cmp.Or(u.Path, "/"), r.URL.RawQuery, r.URL.ForceQuery
	return &u, nil
}

// escapeStrays escapes the bytes that may not be in a path. For one of them,
// net/url would encode the whole path afresh, and turn %2F into a slash.
func escapeStrays(path string) string {
	var b strings.Builder
	for _, c := range []byte(path) {
		if c <= ' ' || c > '~' || strings.IndexByte("\"#<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

// climbs reports whether some server would read a segment of path as "..".
func climbs(path string) bool {
	return slices.Contains(strings.FieldsFunc(path, func(c rune) bool { return c == '/' || c == '\\' || c == ';' }), "..")
}

// withholds reports whether a header of the client's is kept from the resource.
func (p *signingProxy) withholds(name string, values []string) bool {
	return slices.Contains(notForwarded, name) || strings.HasPrefix(name, "Aauth-") ||
		slices.ContainsFunc(values, func(value string) bool {
			return p.listener.leaks(value) || name == "Authorization" && strings.HasPrefix(strings.ToLower(value), "aauth ")
		})
}

// proxyError says why the agent got no answer, with the status that fits the
// client's own request. That is never 401: the client has nothing to sign with.
func proxyError(ctx context.Context, err error) *aauth.Error {
	e := &aauth.Error{Code: aauth.ErrUnavailable, Status: http.StatusBadGateway, Detail: err.Error()}
	cause, isProtocol := errors.AsType[*aauth.Error](err)
	switch {
	case errors.Is(ctx.Err(), context.DeadlineExceeded):
		e.Status, e.Detail = http.StatusGatewayTimeout, "--max-time has passed"
	case ctx.Err() != nil:
		e.Status, e.Detail = http.StatusServiceUnavailable, "the proxy is stopping"
	case errors.Is(err, errWithdrawn):
		e.Code, e.Status = aauth.ErrDenied, http.StatusForbidden
	case isProtocol:
		e.Code, e.RetryAfter, e.TerminationReason = cmp.Or(cause.Code, e.Code), cause.RetryAfter, cause.TerminationReason
		switch status := aauth.AsError(cause).Status; status {
		case http.StatusUnauthorized:
			e.Status = http.StatusForbidden
		case http.StatusPaymentRequired, http.StatusForbidden, http.StatusRequestTimeout, http.StatusTooManyRequests, http.StatusServiceUnavailable:
			e.Status = status
		}
	}
	return e
}

func writeRefusal(w http.ResponseWriter, r *http.Request, err error) {
	aauth.WriteError(w, r, slog.New(slog.DiscardHandler), aauth.Drafts{}.Newest(), err)
}
