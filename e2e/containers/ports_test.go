//go:build containers

package containers

import (
	"encoding/json"
	"os/exec"
	"strings"
	"testing"

	"github.com/moby/moby/api/types/container"

	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/test/expect"
)

func docker(t *testing.T, args ...string) string {
	t.Helper()
	return string(expect.Value(exec.Command("docker", args...).Output())(t))
}

// wantLoopbackOnly asks Docker where it has published the containers' ports.
func wantLoopbackOnly(t *testing.T, ids ...string) {
	t.Helper()
	var containers []container.InspectResponse
	if err := json.Unmarshal([]byte(docker(t, append([]string{"container", "inspect"}, ids...)...)), &containers); err != nil {
		t.Fatal(err)
	}
	for _, c := range containers {
		for port, bindings := range c.NetworkSettings.Ports {
			for _, b := range bindings {
				if !b.HostIP.IsLoopback() {
					t.Fatalf("%s publishes %s on %s", c.Config.Image, port, b.HostIP)
				}
			}
		}
	}
}

func TestTheDemosKeycloakIsOnLoopbackOnly(t *testing.T) {
	server := expect.Value(localkeycloak.Start(t.Context(), localkeycloak.Config{Dir: t.TempDir()}))(t)
	defer server.Stop()
	port := server.URL[strings.LastIndex(server.URL, ":"):]
	for line := range strings.Lines(docker(t, "ps", "--filter", "name=aauth-keycloak-", "--format", "{{.ID}} {{.Ports}}")) {
		if strings.Contains(line, port+"->") {
			wantLoopbackOnly(t, strings.Fields(line)[0])
			return
		}
	}
	t.Error("Keycloak is not in a container")
}
