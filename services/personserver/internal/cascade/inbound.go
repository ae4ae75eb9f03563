package cascade

import (
	"context"
	"errors"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/revocation"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// Inbound is the [revoke.CascadeFunc] for another server's revocation. The
// token's type is told by our records, since one server can be both a provider
// and a resource.
func Inbound(ctx context.Context, tx pgx.Tx, rev revocation.Revocation) ([]revoke.Delivery, error) {
	records := store.New(tx)
	if err := records.LockToken(ctx, rev.Token); err != nil {
		return nil, err
	}
	if rev.From == aauth.AccessServer {
		return authToken(ctx, tx, rev)
	}
	holder, err := records.SpendAgentToken(ctx, rev.Token)
	switch {
	case errors.Is(err, store.ErrNotFound):
		return nil, resourceToken(ctx, records, rev)
	case err != nil:
		return nil, err
	}
	return agentToken(ctx, tx, rev, holder)
}

// agentToken revokes all that the agent holds, whichever of its agent tokens
// obtained it. The binding stays.
func agentToken(ctx context.Context, tx pgx.Tx, rev revocation.Revocation, holder store.Holder) ([]revoke.Delivery, error) {
	records := store.New(tx)
	bindings, err := records.BindingsServedBy(ctx, holder)
	if err != nil {
		return nil, err
	}
	own, err := records.BindingOf(ctx, holder.Provider, holder.Agent)
	if err != nil && !errors.Is(err, store.ErrNotFound) {
		return nil, err
	}
	record := audit.Record{Event: consent.EventAgentTokenRevoked, Actor: holder.Provider.String(), Person: own.Person,
		Agent: holder.Agent.String(), Detail: map[string]string{"jti": rev.Token.ID}}
	cause := aauth.ErrRevoked.Withf("the agent token was revoked")
	if !holder.Subagent.IsZero() {
		record.Detail["subagent"], cause = holder.Subagent.String(), aauth.ErrRevoked.Withf("the sub-agent token was revoked")
	}
	var c store.Change
	c.Audit(record)
	revoked, err := selection{
		bindings: bindings, agents: []aauth.AgentID{holder.Agent}, cause: cause,
		tokens:   func(t store.Issued) bool { return holder.Includes(t.Holder) },
		requests: func(r *pending.Request) bool { return holder.Includes(store.HolderOf(r.Exchange)) },
	}.run(ctx, tx, &c)
	return revoked.deliveries(), err
}

// authToken revokes what was obtained with an Access Server's token, which that
// server has revoked of its own accord. Only we know where the token went.
func authToken(ctx context.Context, tx pgx.Tx, rev revocation.Revocation) ([]revoke.Delivery, error) {
	records := store.New(tx)
	record, err := records.Relayed(ctx, rev.Token)
	if errors.Is(err, store.ErrNotFound) || err == nil && record.Revoked {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	// The token is left out of the cascade, which would end it by way of the token
	// that we presented for it.
	var c store.Change
	c.MarkRevoked([]token.Ref{rev.Token})
	key := pending.Key(rev.Token)
	revoked, err := selection{
		bindings: []string{record.Binding}, cause: aauth.ErrRevoked.Withf("the presented token or the upstream token was revoked"),
		tokens:   func(t store.Issued) bool { return slices.Contains(t.Parents, key) },
		requests: func(r *pending.Request) bool { return slices.Contains(r.Parents(), key) },
	}.run(ctx, tx, &c)
	if err != nil {
		return nil, err
	}
	// It may have been presented again before the cascade locked its binding.
	if record, err = records.Relayed(ctx, rev.Token); err != nil {
		return nil, err
	}
	deliveries := revoked.deliveries()
	for _, name := range record.PresentedTo {
		server, err := aauth.ParseServerID(name)
		if err != nil {
			return nil, err
		}
		deliveries = append(deliveries, revoke.Delivery{Token: rev.Token, Recipient: server, Party: aauth.AccessServer})
	}
	return deliveries, nil
}

// resourceToken ends the requests that wait on a resource token.
func resourceToken(ctx context.Context, records store.Store, rev revocation.Revocation) error {
	requests, err := records.LockRequestsFor(ctx, rev.Token)
	if err != nil {
		return err
	}
	var c store.Change
	for _, r := range requests {
		if r.Outcome.Failure == nil {
			end(&c, r, aauth.ErrRevoked.Withf("the resource token was revoked"))
			c.Audit(audit.Record{Event: consent.EventResourceTokenRevoked, Actor: r.Resource.String(), Person: r.Person,
				Agent: r.Exchange.Agent.Subject.String(), Resource: r.Resource.String(), Detail: map[string]string{"jti": rev.Token.ID}})
		}
	}
	return records.Commit(ctx, &c)
}
