package agent

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
)

const (
	maxPages     = 16 // each may open a browser
	maxQuestions = 10
	maxPayments  = 3
)

// meetRequirement does what the latest deferred response asks. If that takes a request
// to the pending URL, it returns the response to go on from.
func (d *deferrableRequest) meetRequirement(ctx context.Context) (*http.Response, error) {
	if err := d.pay(ctx, d.Deferred.Payment); err != nil {
		return nil, err
	}
	switch r := d.Deferred.Requirement; r.Kind {
	case "":
	case aauth.RequireInteraction:
		if r.Interaction != d.Shown {
			return nil, d.interact(ctx, r.Interaction)
		}
	case aauth.RequireApproval:
		if !d.approval && d.a.cfg.OnApproval != nil {
			d.approval = true
			return nil, d.a.cfg.OnApproval(ctx, d.server)
		}
	case aauth.RequireClarification:
		return d.clarify(ctx)
	default:
		return nil, unsupported(d.server, r)
	}
	return nil, nil
}

// unsupported follows draft 11, Requirement Values.
func unsupported(server aauth.ServerID, r aauth.Requirement) error {
	e := aauth.ErrAuthorizationRequired.Withf("%s requires %.64q, which this agent cannot give", server, r.Kind)
	e.Requirement = r
	return e
}

// pay settles each demand once, however often polls repeat it.
func (d *deferrableRequest) pay(ctx context.Context, demand *aauth.Payment) error {
	same := func(p aauth.Payment) bool {
		return p.X402 == demand.X402 && slices.Equal(p.Challenges, demand.Challenges)
	}
	switch {
	case demand == nil || slices.ContainsFunc(d.Paid, same):
		return nil
	case len(d.Paid) == maxPayments:
		return fmt.Errorf("agent: %s still demands payment after %d payments", d.server, maxPayments)
	case d.a.cfg.OnPayment == nil && d.settings.Suspend:
		d.Paid = append(slices.Clip(d.Paid), *demand)
		return &suspension{d.pendingState}
	case d.a.cfg.OnPayment == nil:
		e := aauth.ErrAuthorizationRequired.Withf("%s demands payment, and this agent cannot pay", d.server)
		e.Status = http.StatusPaymentRequired
		return e
	}
	d.Paid = append(slices.Clip(d.Paid), *demand)
	return d.a.cfg.OnPayment(ctx, d.server, *demand)
}

// interact gets the person to a page (draft 11, Relaying Through the Person Server).
func (d *deferrableRequest) interact(ctx context.Context, page aauth.Interaction) error {
	cfg := d.a.cfg
	if err := cfg.Discovery.AdmitURL(page.URL); err != nil {
		return fmt.Errorf("agent: %s sent an unusable interaction: %w", d.server, err)
	}
	if d.Pages++; d.Pages > maxPages {
		return fmt.Errorf("agent: %s sent the person to more than %d pages", d.server, maxPages)
	}
	d.Shown = page
	switch {
	case d.settings.Suspend:
		return &suspension{d.pendingState}
	case cfg.RelayInteractions && d.resource != nil && d.relay(ctx, page):
		return nil
	case d.resource != nil && d.resource.cache.err() != nil:
		return d.resource.cache.err()
	case cfg.OnInteraction == nil:
		return aauth.ErrUserUnreachable.Withf("%s needs the person at %s, and the agent has no OnInteraction", d.server, page.URL)
	}
	link := page.Link()
	if cfg.CallbackURL != "" {
		link += "&callback=" + url.QueryEscape(cfg.CallbackURL)
	}
	return cfg.OnInteraction(ctx, Interaction{Link: link, URL: page.URL, Code: page.Code, Arrived: d.Deferred.Interacting})
}

// relay reports whether the Person Server took on a resource's interaction.
// Only the resource's pending URL says when it is over, so the relay's own is
// not polled (draft 11, Interaction Response).
func (d *deferrableRequest) relay(ctx context.Context, page aauth.Interaction) bool {
	d.endRelay(ctx)
	// Suspend, with no time to wait, has the server answer at once.
	dlg, url, err := d.a.personServerRequest(ctx, d.resource.cred, settings{Options: Options{Suspend: true}}, interactionEndpoint)
	if err != nil {
		return false
	}
	ctx, cancel := context.WithTimeout(ctx, answerTimeout)
	defer cancel()
	resp, err := dlg.send(ctx, http.MethodPost, url, aauth.InteractionRequest{
		Type: aauth.InteractionPage, URL: page.URL, Code: page.Code,
		Description: d.settings.hints.Justification, Mission: d.settings.Mission,
	})
	if err != nil {
		return false
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusAccepted {
		d.a.noteMissionEnd(d.settings.Mission, dlg.refusal(resp))
		return resp.StatusCode == http.StatusOK
	}
	if dlg.Deferred, err = aauth.ReadDeferred(resp, resp.Request.URL); err != nil {
		return false
	}
	d.relayed = func(ctx context.Context) { dlg.abandon(ctx, nil) }
	// A server that needs the person brought to itself first is of no help.
	return dlg.Deferred.Requirement.Kind != aauth.RequireInteraction
}

func (d *deferrableRequest) endRelay(ctx context.Context) {
	if d.relayed != nil {
		d.relayed(ctx)
		d.relayed = nil
	}
}

// clarify follows draft 11, Agent Response to Clarification.
func (d *deferrableRequest) clarify(ctx context.Context) (*http.Response, error) {
	question := d.Deferred.Clarification
	reply, err := d.reply(ctx, question)
	if err != nil {
		return nil, err
	}
	resp, err := d.send(ctx, http.MethodPost, d.Deferred.Location, reply)
	if err != nil {
		return nil, err
	}
	switch resp.StatusCode {
	case http.StatusOK, http.StatusNoContent:
		if resp.StatusCode == http.StatusNoContent || resp.ContentLength == 0 || d.saysPending(resp) {
			discard(resp)
			return nil, nil // a mere acknowledgement
		}
	case http.StatusBadRequest, http.StatusConflict:
		// A reply that was sent again after a lost response finds no question open.
		refusal := d.refusal(resp)
		discard(resp)
		if resp, err = d.poll(ctx); err != nil {
			return nil, err
		}
		if next, _ := aauth.ReadDeferred(peek(resp), resp.Request.URL); next.Clarification.Question == question.Question {
			discard(resp)
			return nil, refusal
		}
	}
	return resp, nil
}

func (d *deferrableRequest) reply(ctx context.Context, question aauth.Clarification) (aauth.Reply, error) {
	if d.a.cfg.OnClarification == nil {
		return aauth.Reply{}, unsupported(d.server, d.Deferred.Requirement)
	}
	if d.questions++; d.questions > maxQuestions {
		return aauth.Reply{}, fmt.Errorf("agent: %s asked more than %d questions", d.server, maxQuestions)
	}
	answer, err := d.a.cfg.OnClarification(ctx, question)
	reply := aauth.Reply{Action: aauth.ActionClarificationResponse, Answer: answer.Answer}
	switch {
	case err != nil || len(answer.Scopes) == 0:
	case d.update == nil:
		err = errors.New("agent: only the agent's own request for an auth token, for scopes alone, can change its scopes")
	default:
		reply, err = d.update(ctx, answer)
	}
	if err == nil {
		err = reply.Validate(d.signer.Draft)
	}
	if !rules.For(d.signer.Draft).Actions {
		reply.Action = ""
	}
	return reply, err
}
