package aauth

import (
	"context"
	"errors"
	"strings"
	"time"
	"unicode"
)

// An Error is a refusal in the protocol's terms: one that a server is about to
// write with [WriteError], or that a client has read with [ReadError].
type Error struct {
	Code   Code
	Status int    // the HTTP status; zero means the code's usual one
	Detail string // for the caller to read

	// Cause is for the server's log and never goes over the wire.
	Cause error
	// Draft, if set, is the draft of the message being refused, and decides
	// the form of the response.
	Draft Draft

	Requirement       Requirement   // what would let the request through
	RequiredInput     []string      // with ErrInvalidInput
	AcceptSchemes     []Scheme      // with ErrUnsupportedScheme
	RetryAfter        time.Duration // with 429 and 503
	TerminationReason string        // with ErrMissionTerminated
}

// Error returns the code, the detail and the cause.
func (e *Error) Error() string {
	s := string(e.Code)
	if e.Detail != "" {
		s += ": " + e.Detail
	}
	if e.Cause != nil {
		s += " (" + e.Cause.Error() + ")"
	}
	return s
}

// Is reports whether target is the error's [Code].
func (e *Error) Is(target error) bool { return target == error(e.Code) }

// Unwrap returns the cause, unless that is a protocol error too: an error has
// one code.
func (e *Error) Unwrap() error {
	if _, ok := errors.AsType[*Error](e.Cause); ok {
		return nil
	}
	return e.Cause
}

// Because returns a copy of e with a private cause.
func (e *Error) Because(cause error) *Error {
	c := *e
	c.Cause = cause
	return &c
}

// AsError returns err in the protocol's terms, as a copy that the caller may
// change. A timeout becomes [ErrUnavailable]. Anything else unknown becomes a
// plain [ErrServerError], with err as its private cause.
func AsError(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		c := *e
		if c.Status == 0 {
			c.Status = c.Code.status()
		}
		return &c
	}
	if code, ok := errors.AsType[Code](err); ok {
		return &Error{Code: code, Status: code.status()}
	}
	if errors.Is(err, context.DeadlineExceeded) || errors.Is(err, context.Canceled) {
		return ErrUnavailable.Withf("the request did not finish in time; try again").Because(err)
	}
	return ErrServerError.Withf("the server failed to handle the request").Because(err)
}

// printable cuts another party's text to limit characters that are safe in a
// log or a terminal.
func printable(s string, limit int) string {
	return strings.Map(func(r rune) rune {
		if limit--; limit < 0 {
			return -1
		}
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, s)
}
