package cascade

import (
	"context"
	"crypto/rand"
	"slices"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// Pause revokes an agent's tokens, ends its requests and refuses new ones. Its grants
// and missions stay. There is no cascade if it was paused already.
func (v Revoker) Pause(ctx context.Context, actor string, b consent.Binding) (string, error) {
	return v.pause(ctx, actor, b.Person, []string{b.ID}, store.Withdrawal{Event: consent.EventAgentPaused, Agent: b.Agent.String()})
}

// PauseAll pauses all of a person's agents, in one cascade.
func (v Revoker) PauseAll(ctx context.Context, actor, person string) (string, error) {
	bindings, err := store.New(v.Pool).BindingsOf(ctx, person)
	if err != nil {
		return "", err
	}
	return v.pause(ctx, actor, person, bindings, store.Withdrawal{Event: consent.EventAllPaused})
}

func (v Revoker) pause(ctx context.Context, actor, person string, bindings []string, w store.Withdrawal) (string, error) {
	err := postgres.InTx(ctx, v.Pool, func(tx pgx.Tx) error {
		records := store.New(tx)
		if err := records.LockBindings(ctx, bindings); err != nil {
			return err
		}
		paused, err := records.SetPaused(ctx, bindings, true)
		if w.ID = ""; err != nil || len(paused) == 0 {
			return err
		}
		var (
			c      store.Change
			agents []aauth.AgentID
		)
		for _, b := range paused {
			agents = append(agents, b.Agent)
			c.Audit(audit.Record{Event: consent.EventAgentPaused, Actor: actor, Person: person, Agent: b.Agent.String()})
		}
		revoked, err := selection{
			bindings: bindings, agents: agents, cause: consent.Paused(aauth.ErrDenied),
			tokens: func(store.Issued) bool { return true },
			requests: func(r *pending.Request) bool {
				return slices.ContainsFunc(paused, func(b consent.Binding) bool { return belongsTo(r, b) })
			},
		}.run(ctx, tx, &c)
		if err != nil {
			return err
		}
		var shown store.Change
		w.ID, w.Federated = rand.Text(), revoked.federatedTokens()
		shown.Withdraw(person, w)
		if err := records.Commit(ctx, &shown); err != nil {
			return err
		}
		return v.Outbox.Enqueue(ctx, tx, w.ID, revoked.deliveries()...)
	})
	return w.ID, err
}

// Resume lets a paused agent ask again.
func (v Revoker) Resume(ctx context.Context, actor string, b consent.Binding) error {
	return postgres.InTx(ctx, v.Pool, func(tx pgx.Tx) error {
		records := store.New(tx)
		resumed, err := records.SetPaused(ctx, []string{b.ID}, false)
		if err != nil || len(resumed) == 0 {
			return err
		}
		var c store.Change
		c.Audit(audit.Record{Event: consent.EventAgentResumed, Actor: actor, Person: b.Person, Agent: b.Agent.String()})
		return records.Commit(ctx, &c)
	})
}
