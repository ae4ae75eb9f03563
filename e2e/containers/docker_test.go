//go:build containers

package containers

import (
	"cmp"
	"context"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/moby/moby/api/types/container"
	"github.com/moby/moby/api/types/network"
	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/exec"

	"aauth.example/stack/internal/test/expect"
)

// shared is where each container finds the deployment's files.
const shared = "/etc/aauth"

func setting(variable, otherwise string) string { return cmp.Or(os.Getenv(variable), otherwise) }

// write adds a file that containers can read, whatever their user.
func (d *deployment) write(t *testing.T, name, content string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(d.dir, name), []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
}

// run starts a container on the deployment's network. Its ports are published on
// loopback only.
func (d *deployment) run(t *testing.T, aliases []string, readOnly bool, req testcontainers.ContainerRequest) testcontainers.Container {
	t.Helper()
	req.Networks, req.NetworkAliases = []string{d.network}, map[string][]string{d.network: aliases}
	// Left to itself, testcontainers publishes what the image exposes on every interface.
	provider := expect.Value(testcontainers.NewDockerProvider())(t)
	defer provider.Close()
	if _, err := provider.Client().ImageInspect(t.Context(), req.Image); err != nil {
		if err := provider.PullImage(t.Context(), req.Image); err != nil {
			t.Fatal(err)
		}
	}
	for port := range expect.Value(provider.Client().ImageInspect(t.Context(), req.Image))(t).Config.ExposedPorts {
		req.ExposedPorts = append(req.ExposedPorts, port)
	}
	req.HostConfigModifier = func(host *container.HostConfig) {
		host.Binds, host.ReadonlyRootfs = []string{d.dir + ":" + shared + ":ro"}, readOnly
		host.PortBindings = network.PortMap{}
		for _, port := range req.ExposedPorts {
			host.PortBindings[network.MustParsePort(port)] = []network.PortBinding{{HostIP: netip.MustParseAddr("127.0.0.1")}}
		}
	}
	c, err := testcontainers.GenericContainer(t.Context(), testcontainers.GenericContainerRequest{ContainerRequest: req, Started: true})
	testcontainers.CleanupContainer(t, c, testcontainers.StopTimeout(0))
	t.Cleanup(func() {
		if t.Failed() && c != nil {
			log := logOf(c)
			t.Logf("%s:\n%s", aliases[0], log[max(len(log)-1500, 0):])
		}
	})
	d.containers[aliases[0]] = expect.Value(c, err)(t)
	wantLoopbackOnly(t, c.GetContainerID())
	return c
}

func logOf(c testcontainers.Container) string {
	log, err := c.Logs(context.Background())
	if err != nil {
		return err.Error()
	}
	defer log.Close()
	text, _ := io.ReadAll(log)
	return string(text)
}

// exec runs a command in a container, and returns its output.
func (d *deployment) exec(t *testing.T, name string, command ...string) string {
	t.Helper()
	status, output, err := d.containers[name].Exec(t.Context(), command, exec.Multiplexed())
	text := string(expect.Value(io.ReadAll(expect.Value(output, err)(t)))(t))
	if status != 0 {
		t.Fatalf("%v in %s: status %d: %s", command, name, status, text)
	}
	return strings.TrimSpace(text)
}
