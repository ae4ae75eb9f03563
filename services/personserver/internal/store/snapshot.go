package store

import (
	"context"
	"time"

	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
)

const tokenRecordColumns = `binding, via, mission, revoked, presented_to, revoke_at`

// In a chain, the binding and the mission are those of the upstream token.
const snapshotSQL = `
SELECT ` + bindingColumns + `, a.username, a.email, a.name, a.tenant, a.roles, a.groups, a.disabled,
	(SELECT json_agg(p) FROM (SELECT kind, target, name, mission, least(ends_at, given_at + $10::interval) AS ends FROM permits
		WHERE binding = b.id AND resource = $3 AND via = $4 AND (mission = coalesce(up.mission, $5) OR mission = '' AND NOT b.missions_only
			AND EXISTS (SELECT FROM permits WHERE binding = b.id AND resource = $3 AND via = $4 AND mission = coalesce(up.mission, $5) AND kind = 'resource'))) p),
	(SELECT to_json(m) FROM (SELECT s256, binding, expires_at, ended, capabilities FROM missions
		WHERE agent = coalesce(b.agent, $2) AND provider = coalesce(b.provider, $1) AND s256 = coalesce(up.mission, $5)) m),
	(SELECT to_json(t) FROM (SELECT ` + tokenRecordColumns + ` FROM tokens WHERE issuer = $6 AND jti = $7) t),
	to_json(up)
FROM (SELECT) one
LEFT JOIN (SELECT ` + tokenRecordColumns + ` FROM tokens WHERE issuer = $8 AND jti = $9) up ON true
LEFT JOIN bindings b ON b.id = CASE WHEN $4 <> '' THEN up.binding
	ELSE (SELECT id FROM bindings WHERE agent = $2 AND provider = $1 AND revoked_at IS NULL) END
LEFT JOIN accounts a ON a.id = b.person`

// Snapshot reads all that bears on r, in one statement and so at one instant. The
// record of a call is read after that, and has a version of its own.
func (s Store) Snapshot(ctx context.Context, r *pending.Request) (*consent.Snapshot, error) {
	var (
		x                   = r.Exchange
		presented, upstream token.Ref
		st                  consent.Snapshot
		b                   consent.Binding
		held                []consent.Held
	)
	if x.Presented != nil {
		presented = x.Presented.Ref()
	}
	if x.Upstream != nil {
		upstream = x.Upstream.Ref()
	}
	p := &st.Person
	err := s.db.QueryRow(ctx, snapshotSQL, x.Agent.Issuer.String(), x.Agent.Subject.String(), r.Resource.String(), r.Via().String(), r.Mission,
		presented.Issuer.String(), presented.ID, upstream.Issuer.String(), upstream.ID, orNull(s.maxConsent),
	).Scan(append(bindingFields(&b),
		nullable(&p.Username), nullable(&p.Email), nullable(&p.Name), nullable(&p.Tenant), &p.Roles, &p.Groups, nullable(&p.Disabled),
		&held, &st.Mission, &st.Presented, &st.Upstream)...)
	mission := r.Mission
	if st.Upstream != nil {
		mission = st.Upstream.Mission
	}
	st.Permits, st.Ends = consent.InForce(held, mission, time.Now())
	if b.ID != "" {
		st.Binding, p.ID = &b, b.Person
	}
	if err == nil && r.IsCall() && b.ID != "" {
		bound := *r
		bound.Binding = b.ID
		st.Call, err = s.call(ctx, &bound)
	}
	return &st, translate(err)
}
