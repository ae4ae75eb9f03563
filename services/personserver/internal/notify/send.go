package notify

import (
	"bytes"
	"context"
	"crypto/tls"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/SherClockHolmes/webpush-go"
	"github.com/prometheus/client_golang/prometheus"

	"aauth.example/stack/internal/server/metrics"
)

const (
	sendTime       = 10 * time.Second
	maxAnswerBytes = 4 << 10
	// pushRecordSize is what every push message is padded to, so that its length says nothing.
	pushRecordSize = 2048
)

var attempts = metrics.Factory.NewCounterVec(prometheus.CounterOpts{
	Name: "aauth_notifications_total",
	Help: "Attempts to send a notification.",
}, []string{"kind", "result"})

// A result is how one attempt went.
type result struct {
	// fault is empty after a delivery. It is in our own words, since an error or
	// an answer could repeat the URL, or show what a private server said.
	fault      string
	gone       bool
	retryAfter time.Duration
}

// send makes one attempt.
func (s *Service) send(ctx context.Context, c channel, m message) result {
	limited, cancel := context.WithTimeout(ctx, sendTime)
	defer cancel()
	r, outcome := s.attempt(limited, c, m), "delivered"
	if r.fault != "" {
		outcome = "failed"
		s.Log.InfoContext(ctx, "a notification was not delivered", "channel", c.ID, "host", c.Host, "cause", r.fault)
	}
	attempts.WithLabelValues(string(c.Kind), outcome).Inc()
	return r
}

func (s *Service) attempt(ctx context.Context, c channel, m message) result {
	t, err := s.open(c)
	if err != nil {
		return result{fault: "Its stored address cannot be read. Remove it and add it again."}
	}
	resp, err := s.post(ctx, c.Kind, t, m)
	if err != nil {
		_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
		switch {
		case untrusted:
			return result{fault: "Its certificate is not trusted."}
		case errors.Is(err, context.DeadlineExceeded):
			return result{fault: "It did not answer in time."}
		}
		return result{fault: "It could not be reached, or is at an address that this server may not call."}
	}
	defer resp.Body.Close()
	_, _ = io.CopyN(io.Discard, resp.Body, maxAnswerBytes) // so that the connection can be used again

	switch status := resp.StatusCode; {
	case status/100 == 2:
		return result{}
	case c.Kind == push && (status == http.StatusNotFound || status == http.StatusGone): // RFC 8030, section 7.3
		return result{fault: "Its push service says that the subscription has ended, so it was removed.", gone: true}
	case status/100 == 3:
		return result{fault: "It answered with a redirect, which is not followed."}
	}
	seconds, _ := strconv.ParseUint(resp.Header.Get("Retry-After"), 10, 16)
	answer := strings.TrimSpace(fmt.Sprint(resp.StatusCode, " ", http.StatusText(resp.StatusCode)))
	return result{fault: "It answered " + answer + ".", retryAfter: time.Duration(seconds) * time.Second}
}

// oneHop is a client that follows no redirect and puts no URL in its errors.
type oneHop struct{ http.RoundTripper }

func (c oneHop) Do(r *http.Request) (*http.Response, error) { return c.RoundTrip(r) }

func (s *Service) post(ctx context.Context, k kind, t target, m message) (*http.Response, error) {
	client := oneHop{s.Discovery.Transport()}
	if k == push {
		payload, _ := json.Marshal(m) // strings always encode
		return webpush.SendNotificationWithContext(ctx, payload, &webpush.Subscription{Endpoint: t.URL, Keys: webpush.Keys{P256dh: t.Key, Auth: t.Auth}}, &webpush.Options{
			HTTPClient: client, RecordSize: pushRecordSize, TTL: max(1, int(m.lifetime.Seconds())), Urgency: webpush.UrgencyHigh,
			Subscriber: s.pushContact(), VAPIDPublicKey: s.pushPublicKey(), VAPIDPrivateKey: base64.RawURLEncoding.EncodeToString(s.pushKey.Bytes()),
		})
	}
	header, body := slackForm(m)
	if k == ntfy {
		header, body = ntfyForm(m, t.Token)
	}
	req, err := http.NewRequestWithContext(ctx, http.MethodPost, t.URL, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header = header
	return client.Do(req)
}

func (s *Service) pushPublicKey() string {
	return base64.RawURLEncoding.EncodeToString(s.pushKey.PublicKey().Bytes())
}

// pushContact is an https URL or an email address (RFC 8292, section 2.1).
func (s *Service) pushContact() string {
	if issuer := s.Issuer.String(); strings.HasPrefix(issuer, "https:") {
		return issuer
	}
	return "postmaster@localhost"
}

func ntfyForm(m message, token string) (http.Header, []byte) {
	header := http.Header{"Content-Type": {"text/plain; charset=utf-8"}, "Title": {m.Title}, "Click": {m.URL}}
	if token != "" {
		header.Set("Authorization", "Bearer "+token)
	}
	return header, []byte(m.Body + "\n" + m.URL)
}

var slackEscaper = strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;")

// slackForm keeps the agent's name to a block of plain text, where it can
// neither mention anyone nor become a link.
func slackForm(m message) (http.Header, []byte) {
	type text struct {
		Type string `json:"type"`
		Text string `json:"text"`
	}
	type block struct {
		Type string `json:"type"`
		Text text   `json:"text"`
	}
	link := "<" + m.URL + "|" + m.Title + ">"
	body, _ := json.Marshal(struct { // strings always encode
		Text        string  `json:"text"`
		Blocks      []block `json:"blocks"`
		UnfurlLinks bool    `json:"unfurl_links"`
	}{Text: link, Blocks: []block{{"section", text{"mrkdwn", link}}, {"section", text{"plain_text", slackEscaper.Replace(m.Body)}}}})
	return http.Header{"Content-Type": {"application/json"}}, body
}
