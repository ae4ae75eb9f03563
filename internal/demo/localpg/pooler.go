package localpg

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"aauth.example/stack/internal/demo/loopback"
)

const poolerConfig = `[databases]
* = host=127.0.0.1 port=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %s
unix_socket_dir =
auth_type = scram-sha-256
auth_file = %s
max_client_conn = 500
%s
`

// A Pooler is a running PgBouncer.
type Pooler struct {
	// Address stands in for the server's, for any of its databases.
	Address string

	process *tether
}

// Pooler starts PgBouncer in front of a private server, with settings such as
// "pool_mode = transaction". The error is exec.ErrNotFound if it is not installed.
func (s *Server) Pooler(ctx context.Context, settings ...string) (*Pooler, error) {
	program, err := exec.LookPath("/usr/sbin/pgbouncer") // which is seldom on PATH
	if err != nil {
		if program, err = exec.LookPath("pgbouncer"); err != nil {
			return nil, err
		}
	}
	front := &Server{url: s.url}
	front.url.Host = loopback.FreeAddress()
	name := "pgbouncer-" + front.url.Port()
	password, _ := s.url.User.Password()
	if err := errors.Join(
		s.writeFile(name+".users", fmt.Sprintf("%q %q\n", superuser, password)),
		s.writeFile(name+".ini", fmt.Sprintf(poolerConfig, s.url.Port(), front.url.Port(), s.childPath(name+".users"), strings.Join(settings, "\n"))),
	); err != nil {
		return nil, err
	}
	log, err := os.Create(s.path(name + ".log"))
	if err != nil {
		return nil, err
	}
	defer log.Close()
	cmd := s.command(context.WithoutCancel(ctx), "/bin/sh", "-c", supervisorScript, "supervisor", program, s.childPath(name+".ini"))
	cmd.Stdout, cmd.Stderr = log, log
	process, err := startTether(cmd)
	if err != nil {
		return nil, err
	}
	p := &Pooler{Address: front.url.Host, process: process}
	if err := front.awaitReady(ctx, process, log.Name()); err != nil {
		p.Close()
		return nil, fmt.Errorf("starting PgBouncer: %w", err)
	}
	return p, nil
}

// Close stops PgBouncer without waiting for its clients.
func (p *Pooler) Close() { p.process.end("KILL") }
