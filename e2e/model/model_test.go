package model

import (
	"maps"
	"slices"

	"aauth.example/stack/lib/aauth"
)

// This file is the reference model: the rules, and nothing of how the servers
// keep them. It does no I/O.

type party string

const (
	provider party = "provider"
	ps       party = "ps"
	as1      party = "as1"
	as2      party = "as2"
	// The resources.
	files party = "files"
	notes party = "notes"
)

// What a page can name besides a scope.
const (
	actAsYou = "to act as the person"
	email    = "the email address"
)

// A listing is one party's place on another's trust list.
type listing struct{ at, who party }

type person struct{ disabledAt map[party]bool }

type agent struct {
	person       *person
	missionsOnly bool
	paused       bool
	// ended and subEnded are its provider's revocations, of it and of its sub-agent.
	ended, subEnded bool
}

type mission struct {
	agent  *agent
	covers []party
	ended  bool
}

// A grant is an agent's access to one resource, directly or by an intermediary.
type grant struct {
	agent         *agent
	resource, via party
}

// A token is a person token or an auth token, or a request for one.
type token struct {
	grant
	draft               aauth.Draft
	issuer              party
	scope               string   // or the operation that was asked for; empty in a person token
	operations          []string // that it came with
	call                *call    // set if it is for one call
	sub                 bool     // the sub-agent holds it
	mission             *mission
	presented, upstream *token
	revoked             bool
}

// A call is one use of an operation that needs approval each time.
type call struct {
	arguments string
	approved  bool
}

func (t *token) carries(what string) bool {
	return t.scope == what || slices.Contains(t.operations, what)
}

func (t *token) parents() []*token {
	return slices.DeleteFunc([]*token{t.presented, t.upstream}, func(p *token) bool { return p == nil })
}

// A consent is something that a page named and the person approved.
type consent struct {
	grant
	mission *mission
	what    string
}

type model struct {
	tokens   []*token
	missions []*mission
	consents map[consent]bool
	delisted []listing
}

func (m *model) lists(at, who party) bool { return !slices.Contains(m.delisted, listing{at, who}) }

// works reports whether t's resource takes it now.
func (m *model) works(t *token) bool {
	return !t.revoked && m.lists(t.resource, ps) && m.lists(t.resource, t.issuer)
}

// serves reports whether the Person Server will do anything for an agent.
func (m *model) serves(a *agent) bool {
	return !a.ended && !a.paused && !a.person.disabledAt[ps] && m.lists(ps, provider)
}

// allows reports whether t may be issued now, if the person approves.
func (m *model) allows(t *token) bool {
	switch a := t.agent; {
	case !m.serves(a), t.sub && a.subEnded, !m.lists(ps, t.via):
		return false
	case isOperation(t.scope) && !t.draft.HasOperations():
		return false
	case t.mission == nil && a.missionsOnly, t.mission != nil && t.mission.ended:
		return false
	case slices.ContainsFunc(t.parents(), func(p *token) bool { return p.revoked || !m.lists(ps, p.issuer) }):
		return false
	}
	return t.issuer == ps ||
		m.lists(ps, t.issuer) && m.lists(t.issuer, ps) && m.lists(t.issuer, t.resource) && !t.agent.person.disabledAt[t.issuer]
}

// promises reports whether a request for t must succeed. One that is allowed and
// not promised may go either way: the token would be of no use.
func (m *model) promises(t *token) bool {
	return m.allows(t) && m.works(t) && !slices.ContainsFunc(t.parents(), func(p *token) bool { return !m.works(p) })
}

// approve records a page that named something during a request for t. An Access
// Server knows nothing of missions, so what its page names holds outside them too.
func (m *model) approve(t *token, pageOf party, what string) {
	m.consents[consent{t.grant, t.mission, what}] = true
	if pageOf != ps {
		m.consents[consent{t.grant, nil, what}] = true
	}
}

// consented reports whether t may carry something.
func (m *model) consented(t *token, what string) bool {
	here := m.consents[consent{t.grant, t.mission, what}]
	outside := m.consents[consent{t.grant, nil, what}]
	return here || outside && !t.agent.missionsOnly && slices.Contains(t.mission.covers, t.resource)
}

func (m *model) startMission(a *agent, covers []party) *mission {
	started := &mission{agent: a, covers: covers}
	m.missions = append(m.missions, started)
	for _, resource := range covers {
		m.consents[consent{grant{agent: a, resource: resource}, started, actAsYou}] = true
	}
	return started
}

// revoke ends the chosen tokens, and all that was obtained with them.
func (m *model) revoke(by party, chosen func(*token) bool) {
	var ended []*token
	for _, t := range m.tokens {
		if !t.revoked && chosen(t) {
			t.revoked, ended = true, append(ended, t)
		}
	}
	for _, t := range ended {
		// The Person Server ends an Access Server's token by ending the one that it
		// presented for it. Draft 01 presents none.
		byPresented := by == ps && t.issuer != ps
		m.revoke(ps, func(other *token) bool {
			return slices.Contains(other.parents(), t) || byPresented && other == t.presented
		})
	}
}

func (m *model) forget(chosen func(consent) bool) {
	maps.DeleteFunc(m.consents, func(c consent, _ bool) bool { return chosen(c) })
}

func (m *model) revokeAgent(a *agent) {
	a.missionsOnly, a.paused = false, false
	for _, each := range m.missions {
		each.ended = each.ended || each.agent == a
	}
	m.forget(func(c consent) bool { return c.agent == a })
	m.revoke(ps, func(t *token) bool { return t.agent == a })
}

func (m *model) revokeGrant(g grant) {
	m.forget(func(c consent) bool { return c.grant == g })
	m.revoke(ps, func(t *token) bool { return t.grant == g })
}

// revokeOperation ends the tokens that list it, and leaves the rest of the grant.
func (m *model) revokeOperation(g grant, name string) {
	m.forget(func(c consent) bool { return c.grant == g && c.what == name })
	m.revoke(ps, func(t *token) bool { return t.grant == g && t.carries(name) })
}

func (m *model) endMission(ended *mission) {
	ended.ended = true
	m.revoke(ps, func(t *token) bool { return t.mission == ended })
}

func (m *model) setMissionsOnly(a *agent, on bool) {
	a.missionsOnly = on
	m.revoke(ps, func(t *token) bool { return on && t.agent == a && t.mission == nil })
}

// pause keeps consents and missions.
func (m *model) pause(a *agent) {
	a.paused = true
	m.revoke(ps, func(t *token) bool { return t.agent == a })
}

func (m *model) revokeAtProvider(a *agent, onlySub bool) {
	a.ended, a.subEnded = a.ended || !onlySub, true
	m.revoke(ps, func(t *token) bool { return t.agent == a && (t.sub || !onlySub) })
}

// revokeConsent is at an Access Server. In a chain the agent that it sees is the
// intermediary, whichever of the person's agents began it.
func (m *model) revokeConsent(as party, g grant) {
	m.withdrawAt(as, func(other grant) bool {
		return other == g || g.via != "" && other.via == g.via && other.resource == g.resource && other.agent.person == g.agent.person
	})
}

func (m *model) withdrawAt(as party, chosen func(grant) bool) {
	m.forget(func(c consent) bool { return chosen(c.grant) && granterOf(c.what) == as })
	m.revoke(as, func(t *token) bool { return chosen(t.grant) && t.issuer == as })
}

// disable keeps a person's consents at the Person Server, and not at an Access Server.
func (m *model) disable(p *person, at party) {
	p.disabledAt[at] = true
	if at == ps {
		m.revoke(ps, func(t *token) bool { return t.agent.person == p })
	} else {
		m.withdrawAt(at, func(g grant) bool { return g.agent.person == p })
	}
}
