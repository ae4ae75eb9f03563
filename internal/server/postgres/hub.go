package postgres

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/prometheus/client_golang/prometheus"

	"aauth.example/stack/internal/server/metrics"
)

// Channel is the one channel that a [Hub] listens on. The payload is the key,
// so a statement or a trigger can wake waiters with pg_notify('aauth', key).
const Channel = "aauth"

const (
	notifySQL = `SELECT pg_notify('` + Channel + `', $1)`

	slowPoll       = 20 * time.Second
	keepAlive      = 5 * time.Second
	refreshRetry   = 500 * time.Millisecond
	reconnectDelay = 200 * time.Millisecond
)

var subscribers = metrics.Factory.NewGauge(prometheus.GaugeOpts{
	Name: "aauth_db_waiters",
	Help: "Requests and caches that are waiting for a notification from Postgres.",
})

// Notify wakes those who wait on key, in every replica. In a transaction it
// takes effect at commit.
func Notify(ctx context.Context, q Querier, key string) error {
	_, err := q.Exec(ctx, notifySQL, key)
	return Translate(err)
}

// QueueNotify is [Notify] as part of a batch.
func QueueNotify(b *pgx.Batch, key string) { b.Queue(notifySQL, key) }

// A Hub passes Postgres notifications to any number of waiters, over one
// connection of its own. A wake-up means only "look again": waiters are also
// woken whenever the hub reconnects, and by a slow poll in case a notification
// is lost some other way.
type Hub struct {
	pool     *pgxpool.Pool
	log      *slog.Logger
	poll     time.Duration
	epoch    atomic.Int64
	released chan struct{}
	release  sync.Once

	mu   sync.Mutex
	keys map[string]map[*Subscription]struct{}
}

// NewHub returns a hub for the pool's database. It needs [Hub.Run].
func NewHub(pool *pgxpool.Pool, log *slog.Logger) *Hub {
	return &Hub{pool: pool, log: log, poll: slowPoll, released: make(chan struct{}), keys: map[string]map[*Subscription]struct{}{}}
}

// Run listens until ctx ends, reconnecting as often as it must.
func (h *Hub) Run(ctx context.Context) {
	for ctx.Err() == nil {
		before := h.Epoch()
		err := h.listen(ctx)
		if ctx.Err() == nil && h.Epoch() != before {
			h.log.Warn("lost the connection to the database; reconnecting", "cause", err)
			// The pool's connections are most likely dead too, and each would
			// otherwise fail one request before it was replaced.
			h.pool.Reset()
		}
		sleep(ctx, reconnectDelay)
	}
}

func (h *Hub) listen(ctx context.Context) error {
	conn, err := connect(ctx, setupOf(h.pool).listener())
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	ctx = Background(ctx)
	if _, err := conn.Exec(ctx, "LISTEN "+Channel); err != nil {
		return err
	}
	if h.epoch.Add(1) > 1 {
		h.log.Info("reconnected to the database")
	}
	h.WakeAll()
	for {
		waitCtx, cancel := context.WithTimeout(ctx, keepAlive)
		n, err := conn.WaitForNotification(waitCtx)
		quiet := waitCtx.Err() != nil
		cancel()
		switch {
		case err == nil:
			h.wake(n.Payload)
		case !quiet || ctx.Err() != nil:
			return err
		default: // a dead peer is quiet too, and so is one that has become read-only
			if err := checkWritable(ctx, conn); err != nil {
				return err
			}
		}
	}
}

// Epoch counts the hub's connections. When it changes, notifications may have
// been missed, and the database may have failed over.
func (h *Hub) Epoch() int64 { return h.epoch.Load() }

func (h *Hub) wake(key string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	for s := range h.keys[key] {
		s.wake()
	}
}

// WakeAll makes every waiter in this process look again.
func (h *Hub) WakeAll() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, subscriptions := range h.keys {
		for s := range subscriptions {
			s.wake()
		}
	}
}

// Release makes every [Hub.Wait], now and later, return at once. A server calls
// it as it shuts down, so that long polls answer 202 and go to another replica.
func (h *Hub) Release() { h.release.Do(func() { close(h.released) }) }

// Released is closed by [Hub.Release].
func (h *Hub) Released() <-chan struct{} { return h.released }

// Wait calls check, and again each time key may have changed, until check is
// done or fails. It returns nil also when limit passes or the hub is released,
// and ctx's error if that ends. It holds no connection between checks.
func (h *Hub) Wait(ctx context.Context, key string, limit time.Duration, check func(context.Context) (done bool, err error)) error {
	if limit <= 0 {
		_, err := check(ctx)
		return err
	}
	s := h.Subscribe(key)
	defer s.Close()
	timeout := time.NewTimer(limit)
	defer timeout.Stop()
	for {
		if done, err := check(ctx); done || err != nil {
			return err
		}
		select {
		case <-s.C:
		case <-timeout.C:
			return nil
		case <-h.released:
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Follow keeps a copy in memory current until ctx ends. It calls refresh at
// once, whenever key may have changed, and again shortly after a failure.
func (h *Hub) Follow(ctx context.Context, key string, refresh func(context.Context) error) {
	s := h.Subscribe(key)
	defer s.Close()
	for failing := false; ; {
		var retry <-chan time.Time
		err := refresh(ctx)
		if err != nil {
			if !failing && ctx.Err() == nil {
				h.log.Warn("could not refresh from the database", "what", key, "cause", err)
			}
			retry = time.After(refreshRetry)
		}
		failing = err != nil
		select {
		case <-s.C:
		case <-retry:
		case <-ctx.Done():
			return
		}
	}
}

// A Subscription receives on C whenever its key may have changed. Wake-ups
// that come before the last was received are merged with it.
type Subscription struct {
	C <-chan struct{}

	c     chan struct{}
	hub   *Hub
	key   string
	timer *time.Timer
}

// Subscribe starts to watch key. Subscribe first and then read the row, so
// that no change falls between the two. Close the subscription afterwards.
func (h *Hub) Subscribe(key string) *Subscription {
	c := make(chan struct{}, 1)
	s := &Subscription{C: c, c: c, hub: h, key: key}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.keys[key] == nil {
		h.keys[key] = map[*Subscription]struct{}{}
	}
	h.keys[key][s] = struct{}{}
	s.timer = time.AfterFunc(jitter(h.poll), s.poll)
	subscribers.Inc()
	return s
}

// jitter keeps those who started together from polling together.
func jitter(d time.Duration) time.Duration { return d*3/4 + rand.N(d/2) }

func (s *Subscription) poll() {
	s.hub.mu.Lock()
	defer s.hub.mu.Unlock()
	if _, open := s.hub.keys[s.key][s]; open {
		s.wake()
		s.timer.Reset(jitter(s.hub.poll))
	}
}

func (s *Subscription) wake() {
	select {
	case s.c <- struct{}{}:
	default:
	}
}

// Close ends the subscription.
func (s *Subscription) Close() {
	h := s.hub
	h.mu.Lock()
	defer h.mu.Unlock()
	if _, open := h.keys[s.key][s]; !open {
		return
	}
	s.timer.Stop()
	if delete(h.keys[s.key], s); len(h.keys[s.key]) == 0 {
		delete(h.keys, s.key)
	}
	subscribers.Dec()
}
