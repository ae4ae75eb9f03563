// Package cascade carries a revocation to all that rests on it (draft 11,
// Revocation Cascade): the tokens under it, the tokens obtained with those, and
// the requests that still wait. Each revocation is one transaction, which also
// fills the outbox that tells the other servers.
package cascade

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// A selection says where a cascade begins.
type selection struct {
	bindings []string
	// agents adds those of their requests that are under none of the bindings.
	agents   []aauth.AgentID
	tokens   func(store.Issued) bool
	requests func(*pending.Request) bool
	// cause is what those requests end with.
	cause error
}

// revokedTokens are those that one cascade has revoked, by [pending.Key].
type revokedTokens map[string]store.Issued

// run makes the change c, and revokes all that is selected.
func (sel selection) run(ctx context.Context, tx pgx.Tx, c *store.Change) (revokedTokens, error) {
	records := store.New(tx)
	if err := records.LockBindings(ctx, sel.bindings); err != nil {
		return nil, err
	}
	if err := records.Commit(ctx, c); err != nil {
		return nil, err
	}
	live, err := records.LiveTokens(ctx, sel.bindings)
	if err != nil {
		return nil, err
	}
	requests, err := records.LockRequests(ctx, sel.bindings, sel.agents...)
	if err != nil {
		return nil, err
	}

	var (
		effects store.Change
		refs    []token.Ref
	)
	revoked := affected(live, sel.tokens)
	for _, t := range revoked {
		refs = append(refs, t.Ref)
	}
	effects.MarkRevoked(refs)
	for _, r := range requests {
		switch {
		case sel.requests(r):
			end(&effects, r, sel.cause)
		case slices.ContainsFunc(r.Parents(), func(key string) bool { _, gone := revoked[key]; return gone }):
			end(&effects, r, aauth.ErrRevoked.Withf("the presented token or the upstream token was revoked"))
		}
	}
	if err := records.Commit(ctx, &effects); err != nil {
		return nil, err
	}
	return revoked, revoke.Record(ctx, tx, refs...)
}

func end(c *store.Change, r *pending.Request, cause error) {
	if r.Fail(cause) == nil { // one that has failed already keeps its own error
		c.Save(r)
	}
}

// affected returns, by key, the chosen tokens and all that must go with them.
func affected(live []store.Issued, chosen func(store.Issued) bool) revokedTokens {
	byKey, linked := map[string]store.Issued{}, map[string][]string{}
	for _, t := range live {
		key := pending.Key(t.Ref)
		byKey[key] = t
		for _, parent := range t.Parents {
			linked[parent] = append(linked[parent], key)
		}
		// Its Access Server hears only of the token that we presented.
		if revokedByAccessServer(t) {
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
	found := revokedTokens{}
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

// revokedByAccessServer reports whether t is revoked by its Access Server, along with the
// token that we presented for it (draft 11, Who Revokes What).
func revokedByAccessServer(t store.Issued) bool {
	return t.Relayed && t.Draft.HasPersonTokens() && len(t.Parents) > 0
}

// deliveries returns who must hear of each token: its resource, and every Access
// Server that it was presented to, whoever issued it.
func (revoked revokedTokens) deliveries() []revoke.Delivery {
	var deliveries []revoke.Delivery
	for _, t := range revoked {
		servers := t.PresentedTo
		switch {
		case !t.Relayed:
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: t.Resource, Party: aauth.Resource, SignAs: t.IssuedAs})
		case !revokedByAccessServer(t): // draft 01, Token Revocation: a PS revokes an auth token that it provided
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: t.Resource, Party: aauth.Resource})
			servers = append(slices.Clip(servers), t.Issuer)
		}
		for _, server := range servers {
			deliveries = append(deliveries, revoke.Delivery{Token: t.Ref, Recipient: server, Party: aauth.AccessServer})
		}
	}
	return deliveries
}

// federatedTokens returns the tokens whose fate only an Access Server's report can tell.
func (revoked revokedTokens) federatedTokens() []store.FederatedToken {
	var list []store.FederatedToken
	for _, t := range revoked {
		if !revokedByAccessServer(t) {
			continue
		}
		// A server's step-ups from its own tokens go with the first of them.
		through := revoked[t.Parents[0]]
		for hops := len(revoked); hops > 0 && revokedByAccessServer(through) && through.Issuer == t.Issuer; hops-- {
			through = revoked[through.Parents[0]]
		}
		list = append(list, store.FederatedToken{Server: t.Issuer, Resource: t.Resource, Through: through.ID, Expires: t.Expires})
	}
	return list
}
