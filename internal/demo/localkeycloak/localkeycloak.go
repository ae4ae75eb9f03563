// Package localkeycloak runs a private Keycloak with the demo's realm, on loopback.
//
// [Start] uses a container where the image can be had, and otherwise the
// Keycloak distribution on the local Java.
package localkeycloak

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/subprocess"
)

// Version is the Keycloak release that is run.
const Version = "26.7.3"

// ImageVariable names the environment variable that replaces [DefaultImage].
// The value "none" rules out a container.
const ImageVariable = "KEYCLOAK_IMAGE"

// DefaultImage is the official container image.
const DefaultImage = "keycloak/keycloak:" + Version

const (
	bootTimeout   = 10 * time.Minute
	stopTimeout   = 20 * time.Second
	progressEvery = 5 * time.Second
)

// Config says where Keycloak runs.
type Config struct {
	// Dir holds the log and, on the local Java, the database, which makes
	// later starts faster. One server at a time may use it.
	Dir string
	// Port is the loopback port. Zero picks a free one.
	Port int
	// URLs go into the realm.
	URLs URLs
	// Progress, if set, receives a line now and then until Start returns.
	Progress func(line string)
}

// Server is a running Keycloak.
type Server struct {
	// URL is the server's base URL, such as http://localhost:8080.
	URL string

	launch launch
	exited chan struct{}
	stop   sync.Once
}

// launch is a way to run Keycloak, prepared but not started.
type launch struct {
	// cmd runs in the foreground and ends on SIGTERM.
	cmd *exec.Cmd
	// booted, if set, is called once the realm answers.
	booted func() error
	// cleanup, if set, is called once cmd has ended.
	cleanup func()
}

// Start boots Keycloak and returns once the realm answers. ctx bounds the
// start only; call [Server.Stop] to end the server.
func Start(ctx context.Context, cfg Config) (*Server, error) {
	if cfg.Progress == nil {
		cfg.Progress = func(string) {}
	}
	if cfg.Port == 0 {
		cfg.Port = loopback.FreePort()
	}
	err := loopback.CheckPort(cfg.Port)
	if err != nil {
		return nil, fmt.Errorf("cannot start Keycloak: %w", err)
	}
	if cfg.Dir, err = filepath.Abs(cfg.Dir); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(cfg.Dir, 0o700); err != nil {
		return nil, err
	}
	logPath := filepath.Join(cfg.Dir, "keycloak.log")
	log, err := os.Create(logPath)
	if err != nil {
		return nil, err
	}
	defer log.Close()

	s := &Server{URL: cfg.url(), exited: make(chan struct{})}
	if s.launch, err = prepare(ctx, cfg); err != nil {
		return nil, err
	}
	cmd := s.launch.cmd
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = log, log, subprocess.Attributes()
	if err := cmd.Start(); err != nil {
		s.cleanup()
		return nil, fmt.Errorf("start Keycloak: %w", err)
	}
	go func() {
		_ = cmd.Wait() // the log says why
		close(s.exited)
	}()

	err = cfg.step("Starting Keycloak", func() error { return s.await(ctx) })
	if err == nil && s.launch.booted != nil {
		err = s.launch.booted()
	}
	if err != nil {
		s.Stop()
		output, _ := os.ReadFile(logPath)
		return nil, fmt.Errorf("start Keycloak: %w; %s ends:\n%s", err, logPath, lastLines(output, 10))
	}
	return s, nil
}

// Issuer is the OIDC issuer of the demo's realm.
func (s *Server) Issuer() string { return s.URL + "/realms/" + Realm }

// Exited is closed when the server has ended, for whatever reason.
func (s *Server) Exited() <-chan struct{} { return s.exited }

// Stop ends the server and waits for it.
func (s *Server) Stop() {
	s.stop.Do(func() {
		process := s.launch.cmd.Process
		_ = process.Signal(syscall.SIGTERM) // fails only if it has ended
		select {
		case <-s.exited:
		case <-time.After(stopTimeout):
			_ = syscall.Kill(-process.Pid, syscall.SIGKILL) // kc.sh and its Java
			<-s.exited
		}
		s.cleanup()
	})
}

func (s *Server) cleanup() {
	if s.launch.cleanup != nil {
		s.launch.cleanup()
	}
}

// prepare picks the way to run Keycloak on this machine.
func prepare(ctx context.Context, cfg Config) (launch, error) {
	image := cmp.Or(os.Getenv(ImageVariable), DefaultImage)
	noContainer := findImage(ctx, cfg, image)
	if noContainer == nil {
		return inContainer(ctx, cfg, image)
	}
	dist, noJava := findDistribution(ctx, cfg)
	switch {
	case ctx.Err() != nil:
		return launch{}, ctx.Err()
	case noJava != nil:
		return launch{}, fmt.Errorf("cannot run Keycloak. Install Docker, or Java %d or later and Maven "+
			"(Debian: apt install default-jre-headless maven; macOS: brew install maven).\n"+
			"  In a container: %w\n  On the local Java: %w", minJava, noContainer, noJava)
	}
	return onJava(cfg, dist)
}

// await polls until the realm answers.
func (s *Server) await(ctx context.Context) error {
	ctx, cancel := context.WithTimeoutCause(ctx, bootTimeout, fmt.Errorf("no answer after %s", bootTimeout))
	defer cancel()
	req, err := http.NewRequestWithContext(ctx, http.MethodGet, s.Issuer()+"/.well-known/openid-configuration", nil)
	if err != nil {
		return err
	}
	client := http.Client{Timeout: 30 * time.Second}
	for {
		if resp, err := client.Do(req); err == nil {
			resp.Body.Close()
			if resp.StatusCode == http.StatusOK {
				return nil
			}
		}
		select {
		case <-ctx.Done():
			return context.Cause(ctx)
		case <-s.exited:
			return errors.New("it exited")
		case <-time.After(250 * time.Millisecond):
		}
	}
}

func (c Config) url() string { return "http://localhost:" + strconv.Itoa(c.Port) }

// environ is what Keycloak needs in its environment, wherever it runs.
func (c Config) environ() []string {
	return append(c.URLs.Environ(),
		"KC_HOSTNAME="+c.url(),
		"KC_BOOTSTRAP_ADMIN_USERNAME="+AdminUser,
		"KC_BOOTSTRAP_ADMIN_PASSWORD="+AdminPassword,
	)
}

// step runs slow work and reports it until it is done.
func (c Config) step(what string, work func() error) error {
	c.Progress(what)
	done := make(chan error, 1)
	go func() { done <- work() }()
	ticker := time.NewTicker(progressEvery)
	defer ticker.Stop()
	for began := time.Now(); ; {
		select {
		case err := <-done:
			return err
		case <-ticker.C:
			c.Progress(fmt.Sprintf("%s (%s)", what, time.Since(began).Round(time.Second)))
		}
	}
}

// run runs cmd to its end. Its error carries the end of the output.
func run(cmd *exec.Cmd) error {
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = stopTimeout
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w: %s", filepath.Base(cmd.Path), err, lastLines(output, 5))
	}
	return nil
}

func lastLines(output []byte, n int) string {
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	return strings.Join(lines[max(0, len(lines)-n):], "\n")
}
