package jsonrpc

import (
	"bytes"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func rewrite(r io.Reader, limit int) (string, error) {
	var out strings.Builder
	for events := NewEventReader(r, limit); ; {
		event, err := events.Next()
		if err != nil {
			return out.String(), err
		}
		out.Write(event.Bytes())
	}
}

func TestEventsAreRewrittenInOneForm(t *testing.T) {
	for in, want := range map[string]string{
		"event: message\nid: 1\ndata: {}\n\n":            "event: message\nid: 1\ndata: {}\n\n",
		"\ufeffdata:a\r\ndata:  b\rdata\n\r\ndata:c\r\r": "data: a\ndata:  b\ndata: \n\ndata: c\n\n",
		"id: 4\nretry: 500\ndata:\n\nid\n\n":             "id: 4\nretry: 500\ndata: \n\nid: \n\n",
		": secret\n\n\n":                                 ":\n\n",
		"Data: a\nretry: 1x\nid: \x00\n: c\ndata: b\n\n": "data: b\n\n",
		"data: a\n\ndata: cut\n":                         "data: a\n\n",
	} {
		for _, r := range []io.Reader{strings.NewReader(in), iotest.OneByteReader(strings.NewReader(in))} {
			if got, err := rewrite(r, 100); got != want || !errors.Is(err, io.EOF) {
				t.Errorf("%q: got %q, %v, want %q", in, got, err, want)
			}
		}
	}
}

func TestALargeEventIsNotReadWhole(t *testing.T) {
	const limit = 100_000
	for _, in := range []string{"data: " + strings.Repeat("a", 10*limit), strings.Repeat("data: aaaaaaaaaaaaaa\n", limit/2)} {
		r := strings.NewReader(in)
		if _, err := rewrite(r, limit); !errors.Is(err, ErrTooLarge) || r.Len() < 8*limit {
			t.Errorf("got %v with %d bytes unread", err, r.Len())
		}
	}
}

// FuzzEvents holds that an event which is written back is read as the same one, and as no more than one.
func FuzzEvents(f *testing.F) {
	f.Add("\ufeffevent: message\r\nid: 1\rdata: {\ndata:}\n\n")
	f.Add(": comment\nid\nretry: 5\ndata\n\ndata:  a\r\r")
	f.Fuzz(func(t *testing.T, text string) {
		for events := NewEventReader(strings.NewReader(text), 1<<10); ; {
			event, err := events.Next()
			if err != nil {
				return
			}
			written := NewEventReader(bytes.NewReader(event.Bytes()), 1<<20)
			if again, err := written.Next(); err != nil || !reflect.DeepEqual(again, event) {
				t.Fatalf("%+v came back as %+v, %v", event, again, err)
			}
			if more, err := written.Next(); err == nil {
				t.Fatalf("%+v also made %+v", event, more)
			}
		}
	})
}
