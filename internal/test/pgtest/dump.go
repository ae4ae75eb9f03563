package pgtest

import (
	"encoding/hex"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

// A Dump holds the rows of every table as text, sorted.
type Dump map[string][]string

// DumpOf reads a whole database.
func DumpOf(t testing.TB, q postgres.Querier) Dump {
	t.Helper()
	d := Dump{}
	for _, table := range Value[[]string](t, q, `SELECT array_agg(tablename::text) FROM pg_tables WHERE schemaname = current_schema()`) {
		d[table] = Value[[]string](t, q, `SELECT ARRAY(SELECT whole::text FROM `+pgx.Identifier{table}.Sanitize()+` whole ORDER BY 1)`)
	}
	return d
}

// Find returns the rows that hold text, as text or as bytes, each after its table's name.
func (d Dump) Find(text string) (found []string) {
	asBytes := hex.EncodeToString([]byte(text))
	for table, rows := range d {
		for _, row := range rows {
			if strings.Contains(row, text) || strings.Contains(row, asBytes) {
				found = append(found, table+" "+row)
			}
		}
	}
	slices.Sort(found)
	return found
}
