package agent

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"sync"

	"aauth.example/stack/lib/aauth"
)

// maxInMemory is how much of a request's body the agent holds in memory.
const maxInMemory = 1 << 20

// A requestBody is a request's body in a form that can be sent again after a
// challenge. A small one has only data, a large one has open, size and digest,
// and one that goes unsigned has stream.
type requestBody struct {
	data []byte

	open   func() (io.ReadCloser, error)
	size   int64
	digest []byte

	stream *stream

	// latest is the upload of the latest attempt.
	latest *upload
	// source and spool are closed when the call is over.
	source io.Closer
	spool  *os.File
}

// newRequestBody takes over req.Body. The caller must close the result, even
// with an error.
func newRequestBody(req *http.Request, mayStream bool) (*requestBody, error) {
	b := &requestBody{}
	if req.Body == nil || req.Body == http.NoBody {
		return b, nil
	}
	if mayStream && req.ContentLength <= 0 && req.GetBody == nil {
		b.stream = &stream{source: req.Body}
		b.source = b.stream
		return b, nil
	}
	b.source, b.open = req.Body, req.GetBody
	if file, ok := req.Body.(seekable); ok && b.open == nil {
		if start, err := file.Seek(0, io.SeekCurrent); err == nil {
			b.open = b.sectionOf(file, start)
		}
	}
	return b, b.load(req.Context(), req.Body)
}

type seekable interface {
	io.ReaderAt
	io.Seeker
}

func (b *requestBody) sectionOf(file io.ReaderAt, start int64) func() (io.ReadCloser, error) {
	return func() (io.ReadCloser, error) { return io.NopCloser(io.NewSectionReader(file, start, b.size)), nil }
}

// load reads r to its end: into memory if it is small, and otherwise for its
// digest, with a copy on disk if it cannot be opened again.
func (b *requestBody) load(ctx context.Context, r io.Reader) error {
	start, err := io.ReadAll(io.LimitReader(r, maxInMemory+1))
	if err != nil {
		return unreadable(err)
	}
	if len(start) <= maxInMemory {
		b.data, b.open = start, nil
		return nil
	}
	hash := sha256.New()
	var to io.Writer = hash
	if b.open == nil {
		if b.spool, err = os.CreateTemp("", "aauth-body-"); err != nil {
			return fmt.Errorf("agent: a large body needs a temporary file: %w", err)
		}
		_ = os.Remove(b.spool.Name()) // where an open file cannot be removed, close does it
		b.open, to = b.sectionOf(b.spool, 0), io.MultiWriter(hash, b.spool)
	}
	for r = io.MultiReader(bytes.NewReader(start), r); err == nil; {
		var n int64
		if n, err = io.CopyN(to, r, maxInMemory); err == nil {
			err = ctx.Err()
		}
		b.size += n
	}
	if err != io.EOF { //nolint:errorlint // a wrapped EOF is a body cut short
		return unreadable(err)
	}
	b.digest = hash.Sum(nil)
	return nil
}

func unreadable(err error) error { return fmt.Errorf("agent: cannot read the request's body: %w", err) }

// unsigned reports whether the body goes without a digest.
func (b *requestBody) unsigned() bool { return b.stream != nil }

// hash names the bytes of a body that is signed.
func (b *requestBody) hash() string {
	if b.digest != nil {
		return base64.RawURLEncoding.EncodeToString(b.digest)
	}
	return aauth.S256(b.data)
}

// small reports whether the whole body is in memory.
func (b *requestBody) small() bool { return b.stream == nil && b.open == nil }

// needsWholeBody reports whether a component is known only at a body's end.
func needsWholeBody(component string) bool {
	return component == "content-digest" || component == "content-length"
}

// collect reads a stream to its end, so that it can be signed.
func (b *requestBody) collect(ctx context.Context) error {
	b.endUpload()
	r, err := b.stream.open(ctx)
	if err != nil {
		return err
	}
	defer r.Close()
	b.stream = nil
	return b.load(ctx, r)
}

// attach returns req with the body, from its start.
func (b *requestBody) attach(req *http.Request) (*http.Request, error) {
	b.endUpload()
	req.Body, req.GetBody, req.ContentLength = http.NoBody, nil, b.size
	var r io.ReadCloser
	var err error
	switch {
	case b.stream != nil:
		req.ContentLength = -1
		r, err = b.stream.open(req.Context())
	case b.open != nil:
		r, err = b.open()
	default:
		if req.ContentLength = int64(len(b.data)); len(b.data) > 0 { // or it would be sent in chunks
			req.Body = io.NopCloser(bytes.NewReader(b.data))
		}
		return req, nil
	}
	if err != nil {
		return nil, err
	}
	b.latest, req = newUpload(req, r)
	return req, nil
}

func (b *requestBody) endUpload() {
	if b.latest != nil {
		b.latest.Close()
		b.latest = nil
	}
}

func (b *requestBody) close() {
	b.endUpload()
	if b.source != nil {
		b.source.Close()
	}
	if b.spool != nil {
		b.spool.Close()
		_ = os.Remove(b.spool.Name())
	}
}

// closeAfter closes b when resp no longer needs it: a resource may answer while
// it is still reading.
func (b *requestBody) closeAfter(resp *http.Response) {
	if b.small() || resp.StatusCode == http.StatusSwitchingProtocols {
		b.close()
		return
	}
	resp.Body = &notifyingBody{resp.Body, sync.OnceFunc(b.close)}
}

type notifyingBody struct {
	io.ReadCloser
	closed func()
}

func (n *notifyingBody) Close() error {
	defer n.closed()
	return n.ReadCloser.Close()
}

var errUploadEnded = errors.New("agent: the upload was ended")
