package override

import (
	"bufio"
	"context"
	"io"
	"net/http"
)

// CheckBody checks a body that is in memory at once. It has any other checked as
// it is read: unless that passes, the last byte is withheld and Read fails.
func CheckBody(r *http.Request) error {
	check := checkFor(r)
	if check == nil {
		return nil
	}
	if r.GetBody != nil {
		whole, err := r.GetBody()
		if err != nil {
			return err
		}
		return check(bufio.NewReader(whole))
	}
	body := r.Body
	checked, out := io.Pipe()
	r.Body = checked
	stop := context.AfterFunc(r.Context(), func() { checked.CloseWithError(context.Canceled) })
	go func() {
		defer stop()
		lagging := &laggingWriter{to: out}
		passing := bufio.NewReaderSize(io.TeeReader(body, lagging), 32<<10)
		err := check(passing)
		if err == nil {
			_, err = io.Copy(io.Discard, passing)
		}
		if err == nil && len(lagging.last) > 0 {
			_, err = out.Write(lagging.last)
		}
		out.CloseWithError(err)
	}()
	return nil
}

// A laggingWriter passes on all but the last byte that it was given.
type laggingWriter struct {
	to   io.Writer
	last []byte
}

func (w *laggingWriter) Write(p []byte) (int, error) {
	w.last = append(w.last, p...)
	if n := len(w.last) - 1; n > 0 {
		if _, err := w.to.Write(w.last[:n]); err != nil {
			return 0, err
		}
		w.last = append(w.last[:0], w.last[n])
	}
	return len(p), nil
}
