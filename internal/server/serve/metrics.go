package serve

import (
	"context"
	"net/http"
	"runtime"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"aauth.example/stack/internal/server/metrics"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/version"
)

// scrapeTimeout bounds a scrape's queries, well within Prometheus's default of 10s.
const scrapeTimeout = 3 * time.Second

var (
	buildInfo   = prometheus.NewDesc("aauth_build_info", "Always 1. The labels say which program and build this is.", []string{"program", "version", "go_version"}, nil)
	databaseUp  = prometheus.NewDesc("aauth_db_up", "1 if this replica reached a database that it can write to, during this scrape.", nil, nil)
	keyAge      = prometheus.NewDesc("aauth_signing_key_age_seconds", "How long the key that this replica signs with has been signing.", nil, nil)
	keyRotation = prometheus.NewDesc("aauth_signing_key_rotation_seconds", "How long each key is meant to sign, or 0 if keys are rotated only on command.", nil, nil)
	backlogSize = prometheus.NewDesc("aauth_revocation_backlog", "Revocations of live tokens that are still being sent, by all replicas together.", nil, nil)
	backlogAge  = prometheus.NewDesc("aauth_revocation_backlog_age_seconds", "How long the oldest revocation in the backlog has waited.", nil, nil)
)

// metricsHandler publishes the service's own metrics with those of its stores.
func metricsHandler(program string, svc *Service) http.Handler {
	measured := prometheus.NewRegistry()
	measured.MustRegister(gauges{program, svc})
	all := prometheus.Gatherers{prometheus.DefaultGatherer, metrics.Registry, measured}
	return promhttp.InstrumentMetricHandler(prometheus.DefaultRegisterer, promhttp.HandlerFor(all, promhttp.HandlerOpts{}))
}

// gauges are measured at each scrape. One that cannot be measured is left out,
// since a zero or an earlier value would say that all is well.
type gauges struct {
	program string
	svc     *Service
}

// Describe names none, which lets a scrape have any of them.
func (gauges) Describe(chan<- *prometheus.Desc) {}

func (g gauges) Collect(out chan<- prometheus.Metric) {
	set := func(gauge *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(gauge, prometheus.GaugeValue, value, labels...)
	}
	set(buildInfo, 1, g.program, version.String(), runtime.Version())
	if g.svc.Pool == nil {
		return
	}
	set(keyRotation, g.svc.Keys.RotateEvery().Seconds())
	if age, ok := g.svc.Keys.Age(); ok {
		set(keyAge, age.Seconds())
	}

	ctx, cancel := context.WithTimeout(postgres.Background(context.Background()), scrapeTimeout)
	defer cancel()
	if postgres.Ready(ctx, g.svc.Pool) != nil {
		set(databaseUp, 0)
		return
	}
	set(databaseUp, 1)
	if g.svc.outbox == nil {
		return
	}
	backlog, err := g.svc.outbox.Backlog(ctx)
	if err != nil {
		g.svc.Log.WarnContext(ctx, "could not measure the revocation backlog", "cause", err)
		return
	}
	set(backlogSize, float64(backlog.Size))
	set(backlogAge, backlog.Age.Seconds())
}
