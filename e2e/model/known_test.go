package model

import (
	"testing"

	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

// TestKnownSequences holds combinations that a short random run may miss.
func TestKnownSequences(t *testing.T) {
	t.Parallel()
	w := newWorld(t)
	play := func(name string, steps ...step) {
		t.Run(name, func(t *testing.T) {
			r := w.start(t)
			for _, s := range steps {
				before := w.count.steps
				if r.take(s); w.count.steps == before {
					t.Fatalf("%s: there was nothing to act on", s.do)
				}
			}
		})
	}
	var (
		stepUp = func(scope string) step { return step{do: doStepUp, scope: scope} }
		chain  = func(scope string) step { return step{do: doChain, scope: scope} }
		delist = func(at, who party) step { return step{do: doDelist, listing: listing{at, who}} }

		revokeAgent, relist = step{do: doRevokeAgent}, step{do: doRelist}
	)
	for _, d := range stacktest.Drafts {
		in := "draft " + d.String() + ": "
		get := func(scope string) step { return step{do: doGrant, draft: d, resource: files, scope: scope} }

		play(in+"from one Access Server to the other and back", get("as1:read"), stepUp("as2:read"), stepUp("as1:write"), revokeAgent)
		play(in+"an Access Server remembers what was revoked", get("as1:read"), revokeAgent, get("as1:read"), step{do: doRevokeGrant}, get("as1:read"))
		play(in+"an Access Server's own revocation cascades", get("as1:read"), stepUp("ps:read"), step{do: doChain, scope: "as2:read", back: 1},
			step{do: doRevokeConsent, back: 1})
		play(in+"a pause and its end", get("as1:read"), chain("ps:read"), step{do: doPause}, get("ps:read"), step{do: doResume}, get("as1:read"),
			step{do: doChain, scope: "ps:write", moment: 1, meanwhile: &step{do: doPause}})
		play(in+"a resource delists the Person Server", get("as1:read"), delist(files, ps), get("as1:read"), relist)
		play(in+"revoked while a resource does not list the sender", get("ps:read"), get("as2:read"), delist(files, ps), delist(files, as2),
			revokeAgent, relist, relist)
		play(in+"revoked while the Access Server does not list the sender", get("as2:read"), delist(as2, ps), revokeAgent, relist)
		play(in+"a delisted provider", get("ps:read"), delist(ps, provider), chain("ps:read"), step{do: doRevokeAtProvider}, relist)
	}

	inMission := func(scope string) step {
		return step{do: doGrant, draft: aauth.Draft11, resource: files, scope: scope, inMission: true}
	}
	play("a mission with the resource unticked", inMission("ps:read"), inMission("as1:read"), step{do: doMissionsOnly}, step{do: doPropose},
		inMission("ps:read"), inMission("as1:read"), chain("as1:read"), step{do: doRevokeMission})
	play("an Access Server revokes while the Person Server does not list it", inMission("as1:read"), stepUp("as2:read"), delist(ps, as1),
		step{do: doRevokeConsent, back: 1})
	play("a consent is revoked while its token waits upstream", inMission("as2:read"),
		step{do: doChain, scope: "ps:read", moment: 1, meanwhile: &step{do: doRevokeConsent}})
	play("two agents through one intermediary", inMission("ps:read"), chain("as1:read"),
		step{do: doGrant, agent: 1, draft: aauth.Draft11, resource: files, scope: "ps:read"}, chain("as1:read"), step{do: doRevokeConsent})

	call, denied := step{do: doCall}, step{do: doCall, deny: true}
	play("an operation is unticked, granted and revoked",
		step{do: doGrant, draft: aauth.Draft11, resource: files, scope: "ps:list", untick: "ps:edit"}, step{do: doStepUp, scope: "ps:edit", untick: "ps:edit"},
		stepUp("ps:edit"), call, denied, call, step{do: doRevokeOperation, scope: "ps:edit"}, inMission("ps:list"),
		step{do: doCall, moment: 1, meanwhile: &step{do: doRevokeOperation, scope: "ps:wipe"}})
	play("calls in four-party access, under a mission and in a chain", step{do: doPropose, tick: resources}, inMission("as1:wipe"), denied, call,
		chain("ps:list"), call, step{do: doCall, meanwhile: &step{do: doRevokeMission}})
}
