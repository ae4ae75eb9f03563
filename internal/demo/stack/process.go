package stack

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"net/http"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/subprocess"
)

const (
	startTimeout = 2 * time.Minute
	stopTimeout  = 15 * time.Second
)

// A Process is one service's process. It can be started again after it stops,
// from one goroutine at a time.
type Process struct {
	Service Service
	Port    int
	// Binary, Flags and Env, which has NAME=value pairs, apply at the next start.
	Binary      string
	Flags       Flags
	Env         []string
	DatabaseURL string
	// Log is the file that the process writes to.
	Log string

	exited   chan<- *Process
	cmd      *exec.Cmd
	done     chan struct{}
	expected atomic.Bool // its end was asked for
}

// Replica returns another process of the same service on a free port, with
// the same identifier and database. The caller starts and stops it.
func (p *Process) Replica() *Process {
	r := &Process{
		Service: p.Service, Port: loopback.FreePort(), Flags: maps.Clone(p.Flags), Env: p.Env, DatabaseURL: p.DatabaseURL,
		Binary: p.Binary, exited: p.exited,
	}
	r.Flags["listen"], r.Log = r.Address(), fmt.Sprint(p.Log, ".", r.Port)
	return r
}

// Address returns where the process listens.
func (p *Process) Address() string { return loopback.Address(p.Port) }

// Running reports whether the process has been started, and has not ended.
func (p *Process) Running() bool {
	select {
	case <-p.done:
		return false
	default:
		return p.cmd != nil
	}
}

// PID returns the id of the running process.
func (p *Process) PID() int { return p.cmd.Process.Pid }

func (p *Process) command(ctx context.Context, args ...string) *exec.Cmd {
	var all []string
	for _, name := range slices.Sorted(maps.Keys(p.Flags)) {
		all = append(all, "--"+name+"="+p.Flags[name])
	}
	cmd := exec.CommandContext(ctx, p.Binary, append(all, args...)...)
	// The URL holds a password, so it stays off the command line.
	cmd.Env = slices.Concat(os.Environ(), p.Env, []string{"DATABASE_URL=" + p.DatabaseURL})
	return cmd
}

// Run runs one of the service's subcommands with the process's settings, and
// returns its output.
func (p *Process) Run(ctx context.Context, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := p.command(ctx, args...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s %s: %w: %s", p.Service, strings.Join(args, " "), err, stderr.Bytes())
	}
	return string(out), err
}

// Start runs the service, and returns when it is ready.
func (p *Process) Start(ctx context.Context) error {
	// Otherwise whatever has the port could answer for the service.
	if err := loopback.CheckPort(p.Port); err != nil {
		return fmt.Errorf("%s: %w", p.Service, err)
	}
	log, err := os.OpenFile(p.Log, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	cmd, done := p.command(context.WithoutCancel(ctx)), make(chan struct{})
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, subprocess.Attributes()
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start %s: %w", p.Service, err)
	}
	p.cmd, p.done = cmd, done
	p.expected.Store(false)
	go func() {
		_ = cmd.Wait() // the log says why it ended
		if !p.expected.Load() {
			select {
			case p.exited <- p:
			default:
			}
		}
		close(done)
	}()
	return p.awaitReady(ctx)
}

func (p *Process) awaitReady(ctx context.Context) error {
	client := &http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}
	for deadline := time.After(startTimeout); ; {
		if resp, err := client.Get("http://" + p.Address() + "/readyz"); err == nil {
			resp.Body.Close()
			if resp.StatusCode == http.StatusOK {
				return nil
			}
		}
		select {
		case <-time.After(25 * time.Millisecond):
		case <-p.done:
			return fmt.Errorf("%s stopped as it started:\n%s", p.Service, p.LogTail())
		case <-deadline:
			return fmt.Errorf("%s was not ready after %v:\n%s", p.Service, startTimeout, p.LogTail())
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}

// Stop shuts the service down gracefully, or else by force, and waits.
func (p *Process) Stop() {
	if p.signal(syscall.SIGTERM) {
		select {
		case <-p.done:
		case <-time.After(stopTimeout):
			p.Kill()
		}
	}
}

// Kill ends the process at once, as kill -9 does.
func (p *Process) Kill() {
	if p.signal(syscall.SIGKILL) {
		<-p.done
	}
}

func (p *Process) signal(sig syscall.Signal) (started bool) {
	if p.cmd == nil {
		return false
	}
	p.expected.Store(true)
	_ = p.cmd.Process.Signal(sig) // it may have ended already
	return true
}

// LogTail returns the last lines of the log.
func (p *Process) LogTail() string {
	data, _ := os.ReadFile(p.Log) // without a log there is nothing to show
	lines := strings.Split(strings.TrimSpace(string(data)), "\n")
	return strings.Join(lines[max(len(lines)-15, 0):], "\n")
}
