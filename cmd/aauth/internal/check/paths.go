package check

import (
	"bytes"
	"context"
	"net/http"
	"strings"
)

const fixPaths = "Have the proxy pass the path and query as they were sent. In nginx: proxy_pass with no path, not even a slash, and no rewrite."

// checkPaths sends spellings that proxies like to tidy, and compares what the echo
// route got. A signature covers the path as it was sent.
func (c *checker) checkPaths(ctx context.Context) {
	var changed, refused, unknown []string
	for _, p := range []struct{ suffix, change string }{
		{"/a%2Fb", "decodes %2F"},
		{"/%41%7e%3a", "respells escapes"},
		{"/a//b", "merges slashes"},
		{"/a/./b/../c", "removes dot segments"},
		{"/q?b=%2f+&a=1", "changes the query"},
	} {
		switch r := c.probe(ctx, p.suffix, nil); {
		case r.echo != nil && r.echo.Target == r.url.RequestURI():
		case r.echo != nil:
			changed = append(changed, p.change)
		case r.inconclusive() || r.err != nil:
			unknown = append(unknown, p.suffix+" got "+r.String())
		default:
			refused = append(refused, p.suffix+" got "+r.String())
		}
	}
	if changed != nil {
		c.fault(topicPaths, fixPaths, "a proxy %s, so signatures on such URLs fail", strings.Join(changed, ", "))
	}
	if refused != nil {
		c.warn(topicPaths, "If agents need such paths, have the proxy pass them.", "a proxy keeps some paths from the service: %s", strings.Join(refused, ", "))
	}
	if unknown != nil {
		c.skip(topicPaths, "%s", strings.Join(unknown, ", "))
	}
	if changed == nil && refused == nil && unknown == nil {
		c.ok(topicPaths, "escapes, doubled slashes, dot segments and the query arrive as they were sent")
	}
}

// inferPaths is for a server with no echo route. It asks for a document by paths that
// lead to it only once they are tidied, though not by whom.
func (c *checker) inferPaths(ctx context.Context, doc document) {
	target := doc.url.RequestURI()
	last := strings.LastIndexByte(doc.url.EscapedPath(), '/')
	if last <= 0 {
		c.skip(topicPaths, "the metadata's path has no inner slash to try")
		return
	}
	try := func(slash string) (found, told bool) {
		r := c.get(ctx, c.id.URL(target[:last]+slash+target[last+1:]), nil)
		found = r.served() && (bytes.Equal(r.body, doc.body) || resemblesMetadata(r.body))
		return found, r.err == nil && !r.inconclusive() && r.status < http.StatusInternalServerError
	}
	decoded, toldDecoded := try("%2F")
	merged, toldMerged := try("//")
	resolved, toldResolved := try("/x/../")
	switch {
	case decoded:
		c.warn(topicPaths, fixPaths, "%%2F is taken for a slash: signatures on such URLs fail if a proxy decodes it, but not if the server's own router does")
	case merged || resolved:
		c.skip(topicPaths, "%%2F is not decoded, but doubled slashes or dot segments are tidied, and it cannot be seen whether by a proxy")
	case !toldDecoded || !toldMerged || !toldResolved:
		c.skip(topicPaths, "the server did not answer every probe")
	default:
		c.ok(topicPaths, "nothing turns %%2F, a doubled slash or a dot segment into a plain path")
	}
}
