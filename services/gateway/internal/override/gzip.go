package override

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// maxInflated bounds the work that a small body can cause.
const maxInflated = 16 << 20

// isGzippedJSON leaves out forms, in whose compressed bytes a server that does not
// inflate them could find a field.
func isGzippedJSON(r *http.Request) bool {
	codings := r.Header["Content-Encoding"]
	return len(codings) == 1 && strings.EqualFold(codings[0], "gzip") && !IsForm(r) && isJSON(r.Header.Get("Content-Type"))
}

func checkGzippedJSON(body *bufio.Reader) error {
	inflated, err := gzip.NewReader(body)
	limited := &io.LimitedReader{R: inflated, N: maxInflated + 1}
	if err == nil {
		err = checkJSON(bufio.NewReader(limited))
	}
	switch _, refused := errors.AsType[*aauth.Error](err); {
	case refused:
		return err
	case ignoreEOF(err) != nil:
		return aauth.ErrInvalidRequest.Withf("the body is not valid gzip").Because(err)
	case limited.N == 0:
		return &aauth.Error{Code: aauth.ErrInvalidRequest, Status: http.StatusRequestEntityTooLarge, Detail: "the body inflates to more than 16 MiB; send it uncompressed"}
	}
	return nil
}
