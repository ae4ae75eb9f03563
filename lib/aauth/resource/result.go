package resource

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
)

const (
	// An owner's small results are spread over several of the Store's allowances.
	smallResult      = 4 << 10
	smallResultParts = 8
	// briefly is how long a result is kept that has no room of its own.
	briefly = time.Minute
)

// A resultRecord answers a repeat of the poll that ran an approved call (R3, Flow).
// It takes the place of the held call's record, and is counted apart from those,
// so that calls that have run leave room for new ones.
type resultRecord struct {
	Holder  holder         `json:"holder"`
	TokenID string         `json:"token_id"`
	Result  *savedResponse `json:"result"`
}

func resultKey(id string) string { return "result-" + id }

// completeProposed records the handler's answer, which is nil if it was too large.
func (s *Server) completeProposed(ctx context.Context, run *resumption, result *savedResponse) {
	ctx, cancel := context.WithTimeout(ctx, endTimeout)
	defer cancel()
	record, h, note, t := run.held, &run.held.value, run.held.value.Note, run.caller.Token.Common()
	h.State, h.Call, h.Note, h.Proposal.Bytes, record.Expires = stateDone, nil, nil, nil, s.cfg.Now()
	err := s.saveResult(ctx, run, result)
	if result != nil && errors.Is(err, aauth.ErrRateLimited) {
		err = s.saveResult(ctx, run, nil)
	}
	if err != nil {
		h.Result, h.TokenID, record.Expires = s.resultOrNotice(run, result), t.String(), s.cfg.Now().Add(briefly)
	}
	s.logFailure(ctx, "cannot record a held call's result", s.overwrite(ctx, record, func() error { return s.update(ctx, record) }))
	s.notifyEnded(ctx, note, failureOf(run.status))
}

func (s *Server) saveResult(ctx context.Context, run *resumption, result *savedResponse) error {
	id, t, part := run.held.Key, run.caller.Token.Common(), "results "
	if result = s.resultOrNotice(run, result); len(result.Body) <= smallResult {
		part = fmt.Sprintf("results %d ", id[len(id)-1]%smallResultParts)
	}
	record := s.recordFor(run.caller, part)
	record.Key, record.Expires = resultKey(id), t.Expires
	return create(ctx, s.cfg.Store, record, resultRecord{run.held.value.Holder, t.String(), result})
}

// resultOrNotice stands in for a result that is not kept.
func (s *Server) resultOrNotice(run *resumption, result *savedResponse) *savedResponse {
	if result != nil {
		return result
	}
	notice := newRecorder(aauth.MaxMessageSize)
	s.refuse(&notice, run.poll, run.caller.Draft,
		aauth.ErrGone.Withf("the call was answered with status %d, and that response was too large to keep", run.status))
	return &notice.result
}

// repeatResult answers a poll from the result of an approved call. If there is
// none, it returns otherwise.
func (s *Server) repeatResult(w http.ResponseWriter, r *http.Request, c *Caller, id string, otherwise error) error {
	record, err := load[resultRecord](r.Context(), s.cfg.Store, resultKey(id), s.cfg.Now(), otherwise)
	switch {
	case err != nil:
		return err
	case !record.value.Holder.is(c):
		return otherwise
	case r.Method != http.MethodGet || record.value.TokenID != c.Token.Common().String():
		return aauth.ErrGone.Withf("the call has ended")
	}
	record.value.Result.write(w)
	return nil
}
