package serve

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"syscall"
	"time"

	_ "golang.org/x/crypto/x509roots/fallback" // for images that hold no CA certificates
	"golang.org/x/net/netutil"

	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/internal/server/version"
)

const (
	maxHeaderBytes = 64 << 10
	maxBodyBytes   = 1 << 20

	readHeaderTimeout = 10 * time.Second
	readTimeout       = 30 * time.Second
	writeTimeout      = 90 * time.Second // a long poll of a minute, and its answer
	shutdownTimeout   = 25 * time.Second
)

type serveCommand struct{}

func (serveCommand) Run(ctx context.Context, in *invocation) error {
	f := in.config.flags()
	// Ports come first, so that a second copy stops before it touches the database.
	listener := in.listen("listen", f.listenAddress())
	if listener != nil {
		defer listener.Close()
	}
	metrics := in.listen("metrics-listen", f.MetricsListen)
	if metrics != nil {
		defer metrics.Close()
	}
	if err := in.faults.err(); err != nil {
		return err
	}
	in.log.Info("starting", "version", version.String())
	stopTracing := startTracing(ctx, in.program.Name, in.log)
	defer stopTracing()

	running, stop := context.WithCancel(context.WithoutCancel(ctx))
	closing, beginClosing := context.WithCancel(context.Background())
	defer beginClosing()
	svc := &Service{Issuer: f.Issuer, Drafts: f.Drafts, Dev: f.Dev, Log: in.log,
		background: postgres.Background(running), draining: make(chan struct{}), closing: closing}
	defer svc.tasks.Wait()
	defer stop()
	// Until the server is up, a signal abandons the start.
	started := context.AfterFunc(ctx, stop)
	handler, err := in.build(running, svc)
	if !started() {
		return nil
	}
	if err != nil {
		return err
	}
	in.watchConfig(svc)

	failed := make(chan error, 2)
	if metrics != nil {
		mux := http.NewServeMux()
		mux.Handle("GET /metrics", metricsHandler(in.program.Name, svc))
		server := f.newServer(mux, in.log)
		defer server.Close()
		go func() { failed <- server.Serve(metrics) }()
	}
	proxy := isProxy(in.config)
	handler = newFront(svc, f, handler, proxy)
	if f.Dev && !proxy {
		handler = transcript.Reveal(handler)
	}
	server := f.newServer(handler, in.log)
	server.RegisterOnShutdown(beginClosing)
	if proxy {
		allowStreams(server)
	}
	defer server.Close()
	go func() { failed <- f.accept(server, listener, in.log) }()
	in.log.Info("listening", "address", listener.Addr().String(), "issuer", f.Issuer.String(), "tls", f.TLSCert != "", "development", f.Dev)

	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	err = drain(svc, server, f.ShutdownDelay)
	if proxy && errors.Is(err, context.DeadlineExceeded) { // a long transfer is no fault of ours
		in.log.Warn("closing the connections that are still in use", "cause", err)
		return nil
	}
	return err
}

func (in *invocation) listen(flag, address string) net.Listener {
	if address == "" {
		return nil
	}
	listener, err := net.Listen("tcp", address)
	if errors.Is(err, syscall.EADDRINUSE) {
		in.faults.Addf(flag, "%s is already in use; stop what is listening there, or choose another port", address)
	} else if err != nil {
		in.faults.Addf(flag, "%v; choose an address of this machine, and a port that this user may open", err)
	}
	return listener
}

func (f *Flags) newServer(handler http.Handler, log *slog.Logger) *http.Server {
	return &http.Server{
		Handler:           handler,
		MaxHeaderBytes:    maxHeaderBytes,
		ReadHeaderTimeout: readHeaderTimeout,
		ReadTimeout:       readTimeout,
		WriteTimeout:      writeTimeout,
		IdleTimeout:       f.IdleTimeout,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
}

func (f *Flags) accept(server *http.Server, listener net.Listener, log *slog.Logger) error {
	listener = netutil.LimitListener(listener, int(f.MaxConns))
	if f.TLSCert == "" {
		return server.Serve(listener)
	}
	cert := &renewable{certFile: f.TLSCert, keyFile: f.TLSKey, log: log}
	server.TLSConfig = &tls.Config{MinVersion: tls.VersionTLS12, GetCertificate: cert.get}
	return server.ServeTLS(listener, "", "")
}

// drain fails readiness, lets long polls answer, and waits for other requests.
func drain(svc *Service, server *http.Server, delay time.Duration) error {
	svc.Log.Info("shutting down")
	close(svc.draining)
	if svc.Hub != nil {
		svc.Hub.Release()
	}
	time.Sleep(delay)
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if err := server.Shutdown(ctx); err != nil {
		return fmt.Errorf("requests were still running %s after shutdown began: %w", shutdownTimeout, err)
	}
	return nil
}
