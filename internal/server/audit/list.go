package audit

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"

	"aauth.example/stack/internal/server/postgres"
)

const (
	defaultPage = 50
	maxPage     = 1000
)

// A Filter picks records. A zero field picks them all: a page for one person
// should call [Activity], which cannot be tricked by an empty name.
type Filter struct {
	Event                   Event
	Person, Agent, Resource string
	Since, Until            time.Time
	Before                  int64 // the previous page's Next
	Limit                   int   // 50 unless set, and at most 1000
}

// A Page holds records, newest first.
type Page struct {
	Records []Record
	Next    int64 // the Before of the next page, or zero after the last
}

// Activity returns a page of one person's records.
func Activity(ctx context.Context, q postgres.Querier, person string, before int64, limit int) (Page, error) {
	if person == "" {
		return Page{}, nil
	}
	return List(ctx, q, Filter{Person: person, Before: before, Limit: limit})
}

// List returns a page of records. By person, agent or event, its cost depends
// on neither the size of the table nor how far back the page is.
func List(ctx context.Context, q postgres.Querier, f Filter) (Page, error) {
	limit := min(f.Limit, maxPage)
	if limit <= 0 {
		limit = defaultPage
	}
	sql, args := f.query(limit + 1)
	// One plan for every person would suit the busy ones or the quiet ones, but
	// not both, so the statement is planned for its values each time.
	rows, _ := q.Query(ctx, sql, append([]any{pgx.QueryExecModeCacheDescribe}, args...)...)
	records, err := pgx.CollectRows(rows, pgx.RowToStructByPos[Record])
	if err != nil {
		return Page{}, postgres.Translate(err)
	}
	if len(records) > limit {
		return Page{Records: records[:limit], Next: records[limit-1].ID}, nil
	}
	return Page{Records: records}, nil
}

func (f Filter) query(limit int) (sql string, args []any) {
	sql = selectSQL + `WHERE true`
	where := func(set bool, comparison string, value any) {
		if set {
			args = append(args, value)
			sql += fmt.Sprintf(" AND %s $%d", comparison, len(args))
		}
	}
	where(f.Event != "", "event =", string(f.Event))
	where(f.Person != "", "person =", storable(f.Person, maxFieldBytes))
	where(f.Agent != "", "agent =", storable(f.Agent, maxFieldBytes))
	where(f.Resource != "", "resource =", storable(f.Resource, maxFieldBytes))
	where(!f.Since.IsZero(), "at >=", f.Since)
	where(!f.Until.IsZero(), "at <", f.Until)
	where(f.Before > 0, "id <", f.Before)
	return sql + fmt.Sprintf(" ORDER BY id DESC LIMIT %d", limit), args
}
