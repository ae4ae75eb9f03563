// Aauth is an AAuth agent on the command line: curl with an identity.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/version"
	"aauth.example/stack/lib/aauth"
)

// Each command's Run takes any of context.Context and *console.
type commands struct {
	Version kong.VersionFlag `help:"Print the version."`

	Fetch      fetchCommand      `cmd:"" help:"Call a resource, and get whatever tokens it asks for."`
	Proxy      proxyCommand      `cmd:"" help:"Sign the requests of any program to one resource."`
	MCP        mcpCommand        `cmd:"" name:"mcp" help:"Connect an MCP host to a remote MCP server, as an agent."`
	Enrol      enrolCommand      `cmd:"" aliases:"enroll" help:"Make a key and register it with an agent provider."`
	Unenrol    unenrolCommand    `cmd:"" aliases:"unenroll" help:"Have the provider revoke this agent, and delete its key."`
	Agents     agentsCommand     `cmd:"" help:"List the agents enrolled on this machine."`
	Token      tokenCommands     `cmd:"" help:"Decode and get tokens."`
	Mission    missionCommands   `cmd:"" help:"Propose, update and complete missions."`
	Permission permissionCommand `cmd:"" help:"Ask the person's leave for an action."`
	Audit      auditCommand      `cmd:"" help:"Record an action in a mission's log."`
	Ask        askCommand        `cmd:"" help:"Put a question to the person, and print the answer."`
	Check      checkCommand      `cmd:"" help:"Find what is wrong with a deployed party, and say how to fix it."`
	Demo       demoCommand       `cmd:"" help:"Run the whole stack on this machine."`
	Init       initCommand       `cmd:"" help:"Write the secrets and configuration of a production deployment."`
}

// The exit statuses.
const (
	exitFailed      = 1
	exitUsage       = 2
	exitRefused     = 3   // by the person, their server or an Access Server
	exitHTTP        = 22  // the resource answered 400 or more, as with curl --fail
	exitInterrupted = 130 // as a shell reports SIGINT
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(run(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// run carries out a command line and returns its exit status.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	con := newConsole(stdin, stdout, stderr)
	helped := false
	parser := kong.Must(&commands{},
		kong.Name("aauth"), kong.Description("An AAuth agent on the command line."), kong.Vars{"version": "aauth " + version.String()},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true}), kong.Writers(stdout, stderr),
		kong.WithHyphenPrefixedParameters(true), // an s256 may start with a hyphen
		kong.Exit(func(int) { helped = true }), kong.BindTo(ctx, (*context.Context)(nil)), kong.Bind(con))
	if len(args) == 0 {
		args = []string{"--help"}
	}
	command, err := parser.Parse(args)
	switch {
	case helped:
		return 0
	case err != nil:
		con.sayf("aauth: %v\nRun aauth --help to see the commands.", err)
		return exitUsage
	}
	if err = command.Run(); err == nil {
		return 0
	}
	status, message := explain(err)
	con.sayf("aauth: %s", hintNetwork(message))
	return status
}

// A statusError is a resource's answer of 400 or more.
type statusError struct{ message string }

func (e statusError) Error() string { return e.message }

func explain(err error) (status int, message string) {
	if _, ok := errors.AsType[statusError](err); ok {
		return exitHTTP, err.Error()
	}
	e, ok := errors.AsType[*aauth.Error](err)
	switch {
	case ok && e.Status == http.StatusForbidden, errors.Is(err, errWithdrawn):
		return exitRefused, fmt.Sprintf("refused: %v", err)
	case errors.Is(err, aauth.ErrExpired):
		return exitFailed, fmt.Sprintf("nobody decided in time: %v", err)
	case errors.Is(err, context.Canceled):
		return exitInterrupted, "interrupted"
	case errors.Is(err, context.DeadlineExceeded) && !ok:
		return exitFailed, fmt.Sprintf("--max-time has passed: %v", err)
	}
	return exitFailed, err.Error()
}
