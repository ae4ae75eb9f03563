package override

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"regexp"
	"strings"

	"aauth.example/stack/lib/aauth"
)

var (
	errMalformed = aauth.ErrInvalidRequest.Withf("the multipart body cannot be read in one way")
	// partName finds all that some server takes for a part's name, however it is quoted.
	partName = regexp.MustCompile(`(?i)\bname(?:\*\d*)*\s*=+\s*(?:[\w-]+'[\w-]*')?["']?([^"';]*)`)
)

// hasOneBoundary is false if PHP, which looks for the bare word, or Rack, which stops
// at a comma, would find another boundary in a Content-Type, given in lower case.
func hasOneBoundary(contentType, boundary string) bool {
	return strings.Count(contentType, "boundary") <= 1+strings.Count(strings.ToLower(boundary), "boundary") && !strings.ContainsAny(boundary, `,;"\`)
}

// checkParts also refuses a delimiter at which it began no part. Other servers begin
// one after a bare line feed, or after the closing delimiter.
func checkParts(body io.Reader, boundary string) error {
	delimiters := &counter{of: []byte("--" + boundary)}
	body = io.TeeReader(body, delimiters)
	parts := multipart.NewReader(body, boundary)
	for n := 0; ; n++ {
		part, err := parts.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped one means that the body was cut short
			if _, err = io.Copy(io.Discard, body); err == nil && delimiters.n != n+1 {
				return errMalformed
			}
			return err
		} else if _, refused := errors.AsType[*aauth.Error](err); refused {
			return err
		} else if err != nil {
			return errMalformed.Because(err)
		}
		if err := checkPart(part); err != nil {
			return err
		}
	}
}

func checkPart(part *multipart.Part) error {
	dispositions := part.Header["Content-Disposition"]
	_, params, err := mime.ParseMediaType(part.Header.Get("Content-Disposition"))
	if len(dispositions) > 1 || len(dispositions) == 1 && err != nil {
		return errMalformed
	}
	if isField(unescape(params["name"])) || isField(part.Header.Get("Content-Id")) {
		return errOverride
	}
	for _, values := range part.Header {
		for _, found := range partName.FindAllStringSubmatch(strings.Join(values, ";"), -1) {
			if name := strings.ReplaceAll(found[1], `\`, ""); isField(unescape(strings.TrimSpace(name))) {
				return errOverride
			}
		}
	}
	return nil
}

// A counter counts how often some bytes are written to it, across writes.
type counter struct {
	of, rest []byte
	n        int
}

func (c *counter) Write(p []byte) (int, error) {
	c.rest = append(c.rest, p...)
	unread := c.rest
	for {
		_, after, found := bytes.Cut(unread, c.of)
		if !found {
			break
		}
		c.n, unread = c.n+1, after
	}
	c.rest = append(c.rest[:0], unread[max(0, len(unread)-len(c.of)+1):]...)
	return len(p), nil
}
