//go:build faults

package faults

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

// outsideHost is a name that only the proxy can reach: Go's resolver refuses
// .onion without asking anyone.
func outsideHost(service stack.Service) string { return string(service) + ".onion" }

func outsideURL(service stack.Service) string { return "https://" + outsideHost(service) }

// serveOutside puts TLS in front of the services, and returns the file of its
// certificate and the address of a gateway that joins every tunnel to it.
func serveOutside(t *testing.T, s *stacktest.Stack) (roots *x509.CertPool, caFile, gateway string) {
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	backends := map[string]string{}
	for _, service := range stacktest.Protocol {
		template.DNSNames = append(template.DNSNames, outsideHost(service))
		backends[outsideHost(service)] = s.Process(service).Address()
	}
	key := ed25519.NewKeyFromSeed([]byte(rand.Text() + rand.Text())[:ed25519.SeedSize])
	der := expect.Value(x509.CreateCertificate(rand.Reader, template, template, key.Public(), key))(t)
	roots, caFile = x509.NewCertPool(), filepath.Join(t.TempDir(), "ca.pem")
	roots.AddCert(expect.Value(x509.ParseCertificate(der))(t))
	if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: der}), 0o600); err != nil {
		t.Fatal(err)
	}
	edge := httptest.NewUnstartedServer(&httputil.ReverseProxy{Rewrite: func(r *httputil.ProxyRequest) {
		r.Out.URL.Scheme, r.Out.URL.Host = "http", backends[r.In.Host]
	}})
	edge.EnableHTTP2, edge.TLS = true, &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: key}}}
	edge.StartTLS()
	t.Cleanup(edge.Close)

	tunnels := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		far, err := net.Dial("tcp", edge.Listener.Addr().String())
		if err != nil {
			w.WriteHeader(http.StatusBadGateway)
			return
		}
		defer far.Close()
		near, _, _ := http.NewResponseController(w).Hijack()
		defer near.Close()
		fmt.Fprint(near, "HTTP/1.1 200 OK\r\n\r\n")
		go func() { _, _ = io.Copy(far, near) }()
		_, _ = io.Copy(near, far)
	}))
	t.Cleanup(tunnels.Close)
	return roots, caFile, tunnels.Listener.Addr().String()
}

// startTinyproxy returns the address of a proxy that sends everything on to gateway.
func startTinyproxy(t *testing.T, gateway, password string) string {
	if _, err := exec.LookPath("tinyproxy"); err != nil && os.Getenv("CI") == "" {
		t.Skip("tinyproxy is not installed")
	}
	port, file := loopback.FreePort(), filepath.Join(t.TempDir(), "tinyproxy.conf")
	settings := fmt.Sprintf("Listen 127.0.0.1\nPort %d\nTimeout 600\nBasicAuth office %s\nUpstream http %s\n", port, password, gateway)
	if err := os.WriteFile(file, []byte(settings), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "tinyproxy", "-d", "-c", file)
	cmd.SysProcAttr = subprocess.Attributes()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() })
	address := fmt.Sprint("127.0.0.1:", port)
	for range 600 {
		if conn, err := net.Dial("tcp", address); err == nil {
			conn.Close()
			return address
		}
		time.Sleep(50 * time.Millisecond)
	}
	t.Fatal("tinyproxy did not start")
	return ""
}

func TestFourPartiesBehindAProxyWithNoOutsideDNS(t *testing.T) {
	const password = "proxysecret"
	s := stacktest.New(t)
	roots, caFile, gateway := serveOutside(t, s)
	proxy := startTinyproxy(t, gateway, password)
	env := func(password string) []string {
		return []string{"GODEBUG=netdns=go", "https_proxy=http://office:" + password + "@" + proxy, "no_proxy=none.example", "AAUTH_CA_ROOTS=" + caFile}
	}
	parties := []stack.Service{stack.AgentProvider, stack.PersonServer, stack.AccessServer, stack.Whoami}
	for _, service := range parties {
		p := s.Process(service)
		for name, value := range p.Flags {
			for _, other := range parties {
				if value == s.URL(other).String() {
					p.Flags[name] = outsideURL(other)
				}
			}
		}
		p.Env, p.Flags["listen"], p.Flags["ca-roots"] = env(password)[:3], p.Address(), caFile
		// The rest are in its trust lists.
		p.Flags["proxy-hosts"] = outsideHost(stack.AgentProvider)
	}
	s.Process(stack.PersonServer).Flags["proxy-hosts"] += "," + outsideHost(stack.Whoami)
	s.Run(t, parties...)

	person := stacktest.NewPerson("demo")
	person.Browser = formbrowser.New(&http.Transport{
		Proxy: http.ProxyURL(&url.URL{Scheme: "http", Host: gateway}), TLSClientConfig: &tls.Config{RootCAs: roots}, DisableKeepAlives: true,
	})
	enrol := []string{"enrol", "--provider", outsideURL(stack.AgentProvider), "--person-server", outsideURL(stack.PersonServer)}
	for _, d := range stacktest.Drafts {
		cli := stacktest.NewCLI(t, person, env(password)...)
		cli.Must(t, enrol...)
		for path, mode := range map[string]string{"/jwt": "three-party", "/federated": "four-party"} {
			if out := cli.Must(t, "fetch", "--draft", d.String(), outsideURL(stack.Whoami)+path); !strings.Contains(out, mode) {
				t.Errorf("draft %v, %s: %s", d, path, out)
			}
		}
	}

	_, said, status := stacktest.NewCLI(t, person, env("wrong"+password)...).Run(t, enrol...)
	if status == 0 || !strings.Contains(said, "check the user and password") || strings.Contains(said, password) {
		t.Errorf("with a wrong password: status %d, %s", status, said)
	}
	for _, service := range parties {
		if log := string(expect.Value(os.ReadFile(s.Process(service).Log))(t)); strings.Contains(log, password) {
			t.Errorf("the proxy's password is in the log of %s", service)
		}
	}
}
