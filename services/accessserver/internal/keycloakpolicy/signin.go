package keycloakpolicy

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"

	"aauth.example/stack/internal/oidclogin"
	"aauth.example/stack/internal/page"
	"aauth.example/stack/internal/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// nobody is the actor of a refused sign-in. The refusal comes through the browser
// unsigned, so whoever has the code can bring one.
const nobody = "anonymous"

// A visit is a browser's sign-in at Keycloak for one interaction code. Its
// session holds it, encrypted, until the person decides.
type visit struct {
	User   user   `json:"user"`
	Tokens tokens `json:"tokens"`
}

func visitKey(code aauth.InteractionCode) string { return "keycloak:" + code.String() }

func (p *Policy) saveVisit(ctx context.Context, code aauth.InteractionCode, v visit) error {
	encoded, err := json.Marshal(v)
	if err != nil {
		return err
	}
	sealed := p.deps.Service.Box.Seal(encoded, visitKey(code))
	return signin.SessionFrom(ctx).Put(ctx, visitKey(code), base64.StdEncoding.EncodeToString(sealed))
}

// visit returns the zero value if this browser has not signed in for the code.
func (p *Policy) visit(ctx context.Context, code aauth.InteractionCode) (v visit) {
	sealed, _ := base64.StdEncoding.DecodeString(signin.SessionFrom(ctx).Get(ctx, visitKey(code)))
	encoded, err := p.deps.Service.Box.Open(sealed, visitKey(code))
	if err != nil || json.Unmarshal(encoded, &v) != nil {
		return visit{}
	}
	return v
}

// startSignIn sends the browser to Keycloak. The state that goes along is made
// here and kept in the browser's session, so the agent never learns it.
func (p *Policy) startSignIn(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request) error {
	back := url.Values{"code": {a.Code.String()}}
	if a.Callback != "" {
		back.Set("callback", a.Callback)
	}
	target, err := p.login.Start(r.Context(), signin.SessionFrom(r.Context()), oidclogin.Request{
		Carry: back.Encode(), Again: wantsNewSignIn(req), LoginHint: req.Hints.LoginHint,
	})
	if err != nil {
		return err
	}
	p.deps.Site.Leave(w, r, target)
	return nil
}

// returnFromKeycloak is the redirect URI. A sign-in alone approves nothing: a
// person who is signed in at Keycloak gets here by merely opening a link, which
// may be from someone else's agent.
func (p *Policy) returnFromKeycloak(w http.ResponseWriter, r *http.Request) {
	result, err := p.login.Finish(r.Context(), signin.SessionFrom(r.Context()), r.URL.Query())
	back, _ := url.ParseQuery(result.Carry) // startSignIn wrote it
	code, _ := aauth.ParseInteractionCode(back.Get("code"))
	retry := interactPath + "?" + result.Carry
	switch {
	case errors.Is(err, oidclogin.ErrState):
		p.deps.Site.Show(w, r, page.Message{
			Status: http.StatusBadRequest, Tone: page.Warning, Title: "This sign-in is not in progress here",
			Text: "It has finished, has expired, or was begun in another browser.", Next: "Open the agent's link again in this browser.",
		})
		return
	case errors.Is(err, oidclogin.ErrInvalid):
		p.deps.Service.Log.WarnContext(r.Context(), "sign-in at Keycloak failed", "cause", err)
		p.deps.Site.Show(w, r, page.Message{
			Status: http.StatusBadGateway, Tone: page.Failure, Title: "The sign-in could not be checked",
			Text: "Keycloak's answer was not one that this server can accept. The request still waits.",
			Next: "Try again. If it keeps happening, tell whoever runs this server.", Links: []page.Link{{Label: "Try again", URL: retry}},
		})
		return
	case errors.Is(err, oidclogin.ErrRefused):
		err = p.refuseSignIn(w, r, signin.Arrival{Code: code, Callback: back.Get("callback")})
	case err == nil:
		if err = p.admit(r.Context(), code, result); err == nil {
			http.Redirect(w, r, retry, http.StatusSeeOther)
		}
	}
	if errors.Is(err, aauth.ErrInvalidCode) {
		p.deps.Site.Show(w, r, page.Closed())
	} else if err != nil {
		p.browsers.Fail(w, r, err)
	}
}

func (p *Policy) admit(ctx context.Context, code aauth.InteractionCode, result oidclogin.Result) error {
	v := visit{
		User:   user{ID: result.Subject, Name: cmp.Or(result.Claims.String("preferred_username"), result.Subject)},
		Tokens: tokens{Access: result.Token.AccessToken, Refresh: result.Token.RefreshToken},
	}
	v.Tokens.RefreshLifetime, _ = result.Token.Extra("refresh_expires_in").(float64)
	if err := v.Tokens.check(); err != nil {
		return err
	}
	return p.saveVisit(ctx, code, v)
}

func (p *Policy) refuseSignIn(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
	req, err := p.deps.Find(w, r, a, nobody)
	if req == nil {
		return err
	}
	return p.deny(w, r, a, req, nobody, "the sign-in at Keycloak was refused", page.Message{
		Tone: page.Failure, Title: "Denied", Text: "The sign-in at Keycloak was refused, so the agent gets nothing from this request.",
		Next: "You can close this tab. To try again, have the agent ask again.",
	})
}
