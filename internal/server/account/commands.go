package account

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
	"unicode"
	"unicode/utf16"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/passkey"
)

// Commands are the "users" subcommands, for kong. They need a context.Context,
// a *pgxpool.Pool, a *serve.Flags, an io.Reader and an io.Writer bound, as
// package serve does.
type Commands struct {
	// OnDisable takes back what the account's agents hold, in the transaction
	// that disables it.
	OnDisable Hook `kong:"-"`
	// OnReset runs with "passwd" and "remove-passkeys". Give package signin the same.
	OnReset ResetHook `kong:"-"`

	Add     addCommand     `cmd:"" help:"Add an account."`
	Invite  inviteCommand  `cmd:"" help:"Add an account, and print a single-use link at which its owner chooses the password."`
	Reset   resetCommand   `cmd:"" help:"Print a single-use link that sets a new password, removes the account's passkeys and ends its sessions."`
	List    listCommand    `cmd:"" help:"List the accounts."`
	Update  updateCommand  `cmd:"" help:"Change an account's email, name, tenant, roles or groups."`
	Passwd  passwdCommand  `cmd:"" help:"Set an account's password, remove its passkeys and end its sessions."`
	Disable disableCommand `cmd:"" help:"Disable an account, and end its sessions and its agents' access."`
	Enable  enableCommand  `cmd:"" help:"Enable a disabled account."`

	RemovePasskeys removePasskeysCommand `cmd:"" help:"Remove an account's passkeys and its own requirements for them, and end its sessions."`
}

// ProvideCommands has kong bind c even where a service embeds it among commands of its own.
func (c *Commands) ProvideCommands() (*Commands, error) { return c, nil }

// profileFlags leave a field nil unless its flag is given.
type profileFlags struct {
	Email  *string  `placeholder:"ADDRESS" help:"Email address."`
	Name   *string  `placeholder:"NAME" help:"Full name."`
	Tenant *string  `placeholder:"TENANT" help:"The organization that the person belongs to."`
	Roles  []string `aliases:"role" placeholder:"ROLE" help:"All of the person's roles; \"\" for none."`
	Groups []string `aliases:"group" placeholder:"GROUP" help:"All of the person's groups; \"\" for none."`
}

func (f profileFlags) apply(p *Profile) {
	p.Email, p.Name, p.Tenant = *cmp.Or(f.Email, &p.Email), *cmp.Or(f.Name, &p.Name), *cmp.Or(f.Tenant, &p.Tenant)
	if f.Roles != nil {
		p.Roles = f.Roles
	}
	if f.Groups != nil {
		p.Groups = f.Groups
	}
}

type addCommand struct {
	Username string         `arg:"" help:"The name to sign in with."`
	Profile  profileFlags   `embed:""`
	Password passwordSource `embed:""`
}

// Run implements the command.
func (c *addCommand) Run(ctx context.Context, pool *pgxpool.Pool, in io.Reader, out io.Writer) error {
	var p Profile
	c.Profile.apply(&p)
	_, err := p.cleaned()
	if err := errors.Join(checkUsername(FoldUsername(c.Username)), err); err != nil {
		return err // before the operator types a password twice
	}
	password, err := c.Password.read(in)
	if err != nil {
		return err
	}
	a, err := NewStore(pool).Create(ctx, c.Username, password, p)
	if err != nil {
		return err
	}
	return report(out, "Added", a)
}

// target names the account that a command changes.
type target struct {
	Username string `arg:"" help:"The account's username or id."`
}

func (t target) change(ctx context.Context, pool *pgxpool.Pool, out io.Writer, done string, do func(*Store, Account) (Account, error)) error {
	store := NewStore(pool)
	a, err := store.ByUsername(ctx, t.Username)
	if err != nil {
		return err
	}
	if a, err = do(store, a); err != nil {
		return err
	}
	return report(out, done, a)
}

func report(out io.Writer, done string, a Account) error {
	_, err := fmt.Fprintf(out, "%s %s (%s).\n", done, audit.Cell(a.Username), a.ID)
	return err
}

type updateCommand struct {
	Target  target       `embed:""`
	Profile profileFlags `embed:""`
}

// Run implements the command.
func (c *updateCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	if f := c.Profile; cmp.Or(f.Email, f.Name, f.Tenant) == nil && f.Roles == nil && f.Groups == nil {
		return errors.New("nothing to change: give --email, --name, --tenant, --roles or --groups")
	}
	return c.Target.change(ctx, pool, out, "Updated", func(s *Store, a Account) (Account, error) {
		return s.Update(ctx, a.ID, c.Profile.apply)
	})
}

type passwdCommand struct {
	Target   target         `embed:""`
	Password passwordSource `embed:""`
}

// Run implements the command.
func (c *passwdCommand) Run(ctx context.Context, pool *pgxpool.Pool, in io.Reader, out io.Writer, parent *Commands) error {
	return c.Target.change(ctx, pool, out, "Set the password of", func(s *Store, a Account) (Account, error) {
		if a.Linked() {
			return a, ErrLinked
		}
		password, err := c.Password.read(in)
		if err != nil {
			return a, err
		}
		return s.SetPassword(ctx, a.ID, password, parent.OnReset)
	})
}

type disableCommand struct {
	Target target `embed:""`
}

// Run implements the command.
func (c *disableCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer, parent *Commands) error {
	return c.Target.change(ctx, pool, out, "Disabled", func(s *Store, a Account) (Account, error) {
		return s.updateDisabled(ctx, a.ID, true, parent.OnDisable)
	})
}

type enableCommand struct {
	Target target `embed:""`
}

// Run implements the command.
func (c *enableCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	var held []passkey.Passkey
	err := c.Target.change(ctx, pool, out, "Enabled", func(s *Store, a Account) (_ Account, err error) {
		if held, err = passkey.List(ctx, pool, a.ID); err != nil {
			return a, err
		}
		return s.SetDisabled(ctx, a.ID, false)
	})
	if err == nil && len(held) > 0 {
		_, err = fmt.Fprintf(out, "Its %d passkey(s) work again. If someone else has had the account, run \"users remove-passkeys\".\n", len(held))
	}
	return err
}

type listCommand struct {
	JSON bool `name:"json" help:"Print one JSON object a line."`
}

// Run implements the command.
func (c *listCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	all, err := NewStore(pool).List(ctx)
	switch {
	case err != nil:
		return err
	case c.JSON:
		return writeJSON(out, all)
	case len(all) == 0:
		_, err := fmt.Fprintln(out, `There are no accounts. Add one with "users invite USERNAME" or "users add USERNAME".`)
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "USERNAME\tSTATUS\tNAME\tEMAIL\tTENANT\tROLES\tGROUPS\tSIGN-IN\tID")
	for _, a := range all {
		status := "active"
		if a.Disabled {
			status = "disabled"
		}
		signIn := "no password"
		if a.HasPassword {
			signIn = "password"
		}
		cells := []string{
			a.Username, status, a.Name, a.Email, a.Tenant,
			strings.Join(a.Roles, ","), strings.Join(a.Groups, ","), cmp.Or(a.Issuer, signIn), a.ID,
		}
		for i, cell := range cells {
			cells[i] = audit.Cell(cmp.Or(cell, "-"))
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	return table.Flush()
}

// writeJSON also escapes what a terminal would act on and JSON leaves alone.
func writeJSON(out io.Writer, all []Account) error {
	var lines strings.Builder
	for _, a := range all {
		line, err := json.Marshal(a)
		if err != nil {
			return err
		}
		for _, r := range string(line) {
			if unicode.IsPrint(r) {
				lines.WriteRune(r)
				continue
			}
			for _, unit := range utf16.AppendRune(nil, r) {
				fmt.Fprintf(&lines, `\u%04x`, unit)
			}
		}
		lines.WriteByte('\n')
	}
	_, err := io.WriteString(out, lines.String())
	return err
}
