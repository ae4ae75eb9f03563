package mcp

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/lib/aauth"
)

const (
	accessModeKey = "aauth.dev/access-mode" // R3, Vocabulary Encodings
	// maxListTTL bounds a list's ttlMs, since no notification tells of a change to the gateway's file.
	maxListTTL = 60_000
)

// filter returns what the client gets of a server's message: mostly its own bytes, and nil for nothing.
func (a *Answer) filter(ctx context.Context, m *jsonrpc.Message) ([]byte, error) {
	switch m.Kind {
	case jsonrpc.Notification:
		return a.filterNotification(m), nil
	case jsonrpc.Request:
		return a.filterRequest(ctx, m), nil
	}
	if m.Error != nil {
		a.answered(m, OutcomeError)
		return m.Raw, nil
	}
	result, err := object(m.Result, "tools", "prompts", "resources", "resourceTemplates", "contents", "tasks", "task", "taskId", "cacheScope", "ttlMs", "isError")
	if err != nil {
		return nil, fmt.Errorf("result: %w", err)
	}
	outcome, err := a.outcomeOf(ctx, m, result)
	if err != nil {
		return nil, err
	}
	result, changed, err := a.filterResult(ctx, result)
	if err != nil {
		return nil, err
	}
	if a.answered(m, outcome); changed {
		return m.With("result", result.JSON()), nil
	}
	return m.Raw, nil
}

func (a *Answer) answers(m *jsonrpc.Message) bool {
	return a.Request.Kind == jsonrpc.Request && (m.ID == a.Request.ID || m.ID == "")
}

func (a *Answer) answered(m *jsonrpc.Message, outcome Outcome) {
	if a.answers(m) {
		a.Outcome = outcome
	}
}

// outcomeOf also notes whose a new task is, before the client can ask for it.
func (a *Answer) outcomeOf(ctx context.Context, m *jsonrpc.Message, result jsonrpc.Object) (Outcome, error) {
	if a.Request.Tool == "" || !a.answers(m) {
		return OutcomeOK, nil
	}
	kind, _ := result.Text("resultType")
	task, _ := object(result.Get("task")) // 2025-11-25 nests it
	if kind == "task" && task == nil {
		task = result
	}
	switch id, isTask := task.Text("taskId"); {
	case isTask:
		if _, err := a.Sessions.Ledger.settle(ctx, a.Caller, taskKey(a.Caller, a.Session, id), a.Request.Tool); err != nil {
			a.Log.ErrorContext(ctx, "could not record a task", "cause", err)
			return "", aauth.ErrUnavailable.Withf("the task began, and the gateway could not record it")
		}
		return OutcomeTask, nil
	case kind == "input_required":
		return OutcomeInputRequired, nil
	case string(result.Get("isError")) == "true":
		return OutcomeToolError, nil
	}
	return OutcomeOK, nil
}

func (a *Answer) filterNotification(m *jsonrpc.Message) []byte {
	switch m.Method {
	case "notifications/tools/list_changed":
		a.Catalog.changed()
	case "notifications/resources/updated":
		if uri, _ := m.Params.Text("uri"); a.Exposure.Resource(uri) == nil {
			return nil
		}
	case "notifications/message", "notifications/progress", "notifications/cancelled", "notifications/prompts/list_changed",
		"notifications/resources/list_changed", "notifications/subscriptions/acknowledged", "notifications/elicitation/complete",
		"notifications/tasks", "notifications/tasks/status":
	default:
		return nil
	}
	return m.Raw
}

// filterRequest itself declines what the client will not see, so that the server does not wait for it.
func (a *Answer) filterRequest(ctx context.Context, m *jsonrpc.Message) []byte {
	switch m.Method {
	case "ping", "roots/list", "sampling/createMessage", "elicitation/create", "tasks/get", "tasks/result", "tasks/list", "tasks/cancel":
		return m.Raw
	}
	c := client{catalog: a.Catalog, caller: a.Caller, revision: a.Request.Revision, session: a.Session.Upstream}
	reply := jsonrpc.Errorf(jsonrpc.CodeMethodNotFound, "the gateway does not relay the method %.80q", m.Method).Reply(m.ID)
	if err := c.tell(ctx, http.MethodPost, reply); err != nil {
		a.Log.WarnContext(ctx, "could not decline a request of the MCP server", "cause", err)
	}
	return nil
}

// filterResult goes by a result's members and not by the request's method. A resumed stream does not say what was
// asked, and a client that reuses an id can make a list arrive as the answer to something else.
func (a *Answer) filterResult(ctx context.Context, result jsonrpc.Object) (_ jsonrpc.Object, changed bool, err error) {
	listed := false
	for _, member := range result {
		keep := a.itemFilter(ctx, member.Name)
		if keep == nil || isAbsent(member.Value) {
			continue
		}
		kept, err := filterItems(member, keep)
		if err != nil {
			return nil, false, fmt.Errorf("%s: %w", member.Name, err)
		}
		result, changed, listed = result.With(member.Name, kept), true, listed || member.Name != "contents"
	}
	// A shared cache would give the result to callers whom the gateway refuses.
	if scope, _ := result.Text("cacheScope"); scope == "public" && a.Caller != nil {
		result, changed = result.With("cacheScope", jsonrpc.Quote("private")), true
	}
	if ttl, _ := strconv.ParseFloat(string(result.Get("ttlMs")), 64); listed && ttl > maxListTTL {
		result = result.With("ttlMs", json.RawMessage(strconv.Itoa(maxListTTL)))
	}
	return result, changed, nil
}

// An itemFilter returns an item of a list as the client gets it, or nil.
type itemFilter func(item jsonrpc.Object) (jsonrpc.Object, error)

func filterItems(list jsonrpc.Member, keep itemFilter) (json.RawMessage, error) {
	items, isList := jsonrpc.Elements(list.Value)
	if !isList {
		return nil, fmt.Errorf("a list is needed")
	}
	if list.Name == "tools" && len(items) > MaxTools {
		return nil, errTooManyTools
	}
	var kept []json.RawMessage
	for _, raw := range items {
		item, err := object(raw, "name", "uri", "uriTemplate", "taskId")
		if err != nil {
			continue // it could be read as a hidden one
		}
		if item, err = keep(item); err != nil {
			return nil, err
		} else if item != nil {
			kept = append(kept, item.JSON())
		}
	}
	return jsonrpc.Array(kept), nil
}

func (a *Answer) itemFilter(ctx context.Context, list string) itemFilter {
	by := func(member string, exposed func(string) (bool, error)) itemFilter {
		return func(item jsonrpc.Object) (jsonrpc.Object, error) {
			name, ok := item.Text(member)
			if !ok {
				return nil, nil
			}
			if ok, err := exposed(name); !ok {
				return nil, err
			}
			return item, nil
		}
	}
	isResource := func(uri string) (bool, error) { return a.Exposure.Resource(uri) != nil, nil }
	switch list {
	case "tools":
		return a.annotateTool
	case "prompts":
		return by("name", func(name string) (bool, error) { return a.Exposure.Prompt(name) != nil, nil })
	case "resources":
		return by("uri", isResource)
	case "contents":
		return by("uri", func(uri string) (bool, error) { return a.admission().covers(a.Exposure.Resource(uri)), nil })
	case "resourceTemplates":
		return by("uriTemplate", isResource)
	case "tasks":
		return by("taskId", func(id string) (bool, error) {
			tool, err := a.Sessions.Ledger.Task(ctx, a.Caller, a.Session, id)
			if err != nil {
				return false, aauth.ErrUnavailable.Withf("the gateway could not tell whose they are").Because(err)
			}
			return a.Exposure.Tool(tool) != nil, nil
		})
	}
	return nil
}

// annotateTool says what a call will need, over anything that the server itself said of that.
func (a *Answer) annotateTool(tool jsonrpc.Object) (jsonrpc.Object, error) {
	name, _ := tool.Text("name")
	rule := a.Exposure.Tool(name)
	if rule == nil {
		return nil, nil
	}
	mode := aauth.AccessAuthToken
	if rule.EachCall {
		mode = aauth.AccessPerCall
	}
	meta, _ := object(tool.Get("_meta")) // one that cannot be read is replaced
	tool = tool.With("_meta", meta.With("aauth.dev/budget", nil).With(accessModeKey, jsonrpc.Quote(string(mode))).JSON())
	if rule.ReadOnly != nil {
		hints, _ := object(tool.Get("annotations"))
		tool = tool.With("annotations", hints.With("readOnlyHint", json.RawMessage(strconv.FormatBool(*rule.ReadOnly))).JSON())
	}
	return tool, nil
}
