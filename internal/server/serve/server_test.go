package serve

import (
	"context"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"
	"go.opentelemetry.io/otel/trace"

	"aauth.example/stack/internal/demo/loopback"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

func testRoutes(*Service) http.Handler {
	r := chi.NewRouter()
	r.Route("/pending", func(r chi.Router) {
		r.Get("/{id}", func(w http.ResponseWriter, r *http.Request) {
			fmt.Fprint(w, chi.URLParam(r, "id"), " ", trace.SpanContextFromContext(r.Context()).TraceID())
		})
	})
	r.Get("/panic", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Length", "1")
		panic("internals")
	})
	r.Get("/half", func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprint(w, "half")
		panic("internals")
	})
	r.Post("/body", func(w http.ResponseWriter, r *http.Request) {
		if _, err := io.Copy(io.Discard, r.Body); err != nil {
			w.WriteHeader(http.StatusBadRequest)
		}
	})
	return r
}

func TestRequestsAreObservedByRouteOnly(t *testing.T) {
	var spans expect.Buffer
	collector := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { _, _ = io.Copy(&spans, r.Body) }))
	defer collector.Close()
	t.Setenv("OTEL_EXPORTER_OTLP_ENDPOINT", collector.URL)
	metrics := &server{address: loopback.FreeAddress()}
	s := start(t, &plainConfig{routes: testRoutes}, "--metrics-listen", metrics.address)

	const traceID = "0af7651916cd43dd8448eb211c80319c"
	req, _ := http.NewRequest(http.MethodGet, "http://"+s.address+"/pending/hidden-id?code=hidden-code", nil)
	req.Header.Set("Traceparent", "00-"+traceID+"-b7ad6b7169203331-01")
	resp, err := client.Do(req)
	if err != nil {
		t.Fatal(err)
	}
	body, _ := io.ReadAll(resp.Body)
	wantAll(t, string(body), "hidden-id "+traceID)
	s.await(t, "/hidden-path", http.StatusNotFound)
	s.await(t, "/metrics", http.StatusNotFound)
	_, exposed := metrics.get("/metrics")
	s.signal()
	_ = s.wait() // the clean-up reports it

	wantAll(t, exposed, `aauth_http_request_duration_seconds_count{method="GET",route="/pending/{id}",status="200"}`, "aauth_db_round_trips_total")
	wantAll(t, s.log.String(), `"route":"/pending/{id}"`, traceID)
	wantAll(t, spans.String(), "GET /pending/{id}", "hello")
	wantNone(t, exposed+s.log.String()+spans.String(), "hidden-")
}

func TestPanics(t *testing.T) {
	s := start(t, &plainConfig{routes: testRoutes})
	if status, body := s.get("/panic"); status != http.StatusInternalServerError || !strings.Contains(body, "server_error") || strings.Contains(body, "internals") {
		t.Errorf("%d %s", status, body)
	}
	if status, body := s.get("/half"); status != 0 {
		t.Errorf("half a response arrived as %d %s", status, body)
	}
	s.await(t, "/healthz", http.StatusOK)
	wantAll(t, s.log.String(), `"cause":"internals"`)
}

func TestSizeLimits(t *testing.T) {
	s := start(t, &plainConfig{routes: testRoutes})
	big := strings.Repeat("a", maxBodyBytes)
	for want, request := range map[string]string{
		"200": fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(big), big),
		"413": fmt.Sprintf("Content-Length: %d\r\n\r\n", 10*len(big)),
		"400": fmt.Sprintf("Transfer-Encoding: chunked\r\n\r\n%x\r\n%sa\r\n0\r\n\r\n", len(big)+1, big),
		"431": "Signature: " + big[:2*maxHeaderBytes] + "\r\n\r\n",
	} {
		conn, err := net.Dial("tcp", s.address)
		if err != nil {
			t.Fatal(err)
		}
		go fmt.Fprint(conn, "POST /body HTTP/1.1\r\nHost: hello.example\r\n"+request)
		status := make([]byte, len("HTTP/1.1 200"))
		if _, err := io.ReadFull(conn, status); err != nil || string(status) != "HTTP/1.1 "+want {
			t.Errorf("got %q, %v; want %s", status, err, want)
		}
		conn.Close()
	}
}

func TestShutdownReleasesPollsAndFinishesWork(t *testing.T) {
	arrived, finish := make(chan struct{}, 8), make(chan struct{})
	s := start(t, &statefulConfig{routes: func(svc *Service) http.Handler {
		mux := http.NewServeMux()
		mux.HandleFunc("/poll", func(w http.ResponseWriter, r *http.Request) {
			if svc.Hub.Wait(r.Context(), "key", time.Hour, func(context.Context) (bool, error) { arrived <- struct{}{}; return false, nil }) == nil {
				w.WriteHeader(http.StatusAccepted)
			}
		})
		mux.HandleFunc("/work", func(w http.ResponseWriter, r *http.Request) {
			<-svc.Draining()
			ready := httptest.NewRecorder()
			(&health{svc: svc}).serve(ready, httptest.NewRequest(http.MethodGet, "/readyz", nil))
			<-finish
			fmt.Fprint(w, ready.Code, " ", svc.Pool.Ping(r.Context()), " ", svc.background.Err())
		})
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/work" {
				arrived <- struct{}{}
			}
			mux.ServeHTTP(w, r)
		})
	}}, "--secret", goodSecret, "--database-url", pgtest.URL(t))
	answers := make(chan string)
	for _, path := range []string{"/work", "/poll"} {
		go func() {
			status, body := s.get(path)
			answers <- fmt.Sprint(status, " ", body)
		}()
		<-arrived
	}
	s.signal()
	wantAll(t, <-answers, "202")
	close(finish)
	wantAll(t, <-answers, "200 503 <nil> <nil>")
}

func TestReadinessFollowsPostgres(t *testing.T) {
	database, url := pgtest.Private(t)
	s := start(t, &statefulConfig{routes: noRoutes}, "--dev", "--database-url", url)
	check := func() error {
		_, err := command(t, &statefulConfig{}, "healthcheck", "--listen", s.address)
		return err
	}
	expect.Eventually(t, "the health check passes", func() bool { return check() == nil })
	database.Stop()
	wantAll(t, fmt.Sprint(check()), "503", "database is unavailable")
	s.await(t, "/healthz", http.StatusOK)
	_, err := command(t, &statefulConfig{}, "--dev", "--issuer=https://hello.example", "--listen=127.0.0.1:0", "--database-url", url)
	wantAll(t, fmt.Sprint(err), "--database-url (", "that Postgres is running")
	if err := database.Resume(t.Context()); err != nil {
		t.Fatal(err)
	}
	s.await(t, "/readyz", http.StatusOK)
}

func TestTLSAndOutgoingSettings(t *testing.T) {
	donor := httptest.NewTLSServer(nil) // its certificate is for example.com
	donor.Close()
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	windows := func(kind string, der []byte) string {
		return file(t, "\ufeff"+strings.ReplaceAll(string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})), "\n", "\r\n"))
	}
	cert := windows("CERTIFICATE", donor.Certificate().Raw)
	s := start(t, &plainConfig{routes: noRoutes}, "--tls-cert", cert, "--tls-key", windows("PRIVATE KEY", key))
	if _, err := command(t, &plainConfig{}, "healthcheck", "--listen", s.address, "--tls-cert", cert); err != nil {
		t.Error(err)
	}
	start(t, &plainConfig{routes: func(svc *Service) http.Handler {
		resp, err := (&http.Client{Transport: svc.Discovery.Transport()}).Get("https://example.com/healthz")
		if err != nil || resp.StatusCode != http.StatusOK {
			t.Errorf("through --host-map and --ca-roots: %v", err)
		} else {
			resp.Body.Close()
		}
		return noRoutes(svc)
	}}, "--ca-roots", cert, "--host-map", "example.com="+s.address)
}

func TestClientAddress(t *testing.T) {
	cfg, _ := parsed(t, &plainConfig{}, "--trusted-proxies=10.0.0.0/8, 192.0.2.9")
	for _, c := range []struct {
		peer      string
		forwarded []string
		want      string
	}{
		{"198.51.100.1:1", []string{"203.0.113.7"}, "198.51.100.1:1"},
		{"10.0.0.1:1", nil, "10.0.0.1:1"},
		{"10.0.0.1:1", []string{"203.0.113.66, 203.0.113.7"}, "203.0.113.7:0"},
		{"[::ffff:10.0.0.1]:1", []string{"10.9.9.9", "203.0.113.7:44, 192.0.2.9"}, "203.0.113.7:44"},
		{"10.0.0.1:1", []string{"203.0.113.66, rubbish"}, "10.0.0.1:1"},
		{"10.0.0.1:1", []string{"2001:db8::1"}, "[2001:db8::1]:0"},
	} {
		if got := clientAddress(&http.Request{RemoteAddr: c.peer, Header: http.Header{"X-Forwarded-For": c.forwarded}}, cfg.Proxies); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

func TestLogsHoldNoCredential(t *testing.T) {
	var out expect.Buffer
	newLogger(&out, slog.LevelInfo).Info("presented eyJhidden.hidden.hidden",
		"cause", &url.Error{Op: "Get", URL: "https://as.example/pending/hidden?code=hidden", Err: errors.New("timed out")},
		"database", "postgres://user:hidden@db/ps", "auth_token", "hidden", "setting", Secret("hidden"),
		slog.Group("interaction", "code", "hidden-1234"), "code", aauth.ErrDenied, "agent", "aauth:a@ap.example")
	wantNone(t, out.String(), "hidden")
	wantAll(t, out.String(), "as.example/pending/", "timed out", "@db/ps", `"code":"denied"`, "aauth:a@ap.example")
}
