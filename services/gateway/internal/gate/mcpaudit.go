package gate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/mcp"
)

const (
	eventToolCalled  audit.Event = "tool.called"
	eventToolRefused audit.Event = "tool.refused"

	// gatherFor is how long a record waits for others to share its commit.
	gatherFor = 100 * time.Millisecond
	// maxWaitingRecords is the most that a crash can lose. Beyond it, calls wait.
	maxWaitingRecords = 4096
	writeTimeout      = 5 * time.Second
	// maxRefusalsPerSecond bounds the records of callers who name no person, which anyone can be.
	maxRefusalsPerSecond = 20
)

// audit records a verified caller's tool call, unless it has only been sent for a token or held for approval.
func (e *mcpEndpoint) audit(ctx context.Context, x *mcpExchange, w *statusWriter) {
	c := x.Caller
	waits := w.status == 0 || w.status == http.StatusAccepted || w.status == http.StatusUnauthorized
	if c == nil || !x.relayed && waits || c.UserKey == "" && !e.calls.admitsStranger() {
		return
	}
	detail := map[string]string{"tool": fmt.Sprintf("%.256s", x.Request.Tool), "key": c.Thumbprint, "status": strconv.Itoa(w.status)}
	record := audit.Record{
		Event: eventToolRefused, Actor: c.Issuer.String(), Person: c.UserKey, Agent: c.Agent.String(), Resource: e.site.cfg.Issuer.String(), Detail: detail,
	}
	if x.relayed {
		record.Event, detail["outcome"] = eventToolCalled, cmp.Or(string(x.Outcome), "unknown")
	}
	for name, value := range map[string]string{"approval": c.Approval.S256, "mission": c.Mission, "reason": x.reason} {
		if value != "" {
			detail[name] = value
		}
	}
	if t := c.Token.Common(); t != nil {
		detail["jti"] = t.ID
	}
	e.calls.add(ctx, record)
}

// reasonOf returns what the client is told, without a private cause.
func reasonOf(err error) string {
	if refusal, ok := errors.AsType[*mcp.Refusal](err); ok {
		return refusal.Error()
	}
	return aauth.AsError(err).Detail
}

// A statusWriter notes the status of a response.
type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	w.status = status
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap is for http.ResponseController.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

// A toolCallLog writes records in batches behind the calls, so that no call waits for a commit.
type toolCallLog struct {
	db      postgres.Querier
	log     *slog.Logger
	waiting chan audit.Record

	mu        sync.Mutex
	second    int64
	strangers int
}

func newToolCallLog(db postgres.Querier, log *slog.Logger) *toolCallLog {
	return &toolCallLog{db: db, log: log, waiting: make(chan audit.Record, maxWaitingRecords/2)} // as many again are being written
}

func (l *toolCallLog) admitsStranger() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if now := time.Now().Unix(); now != l.second {
		l.second, l.strangers = now, 0
	}
	l.strangers++
	return l.strangers <= maxRefusalsPerSecond
}

func (l *toolCallLog) add(ctx context.Context, record audit.Record) {
	select {
	case l.waiting <- record:
	default:
		l.write(ctx, []audit.Record{record}, true)
	}
}

// run writes until ctx ends, and then what is left.
func (l *toolCallLog) run(ctx context.Context) {
	var batch []audit.Record
	for ctx.Err() == nil {
		if len(batch) == 0 {
			select {
			case record := <-l.waiting:
				batch = append(batch, record)
			case <-ctx.Done():
			}
		}
		select {
		case <-time.After(gatherFor):
		case <-ctx.Done():
		}
		for len(l.waiting) > 0 && len(batch) < cap(l.waiting) {
			batch = append(batch, <-l.waiting)
		}
		if l.write(ctx, batch, false) {
			batch = nil
		}
	}
	for len(l.waiting) > 0 {
		batch = append(batch, <-l.waiting)
	}
	l.write(ctx, batch, true)
}

// write reports whether the records are stored. If they are not, and it is the last try, they go to the log.
func (l *toolCallLog) write(ctx context.Context, records []audit.Record, last bool) bool {
	if len(records) == 0 {
		return true
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), writeTimeout)
	defer cancel()
	var b pgx.Batch
	for _, record := range records {
		audit.Queue(&b, record)
	}
	err := l.db.SendBatch(ctx, &b).Close()
	if err != nil && last {
		for _, r := range records {
			l.log.ErrorContext(ctx, "could not write an audit record", "event", string(r.Event), "resource", r.Resource, "person", r.Person, "detail", r.Detail, "cause", err)
		}
	}
	return err == nil
}
