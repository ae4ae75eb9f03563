package main

import (
	"cmp"
	"crypto/x509"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"aauth.example/stack/internal/server/textfile"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/discovery"
)

// discovery returns a client for reaching target, with what the flags add to
// saved, which may be nil. It is in development mode only if target is on this machine.
func (f *networkFlags) discovery(con *console, target aauth.ServerID, saved *agent.Network) (*discovery.Client, error) {
	saved = cmp.Or(saved, &agent.Network{})
	cfg := discovery.Config{
		Development: target.Loopback(), Hosts: map[string]string{}, WrapTransport: transcript.Transport,
		AllowedNetworks: slices.Clone(saved.AllowedNetworks), ProxyHosts: f.ProxyHosts, DisableCompression: true,
	}
	for _, h := range f.HostMap {
		cfg.Hosts[h.Host] = h.Address
	}
	for _, n := range f.AllowNetworks {
		cfg.AllowedNetworks = append(cfg.AllowedNetworks, n.Prefix)
	}
	if len(f.CARoots)+len(saved.CARoots) > 0 {
		system, _ := x509.SystemCertPool() // without one, only the given roots count
		cfg.RootCAs = cmp.Or(system, x509.NewCertPool())
	}
	for _, file := range f.CARoots {
		if err := textfile.AddCertificates(cfg.RootCAs, file); err != nil {
			return nil, fmt.Errorf("--ca-roots: %w", err)
		}
	}
	for _, file := range saved.CARoots {
		// To go on without it only trusts less.
		if err := textfile.AddCertificates(cfg.RootCAs, file); err != nil {
			con.sayf("Going on without the --ca-roots given at enrolment: %v. Run `aauth enrol` again to change them.", err)
		}
	}
	return discovery.New(cfg)
}

// toRemember returns saved, which may be nil, with each flag that is given in
// place of its earlier value. It returns nil if that changes nothing.
func (f *connectFlags) toRemember(con *console, saved *agent.Network) (*agent.Network, error) {
	var n agent.Network
	for _, file := range f.CARoots {
		path, err := filepath.Abs(file)
		if err != nil {
			return nil, fmt.Errorf("--ca-roots: %w", err)
		}
		if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() || path == "/dev/stdin" {
			con.sayf("%s is not a file, so later commands need --ca-roots again.", file)
			continue
		}
		n.CARoots = append(n.CARoots, path)
	}
	for _, network := range f.AllowNetworks {
		n.AllowedNetworks = append(n.AllowedNetworks, network.Prefix)
	}
	saved = cmp.Or(saved, &agent.Network{})
	if n.CARoots == nil {
		n.CARoots = saved.CARoots
	}
	if n.AllowedNetworks == nil {
		n.AllowedNetworks = saved.AllowedNetworks
	}
	if slices.Equal(n.CARoots, saved.CARoots) && slices.Equal(n.AllowedNetworks, saved.AllowedNetworks) {
		return nil, nil
	}
	return &n, nil
}

// hintNetwork adds the flag that mends a failure to connect. It goes by the
// words, since the library flattens errors that concern another party.
func hintNetwork(message string) string {
	switch {
	case strings.Contains(message, "x509: ") && (strings.Contains(message, "unknown authority") || strings.Contains(message, "not trusted")):
		return message + "\nIf you trust the server's CA, give its certificate with --ca-roots FILE. `aauth enrol` remembers it."
	case strings.Contains(message, "allowed networks"):
		return message + "\nIf the server is on your own network, give its range with --allow-networks CIDR. `aauth enrol` remembers it."
	}
	return message
}
