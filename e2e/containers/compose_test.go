//go:build containers

package containers

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

func TestImages(t *testing.T) {
	for _, service := range stack.All {
		image := setting("IMAGE_PREFIX", "aauth") + "/" + string(service)
		facts := expect.Value(exec.Command("docker", "image", "inspect", "--format", "{{.Size}} {{.Config.User}} {{len .Config.Healthcheck.Test}}", image).Output())(t)
		var size, healthcheck int
		var user string
		expect.Value(fmt.Sscan(string(facts), &size, &user, &healthcheck))(t)
		if t.Logf("%s: %.1f MB", image, float64(size)/1e6); size >= 40e6 || user != "65532:65532" || healthcheck == 0 {
			t.Errorf("%s: size, user and length of the health check are %s", image, facts)
		}
	}
}

// It uses the demo's ports, and a project and a network of its own.
func TestCompose(t *testing.T) {
	run := func(command ...string) string {
		cmd := exec.Command(command[0], command[1:]...)
		cmd.Dir, cmd.Env = stack.SourceRoot(), append(os.Environ(), "COMPOSE_PROJECT_NAME=aauth-test", "SUBNET=172.29.85.0/24")
		out, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v: %v\n%s", command, err, out)
		}
		return string(out)
	}
	t.Cleanup(func() { run("deploy/compose.sh", "down", "--volumes") })
	_, exports, _ := strings.Cut(run("make", "up"), "export ")
	exports, _, _ = strings.Cut(exports, "\n")

	wantLoopbackOnly(t, strings.Fields(docker(t, "ps", "--quiet", "--filter", "label=com.docker.compose.project=aauth-test"))...)

	person := stacktest.NewPerson("demo")
	person.Browser = formbrowser.New(&http.Transport{DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, "127.0.0.1:"+(&url.URL{Host: address}).Port()) // as a browser resolves .localhost
	}})
	cli := stacktest.NewCLI(t, person, strings.Fields(exports)...)
	for _, target := range []string{"http://whoami.localhost:5001/federated", "http://orchestrator.localhost:5200/federated"} {
		if out := cli.Must(t, "fetch", target); !strings.Contains(out, `"iss":"http://as.localhost:5500"`) {
			t.Errorf("%s answered %s", target, out)
		}
	}

	// Release 1's volume has neither the gateway's database nor its role.
	run("deploy/compose.sh", "rm", "--stop", "--force", "gateway")
	run("deploy/compose.sh", "exec", "-T", "postgres", "psql", "--username=postgres", "-c", "DROP DATABASE gateway (FORCE)", "-c", "DROP ROLE gateway")
	run("deploy/compose.sh", "up")
	const notes = "http://gateway.localhost:5600/notes"
	cli.Must(t, "fetch", "-d", `{"text":"milk"}`, notes)
	if out := cli.Must(t, "fetch", notes); !strings.Contains(out, "milk") {
		t.Errorf("%s answered %s", notes, out)
	}
}

// composeProject returns a way to run compose.sh on a project of the test's own,
// with the given services laid over compose.yaml or in its place.
func composeProject(t *testing.T, base, services string) func(args ...string) (string, error) {
	file := filepath.Join(t.TempDir(), "compose.yaml")
	if err := os.WriteFile(file, []byte("services:\n  "+services), 0o600); err != nil {
		t.Fatal(err)
	}
	run := func(args ...string) (string, error) {
		cmd := exec.Command("../../deploy/compose.sh", args...)
		cmd.Env = append(os.Environ(), "COMPOSE_PROJECT_NAME=aauth-"+strings.ToLower(t.Name()), "SUBNET=172.29.86.0/24", "COMPOSE_FILE="+base+file)
		out, err := cmd.CombinedOutput()
		return string(out), err
	}
	t.Cleanup(func() { expect.Value(run("down", "--volumes", "--timeout", "0"))(t) })
	return run
}

func TestComposeReportsAnExitedContainer(t *testing.T) {
	run := composeProject(t, "", `broken: {image: "${POSTGRES_IMAGE:-postgres:17}", entrypoint: [sh, -c, "echo no luck; exit 1"], network_mode: none, healthcheck: {test: [CMD, sh, -c, "exit 1"]}}`)
	if out, err := run("up"); err == nil || !strings.Contains(out, "no luck") || !strings.Contains(out, "is exited") {
		t.Errorf("%v: %s", err, out)
	}
}

// An image from Postgres 18 on differs in its own PGDATA, which compose.yaml has to replace.
func TestComposeKeepsTheClusterAtTheRootOfItsVolume(t *testing.T) {
	const image = "aauth-test/postgres-elsewhere"
	build := exec.Command("docker", "build", "--quiet", "--tag", image, "-")
	build.Stdin = strings.NewReader("FROM " + setting("POSTGRES_IMAGE", "postgres:17") + "\nENV PGDATA=/var/lib/postgresql/18/docker\nVOLUME /var/lib/postgresql\n")
	expect.Value(build.Output())(t)
	t.Cleanup(func() { docker(t, "rmi", image) })
	run := composeProject(t, "compose.yaml:", "postgres: {image: "+image+"}")
	expect.Value(run("run", "--rm", "-T", "--entrypoint", "sh", "postgres", "-c", "cd /var/lib/postgresql/data; echo 9.6 >PG_VERSION; : >postgresql.conf"))(t)
	if out, err := run("run", "--rm", "-T", "postgres", "postgres", "--single"); err == nil || !strings.Contains(out, "incompatible") {
		t.Errorf("a cluster of another version was passed over: %v: %s", err, out)
	}
}
