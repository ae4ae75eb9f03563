package watch

import (
	"context"
	"errors"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"
)

func write(t *testing.T, dir, name, text string) string {
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// watched polls by hand a file and the secret beside it, and notes each version applied.
type watched struct {
	*testing.T
	watcher *Watcher
	applied []string
	reports []error
	log     strings.Builder
}

func watch(t *testing.T, path string) *watched {
	w := &watched{T: t}
	load := func(inputs Inputs) (func() error, error) {
		var parts []string
		for _, each := range []string{path, filepath.Join(filepath.Dir(path), "secret")} {
			inputs.Add(each)
			text, err := os.ReadFile(each)
			if err != nil {
				return nil, err
			}
			parts = append(parts, string(text))
		}
		return func() error {
			if parts[0] == "unfit" {
				return errors.New("it is unfit")
			}
			w.applied = append(w.applied, strings.Join(parts, " "))
			return nil
		}, nil
	}
	first := Inputs{}
	if _, err := load(first); err != nil {
		t.Fatal(err)
	}
	report := func(_ context.Context, err error) { w.reports = append(w.reports, err) }
	w.watcher = New(Source{Name: "test", Path: path, Load: load}, first, report, slog.New(slog.NewTextHandler(&w.log, nil)))
	return w
}

func (w *watched) after(polls int, want ...string) {
	w.Helper()
	w.applied = nil
	for range polls {
		w.watcher.poll(w.Context(), false)
	}
	if !slices.Equal(w.applied, want) {
		w.Fatalf("applied %q, want %q\n%s", w.applied, want, &w.log)
	}
}

func measured(t *testing.T) (refusals, isStale float64) {
	families, err := prometheus.DefaultGatherer.Gather()
	if err != nil {
		t.Fatal(err)
	}
	for _, family := range families {
		switch family.GetName() {
		case "aauth_reloads_total":
			refusals = family.GetMetric()[1].GetCounter().GetValue()
		case "aauth_reload_failed":
			isStale = family.GetMetric()[0].GetGauge().GetValue()
		}
	}
	return refusals, isStale
}

func TestWatchTakesChangesThatHaveSettled(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, "secret", "a")
	w := watch(t, write(t, dir, "g.yaml", "one"))
	w.after(3)

	write(t, dir, "g.yaml", "two")
	w.after(4, "two a")
	write(t, dir, "secret", "b")
	w.after(4, "two b")

	for _, part := range []string{"", "th", "thr"} {
		write(t, dir, "g.yaml", part)
		w.after(1)
	}
	write(t, dir, "g.yaml", "three")
	w.after(2, "three b")
	if strings.Contains(w.log.String(), "refused") {
		t.Errorf("a half-written file was reported:\n%s", &w.log)
	}
}

func TestWatchReportsABadFileOnce(t *testing.T) {
	for cause, spoil := range map[string]func(dir string){
		"it is unfit":  func(dir string) { write(t, dir, "g.yaml", "unfit") },
		"no such file": func(dir string) { _ = os.Remove(filepath.Join(dir, "g.yaml")) },
	} {
		dir := t.TempDir()
		write(t, dir, "secret", "a")
		w := watch(t, write(t, dir, "g.yaml", "one"))
		before, _ := measured(t)
		spoil(dir)
		w.after(6)
		if refusals, isStale := measured(t); refusals != before+1 || isStale != 1 || len(w.reports) != 1 || w.reports[0] == nil || strings.Count(w.log.String(), cause) != 1 {
			t.Errorf("%s: %v refusals, stale %v, and the log\n%s", cause, refusals-before, isStale, &w.log)
		}
		write(t, dir, "secret", "a")
		write(t, dir, "g.yaml", "one")
		w.after(2, "one a")
		if _, isStale := measured(t); isStale != 0 {
			t.Errorf("%s: still stale", cause)
		}
	}
}

func TestWatchFollowsASwappedLink(t *testing.T) {
	dir := t.TempDir()
	publish := func(name string) { // as the kubelet does
		data := t.TempDir()
		write(t, data, "g.yaml", name)
		write(t, data, "secret", name)
		if err := errors.Join(os.Symlink(data, dir+"/..tmp"), os.Rename(dir+"/..tmp", dir+"/..data")); err != nil {
			t.Fatal(err)
		}
	}
	publish("one")
	if err := errors.Join(os.Symlink("..data/g.yaml", dir+"/g.yaml"), os.Symlink("..data/secret", dir+"/secret")); err != nil {
		t.Fatal(err)
	}
	w := watch(t, dir+"/g.yaml")
	publish("two")
	w.after(4, "two two")
}

func TestWatchReloadsAnUnchangedFileOnHangUp(t *testing.T) {
	reloaded := make(chan error, 1)
	source := Source{Name: "test", Load: func(Inputs) (func() error, error) { return func() error { return nil }, nil }}
	go New(source, Inputs{}, func(_ context.Context, err error) { reloaded <- err }, slog.New(slog.DiscardHandler)).Run(t.Context())
	self, _ := os.FindProcess(os.Getpid())
	if err := self.Signal(syscall.SIGHUP); err != nil {
		t.Fatal(err)
	}
	select {
	case err := <-reloaded:
		if err != nil {
			t.Error(err)
		}
	case <-time.After(time.Minute):
		t.Fatal("the file was not reloaded")
	}
}

func TestADirectoryChangesWithItsVisibleNames(t *testing.T) {
	dir, inputs := t.TempDir(), Inputs{}
	inputs.Add(dir)
	if write(t, dir, ".a.swp", ""); inputs.changed() {
		t.Error("a hidden file counted")
	}
	if write(t, dir, "a", ""); !inputs.changed() {
		t.Error("a new file did not count")
	}
}
