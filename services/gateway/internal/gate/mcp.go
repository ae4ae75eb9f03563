package gate

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/config"
	"aauth.example/stack/services/gateway/internal/mcp"
	"aauth.example/stack/services/gateway/internal/upstream"
)

// An mcpEndpoint serves the MCP server's path, where the body decides which route a request takes:
//
//	read ─▶ choose ─▶ verify ─▶ prepare ─▶ challenge, authorize ─▶ relay
//
// prepare comes before the challenge, so that nobody is asked to approve what would then be refused.
type mcpEndpoint struct {
	mcp.Server
	site  *site
	calls *toolCallLog

	// signed takes any verified token, unsigned nothing, and personal a person's.
	signed, unsigned, personal *mcpRoute
	routes                     map[*config.MCPRule]*mcpRoute
	// taskRoutes are the tools' without the grant, which the call that began the task had.
	taskRoutes map[*config.MCPRule]*route
}

type mcpRoute struct {
	*route
	serve http.Handler
}

// An mcpExchange is one request on its way through the endpoint.
type mcpExchange struct {
	mcp.Answer
	route *mcpRoute
	// also are the further routes of a request that names several things.
	also []*route
	// refusal waits until the caller is verified.
	refusal *mcp.Refusal
	tools   mcp.Tools
	tool    *mcp.Tool
	// header is what the upstream gets of the client's.
	header http.Header
	// relayed, or else reason, is for the audit record.
	relayed bool
	reason  string
}

type exchangeKey struct{}

func exchangeOf(ctx context.Context) *mcpExchange {
	x, _ := ctx.Value(exchangeKey{}).(*mcpExchange)
	return x
}

func (g *Gate) newMCPEndpoint(s *site, store resource.Store) *mcpEndpoint {
	return &mcpEndpoint{site: s, calls: g.toolCalls, Server: mcp.Server{
		Exposure: mcp.NewExposure(s.cfg.MCP),
		Sessions: &mcp.Sessions{Issuer: s.cfg.Issuer, Box: g.svc.Box, Ledger: mcp.NewLedger(store)},
		Catalog:  mcp.NewCatalog(s.cfg.MCP.Path, s.ask),
		Log:      s.log,
	}}
}

// mount makes the routes, once the site has its server.
func (e *mcpEndpoint) mount() error {
	var faults []error
	add := func(cfg *config.Route, more ...resource.Rule) *mcpRoute {
		rt, err := e.site.newRoute(cfg, append(more, resource.SignedBody())...)
		if err != nil {
			faults = append(faults, fmt.Errorf("the rule at line %d: %w", cfg.Line, err))
			return &mcpRoute{}
		}
		if cfg.Public {
			return &mcpRoute{rt, e.prepare(http.HandlerFunc(e.relay))}
		}
		rs := e.site.server
		return &mcpRoute{rt, rs.Verify(rt.rules...)(e.prepare(rs.Challenge(rt.rules...)(rs.Authorize(rt.rules...)(http.HandlerFunc(e.relay)))))}
	}
	cfg := e.site.cfg.MCP
	e.signed, e.unsigned, e.personal = add(&config.Route{}), add(&config.Route{Public: true}), add(&config.Route{Person: true})
	e.routes, e.taskRoutes = map[*config.MCPRule]*mcpRoute{}, map[*config.MCPRule]*route{}
	for _, rules := range [][]config.MCPRule{cfg.Resources, cfg.Prompts} {
		for i := range rules {
			e.routes[&rules[i]] = add(&rules[i].Route)
		}
	}
	for i := range cfg.Tools {
		rule, more := &cfg.Tools[i], []resource.Rule{resource.OperationFunc(calledTool)}
		if rule.EachCall {
			more = append(more, resource.EachCall())
		}
		task := rule.Route
		task.Level, task.Person, task.EachCall = 0, true, false
		e.routes[rule], e.taskRoutes[rule] = add(&rule.Route, more...), add(&task).route
	}
	return errors.Join(faults...)
}

func calledTool(r *http.Request) (aauth.Operation, json.RawMessage) {
	q := exchangeOf(r.Context()).Request
	return aauth.MCPTool(q.Tool), q.Arguments
}

func (e *mcpEndpoint) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	_, signed := r.Header["Signature"]
	if !signed && !e.site.cfg.MCP.Handshake.Public {
		e.signed.serve.ServeHTTP(w, r) // which refuses it unread
		return
	}
	q, refusal := mcp.Read(r)
	if q.Raw == nil {
		w.Header().Set("Connection", "close") // or net/http would read on
		q.Refuse(w, refusal)
		return
	}
	x := &mcpExchange{Answer: mcp.Answer{Server: &e.Server, Request: q}, route: e.signed, refusal: refusal}
	if !signed {
		x.route = e.unsigned
	}
	if x.refusal == nil {
		x.refusal = e.choose(x)
	}
	if q.Tool != "" {
		status := &statusWriter{ResponseWriter: w}
		defer e.audit(r.Context(), x, status) // a stream that is cut ends in a panic
		w = status
	}
	x.route.serve.ServeHTTP(w, x.withBody(r.WithContext(context.WithValue(r.Context(), exchangeKey{}, x))))
}

// withBody gives r, which must be the endpoint's own copy, the body again.
func (x *mcpExchange) withBody(r *http.Request) *http.Request {
	body := x.Request.Raw
	r.Body, r.GetBody, r.ContentLength, r.TransferEncoding = http.NoBody, nil, int64(len(body)), nil
	if len(body) > 0 {
		r.GetBody = func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(body)), nil }
		r.Body, _ = r.GetBody()
	}
	return r
}

// choose finds the routes for what a message names. What is hidden is refused as if the server did not have it.
func (e *mcpEndpoint) choose(x *mcpExchange) *mcp.Refusal {
	q := x.Request
	var rules []*config.MCPRule
	if q.Tool != "" {
		if rules = append(rules, e.Exposure.Tool(q.Tool)); rules[0] == nil {
			return unknownTool(q)
		}
	}
	if q.Prompt != "" {
		if rules = append(rules, e.Exposure.Prompt(q.Prompt)); rules[0] == nil {
			return mcp.InvalidParams("there is no prompt %.200q", q.Prompt)
		}
	}
	for _, uri := range q.URIs {
		rule := e.Exposure.Resource(uri)
		if rule == nil {
			return q.NoResource(uri)
		}
		rules = append(rules, rule)
	}
	if len(rules) == 0 {
		if q.ListsTasks || len(q.Tasks) > 0 {
			x.route = e.personal
		}
		return nil
	}
	x.route = e.routes[rules[0]]
	for _, rule := range rules[1:] {
		x.need(e.routes[rule].route)
	}
	return nil
}

func unknownTool(q *mcp.Request) *mcp.Refusal {
	return mcp.InvalidParams("there is no tool %.200q", q.Tool)
}

func (x *mcpExchange) need(rt *route) {
	if rt != x.route.route && !slices.Contains(x.also, rt) {
		x.also = append(x.also, rt)
	}
}

// prepare makes the checks that need to know the caller, and that no token would mend.
func (e *mcpEndpoint) prepare(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		x := exchangeOf(r.Context())
		x.Caller = resource.CallerFrom(r.Context())
		err := e.check(r, x)
		if err != nil {
			x.reason = reasonOf(err)
		}
		switch refusal, own := errors.AsType[*mcp.Refusal](err); {
		case own:
			x.Request.Refuse(w, refusal)
		case errors.Is(err, mcp.ErrUnsigned):
			e.signed.serve.ServeHTTP(w, r) // for its challenge
		case err != nil:
			e.site.refuseUnsent(w, r, err)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func (e *mcpEndpoint) check(r *http.Request, x *mcpExchange) (err error) {
	// Streamable HTTP, Security. A page that has no key cannot sign.
	if origin := r.Header.Get("Origin"); x.Caller == nil && origin != "" && origin != e.site.cfg.Issuer.String() {
		return aauth.ErrForbidden.Withf("a request from another origin must be signed")
	}
	if x.refusal != nil {
		return x.refusal
	}
	if x.Session, err = e.Sessions.Join(r.Context(), r.Header, x.Caller); err != nil {
		return err
	}
	if x.Caller != nil && x.Caller.UserKey != "" { // any other is about to be challenged
		if err := errors.Join(e.findTool(r, x), e.findTasks(r.Context(), x)); err != nil {
			return err
		}
	}
	if err := e.checkGranters(x); err != nil {
		return err
	}
	x.header = x.Request.Headers(r.Header, x.tool)
	needsPerson, refusal := x.Unseal(x.header, r.Header)
	if refusal != nil {
		return refusal
	}
	if needsPerson {
		x.need(e.personal.route)
	}
	return nil
}

func (e *mcpEndpoint) findTasks(ctx context.Context, x *mcpExchange) error {
	for _, id := range x.Request.Tasks {
		tool, err := e.Sessions.Ledger.Task(ctx, x.Caller, x.Session, id)
		if err != nil {
			return err
		}
		rule := e.Exposure.Tool(tool)
		if rule == nil {
			return mcp.InvalidParams("there is no task %.200q", id)
		}
		x.need(e.taskRoutes[rule])
	}
	return nil
}

// checkGranters keeps one issuer from granting a scope that is the other's to grant.
func (e *mcpEndpoint) checkGranters(x *mcpExchange) error {
	cfg, granters := e.site.cfg, map[bool]bool{}
	for _, rt := range append([]*route{x.route.route}, x.also...) {
		if rt != e.personal.route && cfg.NeedsAuthToken(rt.Route) {
			granters[cfg.FourParty(rt.Route)] = true
		}
	}
	if len(granters) > 1 {
		return mcp.InvalidParams("some of these are the Access Server's to grant and some the Person Server's; listen for them separately")
	}
	return nil
}

// relay follows the first route's rules.
func (e *mcpEndpoint) relay(w http.ResponseWriter, r *http.Request) {
	x := exchangeOf(r.Context())
	rt := x.route.route
	if x.route == e.signed && e.isConnected(r.Context(), x.Caller) {
		rt = e.personal.route // the handshake is the person's own at the upstream
	}
	e.forward(w, r, x, rt)
}

func (e *mcpEndpoint) isConnected(ctx context.Context, c *resource.Caller) bool {
	if e.site.provider == nil || c.Level != resource.Authorized || c.UserKey == "" {
		return false
	}
	_, err := e.site.provider.AccessToken(ctx, c.UserKey)
	return err == nil
}

func (e *mcpEndpoint) forward(w http.ResponseWriter, r *http.Request, x *mcpExchange, rt *route) {
	needsConnection := false
	hooks := upstream.Hooks{Response: x.Relay}
	if e.site.provider != nil && !rt.connected {
		hooks.Failure = func(w http.ResponseWriter, failure *aauth.Error) {
			if needsConnection = errors.Is(failure, mcp.ErrUnauthorized); !needsConnection {
				e.site.refuse(w, r, failure)
			}
		}
	}
	var next http.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if x.Request.Tool != "" && x.tool == nil { // the person connected, or was named, too late for findTool
			x.Request.Refuse(w, unknownTool(x.Request))
			return
		}
		r = x.withBody(r.WithContext(r.Context()))
		r.Header, x.Caller, x.relayed = x.header, resource.CallerFrom(r.Context()), true
		x.relayed = rt.forward(w, r, hooks) // which panics if a stream is cut
	})
	for _, other := range x.also {
		next = other.require(next)
	}
	if rt != x.route.route {
		next = rt.require(next)
	}
	next.ServeHTTP(w, x.withBody(r))
	// The server lets nobody shake hands without an account, so a person is needed after all.
	if needsConnection {
		e.forward(w, r, x, e.personal.route)
	}
}
