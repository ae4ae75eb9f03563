package resource_test

import (
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	stillRunning   = "202"
	wasInterrupted = "500 server_error"
)

// approvedCall mounts an each-call handler, and has one call of it approved.
func (f *fixture) approvedCall(handler http.HandlerFunc) (pending, approval string, runs *atomic.Int64) {
	runs = new(atomic.Int64)
	f.mux.Handle("/", f.rs.Require(resource.Operation(opDelete))(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		runs.Add(1)
		handler(w, r)
	})))
	pending, approval = f.approve(f.get(f.classToken("/"), "/"))
	return pending, approval, runs
}

func TestApprovedResponseStreamsAndOutlivesItsPoll(t *testing.T) {
	f := newOperationFixture(t)
	proceed := make(chan struct{})
	pending, approval, runs := f.approvedCall(func(w http.ResponseWriter, r *http.Request) {
		_, _ = io.WriteString(w, "first")
		WantCode(t, http.NewResponseController(w).Flush(), "")
		<-proceed
		for range 100 {
			if _, err := w.Write(make([]byte, 10_000)); err != nil || r.Context().Err() != nil {
				return
			}
		}
	})
	polled := make(chan struct{})
	f.Resource.Mux.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		defer close(polled)
		f.rs.Handler(f.mux).ServeHTTP(w, r)
	})
	req := Must(http.NewRequestWithContext(t.Context(), http.MethodGet, pending, nil))
	WantCode(t, f.agent.Signer(approval).Sign(req), "")
	resp := Must(f.Resource.Server.Client().Do(req))
	same(t, "before the handler returns", string(Must(io.ReadAll(io.LimitReader(resp.Body, 5)))), "first")
	f.want(f.get(approval, pending), stillRunning)
	resp.Body.Close()
	close(proceed)
	<-polled
	same(t, "the stored size, and runs", []any{f.want(f.get(approval, pending), "200").Body.Len(), runs.Load()}, "[1000005 1]")
}

func TestResultTooLargeToKeepIsDeliveredOnce(t *testing.T) {
	f := newOperationFixture(t, func(cfg *resource.Config) { cfg.MaxBodySize = 100 })
	pending, approval, runs := f.approvedCall(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(http.StatusCreated)
		for range 3 {
			_, _ = w.Write(make([]byte, 60))
		}
	})
	same(t, "delivered", f.want(f.get(approval, pending), "201").Body.Len(), "180")
	if w := f.want(f.get(approval, pending), "410 gone"); !strings.Contains(w.Body.String(), "was answered with status 201") || runs.Load() != 1 {
		t.Errorf("got %s after %d runs", w.Body, runs.Load())
	}
}

func TestNoAnswerOfTheHandlersRunsItAgain(t *testing.T) {
	for want, handler := range map[string]func(*fixture, http.ResponseWriter, *http.Request){
		"202": func(_ *fixture, w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusAccepted) },
		"401": func(_ *fixture, w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusUnauthorized) },
		"403": func(f *fixture, w http.ResponseWriter, r *http.Request) {
			f.rs.Authorize(resource.Role("admin"))(f).ServeHTTP(w, r)
		},
		"200": func(f *fixture, _ http.ResponseWriter, r *http.Request) { // it only asks whether a further rule is met
			f.rs.Authorize(resource.Role("admin"))(f).ServeHTTP(httptest.NewRecorder(), r)
		},
	} {
		f := newOperationFixture(t)
		pending, approval, runs := f.approvedCall(func(w http.ResponseWriter, r *http.Request) { handler(f, w, r) })
		for range 2 {
			same(t, "the status", f.get(approval, pending).Code, want)
		}
		same(t, "runs", runs.Load(), "1")
	}
}

func TestPanicLeavesTheOutcomeUnknown(t *testing.T) {
	f := newOperationFixture(t)
	pending, approval, runs := f.approvedCall(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "half")
		panic(http.ErrAbortHandler)
	})
	func() {
		defer func() { same(t, "the panic", recover(), http.ErrAbortHandler.Error()) }()
		f.get(approval, pending)
	}()
	for range 3 {
		f.want(f.get(approval, pending), wasInterrupted)
		f.Advance(25 * time.Minute)
	}
	same(t, "runs", runs.Load(), "1")
}

// startCall has a poll begin a call that runs until finish is called, or its context ends.
func (f *fixture) startCall(renewal time.Duration) (pending, approval string, finish func(), first <-chan *httptest.ResponseRecorder) {
	f.rs.RenewLeasesEvery(renewal)
	started, finished, answer := make(chan struct{}), make(chan struct{}), make(chan *httptest.ResponseRecorder, 1)
	pending, approval, _ = f.approvedCall(func(w http.ResponseWriter, r *http.Request) {
		close(started) // a second run would panic
		select {
		case <-finished:
			_, _ = io.WriteString(w, "done")
		case <-r.Context().Done():
		}
	})
	go func() { answer <- f.get(approval, pending) }()
	<-started
	finish = sync.OnceFunc(func() { close(finished) })
	f.t.Cleanup(finish)
	return pending, approval, finish, answer
}

func TestSilentRunIsReportedUntilItAnswers(t *testing.T) {
	f := newOperationFixture(t)
	pending, approval, finish, first := f.startCall(time.Hour)
	f.Advance(14 * time.Second)
	f.want(f.get(approval, pending), stillRunning)
	f.Advance(time.Second)
	for range 3 {
		f.want(f.get(approval, pending), wasInterrupted)
		f.Advance(15 * time.Minute)
	}
	finish()
	f.want(<-first, "200")
	same(t, "the result", f.want(f.get(approval, pending), "200").Body, "done")
}

func TestLongRunKeepsItsLease(t *testing.T) {
	f := newOperationFixture(t)
	pending, approval, finish, first := f.startCall(time.Millisecond)
	for range 5 {
		f.Advance(10 * time.Second)
		for renewed := f.store().updates.Load() + 2; f.store().updates.Load() < renewed; {
			time.Sleep(time.Millisecond)
		}
		f.want(f.get(approval, pending), stillRunning)
	}
	finish()
	f.want(<-first, "200")
}

func TestWithdrawalStopsARun(t *testing.T) {
	f := newOperationFixture(t)
	pending, approval, _, first := f.startCall(10 * time.Millisecond)
	f.serve(f.request(f.agent.Signer(approval), http.MethodDelete, pending, ""))
	f.want(<-first, wasInterrupted)
	f.want(f.get(approval, pending), wasInterrupted)
}

func TestApprovedCallCanHoldItselfAndEndsWithItsToken(t *testing.T) {
	f := newOperationFixture(t)
	pending, approval, _ := f.approvedCall(func(w http.ResponseWriter, r *http.Request) {
		if f.rs.Resumed(r) == nil {
			f.rs.Hold(w, r, resource.Wait{Note: []byte("1"), Requirement: aauth.Requirement{Kind: aauth.RequireApproval}})
			return
		}
		ctx, cancel := f.rs.WhileValid(r.Context())
		defer cancel()
		f.Advance(time.Hour)
		<-ctx.Done()
		_, _ = io.WriteString(w, string(aauth.AsError(context.Cause(ctx)).Code))
	})
	same(t, "the pending URL", location(f.want(f.get(approval, pending), "202 approval")), pending)
	same(t, "the cause", f.want(f.get(approval, pending), "200").Body, "expired_jwt")
}

func TestCallsThatHaveRunLeaveRoomForMore(t *testing.T) {
	for size, calls := range map[int]int{10: resource.MaxRecordsPerOwner + 20, 3 << 20: 6} {
		f := newOperationFixture(t)
		pending, approval, _ := f.approvedCall(func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(make([]byte, size)) })
		f.want(f.get(approval, pending), "200")
		class := f.classToken("/")
		for range calls {
			f.Advance(time.Second)
			pending, approval := f.approve(f.get(class, "/"))
			same(t, "delivered whole", f.want(f.get(approval, pending), "200").Body.Len() == size, "true")
		}
		f.want(f.get(approval, pending), "200")
	}
}
