package check

import (
	"bytes"
	"context"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
)

const wellKnown = "/.well-known/"

var parties = []aauth.Party{aauth.AgentProvider, aauth.PersonServer, aauth.AccessServer, aauth.Resource}

// A document is one party's metadata, in either draft.
type document struct {
	aauth.Metadata
	TokenEndpoint string `json:"token_endpoint"`

	party aauth.Party
	url   *url.URL // at which it was served, after any redirect
	body  []byte
}

func (c *checker) documentURL(party aauth.Party) string { return c.id.URL(wellKnown + string(party)) }

// checkMetadata asks for each party's document, and returns those that it could read.
func (c *checker) checkMetadata(ctx context.Context) (documents []document) {
	var doubtful []fetched
	for _, party := range parties {
		f := c.fetch(ctx, c.documentURL(party))
		switch {
		case f.status == http.StatusNotFound || f.status == http.StatusGone:
		case !f.served() || !resemblesMetadata(f.body):
			doubtful = append(doubtful, f)
		default:
			c.Parties = append(c.Parties, string(party))
			doc := document{party: party, url: f.url, body: f.body}
			if decode(c, topicMetadata, f, &doc) {
				c.checkDocument(ctx, doc)
				documents = append(documents, doc)
			}
		}
	}
	c.reportDoubtful(doubtful)
	return documents
}

// resemblesMetadata tells a document, even a broken one, from what a site says at any path.
func resemblesMetadata(body []byte) bool {
	return slices.ContainsFunc([]string{`"issuer"`, `"jwks_uri"`, `_endpoint"`}, func(member string) bool {
		return bytes.Contains(body, []byte(member))
	}) && !bytes.HasPrefix(bytes.TrimSpace(body), []byte("<"))
}

// reportDoubtful deals with answers that are neither a document nor a 404. A resource
// may well give one for the parties that it is not, so they are faults only if no
// document was found.
func (c *checker) reportDoubtful(doubtful []fetched) {
	if len(c.Parties) > 0 {
		var answers []string
		for _, f := range doubtful {
			answers = append(answers, strings.TrimPrefix(f.from, c.id.URL(wellKnown))+" got "+f.String())
		}
		if answers != nil {
			c.skip(topicMetadata, "whether the server is another party too: with no document, %s", strings.Join(answers, ", "))
		}
		return
	}
	c.fault(topicMetadata, "Check the URL, and have the proxy pass "+wellKnown+" and the Host header to the service.",
		"%s serves no AAuth metadata under %s", c.id, wellKnown)
	seen := map[int]bool{}
	for _, f := range doubtful {
		if seen[f.status] {
			continue
		}
		seen[f.status] = true
		if !f.served() {
			c.reportUnserved(topicMetadata, f)
		} else if decode(c, topicMetadata, f, &document{}) {
			c.fault(topicIssuer, c.fixIssuer(), "%s has no issuer", f.from)
		}
	}
}

// checkDocument applies draft 11, Metadata Documents, and Endpoint and Other URLs.
func (c *checker) checkDocument(ctx context.Context, doc document) {
	before := c.Faults
	c.checkIssuer(doc)
	c.checkMembers(doc)
	if c.Faults > before {
		return
	}
	// The library has the last word, so that nothing passes here that a verifier refuses.
	switch _, err := c.client.FreshMetadata(ctx, c.id, doc.party); {
	case errors.Is(err, aauth.ErrUnavailable):
		c.warn(topicMetadata, "See that every replica is up.", "%s was served once, but not a second time", doc.party)
	case err != nil:
		c.fault(topicMetadata, "Correct the document.", "verifiers refuse %s: %v", doc.party, err)
	default:
		c.ok(topicMetadata, "%s describes the %s", doc.party, doc.party.Name())
	}
}

func (c *checker) fixIssuer() string {
	return "Set the issuer to exactly " + c.id.String() + " (ours: --issuer, or the gateway's file)."
}

func (c *checker) checkIssuer(doc document) {
	if doc.Issuer == c.id.String() {
		c.ok(topicIssuer, "it is exactly %s", c.id)
		return
	}
	if doc.Issuer == "" {
		c.fault(topicIssuer, c.fixIssuer(), "%s has no issuer", doc.party)
		return
	}
	u, err := url.Parse(doc.Issuer)
	if err == nil && !strings.EqualFold(strings.TrimSuffix(u.Hostname(), "."), strings.Trim(c.id.Host(), "[]")) && u.Host != "" {
		c.fault(topicIssuer, c.fixIssuer()+" If the other name is the real one, use only that.",
			"%s names another server, %.120q", doc.party, doc.Issuer)
		return
	}
	how := "the scheme or the port differs"
	if _, err := aauth.ParseServerID(doc.Issuer); err != nil {
		how = errors.Unwrap(err).Error()
	}
	c.fault(topicIssuer, c.fixIssuer(), "%s spells it %.120q, and verifiers compare byte for byte: %s", doc.party, doc.Issuer, how)
}

func (c *checker) checkMembers(doc document) {
	issuesTokens := doc.party == aauth.PersonServer || doc.party == aauth.AccessServer
	if issuesTokens && doc.AuthTokenEndpoint == "" && doc.TokenEndpoint == "" {
		c.fault(topicMetadata, "Add auth_token_endpoint, or for draft 01 token_endpoint.", "%s has no token endpoint", doc.party)
	}
	signs := doc.party != aauth.Resource || doc.AuthorizationEndpoint != "" || doc.AccessMode == aauth.AccessAuthToken || doc.AccessMode == aauth.AccessPerCall
	switch {
	case doc.JWKSURI == "" && signs:
		c.fault(topicMetadata, "Publish the keys, and add jwks_uri.", "%s has no jwks_uri, so nobody can verify this party's tokens", doc.party)
	case doc.JWKSURI != "" && !c.id.Owns(doc.JWKSURI):
		c.fault(topicMetadata, "Serve the JWKS under "+c.id.String()+", and give its whole URL.",
			"the jwks_uri of %s, %.120q, is not on the issuer's origin, which this stack's verifiers require by default", doc.party, doc.JWKSURI)
	}
	for _, e := range []struct{ member, url string }{
		{"auth_token_endpoint", doc.AuthTokenEndpoint}, {"token_endpoint", doc.TokenEndpoint},
		{"person_token_endpoint", doc.PersonTokenEndpoint}, {"authorization_endpoint", doc.AuthorizationEndpoint},
		{"revocation_endpoint", doc.RevocationEndpoint}, {"callback_endpoint", doc.CallbackEndpoint},
		{"mission_endpoint", doc.MissionEndpoint}, {"permission_endpoint", doc.PermissionEndpoint},
		{"audit_endpoint", doc.AuditEndpoint}, {"interaction_endpoint", doc.InteractionEndpoint},
		{"enrol_endpoint", doc.EnrolEndpoint}, {"refresh_endpoint", doc.RefreshEndpoint}, {"subagent_endpoint", doc.SubagentEndpoint},
	} {
		if e.url != "" && (c.client.AdmitURL(e.url) != nil || strings.ContainsAny(e.url, "?#")) {
			c.fault(topicMetadata, "Give a public https URL, with no query or fragment.", "the %s of %s is %.120q", e.member, doc.party, e.url)
		}
	}
}
