package refresh

import (
	"context"
	"errors"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// publisher serves the number of fetches so far. Negative keys hang.
type publisher struct {
	mu      sync.Mutex
	fetches int
	err     error
	delay   time.Duration
}

func (p *publisher) fetch(_ context.Context, key int) (int, time.Duration, error) {
	if key < 0 {
		time.Sleep(5 * time.Second)
		return 0, 0, errors.New("timeout")
	}
	time.Sleep(p.delay)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.fetches++
	if p.err != nil {
		return 0, 0, p.err
	}
	return p.fetches, 10 * time.Minute, nil
}

func inBubble(t *testing.T, test func(t *testing.T, p *publisher, c *Cache[int, int])) {
	synctest.Test(t, func(t *testing.T) {
		p := new(publisher)
		test(t, p, New(8, time.Now, p.fetch))
		time.Sleep(time.Hour) // for fetches in flight
	})
}

func want(t *testing.T, value int) func(int, error) {
	return func(got int, err error) {
		t.Helper()
		if got != value || (err != nil) != (value == 0) {
			t.Errorf("got %d, %v; want %d", got, err, value)
		}
	}
}

func TestOneFetchIsSharedAndOutlivesItsStarter(t *testing.T) {
	inBubble(t, func(t *testing.T, p *publisher, c *Cache[int, int]) {
		p.delay = 3 * time.Second
		impatient, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		want(t, 0)(c.Get(impatient, 1, false))
		var wg sync.WaitGroup
		for range 20 {
			wg.Go(func() { want(t, 1)(c.Get(t.Context(), 1, false)) })
		}
		wg.Wait()
	})
}

func TestFloorAndLifetime(t *testing.T) {
	inBubble(t, func(t *testing.T, _ *publisher, c *Cache[int, int]) {
		want(t, 1)(c.Get(t.Context(), 1, false))
		time.Sleep(Floor - time.Second)
		want(t, 1)(c.Refresh(t.Context(), 1, false))
		time.Sleep(time.Second)
		want(t, 1)(c.Get(t.Context(), 1, false))
		want(t, 2)(c.Refresh(t.Context(), 1, false))
		time.Sleep(10 * time.Minute)
		want(t, 3)(c.Get(t.Context(), 1, false))
	})
}

func TestStaleWhileDownButNotForEver(t *testing.T) {
	inBubble(t, func(t *testing.T, p *publisher, c *Cache[int, int]) {
		want(t, 1)(c.Get(t.Context(), 1, false))
		p.err = errors.New("down")
		time.Sleep(time.Hour)
		want(t, 1)(c.Get(t.Context(), 1, false))
		want(t, 0)(c.Refresh(t.Context(), 1, false))
		time.Sleep(MaxAge)
		want(t, 0)(c.Get(t.Context(), 1, false))
	})
}

func TestWithdrawnIsNotServedStale(t *testing.T) {
	inBubble(t, func(t *testing.T, p *publisher, c *Cache[int, int]) {
		want(t, 1)(c.Get(t.Context(), 1, false))
		p.err = ErrWithdrawn
		time.Sleep(time.Hour)
		want(t, 0)(c.Get(t.Context(), 1, false))
	})
}

func TestSlowRefreshIsNotWaitedFor(t *testing.T) {
	inBubble(t, func(t *testing.T, p *publisher, c *Cache[int, int]) {
		want(t, 1)(c.Get(t.Context(), 1, false))
		time.Sleep(time.Hour)
		p.delay = time.Minute
		want(t, 1)(c.Get(t.Context(), 1, false))
	})
}

func TestFailuresBackOff(t *testing.T) {
	inBubble(t, func(t *testing.T, p *publisher, c *Cache[int, int]) {
		p.err = errors.New("down")
		for range 100 {
			want(t, 0)(c.Get(t.Context(), 1, false))
			time.Sleep(100 * time.Millisecond)
		}
		if p.fetches != 4 { // at 0, 1, 3 and 7 seconds
			t.Errorf("%d fetches in ten seconds", p.fetches)
		}
	})
}

func TestFloodOfStrangersSparesKnownAndListedKeys(t *testing.T) {
	inBubble(t, func(t *testing.T, _ *publisher, c *Cache[int, int]) {
		want(t, 1)(c.Get(t.Context(), 1, false))
		for key := range 10 * MaxFetches {
			go func() { want(t, 0)(c.Get(t.Context(), -1-key, false)) }()
		}
		synctest.Wait()
		if _, err := c.Get(t.Context(), 3, false); !errors.Is(err, ErrBusy) {
			t.Errorf("a further stranger got %v", err)
		}
		want(t, 1)(c.Get(t.Context(), 1, false))
		want(t, 2)(c.Get(t.Context(), 2, true))
		if c.trying.Len() > 8 {
			t.Errorf("%d entries are kept for strangers", c.trying.Len())
		}
	})
}
