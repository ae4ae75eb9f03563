package bridge

import (
	"context"
	"errors"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

// subscribe relays subscriptions/listen. A host on stdio cannot see a stream
// break, so one that was acknowledged is opened again (2026-07-28, Subscriptions).
func (b *bridge) subscribe(ctx context.Context, c *call) (*message, error) {
	acknowledged := false
	for failures := 0; ; failures++ {
		resp, sent, err := b.sendApproved(ctx, c, nil)
		var answer *message
		if err == nil {
			answer, err = b.readAnswer(ctx, resp, sent, func(m *message) {
				if m.Method == methodAcknowledged {
					if failures = min(failures, 4); acknowledged {
						return
					}
					acknowledged = true
				}
				c.pass(m)
			})
		}
		_, lost := errors.AsType[lostAnswer](err)
		if !acknowledged || !lost && !neverLeft(err) && !errors.Is(err, aauth.ErrUnavailable) {
			return answer, err
		}
		if err := sleep(ctx, backoff(failures)); err != nil {
			return nil, err
		}
	}
}

// endOfSubscription is the answer that closes a subscription in good order.
func endOfSubscription(id jsonrpc.ID) *message {
	return resultResponse(id, struct {
		ResultType string                `json:"resultType"`
		Meta       map[string]jsonrpc.ID `json:"_meta"`
	}{"complete", map[string]jsonrpc.ID{"io.modelcontextprotocol/subscriptionId": id}})
}
