package serve

import (
	"errors"
	"io"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"aauth.example/stack/internal/server/watch"
)

var restartNeeded = promauto.NewGauge(prometheus.GaugeOpts{
	Name: "aauth_restart_needed",
	Help: "How many settings have changed in the --config file, and wait for a restart.",
})

// Current returns a function that gives the settings most recently taken, and
// is cheap enough to call for each request. first is the config whose Handler
// was given svc. Read only fields tagged reload:"" from the result, and change
// none.
//
// A list tagged reload:"narrows" admits anyone when it is empty, so a reload
// that would empty it is refused.
func Current[C Config](svc *Service, first C) func() C {
	return func() C {
		if taken, ok := svc.taken.Load().(C); ok {
			return taken
		}
		return first
	}
}

// OnReload has apply called with each later version of the settings that has
// passed its checks, just before [Current] gives it. An error refuses that
// version. Call it once at most, from Handler.
func OnReload[C Config](svc *Service, apply func(next C) error) {
	svc.onReload = func(next Config) error { return apply(next.(C)) }
}

func isLive(flag *kong.Flag) bool { return flag.Tag.Has("reload") }

// A reloader takes new versions of the --config file.
type reloader struct {
	*invocation
	svc    *Service
	latest *settings
}

func (in *invocation) watchConfig(svc *Service) {
	if f := in.config.flags(); f.Config != "" {
		r := &reloader{invocation: in, svc: svc, latest: in.settings}
		svc.Watch(watch.Source{Name: "config", Path: f.Config, Load: r.load}, f.inputs)
	}
}

func (r *reloader) load(inputs watch.Inputs) (apply func() error, err error) {
	next := newSettings(r.program, reflect.New(reflect.TypeOf(r.config).Elem()).Interface().(Config))
	next.started = r.settings
	if _, err := next.parse(r.program, r.args, Streams{Out: io.Discard, Err: io.Discard}); err != nil {
		return nil, err
	}
	waiting := next.awaitingRestart()
	err = r.judge(next, waiting)
	maps.Copy(inputs, next.config.flags().inputs)
	return func() error { return r.apply(next, waiting) }, err
}

// judge checks a version as a restart would take it, and then as it would be in
// force until then, which is how it leaves it. Otherwise a change such as dev: true
// would let a live setting through before its time.
func (r *reloader) judge(next *settings, waiting []string) error {
	for _, flag := range next.flags {
		if flag.Tag.Get("reload") == "narrows" && flag.Target.Len() == 0 && !isEmpty(r.latest.values[flag.Name]) {
			next.faults.Addf(flag.Name, "emptying this list would admit everyone, and needs a restart")
		}
	}
	var hint []string
	if len(waiting) > 0 {
		if check(next.config, next.faults); len(next.faults.lines()) > 0 {
			return errors.New(strings.Join(next.faults.lines(), "\n"))
		}
		hint = []string{"the file is fit for a restart, but until then these keep their old values: " + strings.Join(waiting, ", ")}
	}
	for _, flag := range next.flags {
		if !isLive(flag) {
			flag.Target.Set(reflect.ValueOf(r.settings.values[flag.Name]))
		}
	}
	if c, ok := next.config.(Checker); ok {
		c.Check(next.faults)
	}
	if faults := next.faults.lines(); len(faults) > 0 {
		return errors.New(strings.Join(append(faults, hint...), "\n"))
	}
	return nil
}

func (r *reloader) apply(next *settings, waiting []string) error {
	if r.svc.onReload != nil {
		if err := r.svc.onReload(next.config); err != nil {
			return err
		}
	}
	r.svc.taken.Store(next.config)
	if r.svc.Hub != nil {
		r.svc.Hub.WakeAll() // a held poll may be from a party that is no longer trusted
	}
	r.level.Set(next.config.flags().LogLevel)
	restartNeeded.Set(float64(len(waiting)))
	if len(waiting) > 0 {
		r.log.Warn("a change needs a restart", "settings", waiting)
	}
	var overridden []string
	for _, flag := range next.flags {
		if next.origins[flag.Name] > fromFile && !same(next.written[flag.Name], r.latest.written[flag.Name]) {
			overridden = append(overridden, flag.Name)
		}
	}
	if len(overridden) > 0 {
		r.log.Warn("a change has no effect, since a flag or a variable overrides the file", "settings", overridden)
	}
	r.latest = next
	return nil
}

// awaitingRestart names the settings that differ from those in force, and are not live.
func (s *settings) awaitingRestart() (names []string) {
	for _, flag := range s.flags {
		byTwin := slices.ContainsFunc(s.files, func(f secretFile) bool { return f.flag == flag && *f.path != "" })
		if !isLive(flag) && !byTwin && !same(s.values[flag.Name], s.started.values[flag.Name]) {
			names = append(names, flag.Name)
		}
	}
	return names
}

func same(a, b any) bool { return reflect.DeepEqual(a, b) || isEmpty(a) && isEmpty(b) }

// isEmpty reports whether value is a list or a map with nothing in it.
func isEmpty(value any) bool {
	v := reflect.ValueOf(value)
	return (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0
}
