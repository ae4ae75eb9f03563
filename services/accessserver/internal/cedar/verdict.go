package cedar

import (
	"cmp"
	"slices"

	"aauth.example/stack/services/accessserver/internal/decision"
)

// maxNamed bounds the rules that a verdict names, and so an audit record's size.
const maxNamed = 20

func (s *set) decide(q decision.Question) (decision.Answer, error) {
	r, verdicts := newRequest(q), make([]decision.Verdict, len(q.Actions))
	for i, action := range q.Actions {
		matches, err := s.match(r, action)
		if err != nil {
			return decision.Answer{Version: s.version}, err
		}
		verdicts[i] = verdict(deciding(matches))
	}
	return decision.Answer{Verdicts: verdicts, Version: s.version}, nil
}

// deciding returns the matches that bear on the verdict: the forbids that deny,
// or else the other forbids, the permits that apply and ask least, and those
// that may yet ask less. With no permit nothing bears on it.
func deciding(matches []match) []match {
	var denying, others []match
	permitted, least := false, -1
	for _, m := range matches {
		permitted = permitted || !m.forbid
		if m.denies {
			denying = append(denying, m)
		} else if !m.forbid && m.awaits == 0 && (least < 0 || m.cost() < least) {
			least = m.cost()
		}
	}
	if denying != nil || !permitted {
		return denying
	}
	for _, m := range matches {
		// A permit that asks as much is worth waiting for only if it may add approvers.
		if m.forbid || least < 0 || m.cost() < least || m.cost() == least && (m.awaits == 0 || m.approver) {
			others = append(others, m)
		}
	}
	return others
}

func verdict(deciding []match) (v decision.Verdict) {
	var pool []string // any one permit is enough, so any of their approvers is
	need := func(roles []string) {
		if !slices.ContainsFunc(v.Approvers, func(have []string) bool { return slices.Equal(have, roles) }) {
			v.Approvers = append(v.Approvers, slices.Clone(roles))
		}
	}
	// While a permit that asks less may yet apply, nobody is asked for a dearer one.
	outbid := func(m match) bool {
		return !m.forbid && m.cost() > 0 && slices.ContainsFunc(deciding, func(other match) bool { return !other.forbid && other.cost() < m.cost() })
	}
	for _, m := range deciding {
		if len(v.Rules) < maxNamed {
			v.Rules = append(v.Rules, m.name)
		}
		v.Possible = !m.denies
		switch {
		case m.denies:
			v.Reason = cmp.Or(v.Reason, m.reason)
		case m.awaits != 0:
			v.SignIn = v.SignIn || m.awaits&principalFact != 0
			v.PerCall = v.PerCall || m.awaits&argumentsFact != 0
			v.Claims = append(v.Claims, m.unasked...)
		case !outbid(m):
			v.Consent = v.Consent || m.consent
			if m.approver && m.forbid {
				need(m.roles)
			} else if m.approver {
				pool = append(pool, m.roles...)
			}
		}
	}
	if pool != nil {
		need(sorted(pool))
	}
	v.Claims = sorted(v.Claims)
	return v
}
