package approval

import (
	"context"
	"errors"
	"math"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/access"
)

// follow asks the policy again about the waiting requests, after each reload and at
// the hub's slow poll, so that the lists hold only what an approver can still decide.
func (s *Service) follow(ctx context.Context) {
	svc := s.deps.Service
	svc.Hub.Follow(postgres.Background(ctx), "waiting approvals", func(ctx context.Context) error {
		ids, err := s.deps.Store.Waiting(ctx, access.AwaitingApproval, math.MaxInt32)
		for _, id := range ids {
			if err := s.recheck(ctx, id); err != nil && ctx.Err() == nil {
				svc.Log.WarnContext(ctx, "a request that waits for an approver could not be decided again", "request", id, "cause", err)
			}
		}
		return err
	})
}

// recheck ends a request's wait if the policy no longer wants an approver. If it
// does, its call of [Service.Ask] has brought the roles up to date.
func (s *Service) recheck(ctx context.Context, id string) error {
	req, err := s.deps.Desk.Lookup(ctx, id)
	if err != nil || req.State != access.AwaitingApproval {
		return unlessEnded(err)
	}
	d, err := s.policy.Decide(ctx, req)
	if err != nil || d.String() == string(access.AwaitingApproval) {
		return err
	}
	return unlessEnded(s.deps.Desk.Reconsider(ctx, id))
}

func hasEnded(err error) bool {
	return errors.Is(err, aauth.ErrGone) || errors.Is(err, aauth.ErrExpired) || errors.Is(err, aauth.ErrNotFound)
}

func unlessEnded(err error) error {
	if hasEnded(err) {
		return nil
	}
	return err
}
