// Package stack runs the real services as processes on loopback, set up as in
// the demo. The demo and the end-to-end tests both use it.
//
// [New] plans a stack, whose Flags can then be changed, and [Stack.Start] runs it.
package stack

import (
	"context"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sync/errgroup"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/lib/aauth"
)

// Config says where a stack lives.
type Config struct {
	// BinDir holds the services' binaries; see [Binaries].
	BinDir string
	// LogDir gets a log for each service.
	LogDir string
	// Database returns the URL of a service's own database.
	Database func(Service) (string, error)
	// Ports are the services' ports. A service without one gets a free one.
	Ports map[Service]int
}

// A Stack is one process of each service.
type Stack struct {
	cfg       Config
	processes map[Service]*Process
	exited    chan *Process
}

// New plans a stack.
func New(cfg Config) (*Stack, error) {
	if err := os.MkdirAll(cfg.LogDir, 0o700); err != nil {
		return nil, err
	}
	s := &Stack{cfg: cfg, processes: map[Service]*Process{}, exited: make(chan *Process, 1)}
	for _, service := range All {
		p := &Process{
			Service: service, Port: cfg.Ports[service], Log: filepath.Join(cfg.LogDir, string(service)+".log"),
			Binary: filepath.Join(cfg.BinDir, string(service)), exited: s.exited,
		}
		if p.Port == 0 {
			p.Port = loopback.FreePort()
		}
		s.processes[service] = p
		if service == Tour || service == Notes || service == Gateway { // no state, or not until PlanGateway
			continue
		}
		var err error
		if p.DatabaseURL, err = cfg.Database(service); err != nil {
			return nil, err
		}
	}
	for service, p := range s.processes {
		p.Flags = s.demoFlags(service)
	}
	return s, nil
}

// Process returns a service's process, running or not.
func (s *Stack) Process(service Service) *Process { return s.processes[service] }

// URL returns a service's identifier.
func (s *Stack) URL(service Service) aauth.ServerID { return Localhost(s.processes[service].Port) }

// Start runs the given services, or [Services], and returns when they are ready. Call
// [Stack.Stop] even if it fails.
func (s *Stack) Start(ctx context.Context, services ...Service) error {
	if len(services) == 0 {
		services = Services
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, service := range services {
		group.Go(func() error { return s.processes[service].Start(ctx) })
	}
	return group.Wait()
}

// Exited delivers a process that has ended without being told to.
func (s *Stack) Exited() <-chan *Process { return s.exited }

// Stop shuts every service down, and waits.
func (s *Stack) Stop() {
	var wg sync.WaitGroup
	for _, p := range s.processes {
		wg.Go(p.Stop)
	}
	wg.Wait()
}
