package mcp

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth/resource"
)

// lister is a server of one revision. It notes what it is asked, and page writes the members of each tools/list result.
func lister(revision string, asked *[]string, page func(n int) io.Reader) func(*http.Request) *http.Response {
	pages := 0
	return func(r *http.Request) *http.Response {
		*asked = append(*asked, strings.TrimSpace(r.Method+" "+r.Header.Get(methodHeader)+" "+r.Header.Get(sessionHeader)))
		m, err := jsonrpc.Read(r.Body, MaxRequestSize)
		if (r.Header.Get(revisionHeader) == statelessRevision) != (revision == statelessRevision) {
			return response(400, "", http.NoBody)
		} else if err != nil || m.Kind != jsonrpc.Request {
			return response(202, "", http.NoBody)
		}
		var members io.Reader = strings.NewReader(`"protocolVersion":"` + revision + `"`)
		if m.Method == methodListTools {
			members, pages = page(pages), pages+1
		}
		resp := response(200, jsonType, io.MultiReader(strings.NewReader(`{"jsonrpc":"2.0","id":`+string(m.ID)+`,"result":{`), members, strings.NewReader("}}")))
		resp.Header.Set(sessionHeader, "s")
		return resp
	}
}

func TestCatalogListsInEitherRevision(t *testing.T) {
	for revision, want := range map[string]string{
		"2025-06-18":      "POST initialize, POST  s, POST tools/list s, DELETE  s",
		statelessRevision: "POST initialize, POST tools/list",
	} {
		var asked []string
		s := newServer(t, lister(revision, &asked, func(int) io.Reader {
			return strings.NewReader(`"tools":[{"name":"a","description":"Reads\n it","annotations":{"readOnlyHint":true}},{"name":"a"},{}]`)
		}))
		tools, err := s.Catalog.Fetch(t.Context(), ann, &Session{}, &Request{})
		if got := strings.Join(asked, ", "); err != nil || got != want || fmt.Sprint(tools) != "[{a Reads it true map[]}]" {
			t.Errorf("%s: asked %s, and got %v, %v", revision, got, tools, err)
		}
		if other, _ := s.Catalog.Known(&resource.Caller{UserKey: "bob"}, &Session{}); other != nil {
			t.Error("one person got another's list")
		}
		_, before := s.Catalog.Known(ann, &Session{})
		relay(s.answerTo(t, rpc("ping", "{}"), ann), inBothForms(`{"jsonrpc":"2.0","method":"notifications/tools/list_changed"}`)[1])
		if _, after := s.Catalog.Known(ann, &Session{}); !before || after {
			t.Errorf("the list was fresh before a change: %v, and after: %v", before, after)
		}
	}
}

func TestTenTimesTheLargestToolListIsNotRead(t *testing.T) {
	whole := &padding{10 * MaxToolListSize}
	for _, c := range []struct {
		page     func(int) io.Reader
		why      string
		requests int
	}{
		{func(int) io.Reader { return whole }, "too large", 1},
		{func(int) io.Reader {
			return io.MultiReader(strings.NewReader(`"nextCursor":"c"`), &padding{MaxToolListSize / 2})
		}, "too large", 2},
		{func(n int) io.Reader {
			return strings.NewReader(`"nextCursor":"c","tools":[` + toolItems(n*500, 500) + `]`)
		}, "2000 tools", 5},
		{func(int) io.Reader { return strings.NewReader(`"nextCursor":"c"`) }, "200 pages", maxPages},
	} {
		var asked []string
		s := newServer(t, lister(statelessRevision, &asked, c.page))
		_, err := s.Catalog.Fetch(t.Context(), ann, &Session{}, &Request{Revision: statelessRevision})
		if err == nil || !strings.Contains(err.Error(), c.why) || len(asked) != c.requests {
			t.Errorf("got %v after %d requests, want %q after %d", err, len(asked), c.why, c.requests)
		}
	}
	if whole.left < 9*MaxToolListSize {
		t.Errorf("only %d bytes were left unread", whole.left)
	}
}
