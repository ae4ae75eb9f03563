package model

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
)

var resources = []party{files, notes}

// A step is one thing that happens. It names tokens and missions by how recent
// they are, so it still means something when the steps before it are shrunk away.
// A step that finds nothing to act on is passed over.
type step struct {
	do action

	agent    int
	draft    aauth.Draft
	sub      bool // the agent's sub-agent
	resource party
	scope    string  // or an operation
	untick   string  // an operation
	deny     bool    // a call
	tick     []party // the resources that a mission covers
	// back counts from the newest token, mission or delisting. The tokens are
	// those not revoked, unless stale is set.
	back  int
	stale bool
	// inMission puts a grant under a mission, if the agent has one.
	inMission bool
	// swap steps up a chained token with the newest upstream token that fits, in
	// place of its own.
	swap    bool
	listing listing
	server  party
	kill    bool

	// outage keeps the resources from hearing of a revocation at first. Meanwhile
	// server is killed, if kill is set.
	outage bool
	// meanwhile happens while a request waits: at moment 0 its first page is open,
	// at 1 that is approved and the agent has not polled, at 2 the next is open...
	meanwhile *step
	moment    int
}

type action string

const (
	doGrant            action = "grant"
	doStepUp           action = "step up"
	doChain            action = "chain"
	doCall             action = "make a call that needs approval"
	doRevokeOperation  action = "revoke an operation"
	doPropose          action = "propose a mission"
	doComplete         action = "complete a mission"
	doRevokeMission    action = "revoke a mission"
	doMissionsOnly     action = "switch missions only"
	doPause            action = "pause an agent"
	doResume           action = "resume an agent"
	doRevokeAgent      action = "revoke an agent"
	doRevokeGrant      action = "revoke a grant"
	doRevokeAtProvider action = "revoke at the provider"
	doRevokeConsent    action = "revoke a consent at its Access Server"
	doDisable          action = "disable"
	doEnable           action = "enable"
	doDelist           action = "delist"
	doRelist           action = "relist"
	doRestart          action = "restart"
)

// take takes a step, lets its revocations settle, and checks every token.
func (r *run) take(s step) {
	r.current, r.pages, r.interrupted = s, 0, false
	if r.perform(s) {
		r.checkTokens()
	}
}

// interrupt is called at each moment at which a request waits.
func (r *run) interrupt() {
	s := r.current
	if r.pages++; s.meanwhile != nil && r.pages == s.moment+1 {
		r.t.Logf("    meanwhile:")
		r.interrupted = r.perform(*s.meanwhile) && s.meanwhile.do != doRestart
	}
}

func (r *run) perform(s step) bool {
	what, act := r.plan(s)
	if act == nil {
		return false
	}
	r.count.steps++
	r.t.Logf("%s: %s", s.do, what)
	if s.outage {
		r.duringOutage(s, act)
	} else {
		act()
	}
	r.settle()
	return true
}

func (r *run) duringOutage(s step, act func()) {
	r.t.Logf("    the resources are not taking revocations")
	for _, each := range r.sites {
		each.deaf.Store(true)
		defer each.deaf.Store(false)
	}
	act()
	r.awaitOutboxes(func(_ party, d delivery) bool { return d.Waiting })
	if s.kill {
		r.t.Logf("    kill -9 %s", s.server)
		r.restart(s.server, true)
	}
}

// plan works out what a step means now. It returns nil if it means nothing.
func (r *run) plan(s step) (what string, act func()) {
	a := r.agents[s.agent]
	switch s.do {
	case doGrant:
		return r.planGrant(s, a)
	case doStepUp, doChain:
		return r.planFromToken(s)
	case doCall:
		return r.planCall(s)
	case doRevokeOperation:
		return r.planRevokeOperation(s)
	case doPropose:
		return fmt.Sprint(r.nameOf(a), " with ", s.tick, " ticked"), func() { r.propose(a, s.tick) }
	case doComplete, doRevokeMission:
		return r.planEndOfMission(s)
	case doMissionsOnly:
		return r.planMissionsOnly(a)
	case doPause:
		return r.planPause(a)
	case doResume:
		return r.planResume()
	case doRevokeAgent:
		if !a.person.disabledAt[ps] {
			return r.nameOf(a), func() { r.withdraw(r.agentForms(a, "Revoke agent"), func() { r.revokeAgent(a) }) }
		}
	case doRevokeGrant:
		return r.planRevokeGrant(s)
	case doRevokeConsent:
		return r.planRevokeConsent(s)
	case doRevokeAtProvider:
		id, what := r.enrolled[a].id, r.nameOf(a)
		if s.sub {
			id, what = r.enrolled[a].subID, "the sub-agent of "+what
		}
		return what, func() {
			r.command(provider, "agents", "revoke", id.String())
			r.revokeAtProvider(a, s.sub)
		}
	case doDisable:
		return fmt.Sprintf("the person of %s at %s", r.nameOf(a), s.server), func() {
			r.command(s.server, "users", "disable", r.visitors[a.person].account.Username)
			r.disable(a.person, s.server)
		}
	case doEnable:
		return r.planEnable()
	case doDelist:
		if r.lists(s.listing.at, s.listing.who) {
			return fmt.Sprint(s.listing.who, " at ", s.listing.at), func() {
				r.delisted = append(r.delisted, s.listing)
				r.applyLists()
			}
		}
	case doRelist:
		if l, ok := recent(r.delisted, s.back, func(listing) bool { return true }); ok {
			return fmt.Sprint(l.who, " at ", l.at), func() {
				r.delisted = slices.DeleteFunc(r.delisted, func(other listing) bool { return other == l })
				r.applyLists()
			}
		}
	case doRestart:
		return fmt.Sprintf("%s (kill -9: %v)", s.server, s.kill), func() { r.restart(s.server, s.kill) }
	}
	return "", nil
}

// recent returns the item that is back places from the last of those that fit,
// going round if there are too few.
func recent[T any](items []T, back int, fits func(T) bool) (item T, ok bool) {
	items = slices.DeleteFunc(slices.Clone(items), func(each T) bool { return !fits(each) })
	if len(items) == 0 {
		return item, false
	}
	return items[len(items)-1-back%len(items)], true
}

func (r *run) recentToken(s step, fits func(*token) bool) (*token, bool) {
	return recent(r.tokens, s.back, func(t *token) bool { return t.call == nil && (s.stale || !t.revoked) && fits(t) })
}

func (r *run) recentMission(s step, fits func(*mission) bool) (*mission, bool) {
	return recent(r.missions, s.back, func(m *mission) bool { return r.s256[m] != "" && (s.stale || !m.ended) && fits(m) })
}

func (r *run) planGrant(s step, a *agent) (string, func()) {
	t := &token{grant: grant{agent: a, resource: s.resource}, draft: s.draft, issuer: granterOf(s.scope), scope: s.scope, sub: s.sub}
	if s.inMission {
		t.mission, _ = r.recentMission(s, func(m *mission) bool { return m.agent == a })
	}
	if t.sub || t.mission != nil || isOperation(t.scope) && !s.stale { // draft 01 has none of them
		t.draft = aauth.Draft11
	}
	return r.describe(t), func() {
		if t.draft.HasPersonTokens() {
			first := *t
			if first.issuer, first.scope = ps, ""; !r.obtain(&first, nil) {
				return
			}
			t.presented = &first
		}
		r.obtain(t, t.presented)
	}
}

func (r *run) planFromToken(s step) (string, func()) {
	if s.do == doChain && rightOf(s.scope) == eachCallRight {
		s.scope = scopeOf(granterOf(s.scope), "edit") // the intermediary's own calls are made by doCall
	}
	from, ok := r.recentToken(s, func(t *token) bool { return s.do == doChain && depth(t) < 2 || s.do == doStepUp && !t.carries(s.scope) })
	if !ok {
		return "", nil
	}
	t := &token{grant: from.grant, draft: from.draft, issuer: granterOf(s.scope), scope: s.scope, mission: from.mission}
	if s.do == doChain {
		t.resource, t.via, t.upstream = otherResource(from.resource), from.resource, from
		return r.describe(t), func() { r.callThrough(t) }
	}
	t.sub, t.upstream = from.sub, from.upstream
	if t.draft.HasPersonTokens() {
		t.presented = from
	}
	if other, ok := recent(r.tokens, 0, func(u *token) bool {
		return !u.revoked && u.call == nil && u.agent == t.agent && u.resource == t.via && u.mission == t.mission && u.draft == t.draft && depth(u) < 2
	}); ok && s.swap {
		t.upstream = other
	}
	return fmt.Sprintf("from #%d to %s", slices.Index(r.tokens, from), r.describe(t)), func() { r.obtain(t, from) }
}

// depth returns how many intermediaries lie between a token and its agent.
func depth(t *token) int {
	if t.upstream == nil {
		return 0
	}
	return 1 + depth(t.upstream)
}

func (r *run) planEndOfMission(s step) (string, func()) {
	m, ok := r.recentMission(s, func(m *mission) bool { return s.do == doComplete || !m.agent.person.disabledAt[ps] })
	if !ok {
		return "", nil
	}
	return fmt.Sprint("mission ", slices.Index(r.missions, m)), func() {
		if s.do == doComplete {
			r.complete(m)
			return
		}
		r.withdraw(r.visit(m.agent.person, "/missions/"+r.s256[m]).Forms("Revoke mission"), func() { r.endMission(m) })
	}
}

func (r *run) planMissionsOnly(a *agent) (string, func()) {
	if a.person.disabledAt[ps] {
		return "", nil
	}
	button := "Turn on"
	if a.missionsOnly {
		button = "Turn off"
	}
	forms := r.agentForms(a, button)
	if len(forms) == 0 {
		return "", nil
	}
	return r.nameOf(a) + ": " + button, func() { r.withdraw(forms, func() { r.setMissionsOnly(a, !a.missionsOnly) }) }
}

func (r *run) planPause(a *agent) (string, func()) {
	if a.person.disabledAt[ps] {
		return "", nil
	}
	forms := r.agentForms(a, "Pause")
	if len(forms) == 0 {
		return "", nil
	}
	return r.nameOf(a), func() { r.withdraw(forms, func() { r.pause(a) }) }
}

func (r *run) planResume() (string, func()) {
	for _, a := range r.agents {
		if a.paused && !a.person.disabledAt[ps] {
			return r.nameOf(a), func() { r.withdraw(r.agentForms(a, "Resume"), func() { a.paused = false }) }
		}
	}
	return "", nil
}

func (r *run) planRevokeGrant(s step) (string, func()) {
	s.stale = false // a grant that has no token may have left the dashboard with its mission
	t, ok := r.recentToken(s, func(*token) bool { return true })
	if !ok {
		return "", nil
	}
	return "that of " + r.describe(t), func() {
		r.withdraw(r.grantForms(t, "Revoke access"), func() { r.revokeGrant(t.grant) })
	}
}

func (r *run) planRevokeConsent(s step) (string, func()) {
	t, ok := r.recentToken(s, func(t *token) bool { return t.issuer != ps })
	if !ok {
		return "", nil
	}
	return "that of " + r.describe(t), func() {
		asker := r.enrolled[t.agent].id
		if t.via != "" {
			var err error
			asker, err = aauth.NewAgentID(string(t.via), r.ids[t.via])
			check(r.t, err)
		}
		list := r.command(t.issuer, "grants", "list", "--json", "--user", r.visitors[t.agent.person].account.Username, "--agent", asker.String())
		for line := range strings.Lines(list) {
			var remembered struct{ ID, Resource string }
			check(r.t, json.Unmarshal([]byte(line), &remembered))
			if remembered.Resource == r.ids[t.resource].String() {
				r.command(t.issuer, "grants", "revoke", remembered.ID)
			}
		}
		r.revokeConsent(t.issuer, t.grant)
	}
}

func (r *run) planEnable() (string, func()) {
	for i, p := range r.people {
		for _, at := range granters {
			if p.disabledAt[at] {
				return fmt.Sprintf("person %d at %s", i, at), func() {
					r.command(at, "users", "enable", r.visitors[p].account.Username)
					p.disabledAt[at] = false
				}
			}
		}
	}
	return "", nil
}
