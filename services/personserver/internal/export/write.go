package export

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/postgres"
)

// batchSize is how many rows are in memory at once. No connection is held
// between batches, so a slow browser costs the database nothing.
const batchSize = 100

// head is the start of the file.
type head struct {
	Server  string          `json:"server"`
	Made    time.Time       `json:"made_at"`
	Profile account.Account `json:"profile"`
}

// A section is one list in the file.
type section struct {
	name string
	// tables are those whose rows it gives.
	tables []string
	// batch returns the person's next rows after a position, which at first is "".
	batch func(ctx context.Context, q postgres.Querier, person, after string) ([]row, error)
}

type row interface{ at() string }

// position is the first field of every row: where it comes in its section.
type position struct {
	Key string `json:"-"`
}

func (p position) at() string { return p.Key }

// A source is the query of a section, in parts. $1 is the person's id, as text.
type source struct {
	// columns match the row's fields after its position. from ends in a condition.
	columns, from string
	// One of these tells the rows apart and orders them: key is text, and serial a bigint.
	key, serial string
}

func list[T row](name string, s source, tables ...string) section {
	order, after := s.key, `$2`
	if s.serial != "" {
		order, after = s.serial, `('0' || $2)::bigint`
	}
	sql := fmt.Sprintf(`SELECT (%[1]s)::text AS position, %[2]s FROM %[3]s AND %[1]s > %[4]s ORDER BY %[1]s LIMIT %[5]d`, order, s.columns, s.from, after, batchSize)
	return section{name, tables, func(ctx context.Context, q postgres.Querier, person, after string) ([]row, error) {
		rows, _ := q.Query(ctx, sql, person, after) // CollectRows reports the error
		return pgx.CollectRows(rows, func(r pgx.CollectableRow) (row, error) { return pgx.RowToStructByPos[T](r) })
	}}
}

// Tables returns the tables that the file draws on.
func Tables() []string {
	tables := []string{"accounts"}
	for _, s := range sections {
		tables = append(tables, s.tables...)
	}
	return tables
}

// write writes the file, with one row to a line.
func write(ctx context.Context, w io.Writer, q postgres.Querier, h head) error {
	start, err := json.MarshalIndent(h, "", "  ")
	if err != nil {
		return err
	}
	if _, err := w.Write(bytes.TrimSuffix(start, []byte("\n}"))); err != nil {
		return err
	}
	for _, s := range sections {
		if err := s.write(ctx, w, q, h.Profile.ID); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	_, err = io.WriteString(w, "\n}\n")
	return err
}

func (s section) write(ctx context.Context, w io.Writer, q postgres.Querier, person string) error {
	var out bytes.Buffer
	fmt.Fprintf(&out, ",\n  %q: [", s.name)
	after, separator, end := "", "", "]"
	for more := true; more; {
		rows, err := s.batch(ctx, q, person, after)
		if err != nil {
			return err
		}
		for _, r := range rows {
			line, err := json.Marshal(r)
			if err != nil {
				return err
			}
			fmt.Fprintf(&out, "%s\n    %s", separator, line)
			after, separator, end = r.at(), ",", "\n  ]"
		}
		if more = len(rows) == batchSize; !more {
			out.WriteString(end)
		}
		if _, err := out.WriteTo(w); err != nil {
			return err
		}
	}
	return nil
}
