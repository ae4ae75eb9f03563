package serve

import (
	"cmp"
	"log/slog"
	"net"
	"net/url"
	"strconv"
	"time"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/watch"
	"aauth.example/stack/internal/server/yamlfile"
	"aauth.example/stack/lib/aauth"
)

const defaultListen = ":8080"

// Flags are the settings and commands of every service.
type Flags struct {
	Config   string         `group:"Server" placeholder:"FILE" help:"A YAML file of settings, whose keys are these flags' names. It is read again when it changes."`
	Issuer   aauth.ServerID `group:"Server" placeholder:"URL" help:"This server's public identifier, such as https://ps.example. Required."`
	Dev      bool           `group:"Server" help:"Development mode: admit http and ports on localhost, and the demo's secret and accounts."`
	Drafts   aauth.Drafts   `group:"Server" default:"01,11" help:"The drafts of the protocol to accept."`
	Listen   string         `group:"Server" placeholder:"ADDRESS" help:"Where to listen. The default is :8080, or for an issuer on localhost with a port, that port on loopback."`
	TLSCert  string         `group:"Server" name:"tls-cert" placeholder:"FILE" help:"Serve TLS with this PEM certificate chain, which is read again when it is renewed."`
	TLSKey   string         `group:"Server" name:"tls-key" placeholder:"FILE" help:"The PEM private key for --tls-cert."`
	Proxies  []Network      `group:"Server" name:"trusted-proxies" placeholder:"CIDR" help:"Proxies whose X-Forwarded-For is believed."`
	MaxConns uint16         `group:"Server" name:"max-connections" default:"20000" help:"How many connections to serve at once; more wait their turn."`

	MaxWait       time.Duration `group:"Server" default:"55s" help:"The longest that a request is held for news. Keep it 5s under a proxy's timeout."`
	IdleTimeout   time.Duration `group:"Server" default:"2m" help:"How long a connection is kept open between requests. Keep it over a load balancer's idle timeout."`
	ShutdownDelay time.Duration `group:"Server" default:"0s" help:"How long to go on serving after SIGTERM, with /readyz failing, so that a load balancer notices."`
	LogLevel      slog.Level    `group:"Server" default:"info" reload:"" help:"One of debug, info, warn and error."`
	MetricsListen string        `group:"Server" placeholder:"ADDRESS" help:"Serve Prometheus metrics at /metrics on this address, such as :9090. Keep it private."`

	CARoots       []string         `group:"Outgoing requests" name:"ca-roots" keepspaces:"" placeholder:"FILE" help:"PEM files of CA certificates to trust besides the system's."`
	HostMap       []HostAddress    `group:"Outgoing requests" placeholder:"HOST=ADDRESS" help:"Reach a host at this address instead of the one in DNS."`
	AllowNetworks []Network        `group:"Outgoing requests" placeholder:"CIDR" help:"Private networks in which other parties may be reached."`
	KeyHosts      []aauth.ServerID `group:"Outgoing requests" placeholder:"URL" help:"Servers where other parties may keep their JWKS, besides their own origins."`
	ProxyHosts    []string         `group:"Outgoing requests" placeholder:"HOST" help:"Hosts that the proxy in HTTPS_PROXY may resolve, besides those in other settings. Write .example.com for all beneath a domain."`

	Version kong.VersionFlag `help:"Print the version."`

	Serve       serveCommand       `cmd:"" default:"withargs" help:"Run the server. This is the default."`
	Healthcheck healthcheckCommand `cmd:"" help:"Exit with 0 if the server running with these settings is ready."`

	file   *yamlfile.File
	inputs watch.Inputs
}

func (f *Flags) flags() *Flags { return f }

// CheckServers reports those of a setting's identifiers that only development
// mode admits, if that is off.
func (f *Flags) CheckServers(faults *Faults, flag string, ids ...aauth.ServerID) {
	for _, id := range ids {
		if id.Development() && !f.Dev {
			faults.Addf(flag, "%s is only for development; use https://host with no port, or set --dev", id)
		}
	}
}

func (f *Flags) checkServer(faults *Faults) {
	f.CheckServers(faults, "issuer", f.Issuer)
	f.CheckServers(faults, "key-hosts", f.KeyHosts...)
	if len(f.Drafts) == 0 {
		faults.Addf("drafts", "list at least one draft, such as 01,11")
	}
	for _, setting := range [][2]string{{"listen", f.Listen}, {"metrics-listen", f.MetricsListen}} {
		if setting[1] != "" && !isAddress(setting[1]) {
			faults.Addf(setting[0], "%q is not an address; write host:port or :port", setting[1])
		}
	}
	switch {
	case f.TLSCert == "" && f.TLSKey != "":
		faults.Addf("tls-cert", "it is required with --tls-key")
	case f.TLSCert != "" && f.TLSKey == "":
		faults.Addf("tls-key", "it is required with --tls-cert")
	case f.TLSCert != "":
		if _, err := loadCertificate(f.TLSCert, f.TLSKey); err != nil {
			faults.Addf("tls-cert", "%v", err)
		}
	}
	if _, err := loadRoots(f.CARoots); err != nil {
		faults.Addf("ca-roots", "%v", err)
	}
	if f.MaxWait < time.Second || f.MaxWait > aauth.MaxWait {
		faults.Addf("max-wait", "give a time from 1s to %v", aauth.MaxWait)
	}
	if f.IdleTimeout < time.Second {
		faults.Addf("idle-timeout", "give at least 1s")
	}
	if f.MaxConns == 0 {
		faults.Addf("max-connections", "give a number from 1 to 65535")
	}
}

func isAddress(s string) bool {
	_, port, err := net.SplitHostPort(s)
	_, portErr := strconv.ParseUint(port, 10, 16)
	return err == nil && portErr == nil
}

func (f *Flags) listenAddress() string {
	if u, err := url.Parse(f.Issuer.String()); f.Listen == "" && err == nil && u.Port() != "" {
		host := u.Hostname()
		if net.ParseIP(host) == nil {
			host = "127.0.0.1"
		}
		return net.JoinHostPort(host, u.Port())
	}
	return cmp.Or(f.Listen, defaultListen)
}
