package keycloakpolicy

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/Nerzal/gocloak/v13"

	"aauth.example/stack/lib/aauth"
)

const (
	umaGrant        = "urn:ietf:params:oauth:grant-type:uma-ticket"
	claimFormat     = "urn:ietf:params:oauth:token-type:jwt" // Keycloak's name for base64url JSON
	maxResponseSize = 1 << 20
)

// errSignedOut means that the person's Keycloak session has ended.
var errSignedOut = errors.New("the Keycloak session has ended")

// client calls a realm's token endpoint. It builds its requests with gocloak,
// and reads the answers itself because the typed calls drop an error's body.
type client struct {
	api        *gocloak.GoCloak
	endpoint   string
	id, secret string
}

func newClient(f Flags, transport http.RoundTripper) *client {
	base, _, _ := strings.Cut(f.Issuer, "/realms/")
	api := gocloak.NewClient(base)
	*api.RestyClient().SetDisableWarn(true).SetDoNotParseResponse(true).GetClient() = http.Client{
		Transport:     transport,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
	return &client{api: api, endpoint: f.Issuer + "/protocol/openid-connect/token", id: f.ClientID, secret: string(f.ClientSecret)}
}

// tokens are what Keycloak issues to a signed-in person.
type tokens struct {
	Access  string `json:"access_token"`
	Refresh string `json:"refresh_token"`
	// RefreshLifetime is in seconds.
	RefreshLifetime float64 `json:"refresh_expires_in"`
}

func (t tokens) lifetime() time.Duration {
	return time.Duration(min(t.RefreshLifetime, maxSessionLifetime.Seconds())) * time.Second
}

const maxSessionLifetime = 365 * 24 * time.Hour

// check refuses tokens with which Keycloak could not be asked again later.
func (t tokens) check() error {
	if t.Access == "" || t.Refresh == "" || t.RefreshLifetime <= 0 {
		return errors.New(`the answer has no refresh token that expires: turn on the client's "Use refresh tokens", and give it no offline_access by default`)
	}
	return nil
}

// refresh returns tokens that show the person's roles and groups as they are now.
func (c *client) refresh(ctx context.Context, refreshToken string) (tokens, error) {
	// RFC 6749, section 2.3.1 has the credentials form-encoded.
	resp, err := c.api.GetRequestWithBasicAuth(ctx, url.QueryEscape(c.id), url.QueryEscape(c.secret)).
		SetFormData(map[string]string{"grant_type": "refresh_token", "refresh_token": refreshToken}).
		Post(c.endpoint)
	var fresh tokens
	if err == nil {
		err = read(resp.RawResponse, &fresh)
	}
	if err == nil {
		err = fresh.check()
	}
	if err != nil {
		return tokens{}, fmt.Errorf("refresh at Keycloak: %w", err)
	}
	return fresh, nil
}

// A question asks which of the scopes a person holds on a Keycloak resource.
type question struct {
	resource string
	scopes   aauth.Scopes
	claims   map[string][]string
}

// A verdict is Keycloak's answer to a question.
type verdict struct {
	granted bool
	scopes  aauth.Scopes // those granted, of those asked for
	// needs names the claims without which Keycloak cannot decide.
	needs []string
	// cause is Keycloak's word on a refusal.
	cause *refusal
}

// ask makes the uma-ticket grant as the person whose access token is given.
// It must be the bearer: Keycloak then ignores a subject_token.
func (c *client) ask(ctx context.Context, accessToken string, q question) (verdict, error) {
	// Commas separate scopes, and a hash sign ends the resource's name.
	scopes := slices.DeleteFunc(slices.Clone(q.scopes), func(s string) bool { return strings.ContainsAny(s, ",#") })
	permission := q.resource
	if len(scopes) > 0 {
		permission += "#" + strings.Join(scopes, ",")
	} else if len(q.scopes) > 0 {
		return verdict{}, nil
	}
	claims, err := json.Marshal(q.claims)
	if err != nil {
		return verdict{}, err
	}
	options := gocloak.RequestingPartyTokenOptions{
		GrantType: new(umaGrant), Audience: &c.id,
		// The mode "decision" says yes if any one of the scopes is held.
		ResponseMode: new("permissions"),
		ClaimToken:   new(base64.RawURLEncoding.EncodeToString(claims)), ClaimTokenFormat: new(claimFormat),
	}
	resp, err := c.api.GetRequestWithBearerAuth(ctx, accessToken).
		SetFormData(options.FormData()).SetFormDataFromValues(url.Values{"permission": {permission}}).
		Post(c.endpoint)
	var permissions []permissionHeld
	if err == nil {
		err = read(resp.RawResponse, &permissions)
	}
	if r, ok := errors.AsType[*refusal](err); ok && r.decides() {
		return verdict{needs: r.claimNames(), cause: r}, nil
	}
	if err != nil {
		return verdict{}, fmt.Errorf("ask Keycloak: %w", err)
	}

	var v verdict
	for _, p := range permissions {
		if p.ResourceName == q.resource || p.ResourceID == q.resource {
			v.scopes = append(v.scopes, scopes.Intersect(p.Scopes)...)
			v.granted = len(v.scopes) > 0 || len(scopes) == 0
		}
	}
	return v, nil
}

// A permissionHeld is one entry of Keycloak's answer. gocloak's type for it cannot
// read one that echoes pushed claims.
type permissionHeld struct {
	ResourceID   string   `json:"rsid"`
	ResourceName string   `json:"rsname"`
	Scopes       []string `json:"scopes"`
}

// A refusal is an error response of the token endpoint.
type refusal struct {
	status         int
	Code           string `json:"error"`
	Description    string `json:"error_description"`
	RequiredClaims []struct {
		Name string `json:"name"`
	} `json:"required_claims"`
}

func (r *refusal) Error() string {
	return fmt.Sprintf("status %d %.64q %.200q", r.status, r.Code, r.Description)
}

// Is makes invalid_grant [errSignedOut].
func (r *refusal) Is(target error) bool {
	return target == errSignedOut && r.Code == "invalid_grant" && r.status < http.StatusInternalServerError
}

// decides reports whether Keycloak has considered the question and said no.
// Anything else, such as a proxy's 403, is an outage and not a denial.
func (r *refusal) decides() bool {
	return r.status < http.StatusInternalServerError &&
		slices.Contains([]string{"access_denied", "need_info", "invalid_scope", "invalid_resource"}, r.Code)
}

// claimNames follows the UMA 2.0 Grant, section 3.3.6.
func (r *refusal) claimNames() (names []string) {
	for _, claim := range r.RequiredClaims {
		if r.Code == "need_info" && claim.Name != "" {
			names = append(names, claim.Name)
		}
	}
	return names
}

// read decodes a success into v, and returns any other response as a [refusal].
func read[T any](resp *http.Response, v *T) error {
	defer resp.Body.Close()
	body := json.NewDecoder(io.LimitReader(resp.Body, maxResponseSize))
	if resp.StatusCode == http.StatusOK {
		return body.Decode(v)
	}
	r := &refusal{status: resp.StatusCode}
	_ = body.Decode(r) // without a body, the status speaks
	return r
}

// membership is what an access token says of a person's roles and groups.
type membership struct {
	RealmAccess struct {
		Roles []string `json:"roles"`
	} `json:"realm_access"`
	Groups []string `json:"groups"`
}

// membershipOf does not check the signature: the token has just come from the
// token endpoint, and Keycloak has accepted it.
func membershipOf(accessToken string) (membership, error) {
	var m membership
	_, rest, _ := strings.Cut(accessToken, ".")
	encoded, _, _ := strings.Cut(rest, ".")
	payload, err := base64.RawURLEncoding.DecodeString(encoded)
	if err := cmp.Or(err, json.Unmarshal(payload, &m)); err != nil {
		return m, fmt.Errorf("read the roles and groups in Keycloak's access token: %w", err)
	}
	return m, nil
}
