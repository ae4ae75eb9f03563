package flow

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
)

// mission puts a proposal to the person, and once they have approved it answers
// with the mission and a person token for each resource (draft 11, Mission Approval).
func (s *step) mission(ctx context.Context) error {
	r := s.r
	if !r.Confirmed {
		if err := s.checkResources(ctx, r.Proposal.Resources...); err != nil {
			return err
		}
		return s.ask(nil)
	}
	m, err := s.Store.Mission(ctx, r.Person, r.Mission)
	if err != nil {
		return err
	}
	approval := aauth.MissionApproval{S256: m.S256, Mission: base64.RawURLEncoding.EncodeToString(m.Blob), PersonTokens: map[aauth.ServerID]string{}}
	for _, resource := range m.Terms.ApprovedResources {
		// The person may have revoked one since they approved.
		there := *r
		there.Resource = resource
		snapshot, err := s.Store.Snapshot(ctx, &there)
		if err != nil {
			return err
		}
		if !snapshot.Permits.Cover(consent.ToAct("", nil)) {
			continue
		}
		t, err := s.personToken(ctx, resource, snapshot.Ends.Acting())
		if err != nil {
			return err
		}
		approval.PersonTokens[resource] = t.Raw
	}
	present, err := s.Store.Present(ctx, r.Person)
	if err != nil {
		return err
	}
	if present {
		approval.Capabilities = []aauth.Capability{aauth.CapabilityInteraction}
	}
	return r.Answer(pending.Outcome{Mission: &approval})
}

// startMission stores the part of a proposal that the person chose.
func (s *step) startMission(ctx context.Context, d Decision) error {
	r, proposal := s.r, s.r.Proposal
	terms := aauth.Mission{
		Agent: r.Exchange.Agent.Subject, ApprovedAt: s.now.UTC().Truncate(time.Second), Description: proposal.Description, Nonce: rand.Text(),
		ApprovedTools: slices.DeleteFunc(slices.Clone(proposal.Tools), func(t aauth.Tool) bool { return !slices.Contains(d.Tools, t.Name) }),
		ApprovedResources: slices.DeleteFunc(slices.Clone(proposal.Resources), func(id aauth.ServerID) bool {
			return !slices.Contains(d.Resources, id.String())
		}),
	}
	var err error
	if terms.ExpiresAt, err = s.endAfter(d.Duration); err != nil {
		return err
	}
	blob, err := json.Marshal(terms)
	if err != nil {
		return err
	}
	r.Mission = aauth.S256(blob)
	s.change.StartMission(store.Mission{
		Mission: consent.Mission{S256: r.Mission, Expires: terms.ExpiresAt, Capabilities: r.Hints.Capabilities},
		Owner:   *s.snapshot.Binding, Blob: blob,
	})
	for i, metadata := range s.DescribeResources(ctx, terms.ApprovedResources) {
		s.change.Permit(consent.Grant{
			Binding: r.Binding, Resource: terms.ApprovedResources[i], Mission: r.Mission, ResourceName: metadata.Name, Permits: consent.ToAct("", nil),
		}, s.Store.MaxConsent())
	}
	record(&s.change, r, r.Person, store.Entry{Event: consent.EventMissionApproved, Chat: r.Chat})
	return nil
}

// DescribeResources is [Flow.Describe] for several resources at once.
func (f *Flow) DescribeResources(ctx context.Context, resources []aauth.ServerID) []aauth.Metadata {
	var fetches sync.WaitGroup
	described := make([]aauth.Metadata, len(resources))
	for i, resource := range resources {
		fetches.Go(func() { described[i] = f.Describe(ctx, resource, aauth.Resource) })
	}
	fetches.Wait()
	return described
}

// An acceptedUpdate is the stored form of an update, which its s256 covers.
type acceptedUpdate struct {
	Mission     string    `json:"mission_s256"`
	Description string    `json:"description"`
	AcceptedAt  time.Time `json:"accepted_at"`
}

// updateMission appends an accepted update to the log (draft 11, Mission Update).
func (s *step) updateMission() error {
	r := s.r
	blob, err := json.Marshal(acceptedUpdate{r.Mission, r.Change.Description, s.now.UTC()})
	if err != nil {
		return err
	}
	update := aauth.MissionUpdate{S256: aauth.S256(blob), Update: base64.RawURLEncoding.EncodeToString(blob)}
	record(&s.change, r, r.Person, store.Entry{
		Event: consent.EventMissionUpdated, AgentText: r.Change.Description, Update: blob, Detail: details{"s256": update.S256},
	})
	return r.Answer(pending.Outcome{Update: &update})
}

// completeMission ends the mission and answers the request in one transaction
// (draft 11, Mission Completion).
func (s *step) completeMission(ctx context.Context) error {
	r := s.r
	m, err := s.Store.Mission(ctx, r.Person, r.Mission)
	if err != nil {
		return err
	}
	if err := r.Answer(pending.Outcome{}); err != nil {
		return err
	}
	var c store.Change // not the step's: the revocation itself raises the epoch
	record(&c, r, r.Person, entryFor(r, consent.EventCompletionAccepted))
	c.Save(r)
	_, err = s.Revoker.Mission(ctx, r.Person, m, consent.Completed, &c)
	return err
}
