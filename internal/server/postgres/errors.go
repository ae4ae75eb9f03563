package postgres

import (
	"errors"
	"io"
	"net"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"aauth.example/stack/lib/aauth"
)

// Translate puts a database error in the protocol's terms. A database that is
// unreachable, overloaded or too slow becomes [aauth.ErrUnavailable], a 503
// that the caller may retry. Text that Postgres cannot hold, which only a
// caller can have sent, becomes [aauth.ErrInvalidRequest]. Any other error,
// nil and pgx.ErrNoRows among them, comes back as it is.
func Translate(err error) error {
	if err == nil {
		return nil
	}
	if _, ok := errors.AsType[*aauth.Error](err); ok {
		return err
	}
	if transient(err) {
		return aauth.ErrUnavailable.Withf("the server's database is unavailable; try again").Because(err)
	}
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch {
		case e.Code == "22021", e.Code == "22P05", e.Code == "22P02" && strings.HasPrefix(e.Routine, "json"):
			return aauth.ErrInvalidRequest.Withf("text must be valid UTF-8 with no NUL character").Because(err)
		case e.Code == "54000" && (e.Routine == "index_form_tuple_context" || e.Routine == "_bt_check_third_page"):
			return aauth.ErrInvalidRequest.Withf("a value is too long").Because(err)
		}
	}
	return err
}

func transient(err error) bool {
	if _, ok := errors.AsType[*pgconn.ConnectError](err); ok || errors.Is(err, ErrReadOnly) {
		return true
	}
	if e, ok := errors.AsType[*pgconn.PgError](err); ok {
		switch e.Code {
		case codeReadOnly,
			"25P03",          // idle in a transaction for too long
			"40001", "40P01", // lost to a concurrent transaction
			"55P03": // lock not available
			return true
		}
		// Connection exception, insufficient resources, operator intervention.
		return strings.HasPrefix(e.Code, "08") || strings.HasPrefix(e.Code, "53") || strings.HasPrefix(e.Code, "57")
	}
	_, network := errors.AsType[net.Error](err)
	return network || pgconn.Timeout(err) || errors.Is(err, pgconn.ErrConnClosed) ||
		errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

// IsUniqueViolation reports whether a statement failed on a unique index.
func IsUniqueViolation(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == "23505"
}

// IsDenied reports whether a statement failed for want of a privilege.
func IsDenied(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && e.Code == "42501"
}
