package jsonrpc

import (
	"errors"
	"io"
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
