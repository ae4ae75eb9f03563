package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"text/tabwriter"

	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/services/gateway/internal/config"
)

// checkCommand needs no database, and contacts nobody.
type checkCommand struct {
	Method      string `arg:"" optional:"" help:"The method of a request to find the route of."`
	URL         string `arg:"" optional:"" help:"Its URL, or only its path if the file has one resource."`
	SkipSecrets bool   `help:"Do not read the files and variables that the file names, as where they are absent."`
}

// SkipsSecrets implements [serve.Inspector].
func (c *checkCommand) SkipsSecrets() bool { return c.SkipSecrets }

// Inspect implements [serve.Inspector].
func (c *checkCommand) Inspect(cfg serve.Config, faults *serve.Faults) {
	s := cfg.(*settings)
	s.Front.Check(faults)
	source, _ := s.File()
	if source == nil {
		faults.Addf("config", "give the file to check")
		return
	}
	var err error
	if s.file, err = config.Decode(source, config.Options{Development: s.Dev, SkipSecrets: c.SkipSecrets}); err != nil {
		if _, others := config.Decode(source, config.Options{Development: s.Dev, SkipSecrets: true}); others == nil {
			err = fmt.Errorf("%w\nTo check a file where its secrets and certificates are absent, add --skip-secrets", err)
		}
		faults.Addf("config", "the file cannot be used:\n%v", err)
	}
}

func (c *checkCommand) Run(s *settings, out io.Writer) error {
	if c.Method != "" && c.URL == "" {
		return errors.New("give a method and a URL, such as GET https://notes.example/notes/1")
	}
	file, unread := s.file, ""
	if c.SkipSecrets {
		unread = " Its secrets and certificates were not read."
	}
	report := s.Config + " is valid." + unread + "\n"
	if c.URL == "" {
		for _, r := range file.Resources {
			report += summary(&r)
		}
	} else {
		outcome, err := c.explain(file)
		if err != nil {
			return err
		}
		report += outcome
	}
	_, err := io.WriteString(out, report)
	return err
}

// summary lists what of a resource is not plain from its file.
func summary(r *config.Resource) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s (line %d), routes: %d\n", r.Issuer, r.Line, len(r.Routes))
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, route := range r.Routes {
		kind := "granted"
		switch {
		case route.MCP:
			fmt.Fprintf(table, "  MCP server\t%q\trules for tools: %d, resources: %d, prompts: %d\n", r.MCP.Path, len(r.MCP.Tools), len(r.MCP.Resources), len(r.MCP.Prompts))
			continue
		case route.ID() == "":
			continue
		case route.EachCall:
			kind = "each call approved"
		case route.Operation == "":
			kind = "no grant; needs " + needs(r, &route)[0]
		case route.ReadOnly:
			kind = "granted, read-only"
		}
		fmt.Fprintf(table, "  %s\t%q\t%s\n", route.ID(), route.Match, kind)
	}
	for _, op := range r.Withheld() {
		name, why := strings.Trim(strconv.Quote(op.ID), `"`), "hidden"
		if op.ID == "" {
			name, why = "-", "not offered: it has no operationId"
		}
		fmt.Fprintf(table, "  %s\t%q\t%s\n", name, op.Method+" "+op.Path, why)
	}
	_ = table.Flush() // a Builder does not fail
	return b.String()
}

// explain says what the gateway would do with the request.
func (c *checkCommand) explain(file *config.File) (string, error) {
	u, err := url.ParseRequestURI(c.URL)
	if err != nil {
		return "", fmt.Errorf("give a URL such as https://notes.example/notes/1: %w", errors.Unwrap(err))
	}
	host := u.Host
	if host == "" {
		if len(file.Resources) > 1 {
			return "", errors.New("the file has several resources, so give the whole URL")
		}
		host = file.Resources[0].Issuer.Authority()
	} else if u.Path == "" {
		u.Path = "/"
	}
	r := file.Find(host)
	if r == nil {
		return fmt.Sprintf("Refused:  404, no resource has the host %q\n", host), nil
	}
	report := fmt.Sprintf("Resource: %s (line %d)\n", r.Issuer, r.Line)
	route, err := r.Match(&http.Request{Method: c.Method, Host: host, URL: u, RequestURI: c.URL})
	switch {
	case errors.Is(err, aauth.ErrNotFound) && (strings.HasPrefix(u.Path, "/.aauth/") || u.Path == "/.well-known/"+string(aauth.Resource)),
		(u.Path == "/healthz" || u.Path == "/readyz") && (err != nil || !strings.HasSuffix(route.Match, u.Path)):
		return report + "Route:    none; the gateway answers this path itself\n", nil //nolint:nilerr // that no route matches is the answer
	case err != nil:
		refusal := aauth.AsError(err)
		return report + fmt.Sprintf("Refused:  %d, %s\n", refusal.Status, refusal.Detail), nil
	}
	report += fmt.Sprintf("Route:    %s (line %d)\nNeeds:    %s\n", route.Match, route.Line, strings.Join(needs(r, route), "\n          "))
	if r.Upstream.URL != nil {
		report += fmt.Sprintf("Upstream: %s%s\n", r.Upstream.URL, u.RequestURI())
	}
	return report, nil
}

func needs(r *config.Resource, route *config.Route) []string {
	var all []string
	add := func(wanted bool, format string, args ...any) {
		if wanted {
			all = append(all, fmt.Sprintf(format, args...))
		}
	}
	switch {
	case route.Public:
		return []string{"nothing: it is public"}
	case route.MCP:
		return []string{"what the rule for each MCP message asks"}
	case r.FourParty(route):
		add(true, "an auth token from the Access Server %s", r.AccessServer)
	case r.NeedsAuthToken(route):
		add(true, "an auth token from a trusted Person Server")
	case route.Person:
		add(true, "a token from a trusted Person Server")
	case route.Agent:
		add(true, "an agent token")
	case route.Level != 0:
		add(true, "a caller who is at least %s", strings.ToLower(route.Level.String()))
	default:
		add(true, "a signed request")
	}
	add(route.Operation != "", "a grant of the operation %q", route.Operation)
	add(route.EachCall, "a person's approval of this very call")
	add(route.Person, "a named person")
	add(r.Upstream.OAuth != nil, "the person's connection to the upstream")
	add(len(route.Scopes) > 0, "the scopes %s", route.Scopes)
	add(len(route.Roles) > 0, "the roles %q", route.Roles)
	add(len(route.Groups) > 0, "the groups %q", route.Groups)
	for _, m := range route.RolesFrom {
		add(true, "the role %q from %s", m.Name, m.Issuer)
	}
	for _, m := range route.GroupsFrom {
		add(true, "the group %q from %s", m.Name, m.Issuer)
	}
	add(len(route.Schemes) > 0, "one of the schemes %s", route.Schemes)
	add(len(route.Covers) > 0, "a signature that covers %s", route.Covers)
	add(route.SignedBody || route.Holds(), "a signed body")
	add(route.NoReplayOfAnyMethod, "a signature that is new")
	add(route.NoReplay && !route.NoReplayOfAnyMethod, "a signature that is new, except with GET, HEAD and OPTIONS")
	add(route.Deferred, "(the call is held with 202 until the token comes)")
	add(route.InsecureSkipAudience, "(insecure: a token for another resource will do)")
	add(route.InsecureSkipIssuerVerification, "(insecure: a token's issuer is not verified)")
	return all
}
