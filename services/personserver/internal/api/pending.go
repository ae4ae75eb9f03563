package api

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/lib/aauth"
)

const maxIDLength = 64

// atPendingURL runs handle within the poll rate of the request that c names.
// A URL that leads nowhere counts against the agent's other rate.
func (a *API) atPendingURL(ctx context.Context, c *call, handle func(id string) error) error {
	id := chi.URLParam(c.r, "id")
	if len(id) > maxIDLength {
		return aauth.ErrNotFound.Withf("this agent has no such pending request")
	}
	if err := a.Polls.Allow(ctx, c.key()+" "+id); err != nil {
		return err
	}
	err := handle(id)
	if errors.Is(err, aauth.ErrNotFound) {
		return cmp.Or(a.Requests.Allow(ctx, c.key()), err)
	}
	return err
}

// poll is draft 11, Polling with GET.
func (a *API) poll(ctx context.Context, c *call) error {
	wait, _ := aauth.PreferredWait(c.r)
	return a.atPendingURL(ctx, c, func(id string) error { return a.answerPoll(ctx, c, id, wait) })
}

func (a *API) answerPoll(ctx context.Context, c *call, id string, wait time.Duration) error {
	answer, err := a.Flow.Poll(ctx, c.proof, id, wait)
	if err != nil {
		c.draft = cmp.Or(answer.Draft, c.draft)
		return err
	}
	return c.write(answer)
}

// reply is draft 11, Agent Response to Clarification. It is answered as a poll is.
func (a *API) reply(ctx context.Context, c *call) error {
	return a.atPendingURL(ctx, c, func(id string) error {
		reply, err := aauth.ReadRequest[aauth.Reply](c.r)
		if err != nil {
			return err
		}
		if err := a.Flow.Reply(ctx, c.proof, id, reply); err != nil {
			return err
		}
		return a.answerPoll(ctx, c, id, 0)
	})
}

// cancel is draft 11, Cancel Request.
func (a *API) cancel(ctx context.Context, c *call) error {
	return a.atPendingURL(ctx, c, func(id string) error {
		if err := a.Flow.Cancel(ctx, c.proof, id); err != nil {
			return err
		}
		c.w.WriteHeader(http.StatusNoContent)
		return nil
	})
}
