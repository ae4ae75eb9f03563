package jsonrpc

import (
	"bufio"
	"bytes"
	"io"
	"strings"
)

// Event is one block of a text/event-stream (HTML §9.2.6). A block may have no data: servers send an ID alone so that
// the stream can be resumed, and a comment alone to keep it open.
type Event struct {
	Type string
	ID   string
	// HasID tells an empty ID, which clears the last one, from none.
	HasID bool
	// Retry is the digits of the reconnection time in milliseconds, or empty.
	Retry string
	// Data is nil if the block has no data field.
	Data []byte
}

// IsMessage reports whether a client would read the event's data as a JSON-RPC message.
func (e Event) IsMessage() bool {
	return len(e.Data) > 0 && (e.Type == "" || e.Type == "message")
}

// Bytes writes the event in the one form that every reader takes alike. An empty event becomes an empty comment.
func (e Event) Bytes() []byte {
	out := make([]byte, 0, len(e.Data)+64)
	field := func(name, value string) {
		out = append(append(append(out, name...), lineBreaks.Replace(value)...), '\n')
	}
	if e.Type != "" {
		field("event: ", e.Type)
	}
	if e.HasID || e.ID != "" {
		field("id: ", e.ID)
	}
	if e.Retry != "" {
		field("retry: ", e.Retry)
	}
	if e.Data != nil {
		for line := range bytes.SplitSeq(e.Data, []byte("\n")) {
			field("data: ", string(line))
		}
	}
	if len(out) == 0 {
		out = append(out, ":\n"...)
	}
	return append(out, '\n')
}

var lineBreaks = strings.NewReplacer("\r", "", "\n", "")

// fieldRoom is what an event may hold beside its data.
const fieldRoom = 4096

// EventReader reads a text/event-stream.
type EventReader struct {
	r       *bufio.Reader
	limit   int
	started bool
	afterCR bool
}

// NewEventReader returns a reader of events whose data is at most limit bytes.
func NewEventReader(r io.Reader, limit int) *EventReader {
	return &EventReader{r: bufio.NewReader(r), limit: limit}
}

// Next returns the next event as soon as it is whole. A comment between events is returned at once as an empty event.
// At the end of the stream it drops an unfinished event and returns [io.EOF]. After [ErrTooLarge] the stream is lost.
func (r *EventReader) Next() (Event, error) {
	var event Event
	for begun := false; ; {
		line, err := r.line(r.limit + fieldRoom - len(event.Data))
		switch {
		case err != nil:
			return Event{}, err
		case len(line) == 0 && begun, len(line) > 0 && line[0] == ':' && !begun:
			return event, nil
		case len(line) > 0:
			begun = true
			if event.set(line); len(event.Data) > r.limit {
				return Event{}, ErrTooLarge
			}
		}
	}
}

func (e *Event) set(line []byte) {
	name, value, _ := bytes.Cut(line, []byte(":"))
	value = bytes.TrimPrefix(value, []byte(" "))
	switch string(name) {
	case "event":
		e.Type = string(value)
	case "id":
		if bytes.IndexByte(value, 0) < 0 {
			e.ID, e.HasID = string(value), true
		}
	case "retry":
		if len(value) > 0 && len(bytes.Trim(value, "0123456789")) == 0 {
			e.Retry = string(value)
		}
	case "data":
		switch {
		case e.Data != nil:
			e.Data = append(append(e.Data, '\n'), value...)
		case value == nil:
			e.Data = []byte{}
		default:
			e.Data = value
		}
	}
}

// line reads up to a CR, an LF or both, without waiting to see whether an LF follows a CR.
func (r *EventReader) line(limit int) ([]byte, error) {
	var line []byte
	for {
		if _, err := r.r.Peek(1); err != nil {
			return nil, err
		}
		chunk, _ := r.r.Peek(r.r.Buffered())
		if r.afterCR {
			if r.afterCR = false; chunk[0] == '\n' {
				_, _ = r.r.Discard(1)
				continue
			}
		}
		end := bytes.IndexAny(chunk, "\r\n")
		whole := end >= 0
		if !whole {
			end = len(chunk)
		}
		if line = append(line, chunk[:end]...); len(line) > limit {
			return nil, ErrTooLarge
		}
		if !whole {
			_, _ = r.r.Discard(end)
			continue
		}
		r.afterCR = chunk[end] == '\r'
		_, _ = r.r.Discard(end + 1)
		if !r.started {
			r.started = true
			line = bytes.TrimPrefix(line, []byte("\ufeff"))
		}
		return line, nil
	}
}
