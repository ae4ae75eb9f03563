package notify

import (
	"context"
	"errors"
	"sync"
	"time"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/services/personserver/internal/store"
)

const (
	// maxSending bounds one replica's calls at a time. A channel has at most one.
	maxSending = 256

	minPause   = 100 * time.Millisecond
	faultPause = 2 * time.Second
)

// Run sends notifications until ctx ends. Every replica runs it.
func (s *Service) Run(ctx context.Context) {
	changes := s.Hub.Subscribe(store.NoticesKey)
	defer changes.Close()
	var senders sync.WaitGroup
	defer senders.Wait()
	finished, sending := make(chan struct{}, maxSending), 0

	for failing := false; ; {
		announceErr := s.announceDue(ctx)
		leases, claimErr := s.claim(ctx, maxSending-sending)
		for _, l := range leases {
			sending++
			senders.Go(func() {
				if err := s.deliver(ctx, l); err != nil && ctx.Err() == nil {
					s.Log.Warn("could not finish a notification; it will be tried again", "channel", l.ID, "cause", err)
				}
				finished <- struct{}{}
			})
		}
		pause, err := s.untilDue(ctx)
		if err = errors.Join(announceErr, claimErr, err); err != nil {
			if pause = faultPause; !failing && ctx.Err() == nil {
				s.Log.Warn("could not look for notifications to send", "cause", err)
			}
		}
		failing = err != nil

		select {
		case <-ctx.Done():
			return
		case <-changes.C:
		case <-time.After(max(pause, minPause)):
		case <-finished:
			sending--
		}
		for ; len(finished) > 0; sending-- {
			<-finished
		}
	}
}

// untilDue returns how long it is until a notice or a channel is due.
func (s *Service) untilDue(ctx context.Context) (pause time.Duration, err error) {
	err = s.Pool.QueryRow(ctx, `SELECT least((SELECT min(due_at) FROM notices), (SELECT min(due_at) FROM notification_channels), now() + '1 hour') - now()`).Scan(&pause)
	return pause, postgres.Translate(err)
}
