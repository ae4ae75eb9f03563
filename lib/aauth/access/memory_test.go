package access_test

import (
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
	"aauth.example/stack/lib/aauth/access/storetest"
	"aauth.example/stack/lib/aauth/internal/testparty"
)

func TestMemoryStore(t *testing.T) { storetest.Run(t, &access.MemoryStore{}) }

func TestMemoryStoreForgetsAfterRetention(t *testing.T) {
	f := newFixture(t, aauth.Draft11, always(access.NeedsApproval()))
	s := f.state("read")
	f.start(s)
	f.Advance(10*time.Minute + access.Retention + time.Minute)
	f.start(f.stateOf(f.Agent(aauth.Draft11), "read"))
	_, err := f.client.Poll(t.Context(), s, 0)
	testparty.WantCode(t, err, aauth.ErrNotFound)
}
