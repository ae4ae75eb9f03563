package erasure

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
)

// Confirmation is the flag of a command that cannot be undone.
type Confirmation struct {
	Yes bool `help:"Do not ask for confirmation."`
}

// Ask prints who is to be erased, a line each, and returns an error unless the
// operator agrees.
func (c Confirmation) Ask(ctx context.Context, in io.Reader, out io.Writer, who ...string) error {
	fmt.Fprintf(out, "This revokes the access and erases the data of:\n  %s\n", strings.Join(who, "\n  "))
	if c.Yes {
		return nil
	}
	fmt.Fprint(out, `It cannot be undone. Type "erase" to go on: `)
	typed := make(chan string, 1)
	go func() { // Ctrl-C ends ctx, but not a read
		lines := bufio.NewScanner(in)
		lines.Scan()
		typed <- lines.Text()
	}()
	select {
	case line := <-typed:
		if strings.TrimSpace(line) == "erase" {
			return nil
		}
	case <-ctx.Done():
	}
	return errors.New(`nothing was erased: type "erase" when asked, or give --yes`)
}
