package keyring

import (
	"context"
	"fmt"
	"io"
	"slices"
	"text/tabwriter"
	"time"
)

// Commands are the "keys" subcommands, for kong. Running replicas follow their
// changes at once.
type Commands struct {
	List     listCommand     `cmd:"" help:"List the signing keys."`
	Rotate   rotateCommand   `cmd:"" help:"Publish a new signing key, which takes over ten minutes later."`
	Withdraw withdrawCommand `cmd:"" help:"Delete a compromised key now. The tokens it signed stop working."`
	Reseal   resealCommand   `cmd:"" help:"Encrypt all stored secrets under --secret, so that --previous-secrets can be dropped."`
}

type listCommand struct{}

func (listCommand) Run(r *Ring, out io.Writer) error { return r.print(out) }

func (r *Ring) print(out io.Writer) error {
	format := func(t time.Time) string { return t.UTC().Format(time.RFC3339) }
	keys := *r.keys.Load()
	signing := keys.signing(r.cfg.Now())
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "KID\tSTATE\tCREATED\tSIGNS FROM\tPUBLISHED UNTIL")
	for i, k := range slices.Backward(keys) {
		state, until := "signing", "-"
		if i < signing {
			state = "retired"
		} else if i > signing {
			state = "next"
		}
		if i+1 < len(keys) {
			until = format(keys[i+1].signsFrom.Add(Keep))
		}
		fmt.Fprintf(w, "%s\t%s\t%s\t%s\t%s\n", k.thumbprint, state, format(k.created), format(k.signsFrom), until)
	}
	return w.Flush()
}

type rotateCommand struct{}

func (rotateCommand) Run(ctx context.Context, r *Ring, out io.Writer) error {
	if err := r.Rotate(ctx); err != nil {
		return err
	}
	return r.print(out)
}

type withdrawCommand struct {
	KID string `arg:"" name:"kid" help:"The key, as \"keys list\" or a token's header names it."`
}

func (c withdrawCommand) Run(ctx context.Context, r *Ring, out io.Writer) error {
	if err := r.Withdraw(ctx, c.KID); err != nil {
		return err
	}
	return r.print(out)
}

type resealCommand struct{}

func (resealCommand) Run(ctx context.Context, r *Ring, out io.Writer) error {
	moved, err := r.Reseal(ctx)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, "Re-sealed %d values. Nothing stored needs a previous secret now, but earlier backups do: keep it for as long as you keep them.\n", moved)
	return err
}
