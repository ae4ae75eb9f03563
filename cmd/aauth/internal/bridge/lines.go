package bridge

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"

	"aauth.example/stack/internal/server/jsonrpc"
)

const (
	// maxMessage bounds a message in either direction.
	maxMessage = 16 << 20
	maxID      = 1 << 10
)

var errTooLong = fmt.Errorf("the message is longer than %d MiB", maxMessage>>20)

// A line is what should be one message. Of one that is too long, only the outline is kept.
type line struct {
	data    []byte
	tooLong bool
	skipped outline
}

func (l *line) write(p []byte) {
	if !l.tooLong && len(l.data)+len(p) > maxMessage {
		l.skipped.write(l.data)
		l.data, l.tooLong = nil, true
	}
	if l.tooLong {
		l.skipped.write(p)
	} else {
		l.data = append(l.data, p...)
	}
}

func (l *line) empty() bool { return !l.tooLong && len(bytes.TrimSpace(l.data)) == 0 }

func (l *line) message() (*message, error) {
	if l.tooLong {
		return nil, errTooLong
	}
	return jsonrpc.Parse(bytes.TrimSpace(bytes.TrimPrefix(l.data, []byte("\ufeff"))))
}

// serverMessage also refuses what a host must not be given, or the bridge keep.
func (l *line) serverMessage() (*message, error) {
	m, err := l.message()
	if err != nil {
		return nil, err
	}
	if m.Method != "" && len(m.ID) > maxID {
		return nil, fmt.Errorf("the request's id is longer than %d bytes", maxID)
	}
	return m, checkLinks(m)
}

func (l *line) outline() outline {
	o := l.skipped
	o.write(l.data)
	return o
}

// readLines hands each line that is not blank to take, until in ends.
func readLines(in io.Reader, take func(line)) error {
	r := bufio.NewReaderSize(in, 64<<10)
	var l line
	for {
		part, err := r.ReadSlice('\n')
		l.write(bytes.TrimSuffix(part, []byte("\n")))
		if errors.Is(err, bufio.ErrBufferFull) {
			continue
		}
		if !l.empty() {
			take(l)
		}
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("standard input: %w", err)
		}
		l = line{}
	}
}

// An outline is what can be told of a message that cannot be read: enough to
// send the refusal to the request that waits for it. The id may come last, so
// it is found as the bytes pass.
type outline struct {
	id                  jsonrpc.ID // if there is exactly one
	hasMethod, hasReply bool

	ids               int
	depth             int
	inString, escaped bool
	name              string // of the top-level member whose value is being read
	text              []byte // the name or value so far
}

func (o *outline) isResponse() bool { return o.hasReply && !o.hasMethod }

func (o *outline) write(p []byte) {
	for _, c := range p {
		switch {
		case o.escaped:
			o.escaped = false
		case o.inString:
			o.escaped, o.inString = c == '\\', c != '"'
		case c == '"':
			o.inString = true
		case c == '{' || c == '[':
			o.depth++
			continue
		case o.depth == 1 && c == ':':
			o.startValue()
			continue
		case o.depth == 1 && (c == ',' || c == '}'):
			o.endValue()
			continue
		case c == '}' || c == ']':
			o.depth--
			continue
		}
		if o.depth == 1 && len(o.text) <= maxID {
			o.text = append(o.text, c)
		}
	}
}

func (o *outline) startValue() {
	o.name, o.text = string(bytes.TrimSpace(o.text)), nil
	o.hasMethod = o.hasMethod || o.name == `"method"`
	o.hasReply = o.hasReply || o.name == `"result"` || o.name == `"error"`
}

func (o *outline) endValue() {
	if o.name == `"id"` {
		o.ids++
		o.id = ""
		if value := bytes.TrimSpace(o.text); o.ids == 1 && len(o.text) <= maxID && jsonrpc.Check(value) == nil {
			o.id, _ = jsonrpc.ParseID(value)
		}
	}
	o.name, o.text = "", nil
}
