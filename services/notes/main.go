// Notes is the demo's ordinary API and MCP server. It knows nothing of AAuth: it
// admits whoever holds its one secret, which is the gateway, and reads the user
// from a header.
package main

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
)

const timeout = 5 * time.Second

// version is set by the Makefile. Notes shares no code with the other programs.
var version = "devel"

type settings struct {
	Listen     string `default:"127.0.0.1:5690" env:"NOTES_LISTEN" help:"The address to listen on. Only the gateway needs to reach it."`
	Secret     string `env:"NOTES_SECRET" placeholder:"SECRET" help:"The bearer secret that callers must send."`
	SecretFile string `env:"NOTES_SECRET_FILE" placeholder:"FILE" help:"A file that holds --secret."`

	Version kong.VersionFlag `help:"Print the version."`

	Serve       serveCommand       `cmd:"" default:"1" help:"Serve. This is the default."`
	Healthcheck healthcheckCommand `cmd:"" help:"Exit with 0 if the server answers."`
}

func main() {
	var s settings
	cli := kong.Parse(&s, kong.Name("notes"), kong.Vars{"version": "notes " + version},
		kong.Description("A sample API with no AAuth code, for the gateway to protect. It keeps notes in memory."))
	cli.FatalIfErrorf(cli.Run(&s))
}

type serveCommand struct{}

func (serveCommand) Run(s *settings) error {
	if s.SecretFile != "" {
		if s.Secret != "" {
			return errors.New("give --secret or --secret-file, not both")
		}
		text, err := os.ReadFile(s.SecretFile)
		if err != nil {
			return fmt.Errorf("--secret-file: %w", err)
		}
		s.Secret = strings.TrimSpace(string(text))
	}
	if s.Secret == "" {
		return errors.New("set NOTES_SECRET to the secret that the gateway sends")
	}
	slog.New(slog.NewJSONHandler(os.Stderr, nil)).Info("starting", "service", "notes", "version", version)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	server := &http.Server{Addr: s.Listen, Handler: newAPI(s.Secret, newStore()), ReadHeaderTimeout: timeout}
	context.AfterFunc(ctx, func() { server.Close() })
	if err := server.ListenAndServe(); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

type healthcheckCommand struct{}

func (healthcheckCommand) Run(s *settings) error {
	host, port, err := net.SplitHostPort(s.Listen)
	if err != nil {
		return err
	}
	if host == "" {
		host = "127.0.0.1"
	}
	client := http.Client{Timeout: timeout, Transport: &http.Transport{}}
	resp, err := client.Get("http://" + net.JoinHostPort(host, port) + "/readyz")
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	if resp.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", resp.Status)
	}
	return nil
}
