// Package serve is everything around a service's handler: settings, database,
// keys, logs, metrics, traces, health routes, limits and shutdown.
//
// A service is a kong struct that embeds [Stateful], or [Flags] if it has no
// database, and builds its handler from a [Service]:
//
//	type config struct {
//		serve.Stateful
//		Greeting string   `help:"What to say." default:"hello"`
//		Users    usersCmd `cmd:"" help:"Manage accounts."`
//	}
//
//	func (c *config) Handler(ctx context.Context, svc *serve.Service) (http.Handler, error) { … }
//
//	func main() {
//		serve.Main(serve.Program{Name: "hello", EnvPrefix: "AAUTH_HELLO", Migrations: []string{"hello"}}, &config{})
//	}
//
// Each top-level flag gets an environment variable, and an empty variable counts
// as unset. Lists are split at commas and spaces; one tagged keepspaces:"" at
// commas only. A flag of type [Secret] gets a twin, --NAME-file. A config that
// is a [Checker] adds its own faults to those reported at start-up.
//
// Each is also a key of the --config file, where a path, which is a flag with the
// placeholder FILE or DIR, is relative to that file. See [Current] for settings
// that change while the server runs.
//
// A subcommand's Run method takes any of context.Context, io.Writer (standard
// output), io.Reader (standard input), *slog.Logger, *[Flags], *pgxpool.Pool
// (migrated), *secret.Box, *keyring.Ring and *revoke.Outbox.
package serve

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"os/signal"
	"regexp"
	"syscall"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/revoke"
	"aauth.example/stack/internal/server/version"
	"aauth.example/stack/internal/server/yamlfile"
)

// A Program describes a service's binary.
type Program struct {
	Name        string // the binary's
	Description string // for --help
	EnvPrefix   string // such as "AAUTH_PS"
	// Migrations are the service's sets, which run after the common ones.
	Migrations []string
}

// A Config is a pointer to a service's settings, which embed [Flags] or [Stateful].
type Config interface {
	// Handler builds the service's routes. ctx ends when requests have drained.
	Handler(ctx context.Context, svc *Service) (http.Handler, error)

	flags() *Flags
}

// A Checker is a [Config] with rules of its own. Check is called before the
// server starts and on each new version of its file, and not for other commands.
type Checker interface {
	Check(f *Faults)
}

// Streams are a process's standard streams. Logs go to Err.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// Main runs the command line and exits. The first SIGINT or SIGTERM shuts down
// gracefully, and a second ends the process at once.
func Main(p Program, cfg Config) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	go paceCollector()
	err := run(ctx, p, cfg, os.Args[1:], Streams{os.Stdin, os.Stdout, os.Stderr}, slog.SetDefault)
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", p.Name, err)
		os.Exit(1)
	}
}

// Run is [Main] for tests: it runs the command in args until that or ctx ends.
func Run(ctx context.Context, p Program, cfg Config, args []string, streams Streams) error {
	return run(ctx, p, cfg, args, streams, func(*slog.Logger) {})
}

func run(ctx context.Context, p Program, cfg Config, args []string, streams Streams, useLog func(*slog.Logger)) error {
	s := newSettings(p, cfg)
	faults := s.faults
	command, err := s.parse(p, args, streams)
	if command == nil {
		return err
	}
	var ignored error
	switch inspector := inspectorOf(command); {
	case command.Command() == "serve":
		check(cfg, faults)
	case command.Command() == "healthcheck": // a server outlives a faulty change to its file
		ignored, faults.file = faults.file.Err(), yamlfile.Faults{}
	case inspector != nil:
		inspect(inspector, cfg, faults)
	}
	if err := faults.err(); err != nil {
		return err
	}

	if proxy, ok := cfg.(Proxy); ok && cfg.flags().Issuer.IsZero() && (command.Command() == "serve" || command.Command() == "healthcheck") {
		cfg.flags().Issuer = proxy.DefaultIssuer()
	}

	level := new(slog.LevelVar)
	level.Set(cfg.flags().LogLevel)
	log := newLogger(streams.Err, level).With("service", p.Name)
	useLog(log)
	if ignored != nil {
		log.WarnContext(ctx, "the file has faults, so the server may be listening elsewhere", "faults", ignored)
	}
	in := &invocation{program: p, config: cfg, args: args, settings: s, level: level, log: log, faults: faults}
	defer in.close()
	command.BindTo(ctx, (*context.Context)(nil))
	command.BindTo(streams.Out, (*io.Writer)(nil))
	command.BindTo(streams.In, (*io.Reader)(nil))
	for _, provider := range []any{in.openPool, in.openBox, in.openRing, revoke.OpenOutbox} {
		if err := command.BindSingletonProvider(provider); err != nil {
			return err
		}
	}
	return withoutTypeNames(command.Run(in, log, cfg.flags()))
}

var typeNames = regexp.MustCompile(`^(\*\w+\.[A-Z]\w*: )+`)

// withoutTypeNames drops what kong puts before a provider's error: the name of
// the Go type that it was to provide.
func withoutTypeNames(err error) error {
	if err == nil || !typeNames.MatchString(err.Error()) {
		return err
	}
	return errors.New(typeNames.ReplaceAllString(err.Error(), ""))
}

func check(cfg Config, faults *Faults) {
	checkCommon(cfg, faults)
	if c, ok := cfg.(Checker); ok {
		c.Check(faults)
	}
}

func checkCommon(cfg Config, faults *Faults) {
	if cfg.flags().Issuer.IsZero() && !isProxy(cfg) {
		faults.Addf("issuer", "it is required; give this server's public identifier, such as https://server.example")
	}
	cfg.flags().checkServer(faults)
	if s, ok := cfg.(stateful); ok {
		s.state().checkDatabase(faults)
		s.state().checkSecrets(faults)
	}
}

// parse returns no command after an error, or after it has printed help or the version.
func (s *settings) parse(p Program, args []string, streams Streams) (*kong.Context, error) {
	helped := false
	parser, err := kong.New(s.config, kong.Name(p.Name), kong.Description(p.Description), kong.Vars{"version": p.Name + " " + version.String()},
		kong.Writers(streams.Out, streams.Err), kong.Exit(func(int) { helped = true }),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true}), kong.PostBuild(s.prepare))
	if err != nil {
		return nil, err
	}
	command, err := parser.Parse(args)
	switch {
	case helped:
		return nil, nil
	case err != nil:
		s.faults.list = append(s.faults.list, err.Error())
		return nil, s.faults.err()
	}
	s.finish(command)
	return command, nil
}
