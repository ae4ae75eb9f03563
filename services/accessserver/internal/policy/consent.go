package policy

import (
	"cmp"
	"context"
	"embed"
	"net/http"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/services/accessserver/internal/consent"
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
	// Claims are all that the token will say of the person.
	Claims aauth.Claims
	// Awaited names those of its claims whose values are not known yet.
	Awaited []string
	// Withheld says, for each scope or operation that will not be granted, why not.
	Withheld map[string]string
	// Held are the operations that need no approval now.
	Held aauth.Operations
	// EveryAgent is set if approving will let in the person's other agents too.
	EveryAgent bool
	// Approver is set if someone else must approve too.
	Approver bool
	// AtKeycloak is set if agents depend on the person's Keycloak session, and
	// Offline if that outlives their sign-in.
	AtKeycloak, Offline bool
}

// consentView is the data of templates/consent.html.
type consentView struct {
	Consent
	Resource aauth.Metadata
	Facts    []consent.Fact
	// Remembered is when an approval would end, or zero if it is not remembered.
	Remembered time.Time
	Chat       []page.Turn
	// IsCall is set if the document is one call, and Operations if it is not.
	IsCall     bool
	Operations page.OperationList
}

// ShowConsent writes the consent page.
func (d Deps) ShowConsent(w http.ResponseWriter, r *http.Request, c Consent) {
	view := consentView{Consent: c, Facts: consent.Facts(c.Claims), IsCall: consent.IsCall(c.Request)}
	title := "Allow this agent?"
	if view.IsCall {
		title = "Allow this call?"
	} else if c.Request.Document != nil {
		view.Operations = c.listOperations()
	}
	if !c.EveryAgent && !view.IsCall {
		view.Remembered = time.Now().Add(d.Consents.Lifetime)
	}
	// Without its metadata, the resource is shown by its identifier alone.
	view.Resource, _ = d.Service.Discovery.Metadata(r.Context(), c.Request.Exchange.Resource.Issuer, aauth.Resource)
	for _, turn := range c.Request.Conversation {
		view.Chat = append(view.Chat, page.Turn{From: "This server", Text: turn.Question},
			page.Turn{Agent: true, Text: cmp.Or(turn.Answer, "It changed its request.")})
	}
	d.Site.Render(w, r, page.Page{Template: "consent", Title: title, Data: view})
}

// ShowRefusal stands in for the consent page where approving would be of no use.
func (d Deps) ShowRefusal(w http.ResponseWriter, r *http.Request, c Consent, reason string) {
	d.Site.Render(w, r, page.Page{Template: "refusal", Title: "Your account cannot grant this", Data: struct {
		Consent
		Reason string
	}{c, reason}})
}

func (c Consent) listOperations() page.OperationList {
	list := page.ListOperations(c.Request.Document, c.Held)
	for i, item := range list.Items {
		list.Items[i].Withheld = c.Withheld[item.Operation.Name]
		list.Choose = list.Choose || !c.EveryAgent && !item.Granted && list.Items[i].Withheld == ""
	}
	return list
}

// Withhold returns the Withheld of a page: why, for each name that a request asks
// for and permitted lacks.
func Withhold(req *access.Request, permitted consent.Rights, why func(name string) string) map[string]string {
	withheld, names := map[string]string{}, permitted.Names()
	for _, name := range consent.Asked(req).Names() {
		if !slices.Contains(names, name) {
			withheld[name] = why(name)
		}
	}
	return withheld
}

// AsksAgain reports whether the request's prompt wants the page shown whatever
// is remembered, and it has not been yet.
func AsksAgain(req *access.Request) bool {
	return req.Consent == nil && slices.ContainsFunc([]string{"consent", "login", "select_account"}, req.Hints.Prompts)
}

// Chosen returns what an approving form covers of the permitted rights: nothing
// that the page showed as withheld, even if it could be granted by now, and of a
// list of operations only those ticked. If these and the held ones leave the agent
// nothing that it needs, it answers so, and the request still waits.
func (d Deps) Chosen(w http.ResponseWriter, r *http.Request, req *access.Request, permitted consent.Rights, held aauth.Operations) (chosen consent.Rights, ok bool) {
	chosen = permitted.Where(func(name string) bool { return !slices.Contains(r.PostForm["withheld"], name) })
	if req.Document == nil || consent.IsCall(req) {
		return chosen, true
	}
	chosen.Operations = chosen.Operations.Intersect(page.Ticked(r, req.Document))
	if len(req.Document.Needed.Intersect(slices.Concat(chosen.Operations, held))) == 0 {
		d.Site.Show(w, r, page.Message{Status: http.StatusBadRequest, Tone: page.Warning, Title: "Nothing was decided",
			Text: "You approved, but did not tick what the agent needs now.", Next: "Go back and tick it, or press Deny."})
		return chosen, false
	}
	return chosen, true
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
		desk := d.Desk
		desk.Store = d.Store.In(tx)
		if _, err := desk.Claim(ctx, a.Code, actor); err != nil {
			return err
		}
		return decide(tx, desk)
	})
}
