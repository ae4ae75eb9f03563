package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"net/url"
	"time"

	"aauth.example/stack/lib/aauth/agent"
)

const (
	// stopTimeout leaves time to withdraw the requests that wait for the person.
	stopTimeout   = 5 * time.Second
	headerTimeout = time.Minute
)

type proxyCommand struct {
	URL string `arg:"" help:"The resource to call. A path in it goes before the path of every request."`

	Listen                string `default:"127.0.0.1:0" placeholder:"ADDRESS" help:"HOST:PORT on this machine, or unix:PATH for a socket. The default is a free port."`
	InsecureListenNetwork bool   `help:"Let --listen be an address that other machines reach. The secret and all traffic then cross the network unencrypted."`

	accessFlags
}

func (c *proxyCommand) Run(ctx context.Context, con *console) error {
	server, full, err := parseTarget(c.URL)
	if err != nil {
		return err
	}
	target, err := url.Parse(full)
	if err != nil {
		return err
	}
	if target.User != nil || target.RawQuery != "" || target.Fragment != "" {
		return errors.New("the URL may have a path, but no user, query or fragment")
	}
	listener, err := listenLocally(ctx, c.Listen, c.InsecureListenNetwork)
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	defer listener.Close()

	// --max-time bounds each request, and not the proxy's life.
	maxTime := c.MaxTime.duration
	c.MaxTime = seconds{}
	return c.withAccess(ctx, con, server, func(ctx context.Context, a *agent.Agent) error {
		o := agent.OptionsFrom(ctx)
		o.StreamUnsigned, o.Transparent = true, true
		ctx = agent.WithOptions(ctx, o)

		srv := &http.Server{
			Handler:     &signingProxy{listener: listener, target: target, agent: a, maxTime: maxTime, con: con},
			BaseContext: func(net.Listener) context.Context { return ctx },
			ErrorLog:    log.New(con, "aauth: ", 0), ReadHeaderTimeout: headerTimeout, Protocols: &http.Protocols{},
		}
		srv.Protocols.SetHTTP1(true)
		srv.Protocols.SetUnencryptedHTTP2(true)
		if err := con.print(listener.baseURL() + "\n"); err != nil {
			return err
		}
		con.sayf("Signing requests to %s on %s. Ctrl-C stops.", target, listener.Addr())
		return serveUntilDone(ctx, srv, listener)
	})
}

func serveUntilDone(ctx context.Context, srv *http.Server, listener net.Listener) error {
	defer srv.Close()
	failed := make(chan error, 1)
	go func() { failed <- srv.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), stopTimeout)
	defer cancel()
	_ = srv.Shutdown(ctx) // Close ends what is left
	return nil
}
