package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"regexp"

	"aauth.example/stack/cmd/aauth/internal/check"
	"aauth.example/stack/internal/server/transcript"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
)

type checkCommand struct {
	URL  string `arg:"" help:"An agent provider, Person Server, Access Server or resource. Only the origin counts."`
	JSON bool   `name:"json" help:"Print the findings as JSON."`

	networkFlags
}

func (c *checkCommand) Run(ctx context.Context, con *console) error {
	ctx, cancel := c.context(ctx, con)
	defer cancel()
	if c.Verbose {
		ctx = transcript.Show(ctx, unpadded{con})
	}
	report, err := check.Run(ctx, c.URL, check.Config{
		Client: func(id aauth.ServerID) (*discovery.Client, error) { return c.discovery(con, id, nil) },
	})
	if err != nil {
		return err
	}
	text := report.String()
	if c.JSON {
		data, err := json.MarshalIndent(report, "", "  ")
		if err != nil {
			return err
		}
		text = string(data) + "\n"
	}
	if err := con.print(text); err != nil {
		return err
	}
	if report.Faults > 0 {
		return errors.New("the check found faults")
	}
	return nil
}

var paddingRun = regexp.MustCompile(`x{100,}`)

// unpadded keeps the probes' large headers from flooding the output of --verbose.
type unpadded struct{ w io.Writer }

func (u unpadded) Write(p []byte) (int, error) {
	_, err := u.w.Write(paddingRun.ReplaceAllFunc(p, func(run []byte) []byte { return fmt.Appendf(nil, "(%d bytes)", len(run)) }))
	return len(p), err
}
