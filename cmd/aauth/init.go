package main

import (
	"path"
	"strings"

	"aauth.example/stack/cmd/aauth/internal/production"
)

type initCommand struct {
	Domain   string `arg:"" help:"The domain below which each party gets a name, such as example.com. It cannot change later."`
	Dir      string `default:"deploy/production/site" help:"Where to write. No file there is overwritten."`
	CA       string `name:"ca" placeholder:"acme|internal" help:"Where certificates come from: a public CA, which is the default, or a private one."`
	Upstream string `placeholder:"URL" help:"The endpoint of the MCP server to protect. The default is a sample."`
}

func (c *initCommand) Run(con *console) error {
	site := production.Site{Domain: c.Domain, CA: c.CA, Upstream: c.Upstream}
	result, err := production.Init(c.Dir, site)
	switch {
	case err != nil:
		return err
	case result.First:
		con.sayf("Wrote the configuration and the secrets in %s. Back it up: the data cannot be used without it.\n", c.Dir)
		con.sayf("Point these names at this machine, and open its ports 80 and 443:\n\n    %s\n", strings.Join(site.Hosts(), "\n    "))
		con.sayf("Then run `make production-up`.")
	case len(result.Written) == 0:
		con.sayf("%s is complete, and nothing was changed.", c.Dir)
	default:
		for _, name := range result.Written {
			con.sayf("Wrote %s, which was missing.", path.Join(c.Dir, name))
			if path.Base(name) == "secret" || path.Base(name) == "password" {
				con.sayf("  It is new, and does not open existing data. If the deployment has run, restore the old one.")
			}
		}
	}
	return nil
}
