package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

type fetchCommand struct {
	URLs []string `arg:"" name:"url" help:"What to fetch. Several URLs on one server share their tokens."`

	Request  string   `short:"X" placeholder:"METHOD" help:"The method. The default is GET, or POST with a body."`
	Header   []string `short:"H" sep:"none" placeholder:"'NAME: VALUE'" help:"Add a header."`
	Data     []string `short:"d" sep:"none" aliases:"data-binary" xor:"body" placeholder:"DATA" help:"Send this body, or @FILE, or @- for standard input."`
	JSON     string   `xor:"body" placeholder:"DATA" help:"As --data, with Content-Type: application/json."`
	Include  bool     `short:"i" help:"Print the response's status and headers too."`
	Location bool     `short:"L" help:"Follow redirects. Requests to another origin are not signed."`
	Output   string   `short:"o" placeholder:"FILE" help:"Write to this file instead of standard output."`

	Scheme   aauth.Scheme `group:"Access" enum:"jwt,hwk,jkt-jwt,jwks_uri,jwks-uri" default:"jwt" help:"How to present the key: jwt, hwk, jkt-jwt or jwks_uri."`
	Scope    []string     `group:"Access" sep:" " help:"Ask for these scopes at the resource's authorization endpoint first."`
	Account  string       `group:"Access" help:"Use this account of yours at the resource."`
	Mission  string       `group:"Access" env:"AAUTH_MISSION" placeholder:"S256" help:"Act under this mission."`
	Subagent string       `group:"Access" placeholder:"NAME" help:"Call as a sub-agent with this name and a key of its own."`

	sessionFlags
}

func (c *fetchCommand) Run(ctx context.Context, con *console) (err error) {
	var server aauth.ServerID
	for i, raw := range c.URLs {
		origin, full, err := parseTarget(raw)
		if err != nil {
			return err
		}
		if server = cmp.Or(server, origin); origin != server {
			return fmt.Errorf("%s is not on %s; fetch from one server at a time", raw, server)
		}
		c.URLs[i] = full
	}
	header, body, err := c.message(con)
	if err != nil {
		return err
	}
	if c.Scheme == "jwks-uri" {
		c.Scheme = aauth.SchemeJWKSURI
	}
	if c.Subagent != "" && c.Scheme != aauth.SchemeJWT {
		return errors.New("a sub-agent signs only under --scheme jwt")
	}
	u := use{target: server, scheme: c.Scheme, subagent: c.Subagent, options: agent.Options{Mission: c.Mission, Account: c.Account}}
	return c.withAgent(ctx, con, u, func(ctx context.Context, a *agent.Agent) error {
		if len(c.Scope) > 0 {
			if _, err := a.Authorize(ctx, server, c.Scope...); err != nil {
				return err
			}
			// The person has just been prompted.
			o := agent.OptionsFrom(ctx)
			if o.Prompt != "none" {
				o.Prompt = ""
			}
			ctx = agent.WithOptions(ctx, o)
		}
		client := a.Client()
		if !c.Location {
			client.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		}
		for i, target := range c.URLs {
			if err := c.fetch(ctx, con, client, target, header, body, i == 0); err != nil {
				return err
			}
		}
		return nil
	})
}

// parseTarget reads a URL as typed. Without a scheme it is https, or http on this machine.
func parseTarget(raw string) (aauth.ServerID, string, error) {
	if !strings.Contains(raw, "://") {
		if origin, full, err := parseTarget("http://" + raw); err == nil {
			return origin, full, nil
		}
		raw = "https://" + raw
	}
	u, err := url.Parse(raw)
	if err != nil {
		return aauth.ServerID{}, "", err
	}
	origin, err := aauth.ServerIDOf(u)
	return origin, raw, err
}

// message returns the header and the body to send. The body is nil if there is none.
func (c *fetchCommand) message(con *console) (http.Header, *string, error) {
	header := http.Header{}
	for _, line := range c.Header {
		name, value, ok := strings.Cut(line, ":")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return nil, nil, fmt.Errorf("-H %q: write a header as 'Name: value'", line)
		}
		header.Add(name, strings.TrimSpace(value))
	}
	parts, contentType := c.Data, "application/x-www-form-urlencoded"
	if c.JSON != "" {
		parts, contentType = []string{c.JSON}, "application/json"
	}
	if len(parts) == 0 {
		return header, nil, nil
	}
	for i, part := range parts {
		var err error
		if parts[i], err = con.text(part); err != nil {
			return nil, nil, err
		}
	}
	if header.Get("Content-Type") == "" {
		header.Set("Content-Type", contentType)
	}
	return header, new(strings.Join(parts, "&")), nil
}

func (c *fetchCommand) fetch(ctx context.Context, con *console, client *http.Client, target string, header http.Header, body *string, first bool) error {
	method, content := http.MethodGet, io.Reader(nil)
	if body != nil {
		method, content = http.MethodPost, strings.NewReader(*body)
	}
	req, err := http.NewRequestWithContext(ctx, cmp.Or(c.Request, method), target, content)
	if err != nil {
		return err
	}
	req.Header = header.Clone()
	resp, err := client.Do(req)
	if e, ok := errors.AsType[*url.Error](err); ok {
		return e.Err // the user knows the URL
	}
	defer resp.Body.Close()
	con.stopWaiting()

	var head bytes.Buffer
	if c.Include {
		fmt.Fprintf(&head, "%s %s\r\n", resp.Proto, resp.Status)
		_ = resp.Header.Write(&head) // a buffer does not fail
		head.WriteString("\r\n")
	}
	if err := c.write(con, io.MultiReader(&head, resp.Body), first); err != nil {
		return err
	}
	if resp.StatusCode < http.StatusBadRequest {
		return nil
	}
	message := target + " answered " + resp.Status
	if why := cmp.Or(resp.Header.Get("Signature-Error"), resp.Header.Get("AAuth-Requirement")); why != "" {
		message += fmt.Sprintf(" (%.120s)", why)
	}
	return statusError{message}
}

// write leaves a file or a pipe the response's exact bytes.
func (c *fetchCommand) write(con *console, response io.Reader, first bool) error {
	if c.Output != "" && c.Output != "-" {
		mode := os.O_APPEND
		if first {
			mode = os.O_TRUNC
		}
		f, err := os.OpenFile(c.Output, os.O_WRONLY|os.O_CREATE|mode, 0o666)
		if err != nil {
			return err
		}
		_, err = io.Copy(f, response)
		return errors.Join(err, f.Close())
	}
	if !isTerminal(con.out) {
		_, err := io.Copy(con.out, response)
		return err
	}
	return con.printLines(response)
}
