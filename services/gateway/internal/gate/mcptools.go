package gate

import (
	"context"
	"errors"
	"net/http"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/connection"
	"aauth.example/stack/services/gateway/internal/mcp"
)

func (e *mcpEndpoint) api() resource.API {
	return resource.API{Vocabulary: aauth.VocabularyMCP, URL: e.site.cfg.MCP.Path, List: e.workingSet}
}

// findTool refuses a call unless the server lists a tool of exactly that name: a server that overlooks case would run
// Delete_Note, which no rule for delete_note covers. A list of any age serves for a call that agrees with it.
func (e *mcpEndpoint) findTool(r *http.Request, x *mcpExchange) error {
	q := x.Request
	if q.Tool == "" {
		return nil
	}
	known, _ := e.Catalog.Known(x.Caller, x.Session)
	if x.tool = known.Find(q.Tool); x.tool != nil {
		if undeclared, refusal := q.CheckParams(r.Header, x.tool); !undeclared && refusal == nil {
			return nil
		}
	}
	var err error
	switch x.tools, err = e.Catalog.Fetch(r.Context(), x.Caller, x.Session, q); {
	case errors.Is(err, connection.ErrNotConnected): // the challenge sees to that
		x.tools, x.tool = mcp.Tools{{Name: q.Tool}}, nil
		return nil
	case err != nil:
		return err
	}
	if x.tool = x.tools.Find(q.Tool); x.tool == nil {
		return unknownTool(q)
	}
	if _, refusal := q.CheckParams(r.Header, x.tool); refusal != nil {
		return refusal
	}
	return nil
}

// workingSet returns the exposed tools that one issuer can grant together with the one that is called.
func (e *mcpEndpoint) workingSet(ctx context.Context, caller *resource.Caller) ([]r3.Definition, error) {
	x, cfg := exchangeOf(ctx), e.site.cfg // x is nil at the authorization endpoint
	tools, err := e.currentTools(ctx, x, caller)
	if err != nil {
		return nil, err
	}
	var set []r3.Definition
	for _, tool := range tools {
		rule := e.Exposure.Tool(tool.Name)
		if rule == nil || x != nil && cfg.FourParty(&rule.Route) != cfg.FourParty(x.route.Route) {
			continue
		}
		if rule.ReadOnly != nil {
			tool.ReadOnly = *rule.ReadOnly
		}
		set = append(set, r3.Definition{Operation: aauth.MCPTool(tool.Name), Description: tool.Description, ReadOnly: tool.ReadOnly, EachCall: rule.EachCall})
	}
	return set, nil
}

func (e *mcpEndpoint) currentTools(ctx context.Context, x *mcpExchange, caller *resource.Caller) (mcp.Tools, error) {
	session, q := &mcp.Session{}, &mcp.Request{}
	if x != nil {
		if session, q = x.Session, x.Request; x.tools != nil {
			return x.tools, nil
		}
	}
	if tools, fresh := e.Catalog.Known(caller, session); fresh {
		return tools, nil
	}
	tools, err := e.Catalog.Fetch(ctx, caller, session, q)
	if x != nil && errors.Is(err, connection.ErrNotConnected) {
		return mcp.Tools{{Name: q.Tool}}, nil
	}
	return tools, err
}
