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
	"strings"
	"testing"

	"aauth.example/stack/internal/browser"
	"aauth.example/stack/internal/stack"
	"aauth.example/stack/internal/stacktest"
)

func TestImages(t *testing.T) {
	for _, service := range stack.Services {
		image := setting("IMAGE_PREFIX", "aauth") + "/" + string(service)
		facts := must(exec.Command("docker", "image", "inspect", "--format", "{{.Size}} {{.Config.User}} {{len .Config.Healthcheck.Test}}", image).Output())(t)
		var size, healthcheck int
		var user string
		must(fmt.Sscan(string(facts), &size, &user, &healthcheck))(t)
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

	person := stacktest.NewPerson("demo")
	person.Browser = browser.New(&http.Transport{DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, network, "127.0.0.1:"+(&url.URL{Host: address}).Port()) // as a browser resolves .localhost
	}})
	cli := stacktest.NewCLI(t, person, strings.Fields(exports)...)
	for _, target := range []string{"http://whoami.localhost:5001/federated", "http://orchestrator.localhost:5200/federated"} {
		if out := cli.Must(t, "fetch", target); !strings.Contains(out, `"iss":"http://as.localhost:5500"`) {
			t.Errorf("%s answered %s", target, out)
		}
	}
}
