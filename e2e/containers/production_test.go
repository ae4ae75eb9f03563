//go:build containers

package containers

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"net"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/moby/moby/api/types/container"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/mcphost"
	"aauth.example/stack/internal/test/stacktest"
)

const productionCompose = "deploy/production/compose.sh"

// An operator runs commands in the checkout, for a site that listens on loopback.
type operator struct{ site, https string }

// newOperator picks the port itself, since Docker would pick another for a new container.
func newOperator(t *testing.T) operator {
	return operator{filepath.Join(t.TempDir(), "site"), loopback.FreeAddress()}
}

func (o operator) try(command ...string) (string, error) {
	cmd := exec.Command(command[0], command[1:]...)
	cmd.Dir = stack.SourceRoot()
	cmd.Env = append(os.Environ(), "SITE="+o.site, "HTTP_LISTEN=127.0.0.1:", "HTTPS_LISTEN="+o.https, "SUBNET=172.29.91.0/24")
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func (o operator) run(t *testing.T, command ...string) string {
	t.Helper()
	out, err := o.try(command...)
	if err != nil {
		t.Fatalf("%v: %v\n%s", command, err, out)
	}
	return out
}

// edit replaces a file of the site, as an editor does.
func (o operator) edit(t *testing.T, name, from, to string) {
	t.Helper()
	file := filepath.Join(o.site, name)
	text := strings.Replace(string(expect.Value(os.ReadFile(file))(t)), from, to, 1)
	expect.Value(0, os.WriteFile(file+"~", []byte(text), 0o644))(t)
	expect.Value(0, os.Rename(file+"~", file))(t)
}

func find(t *testing.T, pattern, text string) string {
	t.Helper()
	found := regexp.MustCompile(pattern).FindString(text)
	if found == "" {
		t.Fatalf("nothing is like %s in:\n%s", pattern, text)
	}
	return found
}

func eventually(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(500 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("never saw %s", what)
		}
	}
}

// It follows docs/deploy.md as the operator, and then the invitation as the person.
func TestProduction(t *testing.T) {
	const project = "aauth-production_test"
	o, ctx := newOperator(t), t.Context()
	o.run(t, "make", "production-init", "DOMAIN=production.test", "CA=internal")
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(o.run(t, productionCompose, "logs", "--no-color", "--tail", "4"))
		}
		o.run(t, productionCompose, "down", "--volumes", "--timeout", "0")
	})
	o.run(t, "make", "production-up")
	invitation := o.run(t, "make", "production-invite", "NAME=ada", "EMAIL=ada@production.test")

	containerOf := func(service string) string {
		return strings.TrimSpace(docker(t, "ps", "--quiet",
			"--filter", "label=com.docker.compose.project="+project, "--filter", "label=com.docker.compose.service="+service))
	}
	// In place of DNS, every name leads to Caddy's port.
	var hosts []string
	for _, label := range []string{"agents", "ps", "as", "mcp"} {
		hosts = append(hosts, label+".production.test="+o.https)
	}
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(expect.Value(os.ReadFile(filepath.Join(o.site, "ca/root.pem")))(t))
	ada := stacktest.NewPerson("ada")
	ada.Account.Password = password
	ada.Browser = formbrowser.New(&http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: roots},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, o.https)
		},
	})
	join := func(label, invitation string) {
		page := expect.Value(ada.Browser.Open(ctx, find(t, `https://`+label+`\.production\.test/join\S+`, invitation)))(t)
		if page = expect.Value(page.Press(ctx, "Set password", url.Values{"new_password": {password}, "confirm_password": {password}}))(t); page.Status != http.StatusOK {
			t.Fatal(page)
		}
	}
	// She uses one link, loses the message, and is invited again.
	join("ps", invitation)
	invitation = o.run(t, "make", "production-invite", "NAME=ada")
	find(t, "you have an account there already", invitation)
	join("as", invitation)

	cli := &stacktest.CLI{
		Binary: filepath.Join(stack.SourceRoot(), "bin/aauth"), Person: ada,
		Env: []string{"AAUTH_HOME=" + t.TempDir(), "AAUTH_NO_BROWSER=true", "AAUTH_HOST_MAP=" + strings.Join(hosts, ",")},
	}
	enrol := strings.Fields(find(t, `aauth enrol .*`, invitation))[1:]
	enrol[slices.Index(enrol, "--ca-roots=root.pem")] = "--ca-roots=" + filepath.Join(o.site, "ca/root.pem")
	cli.Must(t, enrol...)
	var entry struct {
		Servers map[string]struct{ Args []string } `json:"mcpServers"`
	}
	expect.Value(0, json.Unmarshal([]byte(find(t, `\{"mcpServers.*`, invitation)), &entry))(t)
	session := mcphost.Host{CLI: cli, Name: "test"}.Connect(t, entry.Servers["production.test"].Args...)
	if result := session.Call(t, "add_note", map[string]string{"text": "milk"}); result.IsError {
		t.Fatal(mcphost.Text(result))
	}
	find(t, "milk", mcphost.Text(session.Call(t, "list_notes", struct{}{})))

	ids := strings.Fields(docker(t, "ps", "--quiet", "--filter", "label=com.docker.compose.project="+project))
	wantLoopbackOnly(t, ids...)
	t.Run("each server is confined", func(t *testing.T) { wantConfined(t, ids) })
	t.Run("a service's role cannot alter its audit table, or open another's database", func(t *testing.T) {
		own := strings.TrimSpace(string(expect.Value(os.ReadFile(filepath.Join(o.site, "secrets/personserver/database-url")))(t)))
		for database, want := range map[string]string{own: "must be owner", strings.Replace(own, "/personserver?", "/gateway?", 1): "permission denied"} {
			out, _ := o.try(productionCompose, "exec", "-T", "postgres", "psql", database, "-c", "ALTER TABLE audit_records DISABLE TRIGGER USER")
			find(t, want, out)
		}
	})
	t.Run("a bad name invites nobody", func(t *testing.T) {
		if out, err := o.try("make", "production-invite", "NAME=it's me"); err == nil || !strings.Contains(out, "username") || strings.Contains(out, "--token") {
			t.Errorf("%v: %s", err, out)
		}
	})
	t.Run("a rule changes with no restart", func(t *testing.T) {
		o.edit(t, "accessserver/policies/main.cedar", "@id(", `@reason("Closed today.") forbid (principal, action, resource);`+"\n@id(")
		eventually(t, "the new rule", func() bool {
			return strings.Contains(o.run(t, "docker", "logs", containerOf("accessserver")), `"rules":2`)
		})
		find(t, "Closed today", mcphost.Text(session.Call(t, "delete_note", map[string]int{"id": 1})))
		o.edit(t, "accessserver/policies/main.cedar", "@reason(", "// @reason(")
	})
	t.Run("with a service away, nobody is invited and Caddy logs no secret", func(t *testing.T) {
		docker(t, "stop", containerOf("agentprovider"))
		var inviting sync.WaitGroup
		defer inviting.Wait()
		inviting.Go(func() {
			if out, err := o.try("make", "production-invite", "NAME=bob"); err == nil || !strings.Contains(out, "agentprovider is not ready") {
				t.Errorf("%v: %s", err, out)
			}
		})
		req := expect.Value(http.NewRequestWithContext(ctx, http.MethodGet, "https://agents.production.test/join?key=hush", nil))(t)
		req.Header.Set("Signature-Key", "hush")
		expect.Value(ada.Browser.Client().Do(req))(t).Body.Close()
		if log := o.run(t, "docker", "logs", containerOf("caddy")); !strings.Contains(log, "http.log.error") || strings.Contains(log, "hush") {
			t.Errorf("Caddy logged:\n%s", log)
		}
	})
	t.Run("a second start keeps the data, with another server in place of the sample", func(t *testing.T) {
		expect.Value(0, os.WriteFile(filepath.Join(o.site, "compose.override.yaml"), []byte(`services:
  tools:
    image: ${IMAGE_PREFIX:-aauth}/notes
    networks: [upstream]
    environment: {NOTES_LISTEN: ":3000", NOTES_SECRET: its-own}
`), 0o644))(t)
		expect.Value(0, os.WriteFile(filepath.Join(o.site, "secrets/upstream/token"), []byte("its-own"), 0o644))(t)
		o.edit(t, "gateway/config.yaml", "notes:5690", "tools:3000")
		o.run(t, productionCompose, "rm", "--stop", "--force", "notes")
		o.edit(t, "site.env", "COMPOSE_PROFILES=sample", "COMPOSE_PROFILES=")
		if out := o.run(t, "make", "production-up"); strings.Contains(out, "sample") || containerOf("notes") != "" {
			t.Errorf("the sample is still there: %s", out)
		}
		again := mcphost.Host{CLI: cli, Name: "test"}.Connect(t, entry.Servers["production.test"].Args...)
		find(t, `"notes":\[\]`, mcphost.Text(again.Call(t, "list_notes", struct{}{})))
	})
}

func wantConfined(t *testing.T, ids []string) {
	var containers []container.InspectResponse
	expect.Value(0, json.Unmarshal([]byte(docker(t, append([]string{"container", "inspect"}, ids...)...)), &containers))(t)
	if len(containers) != 7 {
		t.Errorf("%d containers run, want the four parties, Caddy, Postgres and the sample", len(containers))
	}
	for _, c := range containers {
		name, host := c.Config.Labels["com.docker.compose.service"], c.HostConfig
		if !host.ReadonlyRootfs || !slices.Equal(host.CapDrop, []string{"ALL"}) || !slices.Contains([]string{"65532:65532", "999:999"}, c.Config.User) {
			t.Errorf("%s: read-only %v, dropped %v, user %q", name, host.ReadonlyRootfs, host.CapDrop, c.Config.User)
		}
		if name != "caddy" && len(host.PortBindings)+len(host.CapAdd) > 0 {
			t.Errorf("%s publishes %v, and has %v", name, host.PortBindings, host.CapAdd)
		}
		for _, m := range c.Mounts {
			if _, secret, ok := strings.Cut(m.Source, "/site/secrets/"); ok && secret != name && secret != "upstream" {
				t.Errorf("%s can read the secrets of %s", name, secret)
			}
		}
	}
}

// No public CA can be asked in a test, so the programs only read these files, with no network.
func TestProductionFilesForAPublicCAAndOwnServer(t *testing.T) {
	o := newOperator(t)
	o.run(t, "make", "production-init", "DOMAIN=example.com", "UPSTREAM=http://tools:3000/v1/mcp")
	read := func(dir, image string, command ...string) string {
		return o.run(t, append([]string{"docker", "run", "--rm", "--network=none", "--volume", filepath.Join(o.site, dir) + ":/files:ro", image}, command...)...)
	}
	caddy := read("caddy", setting("CADDY_IMAGE", "caddy:2"), "caddy", "adapt", "--config", "/files/Caddyfile")
	if !strings.Contains(caddy, `"mcp.example.com"`) || strings.Contains(caddy, `"internal"`) {
		t.Errorf("Caddy read %s", caddy)
	}
	find(t, "is valid", read("gateway", setting("IMAGE_PREFIX", "aauth")+"/gateway", "check", "--skip-secrets", "--config", "/files/config.yaml"))
}
