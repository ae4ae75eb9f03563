package serve

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/yamlfile"
)

// Faults gathers what is wrong with the settings, so that an operator learns
// of it all at once.
type Faults struct {
	prefix  string
	list    []string
	faulted []string

	file     yamlfile.Faults
	keys     map[string]yamlfile.Entry // by flag, for those whose value is the file's
	fileOnly bool                      // other settings are not being judged
}

// Addf records a fault in a top-level flag, named without its hyphens. Say how
// to mend it. Only a flag's first fault is kept: a value that did not parse is
// not also reported as missing.
func (f *Faults) Addf(flag, format string, args ...any) {
	key, inFile := f.keys[flag]
	switch problem := fmt.Sprintf(format, args...); {
	case inFile && f.first(f.setting(flag)):
		f.file.Addf(key.Line, "%s: %s", key.Key, problem)
	case !inFile && (!f.fileOnly || flag == "config"):
		f.add(f.setting(flag), problem)
	}
}

// mute drops the flags' faults from now on.
func (f *Faults) mute(flags ...string) {
	for _, flag := range flags {
		f.first(f.setting(flag))
	}
}

func (f *Faults) first(setting string) bool {
	if slices.Contains(f.faulted, setting) {
		return false
	}
	f.faulted = append(f.faulted, setting)
	return true
}

func (f *Faults) setting(flag string) string { return fmt.Sprintf("--%s (%s)", flag, f.variable(flag)) }

func (f *Faults) add(setting, problem string) {
	if f.first(setting) {
		f.list = append(f.list, setting+": "+problem)
	}
}

func (f *Faults) variable(flag string) string {
	return strings.TrimSuffix(f.prefix, "_") + "_" + strings.ToUpper(strings.ReplaceAll(flag, "-", "_"))
}

// lines has the file's faults first.
func (f *Faults) lines() []string {
	if err := f.file.Err(); err != nil {
		return append(strings.Split(err.Error(), "\n"), f.list...)
	}
	return f.list
}

func (f *Faults) err() error {
	lines := f.lines()
	if len(lines) == 0 {
		return nil
	}
	return errors.New("cannot start with these settings (see --help):\n  " + strings.Join(lines, "\n  "))
}
