package model

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"aauth.example/stack/internal/test/stacktest"
)

// TestMain makes the run short and repeatable, unless rapid's flags or variables
// say otherwise.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"seed": "12", "checks": "5", "steps": "30", "nofailfile": "true"} {
		if _, set := os.LookupEnv("RAPID_" + strings.ToUpper(name)); !set {
			if err := flag.Set("rapid."+name, value); err != nil {
				panic(err)
			}
		}
	}
	os.Exit(m.Run())
}

func TestRandomSequences(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	rapid.Check(t, func(t *rapid.T) {
		r := w.start(t)
		t.Repeat(map[string]func(*rapid.T){"step": func(t *rapid.T) { r.take(steps.Draw(t, "step")) }})
	})
}

// GoString keeps rapid's log short: the run describes each step as it takes it.
func (s step) GoString() string { return string(s.do) }

// An action is listed as often as it should be drawn.
var (
	requests = slices.Concat(times(11, doGrant), times(11, doStepUp), times(8, doChain), times(8, doCall), times(4, doPropose), times(1, doComplete))
	// Of these, an outage can hold up the revocations.
	revocations = slices.Concat(times(3, doRevokeAgent), times(3, doRevokeGrant), times(3, doRevokeConsent), times(2, doRevokeMission),
		times(3, doRevokeOperation), times(2, doMissionsOnly), times(2, doPause), times(1, doRevokeAtProvider), times(1, doDisable))
	operations = slices.Concat(times(3, doDelist), times(2, doRestart))
	// These are passed over unless there is something to undo.
	repairs = slices.Concat(times(6, doRelist), times(3, doEnable), times(5, doResume))

	listings = []listing{
		{files, ps}, {files, as1}, {files, as2}, {notes, ps}, {notes, as1},
		{as1, ps}, {as2, ps}, {as1, files}, {as2, notes},
		{ps, as1}, {ps, as2}, {ps, provider}, {ps, files},
	}
)

func times(n int, a action) []action { return slices.Repeat([]action{a}, n) }

var steps = rapid.Custom(func(t *rapid.T) step {
	s := drawStep(t, slices.Concat(requests, revocations, operations, repairs))
	if s.do != doComplete && slices.Contains(requests, s.do) && oneIn(t, 4) {
		s.meanwhile, s.moment = new(drawStep(t, slices.Concat(revocations, operations, operations))), oneOf(t, 0, 1, 1, 2, 3)
		s.meanwhile.agent = s.agent
	}
	return s
})

func drawStep(t *rapid.T, actions []action) step {
	s := step{
		do: oneOf(t, actions...), agent: oneOf(t, 0, 0, 0, 0, 1, 1, 2, 2), draft: oneOf(t, stacktest.Drafts...), sub: oneIn(t, 5),
		resource: oneOf(t, files, files, notes), scope: scopeOf(oneOf(t, granters...), oneOf(t, "read", "read", "write", "list", "edit", eachCallRight)),
		untick: oneOf(t, append(workingSet(ps), "", "", "")...), deny: oneIn(t, 4),
		back: oneOf(t, 0, 0, 0, 1, 1, 2, 3, 5), stale: oneIn(t, 8), inMission: !oneIn(t, 3), swap: oneIn(t, 2), kill: oneIn(t, 2),
	}
	switch s.do {
	case doPropose:
		s.tick = oneOf(t, nil, []party{files}, []party{notes}, resources)
	case doDelist:
		s.listing = oneOf(t, listings...)
	case doDisable:
		s.server = oneOf(t, ps, ps, as1, as2)
	case doRevokeAtProvider:
		s.sub, s.server = oneIn(t, 2), oneOf(t, servers...)
	default:
		s.server = oneOf(t, ps, ps, as1, as2, provider)
	}
	s.outage = slices.Contains(revocations, s.do) && oneIn(t, 5)
	return s
}

// oneOf draws evenly, where rapid's own generators favour the first values. It
// still shrinks towards them.
func oneOf[T any](t *rapid.T, values ...T) T {
	n := 0
	for range 8 {
		if n *= 2; rapid.Bool().Draw(t, "bit") {
			n++
		}
	}
	return values[n*len(values)/256]
}

func oneIn(t *rapid.T, n int) bool { return oneOf(t, append(make([]bool, n-1), true)...) }
