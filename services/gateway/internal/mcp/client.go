package mcp

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

const (
	capabilitiesKey = "io.modelcontextprotocol/clientCapabilities"
	clientInfo      = `{"name":"aauth-gateway","version":"1"}`
	// everyCapability keeps a server from leaving out the tools that need one.
	everyCapability = `{"elicitation":{"form":{},"url":{}},"roots":{},"sampling":{}}`
)

// errRejected is the server's answer to a request in a revision that it does not speak, among others.
var errRejected = badGateway("the MCP server would not list its tools")

// A client sends the gateway's own requests to the server.
type client struct {
	catalog           *Catalog
	caller            *resource.Caller
	revision, session string
	capabilities      json.RawMessage
}

// fetch lists in the caller's session if there is one. Otherwise it tries the caller's revision first.
func (c *Catalog) fetch(ctx context.Context, caller *resource.Caller, s *Session, q *Request) (Tools, error) {
	if s.id != "" {
		return (&client{catalog: c, caller: caller, revision: q.Revision, session: s.Upstream}).listTools(ctx)
	}
	stateless := &client{catalog: c, caller: caller, revision: statelessRevision, capabilities: json.RawMessage(everyCapability)}
	meta, _ := object(q.Params.Get("_meta"))
	if own := meta.Get(capabilitiesKey); len(own) > 0 && own[0] == '{' {
		stateless.capabilities = own
	}
	first, second := (&client{catalog: c, caller: caller}).listInNewSession, stateless.listTools
	if q.Revision == statelessRevision {
		first, second = second, first
	}
	tools, err := first(ctx)
	if errors.Is(err, errRejected) {
		return second(ctx)
	}
	return tools, err
}

func (c *client) listInNewSession(ctx context.Context) (Tools, error) {
	result, _, err := c.call(ctx, methodInitialize, jsonrpc.Object{
		{Name: "protocolVersion", Value: jsonrpc.Quote(sessionRevision)},
		{Name: "capabilities", Value: json.RawMessage(everyCapability)},
		{Name: "clientInfo", Value: json.RawMessage(clientInfo)},
	}, MaxToolListSize)
	if c.session != "" {
		defer func() { _ = c.tell(ctx, http.MethodDelete, nil) }() // a server may keep its sessions
	}
	if err != nil {
		return nil, err
	}
	c.revision, _ = result.Text("protocolVersion")
	if err := c.tell(ctx, http.MethodPost, []byte(`{"jsonrpc":"2.0","method":"notifications/initialized"}`)); err != nil {
		return nil, err
	}
	return c.listTools(ctx)
}

func (c *client) send(ctx context.Context, httpMethod, method string, body []byte) (*http.Response, error) {
	req, err := http.NewRequestWithContext(ctx, httpMethod, c.catalog.path, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	for name, value := range map[string]string{
		"Content-Type": jsonType, "Accept": jsonType + ", " + streamType, revisionHeader: c.revision, sessionHeader: c.session, methodHeader: method,
	} {
		if value != "" {
			req.Header.Set(name, value)
		}
	}
	resp, err := c.catalog.ask(req, c.caller)
	if _, own := errors.AsType[*aauth.Error](err); err != nil && !own {
		return nil, badGateway("the MCP server could not be reached").Because(err)
	}
	return resp, err
}

// tell sends what has no response.
func (c *client) tell(ctx context.Context, httpMethod string, body []byte) error {
	resp, err := c.send(ctx, httpMethod, "", body)
	if err != nil {
		return err
	}
	return resp.Body.Close()
}

// call returns a request's result, and the size of its response, which is at most limit.
func (c *client) call(ctx context.Context, method string, params jsonrpc.Object, limit int) (jsonrpc.Object, int, error) {
	if c.revision == statelessRevision {
		params = params.With("_meta", jsonrpc.Object{
			{Name: revisionKey, Value: jsonrpc.Quote(c.revision)},
			{Name: capabilitiesKey, Value: c.capabilities},
			{Name: "io.modelcontextprotocol/clientInfo", Value: json.RawMessage(clientInfo)},
		}.JSON())
	}
	id := jsonrpc.StringID("gateway-" + rand.Text()) // unlike any of the client's in the same session
	resp, err := c.send(ctx, http.MethodPost, method, jsonrpc.Object{
		{Name: "jsonrpc", Value: jsonrpc.Quote("2.0")}, {Name: "id", Value: json.RawMessage(id)},
		{Name: "method", Value: jsonrpc.Quote(method)}, {Name: "params", Value: params.JSON()},
	}.JSON())
	if err != nil {
		return nil, 0, err
	}
	defer resp.Body.Close()
	switch {
	case resp.StatusCode == http.StatusUnauthorized:
		return nil, 0, ErrUnauthorized
	case resp.StatusCode == http.StatusNotFound && c.session != "":
		return nil, 0, ErrNoSession
	case resp.StatusCode != http.StatusOK:
		return nil, 0, errRejected
	case method == methodInitialize:
		c.session = resp.Header.Get(sessionHeader)
	}
	m, err := readResponse(resp, id, limit)
	if err != nil {
		return nil, 0, unreadable(err)
	}
	result, err := object(m.Result, "tools")
	if err != nil || m.Error != nil {
		return nil, 0, errRejected
	}
	return result, len(m.Raw), nil
}

func readResponse(resp *http.Response, id jsonrpc.ID, limit int) (*jsonrpc.Message, error) {
	if mediaType(resp.Header) != streamType {
		return jsonrpc.Read(resp.Body, limit)
	}
	for events := jsonrpc.NewEventReader(io.LimitReader(resp.Body, 2*MaxToolListSize), limit); ; {
		event, err := events.Next()
		if err != nil {
			return nil, err
		}
		if !event.IsMessage() {
			continue
		}
		if m, err := jsonrpc.Parse(event.Data); err != nil || m.Kind == jsonrpc.Response && m.ID == id {
			return m, err
		}
	}
}
