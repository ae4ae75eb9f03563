package serve

import (
	"context"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/watch"
)

const (
	eventLoaded  audit.Event = "configuration.loaded"
	eventRefused audit.Event = "configuration.refused"
)

// Watch loads source again whenever its files change. first is what the version
// in force was read from. That version and each later one are audited.
func (s *Service) Watch(source watch.Source, first watch.Inputs) {
	record := func(ctx context.Context, faults error) { s.recordLoad(ctx, source.Path, faults) }
	record(s.background, nil)
	s.Go(watch.New(source, first, record, s.Log).Run)
}

// recordLoad audits a version, which was refused if it has faults. The outcome
// stands even if the database is away.
func (s *Service) recordLoad(ctx context.Context, path string, faults error) {
	if s.Pool == nil {
		return
	}
	record := audit.Record{Event: eventLoaded, Actor: audit.Operator, Detail: map[string]string{"file": path}}
	if faults != nil {
		record.Event, record.Detail["faults"] = eventRefused, faults.Error()
	}
	if err := audit.Write(ctx, s.Pool, record); err != nil {
		s.Log.ErrorContext(ctx, "could not write an audit record", "event", string(record.Event), "cause", err)
	}
}
