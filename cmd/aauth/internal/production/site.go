// Package production writes the directory of secrets and configuration that
// deploy/production/compose.yaml mounts. Call [Init].
package production

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"net/netip"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// The sources of certificates.
const (
	publicCA  = "acme"
	privateCA = "internal"
)

const (
	recordFile     = "site.env"
	sampleUpstream = "http://notes:5690"
	maxHostName    = 253
)

// A Site is what an operator chooses. An empty CA or Upstream means that of the
// first run, or else the default.
type Site struct {
	// Domain is the name below which each party gets its own.
	Domain string
	// CA is "acme", the default, or "internal".
	CA string
	// Upstream is the endpoint of an MCP server. The default is the sample.
	Upstream string
}

// A party is a service of compose.yaml, and the first label of its name.
type party struct{ Service, Label string }

var parties = []party{{"agentprovider", "agents"}, {"personserver", "ps"}, {"accessserver", "as"}, {"gateway", "mcp"}}

// Hosts returns the names that must lead to the deployment.
func (s Site) Hosts() []string {
	var hosts []string
	for _, p := range parties {
		hosts = append(hosts, p.Label+"."+s.Domain)
	}
	return hosts
}

var (
	domainPattern = regexp.MustCompile(`^([a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?\.)+[a-z]([a-z0-9-]{0,61}[a-z0-9])?$`)
	// None of these characters means anything to a shell, or inside YAML's quotes.
	upstreamPattern = regexp.MustCompile(`^https?://([\w.-]+|\[[0-9a-fA-F:]+\])(:\d+)?(/[\w./-]*)?$`)
	privateDomain   = regexp.MustCompile(`\.(test|example|invalid|local|internal|home\.arpa)$`)
)

// check reports all the faults together.
func (s Site) check() error {
	var faults []error
	switch {
	case !domainPattern.MatchString(s.Domain) || len(s.Hosts()[0]) > maxHostName:
		faults = append(faults, fmt.Errorf("%q is not a domain: give one such as example.com, in lower-case ASCII, with no scheme, port or final dot", s.Domain))
	case strings.HasSuffix(s.Domain, ".localhost"):
		faults = append(faults, errors.New("names under localhost are for development mode: use `make up`"))
	case s.CA == publicCA && privateDomain.MatchString(s.Domain):
		faults = append(faults, fmt.Errorf("no public CA certifies %s: use a private one, with CA=internal or --ca internal", s.Domain))
	}
	if s.CA != publicCA && s.CA != privateCA {
		faults = append(faults, fmt.Errorf("the CA is %s or %s, not %q", publicCA, privateCA, s.CA))
	}
	if s.Upstream != "" {
		faults = append(faults, checkUpstream(s.Upstream))
	}
	return errors.Join(faults...)
}

// checkUpstream does not quote the URL, which may hold a password.
func checkUpstream(upstream string) error {
	u, err := url.Parse(upstream)
	if err != nil || !upstreamPattern.MatchString(upstream) {
		return errors.New("the upstream must be an MCP server's endpoint, such as http://10.0.0.7:3000/mcp, with no user, query or fragment")
	}
	if port, err := strconv.ParseUint(cmp.Or(u.Port(), "80"), 10, 16); err != nil || port == 0 {
		return errors.New("the upstream's port must be from 1 to 65535")
	}
	if p := u.Path; p != "" && p != path.Clean(p) && p != path.Clean(p)+"/" || p == "//" {
		return errors.New("the upstream's path may have no empty or dot segment")
	}
	address, _ := netip.ParseAddr(u.Hostname()) // a name gives the zero address
	if address.IsLoopback() || address.IsUnspecified() || strings.HasSuffix("."+strings.ToLower(u.Hostname()), ".localhost") {
		return errors.New("the upstream's address would be the gateway's own container: for a server on this machine, use the host host.docker.internal")
	}
	return nil
}

// recorded returns the choices of the first run in dir, or nil if there was none.
func recorded(dir string) (*Site, error) {
	file := filepath.Join(dir, recordFile)
	text, err := os.ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	var s Site
	fields := map[string]*string{"DOMAIN": &s.Domain, "CA": &s.CA, "UPSTREAM": &s.Upstream}
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(strings.TrimSpace(line), "="); fields[name] != nil {
			*fields[name] = strings.Trim(value, `"'`)
		}
	}
	if s.Domain == "" || s.CA == "" {
		return nil, fmt.Errorf("%s has lost its DOMAIN or its CA: put the line back", file)
	}
	return &s, nil
}

// agree refuses choices that the files already in dir would contradict.
func (s Site) agree(first Site, dir string) error {
	switch {
	case s.Domain != first.Domain:
		return fmt.Errorf("%s is for %s, and a deployment's names cannot change: use another directory for %q", dir, first.Domain, s.Domain)
	case s.CA != "" && s.CA != first.CA:
		return fmt.Errorf("%s was set up with the CA %q, and its files are never overwritten: docs/deploy.md says how to change it", dir, first.CA)
	case s.Upstream != "" && s.Upstream != first.Upstream:
		return fmt.Errorf("%s was set up with another upstream, and its files are never overwritten: edit gateway/config.yaml there", dir)
	}
	return nil
}
