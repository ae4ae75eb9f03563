// Package localpg gives the demo and the tests a Postgres with no set-up.
//
// [Open] uses the server at DATABASE_URL if that is set. Otherwise it calls
// [Start], which runs a private server from the installed binaries, or from
// downloaded ones where none are installed. A private server listens on
// loopback only, has a random password, and stops when this process ends,
// however it ends.
package localpg

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/demo/loopback"
)

const superuser = "aauth"

// Config says where a private server keeps its data.
type Config struct {
	// Dir holds the data from one run to the next. If it is empty the server
	// is a throw-away one: it does not sync to disk, and its files go with it.
	Dir string
	// Progress, if set, is told when Postgres has to be downloaded.
	Progress io.Writer
}

// A Server is a running Postgres.
type Server struct {
	url url.URL

	// The rest is unset for the server at DATABASE_URL.
	bin     string
	dir     *os.File // locked while the server is ours
	owner   *syscall.Credential
	janitor *tether // removes a throw-away server's files

	mu      sync.Mutex
	process *tether
}

// Open returns the server at DATABASE_URL, whose role must be able to create
// databases, or else starts a private one.
func Open(ctx context.Context, cfg Config) (*Server, error) {
	raw := strings.TrimSpace(os.Getenv("DATABASE_URL"))
	if raw == "" {
		return Start(ctx, cfg)
	}
	u, err := url.Parse(raw)
	if err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" {
		return nil, errors.New("DATABASE_URL: write it as postgres://user:password@host:5432/database, or unset it to use a private Postgres")
	}
	s := &Server{url: *u}
	if err := s.ping(ctx); err != nil {
		return nil, fmt.Errorf("DATABASE_URL: %w; start that server, or unset the variable to use a private Postgres", err)
	}
	return s, nil
}

// Start starts a private server, whatever DATABASE_URL says.
func Start(ctx context.Context, cfg Config) (*Server, error) {
	s := &Server{}
	if err := s.start(ctx, cfg); err != nil {
		return nil, errors.Join(fmt.Errorf("starting a private Postgres: %w", err), s.Close())
	}
	return s, nil
}

func (s *Server) start(ctx context.Context, cfg Config) (err error) {
	if s.owner, err = unprivilegedUser(); err != nil {
		return err
	}
	if err := s.claimDir(cfg.Dir); err != nil {
		return err
	}
	version, _ := os.ReadFile(s.path("data/PG_VERSION")) // absent at first
	if s.bin, err = findBinaries(strings.TrimSpace(string(version)), cfg.Progress); err != nil {
		return err
	}
	if len(version) == 0 {
		if err := s.initialize(ctx); err != nil {
			return err
		}
	}
	password, err := os.ReadFile(s.path("password"))
	if err != nil {
		return err
	}
	// Another process can take a free port before Postgres binds it.
	for range 3 {
		address, err := s.chooseAddress()
		if err != nil {
			return err
		}
		s.url = url.URL{Scheme: "postgres", User: url.UserPassword(superuser, string(password)), Host: address, Path: "/postgres", RawQuery: "sslmode=disable"}
		if err := s.Resume(ctx); !errors.Is(err, errPortTaken) {
			return err
		}
	}
	return errPortTaken
}

func (s *Server) path(name string) string { return filepath.Join(s.dir.Name(), name) }

func (s *Server) claimDir(dir string) (err error) {
	if dir == "" {
		if dir, err = os.MkdirTemp("", "aauth-postgres-"); err != nil {
			return err
		}
		if s.janitor, err = startJanitor(dir); err != nil {
			return err
		}
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return err
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if s.dir, err = os.Open(dir); err != nil {
		return err
	}
	if err := syscall.Flock(int(s.dir.Fd()), syscall.LOCK_EX|syscall.LOCK_NB); err != nil {
		return fmt.Errorf("another process is using %s: stop it first (%w)", dir, err)
	}
	return s.giveToOwner(dir)
}

func (s *Server) giveToOwner(path string) error {
	if s.owner == nil {
		return nil
	}
	return os.Lchown(path, int(s.owner.Uid), int(s.owner.Gid))
}

// initialize builds the cluster beside its final place, so that an interrupted
// run leaves nothing that looks complete.
func (s *Server) initialize(ctx context.Context) error {
	if err := errors.Join(
		os.RemoveAll(s.path("new")),
		os.WriteFile(s.path("password"), []byte(rand.Text()), 0o600),
		s.giveToOwner(s.path("password")),
	); err != nil {
		return err
	}
	args := []string{"--pgdata", s.childPath("new"), "--pwfile", s.childPath("password"), "--username", superuser,
		"--auth", "scram-sha-256", "--encoding", "UTF8", "--locale", "C"}
	if s.janitor != nil {
		args = append(args, "--no-sync")
	}
	if out, err := s.command(ctx, filepath.Join(s.bin, "initdb"), args...).CombinedOutput(); err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, out)
	}
	return os.Rename(s.path("new"), s.path("data"))
}

// chooseAddress prefers the port of the last run, so that saved URLs still work.
func (s *Server) chooseAddress() (string, error) {
	last, _ := os.ReadFile(s.path("port")) // absent at first
	port, _ := strconv.Atoi(string(last))
	if port == 0 || loopback.CheckPort(port) != nil {
		port = loopback.FreePort()
	}
	return loopback.Address(port), os.WriteFile(s.path("port"), []byte(strconv.Itoa(port)), 0o600)
}

// BinDir returns the directory of a private server's programs.
func (s *Server) BinDir() string { return s.bin }

// Database returns the URL of the named database, which it creates if need be.
func (s *Server) Database(ctx context.Context, name string) (string, error) {
	err := s.admin(ctx, func(conn *pgx.Conn) error {
		var exists bool
		err := conn.QueryRow(ctx, `SELECT EXISTS (SELECT FROM pg_database WHERE datname = $1)`, name).Scan(&exists)
		if err == nil && !exists {
			_, err = conn.Exec(ctx, "CREATE DATABASE "+pgx.Identifier{name}.Sanitize())
		}
		return err
	})
	if err != nil {
		return "", fmt.Errorf("creating the database %s: %w", name, err)
	}
	u := s.url
	u.Path = "/" + name
	if query := u.Query(); query.Has("dbname") { // which would overrule the path
		query.Del("dbname")
		u.RawQuery = query.Encode()
	}
	return u.String(), nil
}

// DropDatabase removes the named database, and ends its connections.
func (s *Server) DropDatabase(ctx context.Context, name string) error {
	return s.admin(ctx, func(conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, "DROP DATABASE IF EXISTS "+pgx.Identifier{name}.Sanitize()+" WITH (FORCE)")
		return err
	})
}

func (s *Server) ping(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, pingTimeout)
	defer cancel()
	return s.admin(ctx, func(*pgx.Conn) error { return nil })
}

func (s *Server) admin(ctx context.Context, fn func(*pgx.Conn) error) error {
	cfg, err := pgx.ParseConfig(s.url.String())
	if err != nil {
		return err
	}
	for name := range cfg.RuntimeParams {
		if strings.HasPrefix(name, "pool_") { // meant for the services' pools
			delete(cfg.RuntimeParams, name)
		}
	}
	conn, err := pgx.ConnectConfig(ctx, cfg)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	return fn(conn)
}

// Close stops a private server for good. It leaves the one at DATABASE_URL alone.
func (s *Server) Close() error {
	s.Stop()
	if s.janitor != nil {
		s.janitor.end("")
	}
	if s.dir != nil {
		return s.dir.Close()
	}
	return nil
}
