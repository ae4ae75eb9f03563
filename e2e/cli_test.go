package e2e

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
)

func (w *world) cli(t *testing.T, p *stacktest.Person) *stacktest.CLI {
	return stacktest.NewCLI(t, p, "AAUTH_PROVIDER="+w.URL(stack.AgentProvider).String(), "AAUTH_PERSON_SERVER="+w.ps.String())
}

func wantExit(t *testing.T, cli *stacktest.CLI, status int, said string, args ...string) {
	t.Helper()
	_, stderr, got := cli.Run(t, args...)
	expect.Equal(t, "the status of "+strings.Join(args, " "), got, status)
	expect.Text(t, stderr, said)
}

func TestFetchCommand(t *testing.T) {
	w := start(t, nil)
	inBothDrafts(t, func(t *testing.T, d aauth.Draft) {
		cli := w.cli(t, w.demo)
		stdout, stderr, status := cli.Run(t, "fetch", "--draft", d.String(), "-v", w.whoami.URL("/federated"))
		expect.Equal(t, "status", status, 0)
		expect.Text(t, stdout, `"mode":"four-party"`, `"draft":"`+d.String()+`"`)
		expect.Text(t, stderr, "Enrolled at", "should show the code", "Waiting for", "signature base:", "the server called: POST "+w.as.URL("/token"))
		expect.Equal(t, "a whole token is shown", strings.Contains(stderr, "eyJ"), false)

		w.guest.Decide = func(string) formbrowser.Decision { return formbrowser.Deny }
		wantExit(t, w.cli(t, w.guest), 3, "the person denied the request", "fetch", "--draft", d.String(), w.whoami.URL("/jwt"))
	})

	cli := w.cli(t, w.demo)
	for _, scheme := range []string{"hwk", "jkt-jwt", "jwks-uri"} {
		expect.Text(t, cli.Must(t, "fetch", "--scheme", scheme, w.whoami.URL("/"+scheme)), `"jkt"`)
	}
	cli.Stdin = "from a pipe"
	expect.Text(t, cli.Must(t, "fetch", "-i", "-X", "POST", "-H", "Content-Type: text/plain", "-d", "@-", w.whoami.URL("/echo")), "200 OK", `"body":"from a pipe"`)
	expect.Text(t, cli.Must(t, "fetch", "--subagent", "search", w.whoami.URL("/agent"), w.whoami.URL("/jwt")), "+search@", `"three-party"`)
	expect.Text(t, cli.Must(t, "fetch", w.whoami.URL("/session"), w.whoami.URL("/deferred")), `"resource-managed"`, `"run"`)
	wantExit(t, cli, 22, "404 Not Found", "fetch", w.whoami.URL("/nowhere"))
	wantExit(t, cli, 1, "write a header as", "fetch", "-H", "nonsense", w.whoami.URL("/"))
	wantExit(t, cli, 2, "--draft", "fetch", "--draft", "12", w.whoami.URL("/"))
}

func TestMissionAndTokenCommands(t *testing.T) {
	w := start(t, nil)
	cli := w.cli(t, w.demo)
	cli.Env = append(cli.Env, "AAUTH_MISSION="+cli.Must(t, "mission", "propose", "Look me up", "--tool", "search", "--resource", w.whoami.String()))
	expect.Text(t, cli.Must(t, "fetch", w.whoami.URL("/jwt")), `"mission_s256"`)
	expect.Equal(t, "permission", cli.Must(t, "permission", "search"), "granted")
	expect.Equal(t, "audit", cli.Must(t, "audit", "search", "--result", `{"found":1}`), "recorded")
	cli.Stdin = cli.Must(t, "token", "auth", w.whoami.String(), "--scope", "whoami") + "\r\n"
	expect.Text(t, cli.Must(t, "token", "decode"), `"typ": "aa-auth+jwt"`, `"scope": "whoami"`)
	expect.Equal(t, "update", cli.Must(t, "mission", "update", "Also my roles"), "updated")
	expect.Equal(t, "completion", cli.Must(t, "mission", "complete", "Done"), "completed")
	wantExit(t, cli, 3, "mission_terminated", "fetch", w.whoami.URL("/jwt"))
	wantExit(t, cli, 1, "invalid", "token", "decode", "a.b")
}

func TestEnrolmentWithAnOperatorsToken(t *testing.T) {
	w := start(t, map[stack.Service]stack.Flags{stack.AgentProvider: {"open-enrolment": "false"}})
	cli, home := w.cli(t, w.demo), t.TempDir()
	cli.Env = append(cli.Env, "AAUTH_HOME="+home)
	wantExit(t, cli, 3, "needs an enrolment token", "enrol")
	wantExit(t, cli, 3, "unknown, expired or used up", "enrol", "--token", "guess")

	token := w.Command(t, stack.AgentProvider, "tokens", "create")
	cli.Stdin = "\ufeff" + token
	id := cli.Must(t, "enrol", "--two-key", "--token", "@-")
	expect.Equal(t, "a second enrolment", cli.Must(t, "enrol"), id)
	wantExit(t, cli, 3, "used up", "enrol", "--name", "other", "--token", "@-")
	expect.Text(t, cli.Must(t, "agents"), id)
	expect.Text(t, cli.Must(t, "fetch", w.whoami.URL("/agent"), w.whoami.URL("/federated")), id, "four-party")
	expect.NoError(t, filepath.WalkDir(home, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			expect.Equal(t, "the mode of "+path, expect.Value(os.Stat(path))(t).Mode(), 0o600)
		}
		return err
	}))

	cli.Must(t, "unenrol")
	expect.Text(t, w.Command(t, stack.AgentProvider, "agents", "list"), id, "revoked")
	expect.Equal(t, "agents left", cli.Must(t, "agents"), "")
}
