package notify

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/services/personserver/internal/store"
)

const maxChannels = 10

const (
	eventAdded   audit.Event = "notification_channel.added"
	eventRemoved audit.Event = "notification_channel.removed"
	eventExpired audit.Event = "notification_channel.expired"
	eventTested  audit.Event = "notification_channel.tested"
)

// A kind is the form in which a channel takes its messages.
type kind string

const (
	push  kind = "push"
	ntfy  kind = "ntfy"
	slack kind = "slack"
)

var kindLabels = map[kind]string{push: "Web Push", ntfy: "ntfy", slack: "Slack"}

// Label is for the page.
func (k kind) Label() string { return kindLabels[k] }

// A channel is a place where one person is notified.
type channel struct {
	ID, Person string
	Kind       kind
	Name, Host string
	Sealed     []byte
	Gone       bool
	LastAt     *time.Time
	LastFault  string
}

const channelColumns = `id, person::text, kind, name, host, target, gone_at IS NOT NULL, last_at, last_fault`

// A target is a channel's secrets. Its JSON is a stored format.
type target struct {
	URL string `json:"url"`
	// Token is an access token for ntfy.
	Token string `json:"token,omitempty"`
	// Key and Auth are a browser's (RFC 8291).
	Key  string `json:"p256dh,omitempty"`
	Auth string `json:"auth,omitempty"`
}

func (c channel) sealedAs() string { return "notification_channels:" + c.Person + ":" + c.ID }

func (s *Service) open(c channel) (t target, err error) {
	plain, err := s.Box.Open(c.Sealed, c.sealedAs())
	if err == nil {
		err = json.Unmarshal(plain, &t)
	}
	return t, err
}

func (c channel) record(event audit.Event, actor string) audit.Record {
	return audit.Record{Event: event, Actor: actor, Person: c.Person, Detail: map[string]string{"kind": string(c.Kind), "url": c.Host}}
}

func channelsOf(ctx context.Context, q postgres.Querier, person string) ([]channel, error) {
	rows, _ := q.Query(ctx, `SELECT `+channelColumns+` FROM notification_channels WHERE person = $1 ORDER BY created_at`, person)
	list, err := pgx.CollectRows(rows, pgx.RowToStructByPos[channel])
	return list, postgres.Translate(err)
}

// oneChannel runs a statement that returns channelColumns.
func oneChannel(ctx context.Context, q postgres.Querier, sql string, args ...any) (channel, error) {
	rows, _ := q.Query(ctx, sql, args...)
	c, err := pgx.CollectOneRow(rows, pgx.RowToStructByPos[channel])
	if errors.Is(err, pgx.ErrNoRows) {
		return c, store.ErrNotFound
	}
	return c, postgres.Translate(err)
}

// add stores a channel whose target has been checked, unless the account has left
// the epoch of the session that asks: a reset must leave no channel behind.
func (s *Service) add(ctx context.Context, c channel, t target, epoch int) error {
	u, err := url.Parse(t.URL)
	if err != nil {
		return errBadURL
	}
	plain, _ := json.Marshal(t) // strings always encode
	c.ID, c.Host = rand.Text(), u.Host
	return postgres.InTx(ctx, s.Pool, func(tx pgx.Tx) error {
		if err := postgres.Lock(ctx, tx, "notification channels "+c.Person); err != nil {
			return err
		}
		current, err := tx.Exec(ctx, `SELECT FROM accounts WHERE id = $1 AND epoch = $2 FOR SHARE`, c.Person, epoch)
		if err != nil {
			return err
		}
		if current.RowsAffected() == 0 {
			return problem("Your account has just changed, so nothing was added.")
		}
		others, err := channelsOf(ctx, tx, c.Person)
		if err != nil {
			return err
		}
		live := 0
		for _, other := range others {
			if other.Gone {
				continue
			}
			if theirs, err := s.open(other); err == nil && theirs.URL == t.URL {
				return problem("Notifications already go to that address.")
			}
			live++
		}
		if live >= maxChannels {
			return problem(fmt.Sprintf("Notifications can go to at most %d places. Remove one first.", maxChannels))
		}
		var b pgx.Batch
		b.Queue(`INSERT INTO notification_channels (id, person, kind, name, host, target) VALUES ($1, $2, $3, $4, $5, $6)`,
			c.ID, c.Person, c.Kind, c.Name, c.Host, s.Box.Seal(plain, c.sealedAs()))
		audit.Queue(&b, c.record(eventAdded, c.Person))
		return tx.SendBatch(ctx, &b).Close()
	})
}

func (s *Service) remove(ctx context.Context, person, id string) error {
	return postgres.InTx(ctx, s.Pool, func(tx pgx.Tx) error {
		c, err := oneChannel(ctx, tx, `DELETE FROM notification_channels WHERE id = $1 AND person = $2 RETURNING `+channelColumns, id, person)
		if err != nil {
			return err
		}
		return audit.Write(ctx, tx, c.record(eventRemoved, person))
	})
}

// RemoveAll removes a person's channels when an operator gives them their account back.
func RemoveAll(ctx context.Context, tx pgx.Tx, person string) error {
	rows, _ := tx.Query(ctx, `DELETE FROM notification_channels WHERE person = $1 RETURNING `+channelColumns, person)
	removed, err := pgx.CollectRows(rows, pgx.RowToStructByPos[channel])
	if err != nil {
		return err
	}
	var b pgx.Batch
	for _, c := range removed {
		audit.Queue(&b, c.record(eventRemoved, audit.Operator))
	}
	return tx.SendBatch(ctx, &b).Close()
}

// queueResult stores how a message to c fared. A subscription that is gone is erased.
func queueResult(b *pgx.Batch, c channel, r result) {
	const live = `id = $1 AND gone_at IS NULL`
	b.Queue(`UPDATE notification_channels SET last_at = now(), last_fault = $2 WHERE `+live, c.ID, r.fault)
	if r.gone {
		audit.QueueIf(b, c.record(eventExpired, audit.System), `EXISTS (SELECT FROM notification_channels WHERE `+live+`)`, c.ID)
		b.Queue(`UPDATE notification_channels SET target = NULL, gone_at = now(), owed = '{}', due_at = NULL WHERE `+live, c.ID)
	}
}
