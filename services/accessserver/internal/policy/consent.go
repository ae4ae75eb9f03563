package policy

import (
	"cmp"
	"context"
	"embed"
	"errors"
	"maps"
	"net/http"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/page"
	"aauth.example/stack/internal/postgres"
	"aauth.example/stack/internal/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// Files holds the consent page, which [Deps.Site] must have.
//
//go:embed templates/*
var Files embed.FS

// Consent is what a policy puts on the consent page.
type Consent struct {
	signin.Arrival
	// Action is the path that takes the decision.
	Action   string
	Request  *access.Request
	Username string
	// FirstTime is set if approving will link the account.
	FirstTime bool
	// Claims are the Person Server's word on the person.
	Claims aauth.Claims
	// Withheld says, for each scope that will not be granted, why not.
	Withheld map[string]string
	// Remembered tells the person how long their approval counts.
	Remembered string
}

// consentView is the data of templates/consent.html.
type consentView struct {
	Consent
	Resource aauth.Metadata
	Facts    []fact
	Chat     []page.Turn
}

type fact struct{ Name, Value string }

// ShowConsent writes the consent page.
func (d Deps) ShowConsent(w http.ResponseWriter, r *http.Request, c Consent) {
	view := consentView{Consent: c}
	// Without its metadata, the resource is shown by its identifier alone.
	view.Resource, _ = d.Service.Discovery.Metadata(r.Context(), c.Request.Exchange.Resource.Issuer, aauth.Resource)
	for _, name := range slices.Sorted(maps.Keys(c.Claims)) {
		view.Facts = append(view.Facts, fact{name, cmp.Or(c.Claims.String(name), string(c.Claims[name]))})
	}
	for _, turn := range c.Request.Conversation {
		view.Chat = append(view.Chat, page.Turn{From: "This server", Text: turn.Question},
			page.Turn{Agent: true, Text: cmp.Or(turn.Answer, "It changed its request.")})
	}
	d.Site.Render(w, r, page.Page{Template: "consent", Title: "Allow this agent?", Data: view})
}

// Find returns the request that a visitor's code leads to. If it returns
// neither that nor an error, it has answered that the request expired.
func (d Deps) Find(w http.ResponseWriter, r *http.Request, a signin.Arrival, visitor string) (*access.Request, error) {
	req, err := d.Desk.Find(r.Context(), a.Code, visitor)
	if errors.Is(err, aauth.ErrExpired) {
		d.Finish(w, r, a, req, err, page.Expired())
		return nil, nil
	}
	return req, err
}

// Approved reads the consent form. If that holds no decision, it answers so.
func (d Deps) Approved(w http.ResponseWriter, r *http.Request) (approved, ok bool) {
	decision := r.PostFormValue("decision")
	if decision != "approve" && decision != "deny" {
		d.Site.Show(w, r, page.Message{Status: http.StatusBadRequest, Tone: page.Warning, Title: "Nothing was decided",
			Text: "The form held neither Approve nor Deny.", Next: "Go back and press one of them."})
		return false, false
	}
	return decision == "approve", true
}

// Conclude spends the code and records a decision, in one transaction.
func (d Deps) Conclude(ctx context.Context, a signin.Arrival, actor string, decide func(pgx.Tx, access.Desk) error) error {
	return postgres.InTx(ctx, d.Service.Pool, func(tx pgx.Tx) error {
		desk := access.Desk{Store: d.Store.In(tx)}
		if _, err := desk.Claim(ctx, a.Code, actor); err != nil {
			return err
		}
		return decide(tx, desk)
	})
}

// Finish sends the person to the agent's callback, or else shows the message.
func (d Deps) Finish(w http.ResponseWriter, r *http.Request, a signin.Arrival, req *access.Request, outcome error, m page.Message) {
	if target := d.Desk.Callback(r.Context(), req, a.Callback, outcome); target != "" {
		d.Site.Leave(w, r, target)
		return
	}
	d.Site.Show(w, r, m)
}
