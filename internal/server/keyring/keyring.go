// Package keyring keeps a service's signing keys in Postgres, sealed, and
// serves them from memory as an aauth.KeySource.
//
// A key's life is set by times stored with it, so replicas agree without
// talking to each other:
//
//	created ──PublishAhead──▶ signs ──until its successor signs──▶ retired ──Keep──▶ deleted
//
// It is published all that time. Withdrawal deletes it at once.
package keyring

import (
	"context"
	"crypto"
	"crypto/ecdsa"
	"crypto/ed25519"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/lib/aauth"
)

const (
	// PublishAhead is how long a key is published before it signs. A verifier
	// fetches a JWKS at most once a minute (draft 11, JWKS Discovery), and the
	// rest is room for HTTP caches and clocks.
	PublishAhead = 10 * time.Minute
	// Keep is how long a key is published after it last signed: an hour more
	// than an agent token, the longest-lived kind, can last.
	Keep = 25 * time.Hour

	changed = "signing-keys" // the notification's key, and the lock's name
)

// Config is what a [Ring] needs.
type Config struct {
	Pool *pgxpool.Pool
	Box  *secret.Box
	// RotateEvery is how long each key signs. Zero rotates only on command.
	RotateEvery time.Duration
	Now         func() time.Time
}

// A Ring is the keys of one service.
type Ring struct {
	cfg     Config
	loading sync.Mutex // keeps an older read from replacing a newer one
	keys    atomic.Pointer[schedule]
}

var _ aauth.KeySource = (*Ring)(nil)

// Open loads the keys, and makes the first if there is none.
func Open(ctx context.Context, cfg Config) (*Ring, error) {
	if cfg.Now == nil {
		cfg.Now = time.Now
	}
	r := &Ring{cfg: cfg}
	r.keys.Store(&schedule{})
	if err := r.Refresh(ctx); err != nil {
		return nil, fmt.Errorf("loading the signing keys: %w", err)
	}
	return r, nil
}

// Run follows the changes of other replicas and of the operator, and rotates on
// schedule, until ctx ends. While the database is away the ring serves the keys
// it has.
func (r *Ring) Run(ctx context.Context, hub *postgres.Hub) {
	hub.Follow(ctx, changed, r.Refresh)
}

// Refresh reads the keys, and does whatever their schedule says is due.
func (r *Ring) Refresh(ctx context.Context) error {
	if err := r.load(ctx); err != nil {
		return err
	}
	if keys, now := *r.keys.Load(), r.cfg.Now(); keys.expired(now) == 0 && !keys.due(now, r.cfg.RotateEvery) {
		return nil
	}
	return r.change(ctx, func(e *edit) error {
		if e.keys.due(e.now, r.cfg.RotateEvery) {
			e.rotate(audit.System)
		}
		return nil
	})
}

func (r *Ring) load(ctx context.Context) error {
	r.loading.Lock()
	defer r.loading.Unlock()
	keys, err := read(ctx, r.cfg.Pool)
	if err != nil {
		return err
	}
	// A key that cannot be opened does not stop a withdrawal from taking effect.
	known := *r.keys.Load()
	var errs []error
	usable := keys[:0]
	for _, k := range keys {
		if i := known.find(k.thumbprint); i >= 0 {
			k.signer, k.public, k.p256 = known[i].signer, known[i].public, known[i].p256
		} else if err := k.open(r.cfg.Box); err != nil {
			errs = append(errs, fmt.Errorf("key %s: %w", k.thumbprint, err))
			continue
		}
		usable = append(usable, k)
	}
	r.keys.Store(&usable)
	return errors.Join(errs...)
}

func read(ctx context.Context, q postgres.Querier) (schedule, error) {
	rows, _ := q.Query(ctx, `SELECT thumbprint, private_key, created_at, signs_from FROM signing_keys ORDER BY signs_from, created_at, thumbprint`)
	keys, err := pgx.CollectRows(rows, func(row pgx.CollectableRow) (k key, err error) {
		err = row.Scan(&k.thumbprint, &k.sealed, &k.created, &k.signsFrom)
		return k, err
	})
	return keys, postgres.Translate(err)
}

var errNoKey = aauth.ErrUnavailable.Withf("the server has no signing key at present")

// SigningKey implements aauth.KeySource.
func (r *Ring) SigningKey(context.Context) (crypto.Signer, error) {
	keys := *r.keys.Load()
	if len(keys) == 0 {
		return nil, errNoKey
	}
	return keys[keys.signing(r.cfg.Now())].signer, nil
}

// Age returns how long the key that signs has been signing, if there is one.
func (r *Ring) Age() (time.Duration, bool) {
	keys, now := *r.keys.Load(), r.cfg.Now()
	if len(keys) == 0 {
		return 0, false
	}
	return max(now.Sub(keys[keys.signing(now)].signsFrom), 0), true
}

// RotateEvery returns [Config.RotateEvery].
func (r *Ring) RotateEvery() time.Duration { return r.cfg.RotateEvery }

// PublicKeys implements aauth.KeySource.
func (r *Ring) PublicKeys(context.Context) ([]aauth.PublicKey, error) {
	keys, now := *r.keys.Load(), r.cfg.Now()
	if len(keys) == 0 {
		return nil, errNoKey
	}
	signing := keys.signing(now)
	public := append(make([]aauth.PublicKey, 0, len(keys)), keys[signing].public)
	for i := keys.expired(now); i < len(keys); i++ {
		if i != signing {
			public = append(public, keys[i].public)
		}
	}
	return public, nil
}

type key struct {
	thumbprint         string
	sealed             []byte // the Ed25519 seed
	created, signsFrom time.Time

	signer crypto.Signer
	public aauth.PublicKey
	p256   func() *ecdsa.PrivateKey
}

func associatedData(thumbprint string) string { return "signing_keys:" + thumbprint }

func (k *key) open(box *secret.Box) error {
	seed, err := box.Open(k.sealed, associatedData(k.thumbprint))
	if err != nil {
		return err
	}
	k.p256 = sync.OnceValue(func() *ecdsa.PrivateKey { return deriveP256(seed) })
	k.signer = ed25519.NewKeyFromSeed(seed)
	k.public, err = aauth.NewPublicKey(k.signer.Public())
	return err
}

// A schedule is keys in the order in which they sign.
type schedule []key

func (s schedule) find(thumbprint string) int {
	return slices.IndexFunc(s, func(k key) bool { return k.thumbprint == thumbprint })
}

// signing returns the index of the key that signs at a time. That is the first
// key if the time is before them all, as it can be on a slow clock.
func (s schedule) signing(at time.Time) int {
	i := 0
	for i+1 < len(s) && !s[i+1].signsFrom.After(at) {
		i++
	}
	return i
}

// expired returns how many keys, from the first, have no live tokens.
func (s schedule) expired(now time.Time) int { return s.signing(now.Add(-Keep)) }

// due reports whether it is time to publish another key.
func (s schedule) due(now time.Time, every time.Duration) bool {
	if len(s) == 0 {
		return true
	}
	last := s[len(s)-1].signsFrom
	return every > 0 && !now.Before(last) && !now.Before(last.Add(every-PublishAhead))
}
