// Package watch loads files again when they change, and leaves the last good
// version in force when one is at fault.
package watch

import (
	"context"
	"log/slog"
	"maps"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"
)

const pollInterval = time.Second

var (
	reloads = promauto.NewCounterVec(prometheus.CounterOpts{
		Name: "aauth_reloads_total",
		Help: "Changes to a service's files, by whether they were applied or refused.",
	}, []string{"source", "result"})
	failed = promauto.NewGaugeVec(prometheus.GaugeOpts{
		Name: "aauth_reload_failed",
		Help: "1 while a source's files are refused, and an earlier version is in force.",
	}, []string{"source"})
)

// A Source is a set of files that are loaded together.
type Source struct {
	Name string // the metrics' label
	Path string // for the log
	// Load reads the files, adding each to the Inputs first, and changes nothing.
	// Its version is put in force by apply, if it has settled.
	Load func(Inputs) (apply func() error, err error)
}

// A Watcher follows one [Source].
type Watcher struct {
	source  Source
	report  func(context.Context, error)
	log     *slog.Logger
	hangUps chan os.Signal

	applied, refused prometheus.Counter
	failed           prometheus.Gauge

	judged  Inputs // the last version that was applied or refused
	waiting Inputs // a version that has been seen once
}

// New returns a Watcher of the versions after first. Each is logged and counted
// once, and report is told how it fared, with nil for one that is in force.
// From now until [Watcher.Run] returns, SIGHUP does not end the process.
func New(source Source, first Inputs, report func(context.Context, error), log *slog.Logger) *Watcher {
	w := &Watcher{
		source: source, report: report, log: log.With("source", source.Name, "file", source.Path), hangUps: make(chan os.Signal, 1), judged: first,
		applied: reloads.WithLabelValues(source.Name, "applied"), refused: reloads.WithLabelValues(source.Name, "refused"),
		failed: failed.WithLabelValues(source.Name),
	}
	signal.Notify(w.hangUps, syscall.SIGHUP)
	return w
}

// Run watches until ctx ends. SIGHUP loads the files at once, changed or not.
func (w *Watcher) Run(ctx context.Context) {
	defer signal.Stop(w.hangUps)
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(pollInterval):
			w.poll(ctx, false)
		case <-w.hangUps:
			w.poll(ctx, true)
		}
	}
}

// poll takes a version only when it sees it for the second time: half of a file
// may be valid, and lack the rule that guards something.
func (w *Watcher) poll(ctx context.Context, now bool) {
	waiting := w.waiting
	w.waiting = nil
	if !now && !w.judged.changed() {
		return
	}
	inputs := Inputs{}
	apply, err := w.source.Load(inputs)
	if !now && !maps.Equal(inputs, waiting) || inputs.changed() {
		w.waiting = inputs
		return
	}
	w.judged = inputs
	if err == nil {
		err = apply()
	}
	defer w.report(ctx, err)
	if err != nil {
		w.refused.Inc()
		w.failed.Set(1)
		w.log.ErrorContext(ctx, "a change is refused, and the last good version stays in force", "faults", strings.Split(err.Error(), "\n"))
		return
	}
	w.applied.Inc()
	w.failed.Set(0)
	w.log.InfoContext(ctx, "reloaded")
}
