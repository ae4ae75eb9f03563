package localpg

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"runtime"
	"strconv"
	"syscall"
	"time"
)

const (
	startTimeout = 2 * time.Minute
	pingTimeout  = 10 * time.Second
)

var errPortTaken = errors.New("another process took the port")

// supervisorScript runs its arguments, and signals that process when a line
// names a signal or when standard input closes.
const supervisorScript = `
exec 4<&0
"$@" </dev/null 4<&- &
server=$!
{ read -r signal <&4; kill -s "${signal:-INT}" "$server"; } &
watcher=$!
wait "$server"
kill "$watcher" 2>/dev/null
wait`

// janitorScript removes a directory once standard input has closed and the
// server in it has had time to stop.
const janitorScript = `
read -r _
n=0
while [ -e "$1/data/postmaster.pid" ] && [ "$n" -lt 100 ]; do sleep 0.1; n=$((n + 1)); done
rm -rf "$1"`

// A tether is a shell that watches a pipe from this process. The kernel closes
// the pipe when this process dies, even by SIGKILL, on Linux and macOS alike.
type tether struct {
	pipe io.WriteCloser
	done chan struct{}
}

func startTether(cmd *exec.Cmd) (*tether, error) {
	pipe, err := cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	t := &tether{pipe: pipe, done: make(chan struct{})}
	go func() {
		_ = cmd.Wait() // the server's log says more than the shell's status
		close(t.done)
	}()
	return t, nil
}

func (t *tether) end(line string) {
	_, _ = io.WriteString(t.pipe, line+"\n") // fails only if it has ended already
	_ = t.pipe.Close()
	<-t.done
}

func startJanitor(dir string) (*tether, error) {
	cmd := exec.Command("/bin/sh", "-c", janitorScript, "janitor", dir)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	return startTether(cmd)
}

// unprivilegedUser returns whom to run Postgres as, which refuses to be root.
func unprivilegedUser() (*syscall.Credential, error) {
	if os.Geteuid() != 0 {
		return nil, nil
	}
	for _, name := range []string{"postgres", "nobody"} {
		u, err := user.Lookup(name)
		if err != nil {
			continue
		}
		uid, uidErr := strconv.Atoi(u.Uid)
		gid, gidErr := strconv.Atoi(u.Gid)
		return &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}, errors.Join(uidErr, gidErr)
	}
	return nil, errors.New("it cannot run as root, and there is no user postgres or nobody: run as another user, or set DATABASE_URL")
}

// childPath is how a child process names a file in the server's directory. An
// unprivileged child may not be able to walk there, as under /root, so it goes
// through a descriptor that it inherits.
func (s *Server) childPath(name string) string {
	if s.usesDescriptor() {
		return "/proc/self/fd/3/" + name
	}
	return s.path(name)
}

func (s *Server) usesDescriptor() bool { return s.owner != nil && runtime.GOOS == "linux" }

func (s *Server) command(ctx context.Context, program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir = "/"
	cmd.Env = []string{"PATH=" + os.Getenv("PATH"), "LC_ALL=C"}
	// In a process group of its own, the server outlasts a Ctrl-C until the
	// services that use it have stopped.
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Credential: s.owner}
	if s.usesDescriptor() {
		cmd.ExtraFiles = []*os.File{s.dir}
	}
	return cmd
}

// Resume starts a private server again after [Server.Stop] or [Server.Crash],
// at the same address, and returns when it accepts connections.
func (s *Server) Resume(ctx context.Context) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.dir == nil || s.process != nil {
		return nil
	}
	log, err := os.OpenFile(s.path("log"), os.O_CREATE|os.O_WRONLY|os.O_TRUNC|os.O_APPEND, 0o600)
	if err != nil {
		return err
	}
	defer log.Close()
	args := []string{"-c", supervisorScript, "supervisor", filepath.Join(s.bin, "postgres"), "-D", s.childPath("data"),
		"-p", s.url.Port(), "--listen_addresses=127.0.0.1", "--unix_socket_directories=", "--max_connections=300", "--shared_buffers=64MB"}
	if s.janitor != nil {
		args = append(args, "--fsync=off", "--full_page_writes=off")
	}
	cmd := s.command(context.WithoutCancel(ctx), "/bin/sh", args...)
	cmd.Stdout, cmd.Stderr = log, log
	process, err := startTether(cmd)
	if err != nil {
		return err
	}
	if err := s.awaitReady(ctx, process, log.Name()); err != nil {
		process.end("QUIT")
		return err
	}
	s.process = process
	return nil
}

func (s *Server) awaitReady(ctx context.Context, process *tether, logFile string) error {
	ctx, cancel := context.WithTimeout(ctx, startTimeout)
	defer cancel()
	for {
		err := s.ping(ctx)
		if err == nil {
			return nil
		}
		select {
		case <-time.After(25 * time.Millisecond):
		case <-ctx.Done():
			return fmt.Errorf("it did not accept connections in time: %w", err)
		case <-process.done:
			log, _ := os.ReadFile(logFile) // only to explain
			if bytes.Contains(log, []byte("could not bind")) {
				return errPortTaken
			}
			return fmt.Errorf("it stopped at once:\n%s", log)
		}
	}
}

// Stop shuts a private server down cleanly, ending its connections.
func (s *Server) Stop() { s.signal("INT") }

// Crash ends a private server with no checkpoint, so that it has to recover.
func (s *Server) Crash() { s.signal("QUIT") }

func (s *Server) signal(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.process != nil {
		s.process.end(name)
		s.process = nil
	}
}
