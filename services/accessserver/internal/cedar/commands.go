package cedar

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"

	"aauth.example/stack/internal/server/watch"
)

// Commands is the policy command. It needs no database and no running server.
type Commands struct {
	Check   checkCommand   `cmd:"" help:"Check Cedar files for faults, and against the schema."`
	Explain explainCommand `cmd:"" help:"Show which Cedar rules decide a request."`
	Schema  schemaCommand  `cmd:"" help:"Print the schema that Cedar rules are written to."`
}

type directory struct {
	Dir string `arg:"" optional:"" help:"A directory of *.cedar files, or one file. The default is --cedar-policies."`
}

func (d directory) load(command *kong.Context) (*set, error) {
	var required []string
	for _, flag := range command.Flags() {
		switch {
		case flag.Name == policiesFlag && d.Dir == "":
			d.Dir = flag.Target.String()
		case flag.Name == "required-claims":
			required, _ = flag.Target.Interface().([]string)
		}
	}
	if d.Dir == "" {
		return nil, errors.New("name the directory of *.cedar files, or set --" + policiesFlag)
	}
	return loadFirst(d.Dir, required, watch.Inputs{})
}

type checkCommand struct {
	Rules directory `embed:""`
}

func (c *checkCommand) Run(command *kong.Context, out io.Writer) error {
	s, err := c.Rules.load(command)
	if err != nil {
		return err
	}
	if findings := s.findings(); findings != nil {
		return errors.New("the rules load, but may not do what they say:\n" + strings.Join(findings, "\n"))
	}
	_, err = fmt.Fprintf(out, "No faults. Files: %d. Rules: %d.\nVersion: %s\n", s.files, len(s.rules), s.version)
	return err
}

type schemaCommand struct{}

func (schemaCommand) Run(out io.Writer) error {
	_, err := io.WriteString(out, schemaText)
	return err
}
