// Package cascade carries a revocation to all that rests on it (draft 11,
// Revocation Cascade): the tokens under it, the tokens obtained with those, and
// the requests that still wait. Each revocation is one transaction, which also
// fills the outbox that tells the other servers.
package cascade

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// A reach says where a cascade begins.
type reach struct {
	bindings []string
	// agent adds the requests of an agent that are under none of the bindings.
	agent    aauth.AgentID
	tokens   func(store.Issued) bool
	requests func(*pending.Request) bool
	// cause is what those requests end with.
	cause error
}

// run makes the change c, revokes all within reach, and returns what other
// servers must be told.
func (re reach) run(ctx context.Context, tx pgx.Tx, c *store.Change) ([]revoke.Delivery, error) {
	records := store.New(tx)
	if err := records.Seize(ctx, re.bindings); err != nil {
		return nil, err
	}
	if err := records.Commit(ctx, c); err != nil {
		return nil, err
	}
	live, err := records.LiveTokens(ctx, re.bindings)
	if err != nil {
		return nil, err
	}
	requests, err := records.LockRequests(ctx, re.bindings, re.agent)
	if err != nil {
		return nil, err
	}

	var (
		effects    store.Change
		refs       []token.Ref
		deliveries []revoke.Delivery
	)
	revoked := affected(live, re.tokens)
	for _, t := range revoked {
		refs, deliveries = append(refs, t.Ref), append(deliveries, recipients(t)...)
	}
	effects.MarkRevoked(refs)
	for _, r := range requests {
		switch {
		case re.requests(r):
			end(&effects, r, re.cause)
		case slices.ContainsFunc(r.Parents(), func(key string) bool { _, gone := revoked[key]; return gone }):
			end(&effects, r, aauth.ErrRevoked.Withf("the presented token or the upstream token was revoked"))
		}
	}
	if err := records.Commit(ctx, &effects); err != nil {
		return nil, err
	}
	return deliveries, revoke.Record(ctx, tx, refs...)
}

func end(c *store.Change, r *pending.Request, cause error) {
	if r.Fail(cause) == nil { // one that has failed already keeps its own error
		c.Save(r)
	}
}

// affected returns, by key, the chosen tokens and all that must go with them.
func affected(live []store.Issued, chosen func(store.Issued) bool) map[string]store.Issued {
	byKey, linked := map[string]store.Issued{}, map[string][]string{}
	for _, t := range live {
		key := pending.Key(t.Ref)
		byKey[key] = t
		for _, parent := range t.Parents {
			linked[parent] = append(linked[parent], key)
		}
		// Its Access Server hears only of the token that we presented.
		if t.Relayed && t.Draft.HasPersonTokens() && len(t.Parents) > 0 {
			linked[key] = append(linked[key], t.Parents[0])
		}
	}
	var queue []string
	for key, t := range byKey {
		// Draft 01 lets an Access Server's token outlive its upstream token. What
		// it came from is then unknown, so any revocation under its binding ends it.
		orphan := slices.ContainsFunc(t.Parents, func(parent string) bool { _, ok := byKey[parent]; return !ok })
		if orphan || chosen(t) {
			queue = append(queue, key)
		}
	}
	found := map[string]store.Issued{}
	for ; len(queue) > 0; queue = queue[1:] {
		key := queue[0]
		t, isLive := byKey[key]
		if _, seen := found[key]; isLive && !seen {
			found[key] = t
			queue = append(queue, linked[key]...)
		}
	}
	return found
}

// recipients returns who must hear that t is revoked (draft 11, Who Revokes What).
func recipients(t store.Issued) []revoke.Delivery {
	atResource := revoke.Delivery{Token: t.Ref, Recipient: t.Resource, Party: aauth.Resource}
	switch {
	case !t.Relayed:
		atResource.SignAs = t.IssuedAs
		deliveries := []revoke.Delivery{atResource}
		for _, server := range t.PresentedTo {
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: server, Party: aauth.AccessServer})
		}
		return deliveries
	case t.Draft.HasPersonTokens():
		return nil // its Access Server revokes it along with the token that we presented
	default: // draft 01, Token Revocation: a PS revokes an auth token that it provided
		return []revoke.Delivery{atResource, {Token: t.Ref, Recipient: t.Issuer, Party: aauth.AccessServer}}
	}
}
