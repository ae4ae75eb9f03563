//go:build interop

package check

import (
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/demo/subprocess"
	"aauth.example/stack/internal/server/serve/echo"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/stacktest"
)

const host = "party.example"

// rightServer is what the manual advises.
const rightServer = `server {
	listen $ADDRESS ssl;
	ssl_certificate good.pem; ssl_certificate_key key.pem; ssl_protocols TLSv1.2 TLSv1.3;
	large_client_header_buffers 4 32k;
	proxy_buffer_size 32k; proxy_buffers 8 32k;
	location / { proxy_pass http://service; }
}
`

// withoutEcho leaves what can be seen of another implementation.
const withoutEcho = "location /.aauth/ { return 404; }"

// A setup is rightServer with some changes, and what the check must say of it.
type setup struct {
	name string
	// edits has pairs of old and new text, and more is added to the server.
	edits []string
	more  string
	// want has the status and the check of every fault and warning.
	want []string
	text string
}

var setups = []setup{
	{name: "right", text: "30 KiB come back whole"},
	{name: "right with HTTP/2", edits: []string{" ssl;", " ssl http2;"}, text: "30 KiB come back whole"},
	{name: "right with a short-lived certificate", edits: []string{"good.pem", "short-lived.pem"}, text: "trusted chain"},
	{name: "right without the echo route", more: withoutEcho, text: "30 KiB are not refused"},

	{name: "no intermediate", edits: []string{"good.pem", "alone.pem"}, want: []string{"fault tls"}, text: "full chain"},
	{name: "another name", edits: []string{"good.pem", "other-name.pem"}, want: []string{"fault tls"}, text: "other.example"},
	{name: "expired", edits: []string{"good.pem", "expired.pem"}, want: []string{"fault tls"}, text: "expired at"},
	{name: "not yet valid", edits: []string{"good.pem", "early.pem"}, want: []string{"fault tls"}, text: "not valid until"},
	{name: "expires soon", edits: []string{"good.pem", "ending.pem"}, want: []string{"warning tls"}, text: "expires soon"},
	{name: "its CA expires soon", edits: []string{"good.pem", "ending-ca.pem"}, want: []string{"warning tls"}, text: "Intermediate"},
	{name: "self-signed", edits: []string{"good.pem", "self-signed.pem"}, want: []string{"fault tls"}, text: "self-signed"},
	{name: "old TLS", edits: []string{"TLSv1.2 TLSv1.3", "TLSv1.1"}, want: []string{"fault tls"}, text: "neither TLS 1.2 nor 1.3"},
	{name: "no TLS", edits: []string{" ssl;", ";"}, want: []string{"fault tls"}, text: "does not speak TLS"},

	{name: "hidden dot files", more: `location ~ /\. { deny all; }`, want: []string{"fault metadata"}, text: "403"},
	{name: "well-known kept for ACME", more: "location /.well-known/ { return 404; }", want: []string{"fault metadata"}, text: "no AAuth metadata"},
	{name: "no service", edits: []string{"http://service", "http://unix:$DIR/none"}, want: []string{"fault metadata"}, text: "502"},
	{name: "redirect to www", more: "return 301 https://www.party.example$request_uri;", want: []string{"fault metadata", "fault redirects"}, text: "www.party.example"},
	{name: "issuer with a slash", more: `sub_filter_types application/json; sub_filter '.example"' '.example/"';`, want: []string{"fault issuer"}, text: "trailing slash"},
	{name: "no JWKS", more: "location = /.well-known/jwks.json { return 404; }", want: []string{"fault jwks"}, text: "404"},
	{name: "private key", more: `sub_filter_types application/json; sub_filter '"kty"' '"d":"AA","kty"';`, want: []string{"fault jwks"}, text: "stolen"},
	{name: "JWKS cached for a month", more: "expires 30d;", want: []string{"warning jwks"}, text: "720 hours"},
	{name: "the service's clock behind a right Date", more: `sub_filter_types application/json; sub_filter '"time":"20' '"time":"19';`, want: []string{"fault clock"}, text: "behind"},
	{name: "wrong Date", more: `location /.aauth/ { proxy_pass $LATE; proxy_pass_header Date; }`, want: []string{"fault clock"}, text: "Date header"},

	{name: "proxy_pass with a slash", edits: []string{"http://service", "http://service/"}, want: []string{"fault paths"}, text: "decodes %2F, respells escapes, merges slashes, removes dot segments"},
	{name: "proxy_pass with $uri", edits: []string{"http://service", "http://service$uri"}, want: []string{"fault paths"}, text: "changes the query"},
	{name: "proxy_pass with a slash, without the echo route", edits: []string{"http://service", "http://service/"}, more: withoutEcho, want: []string{"warning paths"}, text: "%2F is taken for a slash"},

	{name: "default request buffers", edits: []string{"large_client_header_buffers 4 32k;", ""}, want: []string{"fault request-headers"}, text: "7 KiB pass, but 15 KiB of headers got 400"},
	{name: "default request buffers with HTTP/2", edits: []string{"large_client_header_buffers 4 32k;", "", " ssl;", " ssl http2;"}, want: []string{"fault request-headers"}, text: "large_client_header_buffers"},
	{name: "default request buffers, without the echo route", edits: []string{"large_client_header_buffers 4 32k;", ""}, more: withoutEcho, want: []string{"fault request-headers"}, text: "got 400"},
	{name: "a signature header dropped", more: `proxy_set_header Signature-Key "";`, want: []string{"fault request-headers"}, text: "these headers: Signature-Key"},
	{name: "default response buffers", edits: []string{"proxy_buffer_size 32k; proxy_buffers 8 32k;", ""}, want: []string{"fault response-headers"}, text: "got 502"},
	{name: "a response header dropped", more: "proxy_hide_header AAuth-Check-Padding;", want: []string{"fault response-headers"}, text: "cut or dropped"},
}

type report struct {
	Findings []struct{ Check, Status, Message, Fix string }
}

func TestCheckBehindNginx(t *testing.T) {
	s := stacktest.New(t)
	service := s.Process(stack.AgentProvider)
	service.Flags["issuer"], service.Flags["listen"] = "https://"+host, service.Address()
	s.Run(t, stack.AgentProvider)

	late := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Date", time.Now().Add(-2*time.Minute).UTC().Format(http.TimeFormat))
		http.NotFound(w, r)
	}))
	defer late.Close()

	dir := t.TempDir()
	writeCertificates(t, dir)
	var servers string
	addresses := make([]string, len(setups))
	for i, c := range setups {
		addresses[i] = loopback.FreeAddress()
		server := strings.NewReplacer(c.edits...).Replace(strings.Replace(rightServer, "\n}", "\n"+c.more+"\n}", 1))
		servers += strings.ReplaceAll(server, "$ADDRESS", addresses[i])
	}
	startNginx(t, dir, addresses[len(addresses)-1], "upstream service { server "+service.Address()+"; }\n"+strings.ReplaceAll(servers, "$LATE", late.URL))

	cli := stacktest.NewCLI(t, stacktest.NewPerson("demo"))
	for i, c := range setups {
		t.Run(c.name, func(t *testing.T) {
			out, stderr, status := cli.Run(t, "check", host, "--json", "--host-map", host+"="+addresses[i], "--ca-roots", filepath.Join(dir, "root.pem"))
			var r report
			if err := json.Unmarshal([]byte(out), &r); err != nil {
				t.Fatalf("%v: %s%s", err, out, stderr)
			}
			var got []string
			var text string
			for _, f := range r.Findings {
				if text += f.Message + " " + f.Fix + "\n"; f.Status == "fault" || f.Status == "warning" {
					got = append(got, f.Status+" "+f.Check)
				}
			}
			wantStatus := 0
			if len(c.want) > 0 && strings.HasPrefix(c.want[0], "fault") {
				wantStatus = 1
			}
			if !slices.Equal(slices.Compact(got), c.want) || !strings.Contains(text, c.text) || status != wantStatus {
				t.Errorf("got %v and status %d, want %v, %d and %q:\n%s", got, status, c.want, wantStatus, c.text, text)
			}
		})
	}
}

func TestCheckFindsNoFaultInOurParties(t *testing.T) {
	s := stacktest.Start(t)
	s.Notes(t, "notes-three-party.yaml")
	cli := s.CLI(t, stacktest.NewPerson("demo"))
	for service, document := range map[stack.Service]string{
		stack.AgentProvider: "aauth-agent.json", stack.PersonServer: "aauth-person.json", stack.AccessServer: "aauth-access.json",
		stack.Whoami: "aauth-resource.json", stack.Orchestrator: "aauth-resource.json", stack.Gateway: "aauth-resource.json",
	} {
		out := cli.Must(t, "check", s.URL(service).String())
		// The warning is that development mode has no TLS.
		for _, text := range []string{document + " describes", "drafts 01 and 11", "as they were sent", "\n0 faults, 1 warning,"} {
			if !strings.Contains(out, text) {
				t.Errorf("%s: no %q in:\n%s", service, text, out)
			}
		}
	}
}

// startNginx serves the servers until the test ends, and returns once address is open.
func startNginx(t *testing.T, dir, address, servers string) {
	if _, err := exec.LookPath("nginx"); err != nil && os.Getenv("CI") == "" {
		t.Skipf("%v; see CONTRIBUTING.md", err)
	}
	conf := "daemon off; master_process off; pid $DIR/pid; events {}\nhttp {\naccess_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		conf += kind + "_temp_path $DIR/" + kind + ";\n"
	}
	file := filepath.Join(dir, "nginx.conf")
	expect.NoError(t, os.WriteFile(file, []byte(strings.ReplaceAll(conf+servers+"\n}\n", "$DIR", dir)), 0o600))

	var log strings.Builder
	cmd := exec.Command("nginx", "-c", file, "-e", "stderr")
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = &log, &log, subprocess.Attributes()
	expect.NoError(t, cmd.Start())
	done := make(chan struct{})
	go func() { _ = cmd.Wait(); close(done) }()
	t.Cleanup(func() {
		_ = cmd.Process.Kill()
		<-done
	})
	for deadline := time.After(time.Minute); ; {
		if conn, err := net.Dial("tcp", address); err == nil {
			conn.Close()
			return
		}
		select {
		case <-time.After(25 * time.Millisecond):
		case <-done:
			t.Fatalf("nginx stopped as it started:\n%s", &log)
		case <-deadline:
			t.Fatal("nginx does not listen")
		}
	}
}

// nginx counts headers that overflow its buffer as a replica's failure, and then
// sends that replica nothing for 10 seconds.
func TestPaddingTakesNoReplicaOutOfNginx(t *testing.T) {
	replica := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { _ = echo.Serve(w, r) }))
	defer replica.Close()
	dir, address := t.TempDir(), loopback.FreeAddress()
	writeCertificates(t, dir)
	startNginx(t, dir, address, fmt.Sprintf("upstream service { server %s; server %[1]s; }\n", replica.Listener.Addr())+
		strings.Replace(rightServer, "$ADDRESS ssl", address, 1))
	for _, size := range []int{30 << 10, 32 << 10, 32 << 10, 1} {
		resp, err := http.Get(fmt.Sprint("http://", address, echo.Prefix, "a", echo.Pad, size))
		expect.NoError(t, err)
		resp.Body.Close()
		if resp.StatusCode != http.StatusOK {
			t.Errorf("a padding of %d got %d", size, resp.StatusCode)
		}
	}
}
