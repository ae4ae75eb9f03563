package keycloakpolicy

import (
	"cmp"
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/http"
	"net/url"
	"strings"
	"time"

	"aauth.example/stack/internal/server/oidclogin"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/accessserver/internal/consent"
	"aauth.example/stack/services/accessserver/internal/policy"
)

// A visit is a browser's sign-in at Keycloak for one interaction code. Its
// session holds it, encrypted, and without the tokens once the person has decided.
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

// queryOf returns the query that brings a visitor back to the interaction page.
func queryOf(a signin.Arrival) string {
	query := url.Values{"code": {a.Code.String()}}
	if a.Callback != "" {
		query.Set("callback", a.Callback)
	}
	return query.Encode()
}

// startSignIn sends the browser to Keycloak. The state that goes along is made
// here and kept in the browser's session, so the agent never learns it. Its
// Carry is [queryOf] an arrival, or empty for the page of consents.
func (p *Policy) startSignIn(w http.ResponseWriter, r *http.Request, req oidclogin.Request) error {
	target, err := p.login.Start(r.Context(), signin.SessionFrom(r.Context()), req)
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
	carry, signedInAs, forOffline := strings.Cut(result.Carry, offlineMark)
	back, _ := url.ParseQuery(carry) // queryOf wrote it
	code, _ := aauth.ParseInteractionCode(back.Get("code"))
	retry, forRequest := consent.PagePath, carry != ""
	if forRequest {
		retry = interactPath + "?" + carry
	}
	switch {
	case errors.Is(err, oidclogin.ErrState):
		p.deps.Site.Show(w, r, page.Message{
			Status: http.StatusBadRequest, Tone: page.Warning, Title: "This sign-in is not in progress here",
			Text: "It has finished, has expired, or was begun in another browser.", Next: "Open the agent's link again in this browser.",
		})
		return
	case forOffline && !errors.Is(err, aauth.ErrUnavailable):
		if err = p.takeOffline(r.Context(), code, signedInAs, result, err); err == nil {
			http.Redirect(w, r, retry, http.StatusSeeOther)
		}
	case errors.Is(err, oidclogin.ErrCode) && mayRestart(r.Context()):
		http.Redirect(w, r, retry, http.StatusSeeOther)
		return
	case errors.Is(err, oidclogin.ErrInvalid):
		p.deps.Service.Log.WarnContext(r.Context(), "sign-in at Keycloak failed", "cause", err)
		p.deps.Site.Show(w, r, page.Message{
			Status: http.StatusBadGateway, Tone: page.Failure, Title: "The sign-in could not be checked",
			Text: "Keycloak's answer was not one that this server can accept. Nothing was decided.",
			Next: "Try again. If it keeps happening, tell whoever runs this server.", Links: []page.Link{{Label: "Try again", URL: retry}},
		})
		return
	case errors.Is(err, oidclogin.ErrRefused):
		err = p.showRefusedSignIn(w, r, signin.Arrival{Code: code, Callback: back.Get("callback")}, retry)
	case err == nil:
		if forRequest {
			err = p.beginVisit(r.Context(), code, result)
		} else {
			err = p.signIn(r.Context(), userOf(result))
		}
		if err == nil && forRequest && p.flags.Offline {
			err = p.askOffline(w, r, carry, result.Subject)
		} else if err == nil {
			http.Redirect(w, r, retry, http.StatusSeeOther)
		}
	}
	if err != nil {
		p.browsers.Fail(w, r, err)
	}
}

// mayRestart lets a browser's sign-in begin again by itself, once a minute. Keycloak
// voids a code that is under way when we revoke an earlier token of its session.
func mayRestart(ctx context.Context) bool {
	const key = "keycloak-restarted"
	session := signin.SessionFrom(ctx)
	last, _ := time.Parse(time.RFC3339, session.Get(ctx, key))
	return time.Since(last) > time.Minute && session.Put(ctx, key, time.Now().Format(time.RFC3339)) == nil
}

func userOf(result oidclogin.Result) user {
	return user{ID: result.Subject, Name: cmp.Or(result.Claims.String("preferred_username"), result.Subject)}
}

func (p *Policy) beginVisit(ctx context.Context, code aauth.InteractionCode, result oidclogin.Result) error {
	v := visit{User: userOf(result), Tokens: tokens{Access: result.Token.AccessToken, Refresh: result.Token.RefreshToken}}
	v.Tokens.RefreshLifetime, _ = result.Token.Extra("refresh_expires_in").(float64)
	if err := v.Tokens.check(); err != nil {
		return err
	}
	if err := p.holdOffline(ctx, code, v.Tokens); err != nil {
		return err
	}
	return p.saveVisit(ctx, code, v)
}

// showRefusedSignIn ends nothing. The refusal comes through the browser unsigned,
// so whoever has the code can bring one.
func (p *Policy) showRefusedSignIn(w http.ResponseWriter, r *http.Request, a signin.Arrival, retry string) error {
	m := page.Message{Title: "You are not signed in", Text: "The sign-in at Keycloak was refused."}
	req, err := p.deps.Find(w, r, a, "")
	switch {
	case req != nil:
		m.Next = "To approve or deny it, try again and sign in."
		p.showStillWaiting(w, r, a, req, m)
	case errors.Is(err, policy.ErrSignInFirst), errors.Is(err, aauth.ErrInvalidCode):
		m.Status, m.Tone, m.Links = http.StatusForbidden, page.Warning, []page.Link{{Label: "Try again", URL: retry}}
		p.deps.Site.Show(w, r, m)
	default:
		return err
	}
	return nil
}
