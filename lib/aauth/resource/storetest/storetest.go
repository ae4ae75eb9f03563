// Package storetest checks that a resource.Store keeps its contract.
package storetest

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

// Run tests a store that keeps real time, and holds no stranger's records yet.
func Run(t *testing.T, store resource.Store) {
	create := func(owner string, lifetime time.Duration) (resource.Record, error) {
		r := resource.Record{Key: rand.Text(), Owner: owner, Data: []byte{0, 0xff}, Expires: time.Now().Add(lifetime).Truncate(time.Second)}
		return r, store.Create(t.Context(), r)
	}
	mustCreate := func(t *testing.T, owner string) resource.Record {
		r, err := create(owner, time.Hour)
		if err != nil {
			t.Fatal(err)
		}
		return r
	}

	t.Run("an unknown key", func(t *testing.T) {
		if _, err := store.Get(t.Context(), "unknown"); !errors.Is(err, aauth.ErrNotFound) {
			t.Errorf("Get: %v", err)
		}
		if saved, err := store.Update(t.Context(), resource.Record{Key: "unknown", Data: []byte{1}}); saved || err != nil {
			t.Errorf("Update: %v, %v", saved, err)
		}
	})

	t.Run("one of racing updates wins", func(t *testing.T) {
		created := mustCreate(t, rand.Text())
		var wg sync.WaitGroup
		var winner atomic.Pointer[resource.Record]
		for i := range 16 {
			wg.Go(func() {
				r := created
				r.Data, r.Expires = []byte{byte(i)}, r.Expires.Add(time.Duration(i)*time.Second)
				if saved, err := store.Update(t.Context(), r); err != nil || saved && winner.Swap(&r) != nil {
					t.Errorf("a second update won, or %v", err)
				}
			})
		}
		wg.Wait()
		got, err := store.Get(t.Context(), created.Key)
		if want := winner.Load(); want == nil || err != nil || got.Version != 1 || got.Owner != want.Owner ||
			!bytes.Equal(got.Data, want.Data) || !got.Expires.Equal(want.Expires) {
			t.Errorf("got %+v, %v; want %+v at version 1", got, err, want)
		}
	})

	t.Run("an owner is bounded", func(t *testing.T) {
		owner := rand.Text()
		for range resource.MaxRecordsPerOwner {
			mustCreate(t, owner)
		}
		if _, err := create(owner, time.Hour); !errors.Is(err, aauth.ErrRateLimited) {
			t.Errorf("one more: %v", err)
		}
		mustCreate(t, rand.Text())
	})

	// fill makes large records until one is refused, and shrinks them afterwards.
	fill := func(t *testing.T, limit int, whose func() (owner string, stranger bool)) {
		const size = 4 << 20
		for stored := 0; stored <= limit; stored += size {
			r := resource.Record{Key: rand.Text(), Data: make([]byte, size), Expires: time.Now().Add(time.Hour)}
			r.Owner, r.Stranger = whose()
			if err := store.Create(t.Context(), r); stored < limit && err != nil || stored == limit && !errors.Is(err, aauth.ErrRateLimited) {
				t.Fatalf("with %d bytes stored: %v", stored, err)
			}
			t.Cleanup(func() { // as when a call has run
				r.Data = []byte{0}
				if _, err := store.Update(context.Background(), r); err != nil {
					t.Error(err)
				}
			})
		}
		mustCreate(t, rand.Text())
	}
	owner := rand.Text()
	// The second round finds the room that the first gave back.
	for range 2 {
		t.Run("an owner's bytes are bounded", func(t *testing.T) {
			fill(t, resource.MaxBytesPerOwner, func() (string, bool) { return owner, false })
		})
		t.Run("strangers share a bound", func(t *testing.T) {
			fill(t, resource.MaxStrangerBytes, func() (string, bool) { return rand.Text(), true })
		})
	}
}
