package audit

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"
	"unicode"
	"unicode/utf16"

	"github.com/jackc/pgx/v5/pgxpool"
)

// Commands are the "audit" subcommands, for kong.
type Commands struct {
	List   listCommand   `cmd:"" help:"Print audit records, newest first."`
	Export exportCommand `cmd:"" help:"Print audit records as JSON lines, oldest first, from where an earlier export ended."`
}

type listCommand struct {
	Event    Event  `help:"Only this event, such as key.created."`
	Person   string `help:"Only this person's records."`
	Agent    string `help:"Only this agent's records."`
	Resource string `help:"Only records about this resource."`
	Since    moment `help:"Only records from this time on: an age such as 24h, a date (UTC), or RFC 3339." placeholder:"TIME"`
	Until    moment `help:"Only records before this time." placeholder:"TIME"`
	Before   int64  `help:"Only records with a lower id, to carry on from an earlier list." placeholder:"ID"`
	Limit    uint   `help:"How many records to print; 0 for all." default:"50"`
	JSON     bool   `help:"Print one JSON object a line."`
}

type moment struct{ time time.Time }

func (m *moment) UnmarshalText(text []byte) (err error) {
	if age, err := time.ParseDuration(string(text)); err == nil {
		m.time = time.Now().Add(-age.Abs())
		return nil
	}
	for _, layout := range []string{time.RFC3339, time.DateOnly} {
		if m.time, err = time.Parse(layout, string(text)); err == nil {
			return nil
		}
	}
	return errors.New("write an age such as 24h, a date such as 2026-01-31, or a time such as 2026-01-31T09:00:00Z")
}

func (c *listCommand) Run(ctx context.Context, pool *pgxpool.Pool, out io.Writer) error {
	f := Filter{Event: c.Event, Person: c.Person, Agent: c.Agent, Resource: c.Resource,
		Since: c.Since.time, Until: c.Until.time, Before: c.Before, Limit: maxPage}
	write := writeTable
	if c.JSON {
		write = writeJSON
	}
	for printed := 0; ; {
		if c.Limit > 0 {
			f.Limit = int(c.Limit) - printed
		}
		page, err := List(ctx, pool, f)
		if err != nil {
			return err
		}
		if err := write(out, page.Records); err != nil {
			return err
		}
		if printed += len(page.Records); page.Next == 0 || printed == int(c.Limit) {
			return nil
		}
		f.Before = page.Next
	}
}

func writeTable(out io.Writer, records []Record) error {
	if len(records) == 0 {
		_, err := fmt.Fprintln(out, "No records match.")
		return err
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "ID\tTIME\tEVENT\tACTOR\tPERSON\tAGENT\tRESOURCE\tDETAIL")
	for _, r := range records {
		var detail []string
		for _, name := range slices.Sorted(maps.Keys(r.Detail)) {
			detail = append(detail, Cell(name)+"="+Cell(r.Detail[name]))
		}
		fmt.Fprintf(w, "%d\t%s\t%s\t%s\t%s\t%s\t%s\t%s\n", r.ID, r.Time.UTC().Format(time.RFC3339), Cell(string(r.Event)),
			Cell(r.Actor), Cell(r.Person), Cell(r.Agent), Cell(r.Resource), strings.Join(detail, " "))
	}
	return w.Flush()
}

// Cell makes other people's text safe for a table in a terminal. Text that
// could move the cursor or pass for another column is quoted and escaped.
func Cell(s string) string {
	if s == "" {
		return "-"
	}
	if quoted := strconv.Quote(s); quoted[1:len(quoted)-1] != s || strings.Contains(s, " ") {
		return quoted
	}
	return s
}

func writeJSON(out io.Writer, records []Record) error {
	for _, r := range records {
		data, err := json.Marshal(r)
		if err != nil {
			return err
		}
		// JSON lets through controls that a terminal obeys, such as U+009B.
		var line strings.Builder
		for _, c := range string(data) {
			if unicode.IsPrint(c) {
				line.WriteRune(c)
				continue
			}
			for _, unit := range utf16.AppendRune(nil, c) {
				fmt.Fprintf(&line, `\u%04x`, unit)
			}
		}
		if _, err := fmt.Fprintln(out, line.String()); err != nil {
			return err
		}
	}
	return nil
}
