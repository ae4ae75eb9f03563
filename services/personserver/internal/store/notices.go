package store

import (
	"strconv"
	"time"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/personserver/internal/pending"
)

// NoticesKey is notified whenever there may be a notification to send.
const NoticesKey = "notices"

const (
	// arrivalTime is how long a browser that is being sent to a page has to get there.
	arrivalTime = 3 * time.Second
	// attentionSpan is how long a person is taken to stay for the answer to their question.
	attentionSpan = 30 * time.Second
)

// queueNotice keeps the table that package notify sends from in step with r: it
// has a row while the request waits for a person whose agent made it.
func (c *Change) queueNotice(r *pending.Request) {
	if r.Binding == "" {
		return
	}
	step := awaitedStep(r)
	if r.Version > 0 {
		c.batch.Queue(`DELETE FROM notices WHERE request = $1 AND step <> $2`, r.ID, step)
	}
	if step == "" {
		return
	}
	delay := max(time.Until(r.FollowedUntil), 0)
	if delay > 0 || r.Can(aauth.CapabilityInteraction) {
		delay += arrivalTime
	}
	c.batch.Queue(`WITH queued AS (
			INSERT INTO notices (request, person, step, due_at)
			SELECT $1, person, $3, now() + $4::interval FROM notification_channels WHERE person = $2 AND gone_at IS NULL LIMIT 1
			ON CONFLICT DO NOTHING RETURNING id)
		SELECT pg_notify($5, $6) FROM queued`, r.ID, r.Person, step, delay, postgres.Channel, NoticesKey)
}

// awaitedStep names what the person is needed for, unless they are already there.
// For a page it is the page's name, so that a visit to the page settles it.
func awaitedStep(r *pending.Request) string {
	n := len(r.Chat)
	switch {
	case r.State == pending.Federating && r.Federation.Waiting.Interacting:
		return ""
	case !r.Reached():
		return r.Page()
	case r.State == pending.Asking && r.Prompt.Engaged && n >= 2 && r.Chat[n-2].By == pending.ByPerson && r.Chat[n-1].At.Sub(r.Chat[n-2].At) > attentionSpan:
		return "answer " + strconv.Itoa(n)
	}
	return ""
}
