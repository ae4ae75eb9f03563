package mcp

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/sync/singleflight"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	// MaxTools bounds the server's list of tools, over all its pages.
	MaxTools = 2000
	// MaxToolListSize bounds that list's bytes.
	MaxToolListSize = 4 << 20
	maxPages        = 200

	maxDescription = 400
	// listLifetime is how long a list is good for asking a person about.
	listLifetime    = 30 * time.Second
	listTimeout     = 30 * time.Second
	rememberedLists = 1024
)

var errTooManyTools = fmt.Errorf("it lists more than %d tools", MaxTools)

// A Tool is what the gateway keeps of the server's description of one.
type Tool struct {
	Name, Description string
	ReadOnly          bool
	// params has the argument that each Mcp-Param header mirrors.
	params map[string][]string
}

// Tools is the server's list, in its order.
type Tools []Tool

// Find returns the tool of exactly that name, or nil.
func (t Tools) Find(name string) *Tool {
	if i := slices.IndexFunc(t, func(tool Tool) bool { return tool.Name == name }); i >= 0 {
		return &t[i]
	}
	return nil
}

// A Catalog asks the server for its tools. It keeps a list for each person and session, since a server may show each
// a different one.
type Catalog struct {
	path    string
	ask     func(*http.Request, *resource.Caller) (*http.Response, error)
	lists   *lru.Cache[string, *toolList]
	fetches singleflight.Group
	changes atomic.Int64
}

type toolList struct {
	tools   Tools
	fetched time.Time
	changes int64
}

// NewCatalog returns the catalog of the server at path, which ask reaches on behalf of a caller.
func NewCatalog(path string, ask func(*http.Request, *resource.Caller) (*http.Response, error)) *Catalog {
	lists, _ := lru.New[string, *toolList](rememberedLists) // it refuses only a size below 1
	return &Catalog{path: path, ask: ask, lists: lists}
}

func (c *Catalog) changed() { c.changes.Add(1) }

func listKey(caller *resource.Caller, s *Session) string { return caller.UserKey + " " + s.name }

// Known returns the list that was last fetched, if any, and whether it is still fresh.
func (c *Catalog) Known(caller *resource.Caller, s *Session) (tools Tools, fresh bool) {
	list, ok := c.lists.Get(listKey(caller, s))
	if !ok {
		return nil, false
	}
	return list.tools, list.changes == c.changes.Load() && time.Since(list.fetched) < listLifetime
}

// Fetch asks the server, in the session and the revision of q. Requests that come meanwhile share the answer.
func (c *Catalog) Fetch(ctx context.Context, caller *resource.Caller, s *Session, q *Request) (Tools, error) {
	key := listKey(caller, s)
	done := c.fetches.DoChan(key, func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), listTimeout)
		defer cancel()
		list := &toolList{fetched: time.Now(), changes: c.changes.Load()}
		var err error
		if list.tools, err = c.fetch(ctx, caller, s, q); err == nil {
			c.lists.Add(key, list)
		}
		return list.tools, err
	})
	select {
	case result := <-done:
		return result.Val.(Tools), result.Err
	case <-ctx.Done():
		return nil, context.Cause(ctx)
	}
}

func (c *client) listTools(ctx context.Context) (Tools, error) {
	var tools Tools
	var params jsonrpc.Object
	room := MaxToolListSize
	for range maxPages {
		result, size, err := c.call(ctx, methodListTools, params, room)
		if err != nil {
			return nil, err
		}
		items, _ := jsonrpc.Elements(result.Get("tools"))
		if room -= size; len(tools)+len(items) > MaxTools {
			return nil, unreadable(errTooManyTools)
		}
		for _, item := range items {
			if tool := readTool(item); tool.Name != "" && tools.Find(tool.Name) == nil {
				tools = append(tools, tool)
			}
		}
		if cursor, _ := result.Text("nextCursor"); cursor == "" {
			return tools, nil
		}
		params = params.With("cursor", result.Get("nextCursor"))
	}
	return nil, unreadable(fmt.Errorf("its list of tools has more than %d pages", maxPages))
}

// readTool returns a tool with no name for an item that lists leave out.
func readTool(item json.RawMessage) Tool {
	o, err := object(item, "name")
	if err != nil {
		return Tool{}
	}
	var tool Tool
	tool.Name, _ = o.Text("name")
	description, _ := o.Text("description")
	if tool.Description = strings.Join(strings.Fields(description), " "); len(tool.Description) > maxDescription {
		tool.Description = strings.ToValidUTF8(tool.Description[:maxDescription], "") + "…"
	}
	hints, _ := object(o.Get("annotations"))
	tool.ReadOnly = string(hints.Get("readOnlyHint")) == strconv.FormatBool(true)
	tool.findParams(o.Get("inputSchema"), nil)
	return tool
}

// findParams follows properties alone, as x-mcp-header must (Streamable HTTP, Schema Extension).
func (t *Tool) findParams(schema json.RawMessage, path []string) {
	o, _ := object(schema)
	if name, ok := o.Text("x-mcp-header"); ok && len(path) > 0 {
		if t.params == nil {
			t.params = map[string][]string{}
		}
		t.params[http.CanonicalHeaderKey(paramPrefix+name)] = path
	}
	properties, _ := object(o.Get("properties"))
	for _, property := range properties {
		t.findParams(property.Value, append(slices.Clip(path), property.Name))
	}
}
