//go:build containers

package containers

import (
	"context"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"maps"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/testcontainers/testcontainers-go"
	"github.com/testcontainers/testcontainers-go/network"
	"github.com/testcontainers/testcontainers-go/wait"

	realm "aauth.example/stack/deploy/keycloak"
	"aauth.example/stack/internal/demo/localkeycloak"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/lib/aauth/discovery"
)

const password = "correct horse battery staple"

type settings = map[string]string

// A site is one https name, and the service behind it.
type site struct {
	service  string
	replicas int
	settings settings
}

var (
	personServer = settings{"AGENT_PROVIDERS": "https://ap.test", "ACCESS_SERVERS": "https://as.test,https://as-keycloak.test", "FOLLOW_WAIT": "0s"}
	prefixes     = settings{"agentprovider": "AP", "personserver": "PS", "accessserver": "AS", "whoami": "WHOAMI"}

	sites = map[string]site{
		"ap":          {"agentprovider", 1, nil},
		"ps":          {"personserver", 2, personServer},
		"ps-second":   {"personserver", 1, personServer},
		"ps-unlisted": {"personserver", 1, personServer},
		"ps-hurried":  {"personserver", 1, settings{"AGENT_PROVIDERS": "https://ap.test", "MAX_WAIT": "1s", "FOLLOW_WAIT": "20s"}},
		"as": {"accessserver", 2, settings{
			"PERSON_SERVERS": "https://ps.test,https://ps-second.test", "RESOURCES": "https://whoami.test",
			"REQUIRED_CLAIMS": "email,tenant", "SCOPE_ROLES": "whoami:admin=whoami-admin",
		}},
		"as-keycloak": {"accessserver", 2, settings{
			"PERSON_SERVERS": "https://ps.test", "RESOURCES": "https://whoami-keycloak.test", "REQUIRED_CLAIMS": "email,tenant",
			"POLICY": "keycloak", "KEYCLOAK_ISSUER": "https://keycloak.test/realms/aauth",
			"KEYCLOAK_CLIENT_SECRET_FILE": shared + "/client-secret", "KEYCLOAK_RESOURCES": "https://whoami-keycloak.test=whoami",
		}},
		"whoami":          {"whoami", 1, settings{"PERSON_SERVERS": "https://ps.test,https://ps-second.test,https://ps-hurried.test", "ACCESS_SERVER": "https://as.test"}},
		"whoami-keycloak": {"whoami", 1, settings{"PERSON_SERVERS": "https://ps.test", "ACCESS_SERVER": "https://as-keycloak.test"}},
	}
)

// A deployment is the sites, Postgres and Keycloak on one network, behind nginx.
type deployment struct {
	dir, network, subnet string
	containers           map[string]testcontainers.Container
	roots                *x509.CertPool

	// These reach every site through nginx, from outside.
	discovery discovery.Config
	transport *http.Transport
}

func deploy(t *testing.T) *deployment {
	d := &deployment{dir: t.TempDir(), containers: map[string]testcontainers.Container{}}
	if err := os.Chmod(d.dir, 0o755); err != nil {
		t.Fatal(err)
	}
	nw := expect.Value(network.New(t.Context()))(t)
	testcontainers.CleanupNetwork(t, nw)
	d.network = nw.Name

	names := slices.Sorted(maps.Keys(sites))
	hosts := []string{"keycloak.test"}
	for _, name := range names {
		hosts = append(hosts, name+".test")
	}
	d.issueCertificates(t, hosts)
	d.write(t, "secret", rand.Text()+rand.Text()+"\n")
	d.write(t, "password", password+"\n")
	d.startKeycloak(t)
	d.startPostgres(t, names)

	for _, name := range names {
		if name == "ps-second" { // a copy derives the same sub, as a hostile server could claim it
			d.exec(t, "postgres", "sh", "-c", "pg_dump --username ps --no-owner --no-privileges ps | psql --quiet --set ON_ERROR_STOP=1 --username ps-second")
		}
		d.startSite(t, name)
	}
	d.startProxy(t, hosts)
	return d
}

func (d *deployment) startKeycloak(t *testing.T) {
	secret := rand.Text()
	d.write(t, "client-secret", secret)
	d.run(t, []string{"keycloak-1"}, false, testcontainers.ContainerRequest{
		Image: setting(localkeycloak.ImageVariable, localkeycloak.DefaultImage),
		Cmd:   []string{"start", "--db=dev-file", "--cache=local", "--http-enabled=true", "--proxy-headers=xforwarded", "--import-realm"},
		Env: settings{
			"KC_HOSTNAME": "https://keycloak.test", "AAUTH_KEYCLOAK_AS_URL": "https://as-keycloak.test", "AAUTH_KEYCLOAK_AS_SECRET": secret,
			"JAVA_OPTS_APPEND": "-XX:TieredStopAtLevel=1",
		},
		Files: []testcontainers.ContainerFile{{Reader: strings.NewReader(realm.JSON), ContainerFilePath: "/opt/keycloak/data/import/aauth-realm.json", FileMode: 0o644}},
	})
}

func (d *deployment) startPostgres(t *testing.T, databases []string) {
	c := d.run(t, []string{"postgres"}, false, testcontainers.ContainerRequest{
		Image: setting("POSTGRES_IMAGE", "postgres:17"), Cmd: []string{"postgres", "-c", "max_connections=300"},
		Env:        settings{"POSTGRES_PASSWORD": rand.Text(), "DATABASES": strings.Join(databases, " "), "DATABASE_PASSWORD": "test"},
		Files:      []testcontainers.ContainerFile{{HostFilePath: "../../deploy/postgres/databases.sh", ContainerFilePath: "/docker-entrypoint-initdb.d/databases.sh", FileMode: 0o755}},
		WaitingFor: wait.ForExec([]string{"pg_isready", "--host=127.0.0.1"}).WithPollInterval(time.Second).WithStartupTimeout(3 * time.Minute),
	})
	endpoint := expect.Value(c.Inspect(t.Context()))(t).NetworkSettings.Networks[d.network]
	d.subnet = fmt.Sprint(endpoint.IPAddress, "/", endpoint.IPPrefixLen)
}

// startSite starts a site's replicas, and gives it the accounts demo and guest.
func (d *deployment) startSite(t *testing.T, name string) {
	s := sites[name]
	all := settings{"ISSUER": "https://" + name + ".test", "SECRET_FILE": shared + "/secret", "CA_ROOTS": shared + "/ca.pem", "ALLOW_NETWORKS": d.subnet, "TRUSTED_PROXIES": d.subnet}
	maps.Copy(all, s.settings)
	env := settings{"DATABASE_URL": fmt.Sprintf("postgres://%[1]s:test-%[1]s@postgres/%[1]s", name)}
	for key, value := range all {
		env["AAUTH_"+prefixes[s.service]+"_"+key] = value
	}
	for i := range s.replicas {
		d.run(t, []string{fmt.Sprint(name, "-", i+1)}, true, testcontainers.ContainerRequest{
			Image: setting("IMAGE_PREFIX", "aauth") + "/" + s.service, Env: env,
			WaitingFor: wait.ForLog(`"msg":"listening"`).WithStartupTimeout(3 * time.Minute),
		})
	}
	if name == "ps" || name == "ps-unlisted" || name == "ps-hurried" || name == "as" {
		for user, roles := range (settings{"demo": "whoami-admin", "guest": ""}) {
			d.exec(t, name+"-1", "/service", "users", "add", user, "--email", user+"@example.com", "--tenant", "example", "--roles", roles, "--password-file", shared+"/password")
		}
	}
}

// startProxy starts nginx with the settings that docs/deploy.md gives. It leaves
// Host as the upstream's name, which the services must not go by.
func (d *deployment) startProxy(t *testing.T, hosts []string) {
	conf := "events {}\nerror_log stderr;\nhttp {\n access_log off;\n"
	for _, host := range hosts {
		name := strings.TrimSuffix(host, ".test")
		timeout := "90s"
		if sites[name].settings["MAX_WAIT"] != "" {
			timeout = "8s"
		}
		conf += " upstream " + name + " {\n"
		for i := range max(sites[name].replicas, 1) {
			conf += fmt.Sprintf("  server %s-%d:8080;\n", name, i+1)
		}
		conf += fmt.Sprintf(` }
 server {
  listen 443 ssl; server_name %s; ssl_certificate %[3]s/cert.pem; ssl_certificate_key %[3]s/key.pem;
  large_client_header_buffers 4 32k; proxy_buffer_size 32k; proxy_buffers 8 32k;
  location / {
   proxy_pass http://%[2]s; proxy_read_timeout %[4]s; proxy_connect_timeout 2s;
   proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for; proxy_set_header X-Forwarded-Proto https;
  }
 }
`, host, name, shared, timeout)
	}
	d.write(t, "nginx.conf", conf+"}\n")
	proxy := d.run(t, hosts, false, testcontainers.ContainerRequest{
		Image: setting("NGINX_IMAGE", "nginx:stable"), Cmd: []string{"nginx", "-c", shared + "/nginx.conf", "-g", "daemon off;"},
		ExposedPorts: []string{"443/tcp"},
	})
	address := "127.0.0.1:" + expect.Value(proxy.MappedPort(t.Context(), "443/tcp"))(t).Port()

	d.discovery = discovery.Config{RootCAs: d.roots, Hosts: settings{}, Timeout: time.Minute}
	for _, host := range hosts {
		d.discovery.Hosts[host] = address
	}
	d.transport = &http.Transport{
		TLSClientConfig: &tls.Config{RootCAs: d.roots},
		DialContext: func(ctx context.Context, network, _ string) (net.Conn, error) {
			return new(net.Dialer).DialContext(ctx, network, address)
		},
	}
	d.await(t, "https://ps.test/readyz")
}

func (d *deployment) await(t *testing.T, url string) {
	t.Helper()
	client := &http.Client{Transport: d.transport, Timeout: 30 * time.Second}
	for deadline := time.Now().Add(5 * time.Minute); time.Now().Before(deadline); time.Sleep(500 * time.Millisecond) {
		if resp, err := client.Get(url); err == nil {
			if resp.Body.Close(); resp.StatusCode == http.StatusOK {
				return
			}
		}
	}
	t.Fatalf("%s does not answer", url)
}
