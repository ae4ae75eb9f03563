package discovery

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/refresh"
	"aauth.example/stack/lib/aauth/internal/safejson"
)

const (
	maxDocumentSize = 64 << 10
	maxRedirects    = 3
	defaultLifetime = 5 * time.Minute
)

// fetchJSON gets one document and says how long it is fresh. The error is
// ErrUnavailable if trying again may help, and otherwise ErrInvalidKey. Its
// detail says nothing of our network, since the caller chose the URL.
func fetchJSON[T any](ctx context.Context, c *Client, what, url string, v *T) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, c.cfg.Timeout)
	defer cancel()
	unusable := func(format string, args ...any) *aauth.Error {
		return aauth.ErrInvalidKey.Withf("the %s at %.200s is unusable: %s", what, url, fmt.Sprintf(format, args...))
	}
	unavailable := aauth.ErrUnavailable.Withf("the %s at %.200s cannot be fetched now", what, url)

	req, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return 0, unusable("the URL is malformed")
	}
	req.Header.Set("Accept", "application/json")
	resp, err := (&http.Client{Transport: c.transport, CheckRedirect: sameOrigin}).Do(req)
	if errors.Is(err, errRefused) {
		return 0, unusable("this server may not connect there").Because(err)
	}
	if err != nil {
		return 0, unavailable.Because(err)
	}
	defer resp.Body.Close()
	switch status := resp.StatusCode; {
	case status >= http.StatusInternalServerError || status == http.StatusTooManyRequests:
		return 0, unavailable.Because(fmt.Errorf("status %d", status))
	case status == http.StatusNotFound || status == http.StatusGone:
		return 0, unusable("it is not published").Because(refresh.ErrWithdrawn)
	case status != http.StatusOK:
		return 0, unusable("the answer was status %d", status)
	}
	data, err := safejson.ReadAll(resp.Body, maxDocumentSize)
	if err != nil && !errors.Is(err, safejson.ErrTooLarge) {
		return 0, unavailable.Because(err)
	}
	if err == nil {
		err = safejson.Unmarshal(data, v)
	}
	if err != nil {
		return 0, unusable("%v", err)
	}
	return lifetime(resp.Header, c.cfg.Now()), nil
}

func sameOrigin(req *http.Request, via []*http.Request) error {
	if first := via[0].URL; req.URL.Scheme != first.Scheme || req.URL.Host != first.Host || len(via) > maxRedirects {
		return fmt.Errorf("%w: a redirect to another origin, or too many", errRefused)
	}
	return nil
}

// lifetime reads Cache-Control and Expires. The cache clamps the result.
func lifetime(h http.Header, now time.Time) time.Duration {
	for directive := range strings.SplitSeq(strings.ToLower(h.Get("Cache-Control")), ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(directive), "=")
		if name == "no-store" || name == "no-cache" {
			return 0
		}
		if seconds, err := strconv.ParseUint(value, 10, 32); name == "max-age" && err == nil {
			return time.Duration(seconds) * time.Second
		}
	}
	if expires, err := http.ParseTime(h.Get("Expires")); err == nil {
		return expires.Sub(now)
	}
	return defaultLifetime
}

// lookupError puts a cache's own failures in the protocol's terms.
func lookupError(err error) error {
	if errors.Is(err, refresh.ErrBusy) {
		return aauth.ErrUnavailable.Withf("%v; try again", err)
	}
	return aauth.AsError(err)
}
