package main

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"aauth.example/stack/lib/aauth"
)

// A localListener takes requests from the user's own programs, and from no other
// user and no web page. Whoever gets past it acts as the agent.
type localListener struct {
	net.Listener
	// secret is the first segment of every path. A Unix socket has none.
	secret string
	// host is the one in the base URL.
	host string
	// network is set if other machines may connect.
	network bool
}

// listenLocally listens on HOST:PORT, a port, unix:PATH or a path.
func listenLocally(ctx context.Context, address string, allowNetwork bool) (*localListener, error) {
	if path, ok := strings.CutPrefix(address, "unix:"); ok || strings.ContainsAny(address, `/\`) && !strings.Contains(address, "://") || strings.HasSuffix(address, ".sock") {
		l, err := listenUnix(ctx, path)
		return &localListener{Listener: l}, err
	}
	if _, err := strconv.ParseUint(address, 10, 16); err == nil {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil || strings.Contains(address, "/") {
		return nil, fmt.Errorf("%q is neither HOST:PORT nor unix:PATH", address)
	}
	if host = strings.ToLower(host); host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	ip, _ := netip.ParseAddr(host) // a name is not loopback
	if !ip.IsLoopback() && !allowNetwork {
		return nil, fmt.Errorf("%s is not a loopback address; --insecure-listen-network allows it", host)
	}
	l, err := new(net.ListenConfig).Listen(ctx, "tcp", net.JoinHostPort(host, port))
	if ip.IsUnspecified() {
		host = "127.0.0.1"
	}
	return &localListener{Listener: l, secret: rand.Text(), host: host, network: !ip.IsLoopback()}, err
}

func listenUnix(ctx context.Context, path string) (net.Listener, error) {
	if path == "" {
		return nil, errors.New("unix: needs a path")
	}
	if path[0] == '@' {
		path = "." + string(filepath.Separator) + path // an abstract socket would be open to every user
	}
	if info, err := os.Lstat(path); err == nil {
		if info.Mode().Type() != fs.ModeSocket {
			return nil, fmt.Errorf("%s exists and is not a socket", path)
		}
		conn, err := new(net.Dialer).DialContext(ctx, "unix", path)
		if err == nil {
			conn.Close()
		}
		if !errors.Is(err, syscall.ECONNREFUSED) {
			return nil, fmt.Errorf("%s is in use", path)
		}
		// A process that was killed left it.
		if err := os.Remove(path); err != nil {
			return nil, err
		}
	}
	return listenOwnerOnly(ctx, path)
}

func (l *localListener) baseURL() string {
	if l.secret == "" {
		return "http://localhost"
	}
	_, port, _ := net.SplitHostPort(l.Addr().String())
	return "http://" + net.JoinHostPort(l.host, port) + "/" + l.secret
}

// admit checks r, and returns its path after the secret, escaped as it came.
func (l *localListener) admit(r *http.Request) (string, error) {
	site, origin := cmp.Or(r.Header.Get("Sec-Fetch-Site"), "none"), r.Header.Values("Origin")
	switch {
	case !strings.HasPrefix(r.RequestURI, "/"), r.Method == http.MethodConnect:
		return "", aauth.ErrInvalidRequest.Withf("this is not a forward proxy: send requests to its base URL")
	case l.secret != "" && !l.isOwnHost(r.Host):
		return "", aauth.ErrForbidden.Withf("the Host header does not name this proxy")
	case site != "none" && site != "same-origin", len(origin) > 1, len(origin) == 1 && !strings.EqualFold(origin[0], "http://"+r.Host):
		return "", aauth.ErrForbidden.Withf("a page on another origin may not use this proxy")
	}
	path, _, _ := strings.Cut(r.RequestURI, "?")
	if l.secret == "" {
		return path, nil
	}
	first, _, _ := strings.Cut(path[1:], "/")
	if subtle.ConstantTimeCompare([]byte(first), []byte(l.secret)) != 1 {
		return "", aauth.ErrForbidden.Withf("the path must begin with the secret in the base URL that the proxy printed")
	}
	if l.leaks(r.RequestURI[1+len(first):]) {
		return "", aauth.ErrInvalidRequest.Withf("the proxy's secret is in the rest of the URL, and would reach the resource")
	}
	return path[1+len(first):], nil
}

// isOwnHost refuses a name that someone else's DNS could point at this machine.
func (l *localListener) isOwnHost(hostport string) bool {
	host := strings.ToLower((&url.URL{Host: hostport}).Hostname())
	if ip, err := netip.ParseAddr(host); err == nil {
		return ip.IsLoopback() || l.network
	}
	return host == "localhost" || host == l.host
}

// leaks reports whether text, from a caller who knows the secret, holds it.
func (l *localListener) leaks(text string) bool {
	return l.secret != "" && strings.Contains(text, l.secret)
}
