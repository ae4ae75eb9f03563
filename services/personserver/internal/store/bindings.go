package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
)

const bindingColumns = `b.id, b.provider, b.agent, b.person::text, b.provider_name, b.platform, b.device, b.missions_only, b.epoch,
	b.bound_at, b.used_at, b.followed_until, b.revoked_at IS NOT NULL, b.name, b.paused_at`

func bindingFields(b *consent.Binding) []any {
	return []any{nullable(&b.ID), identifier{&b.Provider}, identifier{&b.Agent}, nullable(&b.Person),
		nullable(&b.ProviderName), nullable(&b.Platform), nullable(&b.Device), nullable(&b.MissionsOnly), nullable(&b.Epoch),
		nullable(&b.BoundAt), nullable(&b.UsedAt), nullable(&b.FollowedUntil), &b.Revoked, nullable(&b.Name), nullable(&b.PausedAt)}
}

func scanBinding(row pgx.Row) (b consent.Binding, err error) {
	err = row.Scan(bindingFields(&b)...)
	return b, translate(err)
}

const selectBinding = `SELECT ` + bindingColumns + ` FROM bindings b WHERE `

// Binding returns one of a person's bindings, revoked or not.
func (s Store) Binding(ctx context.Context, person, id string) (consent.Binding, error) {
	return scanBinding(s.db.QueryRow(ctx, selectBinding+`id = $1 AND person = $2`, id, person))
}

// Bindings returns a person's agents, newest first.
func (s Store) Bindings(ctx context.Context, person string, w Window) ([]consent.Binding, error) {
	rows, _ := s.db.Query(ctx, selectBinding+`person = $1 AND revoked_at IS NULL ORDER BY bound_at DESC, id OFFSET $2 LIMIT $3`, person, w.Offset, w.Limit)
	return collect(rows, scanBinding)
}

// AllBindings returns everyone's agents, for an operator.
func (s Store) AllBindings(ctx context.Context, w Window) ([]consent.Binding, error) {
	rows, _ := s.db.Query(ctx, selectBinding+`revoked_at IS NULL ORDER BY agent, provider OFFSET $1 LIMIT $2`, w.Offset, w.Limit)
	return collect(rows, scanBinding)
}

// BindingOf returns an agent's binding, whoever its person is.
func (s Store) BindingOf(ctx context.Context, provider aauth.ServerID, agent aauth.AgentID) (consent.Binding, error) {
	return scanBinding(s.db.QueryRow(ctx, selectBinding+`agent = $1 AND provider = $2 AND revoked_at IS NULL`, agent.String(), provider.String()))
}

// BindingsByID returns some bindings, revoked or not.
func (s Store) BindingsByID(ctx context.Context, ids []string) (map[string]consent.Binding, error) {
	rows, _ := s.db.Query(ctx, selectBinding+`id = ANY ($1)`, ids)
	list, err := collect(rows, scanBinding)
	byID := map[string]consent.Binding{}
	for _, b := range list {
		byID[b.ID] = b
	}
	return byID, err
}

// SetPaused pauses or resumes bindings, and returns those that it changed. Call
// [Store.LockBindings] before pausing.
func (s Store) SetPaused(ctx context.Context, ids []string, paused bool) ([]consent.Binding, error) {
	rows, _ := s.db.Query(ctx, `UPDATE bindings b SET paused_at = CASE WHEN $2 THEN now() END
		WHERE id = ANY ($1) AND revoked_at IS NULL AND (paused_at IS NULL) = $2 RETURNING `+bindingColumns, ids, paused)
	return collect(rows, scanBinding)
}

// AnyUnpaused reports whether a person has an agent that is not paused.
func (s Store) AnyUnpaused(ctx context.Context, person string) (found bool, err error) {
	err = s.db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM bindings WHERE person = $1 AND revoked_at IS NULL AND paused_at IS NULL)`, person).Scan(&found)
	return found, translate(err)
}

// Bind stores a new binding, on condition that the agent has none.
func (c *Change) Bind(b *consent.Binding) {
	c.batch.Queue(`INSERT INTO bindings (id, provider, agent, person, provider_name, platform, device, name) VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
		b.ID, b.Provider.String(), b.Agent.String(), b.Person, b.ProviderName, b.Platform, b.Device, b.Name)
}

// Touch records that the agent has been used.
func (c *Change) Touch(binding string) {
	// A row that another request is touching needs no second touch, nor a wait.
	c.batch.Queue(`UPDATE bindings SET used_at = now() WHERE id = (SELECT id FROM bindings WHERE id = $1 FOR NO KEY UPDATE SKIP LOCKED)`, binding)
}

// Follow records that the person's browser waits for the agent's next step.
func (c *Change) Follow(binding string, until time.Time) {
	c.batch.Queue(`UPDATE bindings SET followed_until = $2 WHERE id = $1`, binding, until)
}

// Unbind revokes a binding with all its permits, and ends its missions.
func (c *Change) Unbind(binding string) {
	c.batch.Queue(`UPDATE bindings SET revoked_at = now() WHERE id = $1 AND revoked_at IS NULL`, binding)
	c.batch.Queue(`DELETE FROM permits WHERE binding = $1`, binding)
	c.batch.Queue(`WITH ended AS (UPDATE missions SET ended = $2 WHERE binding = $1 AND ended = '' AND (expires_at > now()) IS NOT FALSE RETURNING s256)
		INSERT INTO mission_log (mission, event, entry) SELECT s256, $3, $4 FROM ended`,
		binding, consent.Revoked, string(consent.EventMissionEnded), Entry{Detail: map[string]string{"reason": consent.Revoked}})
}

// SetMissionsOnly changes a binding's setting.
func (c *Change) SetMissionsOnly(binding string, on bool) {
	c.batch.Queue(`UPDATE bindings SET missions_only = $2 WHERE id = $1`, binding, on)
}

// Permit adds to what an agent may do. A permit that it has already keeps the later of
// its two ends, as they are under [Store.MaxConsent].
func (c *Change) Permit(g consent.Grant, maxConsent time.Duration) {
	var (
		kinds, targets, names []string
		ends                  []*time.Time
	)
	for _, p := range g.Permits {
		kinds, targets, names = append(kinds, string(p.Kind)), append(targets, p.Target), append(names, p.Name)
		ends = append(ends, orNull(g.Ends[p]))
	}
	c.batch.Queue(`INSERT INTO permits AS p (binding, resource, via, mission, resource_name, kind, target, name, ends_at)
		SELECT DISTINCT $1::text, $2::text, $3::text, $4::text, $5::text, * FROM unnest($6::text[], $7::text[], $8::text[], $9::timestamptz[]) ORDER BY 6, 7, 8
		ON CONFLICT (binding, resource, via, mission, kind, target, name) DO UPDATE SET given_at = now(), ends_at = excluded.ends_at
		WHERE coalesce(least(excluded.ends_at, now() + $10::interval), 'infinity') >= coalesce(least(p.ends_at, p.given_at + $10::interval), 'infinity')`,
		g.Binding, g.Resource.String(), g.Via.String(), g.Mission, g.ResourceName, kinds, targets, names, ends, orNull(maxConsent))
}

// Forbid takes back all that an agent may do at a resource by way of via.
func (c *Change) Forbid(binding string, resource, via aauth.ServerID) {
	c.batch.Queue(`DELETE FROM permits WHERE binding = $1 AND resource = $2 AND via = $3`, binding, resource.String(), via.String())
	c.batch.Queue(`INSERT INTO withdrawn_grants VALUES ($1, $2) ON CONFLICT DO NOTHING`, binding, resource.String())
}

// EverRevoked reports whether the person has ever revoked b's agent, or its grant
// at the resource, or let what an Access Server granted there come to its end.
func (s Store) EverRevoked(ctx context.Context, b *consent.Binding, resource aauth.ServerID) (withdrawn bool, err error) {
	err = s.db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM withdrawn_grants WHERE binding = $1 AND resource = $2)
		OR EXISTS (SELECT FROM bindings WHERE person = $3 AND agent = $4 AND revoked_at IS NOT NULL)
		OR EXISTS (SELECT FROM permits WHERE binding = $1 AND resource = $2 AND kind = 'federated_scope' AND least(ends_at, given_at + $5::interval) <= $6)`,
		b.ID, resource.String(), b.Person, b.Agent.String(), orNull(s.maxConsent), time.Now()).Scan(&withdrawn)
	return withdrawn, translate(err)
}

// Grants returns what an agent may do, by resource.
func (s Store) Grants(ctx context.Context, binding string, w Window) ([]consent.Grant, error) {
	now := time.Now()
	rows, _ := s.db.Query(ctx, `SELECT resource, via, mission, max(resource_name),
			json_agg(json_build_object('kind', kind, 'target', target, 'name', name, 'ends', least(ends_at, given_at + $4::interval)) ORDER BY kind, target, name)
		FROM permits WHERE binding = $1 GROUP BY 1, 2, 3
		HAVING bool_or(kind = 'resource' AND least(ends_at, given_at + $4::interval) <= $5) IS NOT TRUE
		ORDER BY 1, 2, 3 OFFSET $2 LIMIT $3`, binding, w.Offset, w.Limit, orNull(s.maxConsent), now)
	return collect(rows, func(row pgx.Row) (consent.Grant, error) {
		var held []consent.Held
		g := consent.Grant{Binding: binding}
		err := row.Scan(identifier{&g.Resource}, identifier{&g.Via}, &g.Mission, &g.ResourceName, &held)
		g.Permits, g.Ends = consent.InForce(held, "", now)
		return g, err
	})
}

// CountResources returns at how many resources an agent would have a grant, if
// it had one at each of more.
func (s Store) CountResources(ctx context.Context, binding string, more []aauth.ServerID) (n int, err error) {
	names := make([]string, len(more))
	for i, id := range more {
		names[i] = id.String()
	}
	err = s.db.QueryRow(ctx, `SELECT count(*) FROM (SELECT resource FROM permits WHERE binding = $1 UNION SELECT unnest($2::text[])) r`, binding, names).Scan(&n)
	return n, translate(err)
}

// SetPresent records that a person has their dashboard open.
func (s Store) SetPresent(ctx context.Context, person string, d time.Duration) error {
	_, err := s.db.Exec(ctx, `INSERT INTO presence VALUES ($1, now() + $2::interval) ON CONFLICT (person) DO UPDATE SET until = excluded.until`, person, d)
	return translate(err)
}

// Present reports whether a person has their dashboard open.
func (s Store) Present(ctx context.Context, person string) (present bool, err error) {
	err = s.db.QueryRow(ctx, `SELECT EXISTS (SELECT FROM presence WHERE person = $1 AND until > now())`, person).Scan(&present)
	return present, translate(err)
}
