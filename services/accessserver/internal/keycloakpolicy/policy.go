// Package keycloakpolicy is the Access Server's policy that leaves the decision
// to Keycloak.
//
// The person signs in at Keycloak, which links their Keycloak user to the person
// that their Person Server names, and approves each agent's scopes. For as long
// as their Keycloak session lives, which may be an offline one,
// each grant refreshes their tokens and asks
// Keycloak, through the UMA grant, which of the scopes they hold. An operation is
// a scope of its name. The person's approval is remembered, and Keycloak's answer never.
package keycloakpolicy

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/server/oauthrefresh"
	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

const (
	interactPath = "/keycloak/interact"
	callbackPath = "/keycloak/callback"
)

// Policy is the Keycloak policy.
type Policy struct {
	flags    Flags
	names    func() []Mapping
	deps     policy.Deps
	keycloak *client
	links    links
	browsers *signin.Service
	// offlineLogin is login with the scope offline_access.
	login, offlineLogin *oidclogin.Client
}

// New returns the policy. flags have passed [Flags.Check], and names gives
// their Resources as they are now. It does not contact Keycloak,
// so the server can start while Keycloak is down.
func New(flags Flags, names func() []Mapping, deps policy.Deps) (*Policy, error) {
	svc := deps.Service
	transport := svc.Discovery.NamedTransport()
	loginConfig := oidclogin.Config{
		Issuer: flags.Issuer, ClientID: flags.ClientID, ClientSecret: string(flags.ClientSecret),
		RedirectURL: svc.Issuer.URL(callbackPath), Development: svc.Dev,
		HTTPClient: &http.Client{Transport: transport, Timeout: flags.Timeout},
	}
	login, loginErr := oidclogin.New(loginConfig)
	loginConfig.Scopes = []string{offlineAccess}
	offlineLogin, _ := oidclogin.New(loginConfig) // it has login's faults
	browsers, err := signin.New(signin.Config{
		Flags: deps.SignIn, Pool: svc.Pool, Site: deps.Site, Issuer: svc.Issuer, Development: svc.Dev, Logger: svc.Log,
	})
	if err := errors.Join(loginErr, err); err != nil {
		return nil, err
	}
	p := &Policy{flags: flags, names: names, deps: deps, keycloak: newClient(flags, transport), login: login, offlineLogin: offlineLogin, browsers: browsers}
	sessions := oauthrefresh.New(oauthrefresh.Config{
		Pool: svc.Pool, Box: svc.Box, Table: sessionExpiry.Table, Key: "link_id", Refresh: p.refresh,
		Timeout: 2 * flags.Timeout, // a late answer still holds the next token
	})
	p.links = links{pool: svc.Pool, sessions: sessions, consentLifetime: deps.Consents.Lifetime, accessServer: svc.Issuer, realm: flags.Issuer}
	svc.Sweep(sessionExpiry, revocationExpiry)
	svc.Go(func(ctx context.Context) {
		p.runRevocations(ctx)
		sessions.Drain()
	})
	return p, nil
}

func (p *Policy) refresh(ctx context.Context, _, refreshToken string) (oauthrefresh.Tokens, error) {
	t, err := p.keycloak.refresh(ctx, refreshToken)
	return oauthrefresh.Tokens{Access: t.Access, Refresh: t.Refresh, Keep: t.keep(p.deps.Consents.Lifetime)}, err
}

// Mount adds the interaction page, the page of consents and the redirect URI.
func (p *Policy) Mount(r chi.Router) {
	r.Get(interactPath, p.browsers.CodeEntry(p.showConsent))
	r.Post(interactPath, p.browsers.CodeEntry(p.takeDecision))
	r.With(p.browsers.Sessions).Get(callbackPath, p.returnFromKeycloak)
	r.With(p.browsers.Sessions).Post(signin.LogoutPath, p.signOut)
	p.deps.Consents.Mount(r.With(p.browsers.Sessions, p.requireUser), func(r *http.Request) consent.User {
		return consent.User{Directory: consent.Keycloak, Realm: p.flags.Issuer, ID: p.signedIn(r.Context()).ID}
	})
}

// Decide implements [access.Policy].
func (p *Policy) Decide(ctx context.Context, req *access.Request) (access.Decision, error) {
	claims := claimsOf(req)
	if missing := slices.DeleteFunc(slices.Clone(p.deps.RequiredClaims), func(name string) bool { return claims[name] != nil }); len(missing) > 0 {
		return access.NeedsClaims(missing...), nil
	}
	signIn := access.NeedsInteraction(p.deps.Service.Issuer.URL(interactPath))
	if req.Consent == nil && wantsNewSignIn(req) {
		return signIn, nil
	}

	ctx, cancel := context.WithTimeout(ctx, p.flags.Timeout)
	defer cancel()
	var v ruling
	s, err := p.links.resume(ctx, req.UserKey())
	if err == nil {
		v, err = p.ask(ctx, req, s.accessToken)
	}
	switch {
	case errors.Is(err, errSignedOut):
		return signIn, nil
	case err != nil:
		return access.Decision{}, err
	case len(v.needs) > 0:
		return access.NeedsClaims(v.needs...), nil
	case !v.granted:
		return access.Deny(v.refusal(req)), nil
	}
	given, err := p.deps.Consents.Recall(ctx, consent.Keycloak, req)
	switch {
	case err != nil:
		return access.Decision{}, err
	case !p.deps.Consents.Ask:
	case req.Consent != nil && given.ID == "":
		return access.Deny("the consent was revoked"), nil
	case !given.Covers(req, v.rights) || policy.AsksAgain(req):
		return signIn, nil
	default:
		v.rights.Operations = v.rights.Operations.Intersect(given.Operations)
	}
	member, err := p.membershipOf(s.accessToken)
	if err != nil {
		return access.Decision{}, err
	}
	return given.Allow(v.rights, tokenClaims(claims, member)).RestingOn(s.linkID), nil
}

func wantsNewSignIn(req *access.Request) bool {
	return req.Hints.Prompts("login") || req.Hints.Prompts("select_account")
}

// A ruling is what Keycloak's verdict means for a request.
type ruling struct {
	// granted is set if rights are enough for a token.
	granted bool
	rights  consent.Rights
	// needs names the claims without which Keycloak cannot decide.
	needs []string
}

func (r ruling) refusal(req *access.Request) string {
	if lacking := r.rights.Lacking(req); len(lacking) > 0 {
		return "Keycloak does not grant the person " + strings.Join(lacking, " ")
	}
	return "Keycloak does not grant the person this resource"
}

// ask puts a request to Keycloak, as the holder of accessToken.
func (p *Policy) ask(ctx context.Context, req *access.Request, accessToken string) (ruling, error) {
	name := nameOf(p.names(), req.Exchange.Resource.Issuer)
	if name == "" { // an empty permission would ask about every resource
		return ruling{}, nil
	}
	asked := consent.Asked(req)
	v, err := p.keycloak.ask(ctx, accessToken, question{resource: name, scopes: asked.Names(), claims: claimToken(req)})
	if v.cause != nil && v.cause.Code == "invalid_resource" {
		p.deps.Service.Log.ErrorContext(ctx, "Keycloak has no such resource; check --keycloak-resources", "name", name)
	}
	// Keycloak grants if any one name is held, which may be none that is needed.
	rights := asked.Where(func(name string) bool { return v.scopes.Has(name) })
	return ruling{granted: v.granted && len(rights.Lacking(req)) == 0, rights: rights, needs: v.needs}, err
}
