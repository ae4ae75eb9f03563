package cascade

import (
	"context"
	"crypto/rand"
	"errors"
	"log/slog"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

const expiryInterval = time.Minute

// A Revoker takes back what a person has given. Each method takes the actor for
// the audit record, and returns the name of the cascade, for [revoke.Statuses].
type Revoker struct {
	Pool   *pgxpool.Pool
	Outbox *revoke.Outbox
}

// Agent revokes a binding, and with it all that the agent was given.
func (v Revoker) Agent(ctx context.Context, actor string, b consent.Binding) (string, error) {
	var c store.Change
	c.Unbind(b.ID)
	return v.withdraw(ctx, b, &c, audit.Record{Event: consent.EventAgentRevoked, Actor: actor}, selection{
		agents: []aauth.AgentID{b.Agent}, cause: aauth.ErrRevoked.Withf("the agent's binding to the person was revoked"),
		tokens:   func(store.Issued) bool { return true },
		requests: func(r *pending.Request) bool { return belongsTo(r, b) },
	})
}

// belongsTo reports whether r is under b, or was made by b's agent before it was bound.
func belongsTo(r *pending.Request, b consent.Binding) bool {
	return r.Binding == b.ID || r.Binding == "" && r.Exchange.Agent.Issuer == b.Provider && r.Exchange.Agent.Subject == b.Agent
}

// Grant revokes what an agent may do at one resource, by way of via.
func (v Revoker) Grant(ctx context.Context, actor string, b consent.Binding, resource, via aauth.ServerID) (string, error) {
	var c store.Change
	c.Forbid(b.ID, resource, via)
	record := audit.Record{Event: consent.EventConsentRevoked, Actor: actor, Resource: resource.String()}
	if !via.IsZero() {
		record.Detail = map[string]string{"via": via.String()}
	}
	return v.withdraw(ctx, b, &c, record, selection{
		cause:    aauth.ErrRevoked.Withf("the agent's grant at %s was revoked", resource),
		tokens:   func(t store.Issued) bool { return t.Resource == resource && t.Via == via },
		requests: func(r *pending.Request) bool { return r.Resource == resource && r.Via() == via },
	})
}

// Operations revokes some of a grant, and with them the tokens that carry any, those
// for single calls among them.
func (v Revoker) Operations(ctx context.Context, actor string, b consent.Binding, resource, via aauth.ServerID, ops aauth.Operations) (string, error) {
	var c store.Change
	c.ForbidOperations(b.ID, resource, via, ops)
	names := strings.Join(ops.Names(), " ")
	record := audit.Record{Event: consent.EventOperationRevoked, Actor: actor, Resource: resource.String(), Detail: map[string]string{"operations": names}}
	if !via.IsZero() {
		record.Detail["via"] = via.String()
	}
	return v.withdraw(ctx, b, &c, record, selection{
		cause: aauth.ErrRevoked.Withf("the agent's grant of %s at %s was revoked", names, resource),
		tokens: func(t store.Issued) bool {
			return t.Resource == resource && t.Via == via && slices.ContainsFunc(ops, t.Carries)
		},
		requests: func(r *pending.Request) bool { // its page may show them as granted
			return r.Resource == resource && r.Via() == via && r.Document != nil && len(r.Document.All().Intersect(ops)) > 0
		},
	})
}

// MissionsOnly changes that setting. Turning it on revokes what the agent holds
// outside missions.
func (v Revoker) MissionsOnly(ctx context.Context, actor string, b consent.Binding, on bool) (string, error) {
	var c store.Change
	c.SetMissionsOnly(b.ID, on)
	if !on {
		c.Audit(audit.Record{Event: consent.EventAgentUnrestricted, Actor: actor, Person: b.Person, Agent: b.Agent.String()})
		return "", store.New(v.Pool).Commit(ctx, &c)
	}
	return v.withdraw(ctx, b, &c, audit.Record{Event: consent.EventAgentRestricted, Actor: actor}, selection{
		cause:    aauth.ErrRevoked.Withf("the person now lets this agent act only under a mission"),
		tokens:   func(t store.Issued) bool { return t.Mission == "" },
		requests: func(r *pending.Request) bool { return r.Mission == "" && r.Kind != pending.MissionProposal },
	})
}

// Mission ends a mission for the given reason, together with the change c. The
// error is [store.ErrConflict] if it has ended already.
func (v Revoker) Mission(ctx context.Context, actor string, m store.Mission, reason string, c *store.Change) (string, error) {
	c.EndMission(m, reason)
	c.Log(m.S256, store.Entry{Event: consent.EventMissionEnded, Detail: map[string]string{"reason": reason}})
	record := audit.Record{Event: consent.EventMissionEnded, Actor: actor, Detail: map[string]string{"mission": m.S256, "reason": reason}}
	return v.withdraw(ctx, m.Owner, c, record, selection{
		cause:  consent.Terminated(reason),
		tokens: func(t store.Issued) bool { return endsWith(m.Mission, reason, t) },
		requests: func(r *pending.Request) bool {
			return r.Mission == m.S256 && (r.Kind != pending.MissionCompletion || r.Open())
		},
	})
}

// endsWith reports whether t must be revoked when m ends. Only a token from a
// draft 01 Access Server can outlast a mission that expires.
func endsWith(m consent.Mission, reason string, t store.Issued) bool {
	return t.Mission == m.S256 && (reason != consent.Expired || t.Expires.After(m.Expires))
}

func (v Revoker) withdraw(ctx context.Context, b consent.Binding, c *store.Change, record audit.Record, sel selection) (string, error) {
	id := rand.Text()
	record.Person, record.Agent, sel.bindings = b.Person, b.Agent.String(), []string{b.ID}
	c.Audit(record)
	return id, postgres.InTx(ctx, v.Pool, func(tx pgx.Tx) error {
		revoked, err := sel.run(ctx, tx, c)
		if err != nil {
			return err
		}
		var shown store.Change
		if record.Actor != audit.System {
			shown.Withdraw(b.Person, store.Withdrawal{ID: id, Event: record.Event, Agent: record.Agent, Resource: record.Resource, Federated: revoked.federatedTokens()})
		}
		if err := store.New(tx).Commit(ctx, &shown); err != nil {
			return err
		}
		return v.Outbox.Enqueue(ctx, tx, id, revoked.deliveries()...)
	})
}

// Disabled revokes the tokens of a person whose account tx disables. Their agents
// and consents stay, for when it is enabled again.
func Disabled(ctx context.Context, pool *pgxpool.Pool, tx pgx.Tx, person string) error {
	outbox, err := revoke.OpenOutbox(ctx, pool)
	if err != nil {
		return err
	}
	bindings, err := store.New(tx).BindingsOf(ctx, person)
	if err != nil {
		return err
	}
	revoked, err := selection{
		bindings: bindings, cause: aauth.ErrDenied.Withf("the person's account is disabled"),
		tokens: func(store.Issued) bool { return true }, requests: func(*pending.Request) bool { return true },
	}.run(ctx, tx, &store.Change{})
	if err != nil {
		return err
	}
	return outbox.Enqueue(ctx, tx, rand.Text(), revoked.deliveries()...)
}

// ExpireMissions puts the expiry of missions on record, until ctx ends. No
// decision relies on it: each compares the time itself.
func (v Revoker) ExpireMissions(ctx context.Context, log *slog.Logger) {
	ctx = postgres.Background(ctx)
	for {
		lapsed, err := store.New(v.Pool).LapsedMissions(ctx)
		for _, m := range lapsed {
			if _, failed := v.Mission(ctx, audit.System, m, consent.Expired, &store.Change{}); !errors.Is(failed, store.ErrConflict) {
				err = errors.Join(err, failed)
			}
		}
		if err != nil && ctx.Err() == nil {
			log.Warn("could not record expired missions", "cause", err)
		}
		select {
		case <-time.After(expiryInterval):
		case <-ctx.Done():
			return
		}
	}
}
