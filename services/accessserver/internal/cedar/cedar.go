// Package cedar decides by Cedar rules in a directory of files.
//
// Cedar answers yes or no on full facts. An Access Server must answer before it
// has them all, so as to ask only for what could change the answer. A rule here
// is therefore true, false, or waiting for the person's sign-in, for claims or
// for a call's arguments, and annotations let it ask for consent or an approver.
package cedar

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/services/accessserver/internal/decision"
)

const policiesFlag = "cedar-policies"

// Flags are the settings of --policy cedar.
type Flags struct {
	Policies string `name:"cedar-policies" group:"Cedar policy" placeholder:"DIR" help:"The directory of *.cedar files. They are read again when they change."`
}

// Check leaves reading the files to [New]. It also runs when the settings are
// reloaded, and a slip in a rule must not hold up the removal of a trusted party.
func (f Flags) Check(faults *serve.Faults, chosen bool) {
	switch {
	case chosen && f.Policies == "":
		faults.Addf(policiesFlag, "it is required with --policy cedar; give a directory of *.cedar files")
	case !chosen && f.Policies != "":
		faults.Addf(policiesFlag, "it has no effect without --policy cedar")
	}
}

// Rules is a [decision.Decider] that follows its files.
type Rules struct {
	dir      string
	required []string
	log      *slog.Logger
	changed  func() // has waiting requests decided again
	current  atomic.Pointer[set]
}

// New reads the files, and has svc watch them. required are the claims that the
// Person Server is asked for whatever the rules say.
func New(f Flags, required []string, svc *serve.Service) (*Rules, error) {
	inputs := watch.Inputs{}
	first, err := loadFirst(f.Policies, required, inputs)
	if err != nil {
		return nil, fmt.Errorf("--%s: %w", policiesFlag, err)
	}
	r := &Rules{dir: f.Policies, required: required, log: svc.Log, changed: svc.Hub.WakeAll}
	r.use(first)
	svc.Watch(watch.Source{Name: "cedar", Path: f.Policies, Load: r.reload}, inputs)
	return r, nil
}

// reload takes a directory with no files: deleting the last permit must end it.
func (r *Rules) reload(inputs watch.Inputs) (apply func() error, err error) {
	next, err := load(r.dir, r.required, inputs)
	if err != nil {
		return nil, err
	}
	return func() error {
		r.use(next)
		r.changed()
		return nil
	}, nil
}

func (r *Rules) use(s *set) {
	r.current.Store(s)
	r.log.Info("Cedar rules are in force", "rules", len(s.rules), "version", s.version)
	if len(s.rules) == 0 {
		r.log.Warn("there are no Cedar rules, so every request is denied", "directory", r.dir)
	}
	for _, finding := range s.findings() {
		r.log.Warn("a Cedar rule may not do what it says", "finding", finding)
	}
}

// Decide answers from one version of the rules.
func (r *Rules) Decide(_ context.Context, q decision.Question) (decision.Answer, error) {
	return r.current.Load().decide(q)
}
