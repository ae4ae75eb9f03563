package access_test

import (
	"context"
	"testing"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	. "aauth.example/stack/lib/aauth/internal/testparty"
)

func TestReconsider(t *testing.T) {
	var id string
	f := newFixture(t, aauth.Draft11, func(_ context.Context, req *access.Request) (access.Decision, error) {
		id = req.ID
		want(t, "an approval", req.Approval != nil, false)
		return access.NeedsApproval(), nil
	})
	s := f.state("read")
	f.start(s)
	for range 20 { // more than the requirements that one request may have
		WantCode(t, f.desk.Reconsider(t.Context(), id), "")
		WantCode(t, f.desk.Approve(t.Context(), id, access.Act{By: "alice"}), aauth.ErrGone)
		want(t, "it waits again", Must(f.client.Poll(t.Context(), s, 0)).Pending.Requirement.Kind, aauth.RequireApproval)
	}
	f.setPolicy(always(access.Deny("closed")))
	WantCode(t, f.desk.Reconsider(t.Context(), id), "")
	_, err := f.client.Poll(t.Context(), s, 0)
	WantCode(t, err, aauth.ErrDenied)
	WantCode(t, f.desk.Reconsider(t.Context(), id), aauth.ErrGone)
}
