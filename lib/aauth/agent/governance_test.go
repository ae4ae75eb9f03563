package agent_test

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"net/http"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/token"
)

func approval(w *world, local string) aauth.MissionApproval {
	blob := testparty.Must(json.Marshal(aauth.Mission{Agent: testparty.Must(aauth.NewAgentID(local, w.AP.Issuer)), Description: "Tidy up"}))
	person := testparty.Must(w.PS.Person(w.t.Context(), token.Person{Identity: token.Identity{
		Audience: w.Resource.Issuer, Key: testparty.Must(aauth.NewPublicKey(w.AP.Key.Public())), Subject: testparty.Subject, Mission: aauth.S256(blob),
	}}))
	return aauth.MissionApproval{
		S256: aauth.S256(blob), Mission: base64.RawURLEncoding.EncodeToString(blob),
		Capabilities: []aauth.Capability{aauth.CapabilityPayment}, PersonTokens: map[aauth.ServerID]string{w.Resource.Issuer: person.Raw},
	}
}

func TestMission(t *testing.T) {
	w := newWorld(t, 0)
	a := w.agent()
	w.ps.will(interaction("A"), answer(approval(w, "test")))
	m := testparty.Must(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Tidy"}))
	want(t, "description", m.Description, "Tidy up")
	under := agent.Options{Mission: m.S256}
	ctx := w.context(under)

	seen := w.get(a, "/read/1", under)
	want(t, "mission", seen.Mission, m.S256)
	want(t, "capabilities", fmt.Sprint(seen.Capabilities), "[interaction payment]")
	want(t, "person token requests", w.ps.count("POST /person"), 0)
	want(t, "mission of a call outside it", w.get(a, "/read/1").Mission, "")

	update := aauth.MissionUpdate{S256: aauth.S256([]byte("{}")), Update: "e30"}
	w.ps.will(answer(update), status(http.StatusCreated), requires(aauth.RequireApproval), answer(aauth.InteractionResponse{Answer: "Yes"}), status(http.StatusOK))
	want(t, "update", testparty.Must(a.UpdateMission(ctx, m.S256, "More")), update.S256)
	testparty.WantCode(t, a.Audit(ctx, aauth.AuditRequest{Action: "Sweep"}), "")
	want(t, "audit's mission", sent[aauth.AuditRequest](w.ps, "POST /audit").Mission, m.S256)
	want(t, "answer", testparty.Must(a.Ask(ctx, "Go on?")), "Yes")
	testparty.WantCode(t, a.CompleteMission(ctx, m.S256, "Done"), "")
	want(t, "action", sent[aauth.MissionChange](w.ps, "POST /mission").Action, aauth.ActionCompletion)

	w.ps.will(refuse(aauth.ErrMissionTerminated))
	testparty.WantCode(t, w.try(a, "/read/1", under), aauth.ErrMissionTerminated)
}

func TestMissionIsChecked(t *testing.T) {
	w := newWorld(t, 0)
	a := w.agent()
	altered := approval(w, "test")
	altered.S256 = aauth.S256(nil)
	for why, approved := range map[string]aauth.MissionApproval{"not the digest": altered, "another agent's": approval(w, "other")} {
		w.ps.will(answer(approved))
		_, err := a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Tidy"})
		wantText(t, err, why)
	}
	w.ps.will(answer(aauth.MissionUpdate{S256: altered.S256, Update: "e30"}))
	_, err := a.UpdateMission(t.Context(), altered.S256, "More")
	wantText(t, err, "not the digest")
	testparty.WantCode(t, a.CompleteMission(t.Context(), "../token", "Done"), aauth.ErrInvalidRequest)
	testparty.WantCode(t, a.Audit(t.Context(), aauth.AuditRequest{Action: "Sweep"}), aauth.ErrInvalidRequest)

	w.draft = aauth.Draft01
	wantText(t, w.try(w.agent(), "/read/1", agent.Options{Mission: altered.S256}), "missions need draft 11")
}

func TestPermission(t *testing.T) {
	inBothDrafts(t, func(t *testing.T, w *world) {
		for permission, code := range map[string]aauth.Code{"granted": "", "denied": aauth.ErrDenied, "perhaps": aauth.ErrDenied, "": aauth.ErrDenied} {
			w.ps.will(requires(aauth.RequireApproval), answer(aauth.PermissionResponse{Permission: permission}))
			testparty.WantCode(t, w.agent().RequestPermission(t.Context(), aauth.PermissionRequest{Action: "Send"}), code)
		}
	})
}
