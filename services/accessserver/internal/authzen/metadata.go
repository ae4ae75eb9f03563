package authzen

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/go-json-experiment/json"
)

const (
	metadataPath     = "/.well-known/authzen-configuration"
	evaluationPath   = "/access/v1/evaluation"
	metadataLifetime = 5 * time.Minute
)

// endpoints say where to ask. batch is empty unless the metadata offers it.
type endpoints struct {
	single, batch string
	expires       time.Time
}

// discover follows "Obtaining Policy Decision Point Metadata".
func (c *Client) discover(ctx context.Context, id string) (*endpoints, error) {
	if at := c.endpoints.Load(); at != nil && time.Now().Before(at.expires) {
		return at, nil
	}
	location := c.base.Scheme + "://" + c.base.Host + metadataPath + strings.TrimRight(c.base.EscapedPath(), "/")
	resp, err := c.send(ctx, http.MethodGet, location, id, nil)
	if err != nil {
		return nil, err
	}
	// A passing fault must not be remembered as having no metadata.
	if resp.status >= http.StatusInternalServerError && resp.status != http.StatusNotImplemented || resp.status == http.StatusTooManyRequests {
		return nil, fmt.Errorf("%s: status %d", location, resp.status)
	}
	var metadata struct {
		Identifier string `json:"policy_decision_point"`
		Single     string `json:"access_evaluation_endpoint"`
		Batch      string `json:"access_evaluations_endpoint"`
	}
	base := strings.TrimRight(c.flags.URL, "/")
	at := &endpoints{single: base + evaluationPath, expires: time.Now().Add(metadataLifetime)}
	// Metadata under another identifier is not used ("Policy Decision Point Metadata Validation").
	if resp.status == http.StatusOK && json.Unmarshal(resp.body, &metadata) == nil && strings.TrimRight(metadata.Identifier, "/") == base {
		at.single, at.batch = cmp.Or(metadata.Single, at.single), metadata.Batch
	}
	// The token, and what is known of people, go only where the operator said.
	for _, endpoint := range []string{at.single, cmp.Or(at.batch, at.single)} {
		if u, err := url.Parse(endpoint); err != nil || u.Scheme != c.base.Scheme || !strings.EqualFold(u.Host, c.base.Host) || u.User != nil {
			return nil, fmt.Errorf("%s names an endpoint that is not at the origin of --authzen-url", location)
		}
	}
	c.endpoints.Store(at)
	return at, nil
}
