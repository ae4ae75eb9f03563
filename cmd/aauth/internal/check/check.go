// Package check finds what is wrong with a deployed party, from outside. It sends
// only unsigned GET requests, to the party's origin and to its jwks_uri.
package check

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

// A Config says how to reach the party.
type Config struct {
	// Client returns the client with which to reach a server.
	Client func(aauth.ServerID) (*discovery.Client, error)
	// Now is this machine's clock. The default is time.Now.
	Now func() time.Time
}

type checker struct {
	*Report
	id     aauth.ServerID
	client *discovery.Client
	now    func() time.Time
}

// Run checks the party at the origin of address, which may be a bare host. What is
// wrong with the party is in the report. An error means that no check was finished.
func Run(ctx context.Context, address string, cfg Config) (*Report, error) {
	report := &Report{Parties: []string{}}
	id, err := identify(address)
	if err != nil {
		report.fault(topicIssuer, "Serve the party at https:// and a domain name, with no port, and give that URL.", "%v", err)
		report.skipRest("there is no server to ask")
		return report, nil
	}
	report.Server = id.String()
	c := &checker{Report: report, id: id, now: cfg.Now}
	if c.now == nil {
		c.now = time.Now
	}
	if c.client, err = cfg.Client(id); err != nil {
		return nil, err
	}
	c.run(discovery.WithNamed(ctx, id))
	if err := ctx.Err(); err != nil {
		return nil, err // the findings would blame the party for it
	}
	return report, nil
}

func identify(address string) (aauth.ServerID, error) {
	if !strings.Contains(address, "://") {
		address = "https://" + address
	}
	u, err := url.Parse(address)
	if err != nil {
		return aauth.ServerID{}, errors.New("the address is not a URL") // err would repeat a password
	}
	return aauth.ServerIDOf(u)
}

func (c *checker) run(ctx context.Context) {
	first := c.get(ctx, c.documentURL(parties[0]), nil)
	if !c.checkConnection(first) {
		c.skipRest("there is no connection")
		return
	}
	documents := c.checkMetadata(ctx)
	c.checkKeys(ctx, documents)

	probe := c.probe(ctx, "", nil)
	c.checkClock(probe)
	switch {
	case probe.echo != nil:
		c.checkPaths(ctx)
		c.checkHeaders(ctx)
	case len(documents) > 0:
		c.inferPaths(ctx, documents[0])
		c.inferHeaders(ctx, documents[0])
	}
	c.skipRest("it needs a metadata document")
}
