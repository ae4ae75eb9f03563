package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

func callTool(t *testing.T, session *sdk.ClientSession, name string) error {
	const arguments = `{"region":"süd"}`
	result, err := session.CallTool(t.Context(), &sdk.CallToolParams{Name: name, Arguments: json.RawMessage(arguments)})
	if err == nil && result.Content[0].(*sdk.TextContent).Text != arguments {
		t.Errorf("%s answered %+v", name, result.Content[0])
	}
	return err
}

func TestMCPClientsOfEachRevision(t *testing.T) {
	b := newMCPBench(t)
	for i, revision := range []string{"2025-06-18", "2025-11-25", "2026-07-28"} {
		for at, exposed := range map[aauth.ServerID]string{
			b.one: "ask:auth-token delete:per-call echo:auth-token edit:auth-token ", b.two: "delete:per-call echo:auth-token ",
		} {
			session, listed := b.connect(t, at, aauthtest.Person{Name: fmt.Sprint("person", i)}, revision, nil), ""
			for tool, err := range session.Tools(t.Context(), nil) {
				expect.NoError(t, err)
				listed += fmt.Sprintf("%s:%s ", tool.Name, tool.Meta["aauth.dev/access-mode"])
			}
			if got := session.InitializeResult().ProtocolVersion; listed != exposed || got != revision {
				t.Errorf("%s spoke %s, and listed %s", revision, got, listed)
			}
			before := len(b.world.Proposals())
			for _, name := range []string{"echo", "delete", "echo", "delete"} {
				expect.NoError(t, callTool(t, session, name))
			}
			b.wantRan("echo", "delete", "echo", "delete")
			proposals := b.world.Proposals()[before:]
			if len(proposals) < 2 || string(proposals[0].Call.Arguments) != `{"region":"süd"}` || proposals[0].Operations[0].Description != "The tool delete" {
				t.Errorf("%s: the proposals were %+v", revision, proposals)
			}
		}
	}
}

func TestMCPRulesForToolsResourcesAndPrompts(t *testing.T) {
	b := newMCPBench(t)
	changed := make(chan struct{}, 1)
	editor := b.connect(t, b.one, aauthtest.Person{Name: "ann", Roles: []string{"editor"}}, "2025-11-25", &sdk.ClientOptions{
		ToolListChangedHandler: func(context.Context, *sdk.ToolListChangedRequest) { changed <- struct{}{} },
	})
	expect.NoError(t, callTool(t, editor, "edit"))
	expect.NoError(t, callTool(t, editor, "ask"))
	b.addTool("later")
	<-changed
	expect.NoError(t, callTool(t, editor, "later"))
	b.wantRan("edit", "ask", "later")

	var listed []string
	for resource, err := range editor.Resources(t.Context(), nil) {
		expect.NoError(t, err)
		listed = append(listed, resource.URI)
		_, err = editor.ReadResource(t.Context(), &sdk.ReadResourceParams{URI: resource.URI})
		expect.NoError(t, err)
	}
	for prompt, err := range editor.Prompts(t.Context(), nil) {
		expect.NoError(t, err)
		listed = append(listed, prompt.Name)
		_, err = editor.GetPrompt(t.Context(), &sdk.GetPromptParams{Name: prompt.Name})
		expect.NoError(t, err)
	}
	if got := strings.Join(listed, " "); got != "file:///docs/a file:///staff/c greet" {
		t.Errorf("listed %s", got)
	}

	bob := transparent{b.agent(aauth.Draft11, aauthtest.Person{Name: "bob"})}
	session := b.begin(bob, b.one)
	for _, c := range []struct {
		method, params string
		status         int
		text           string
	}{
		{"tools/call", `{"name":"echo"}`, 200, `"result"`},
		{"tools/call", `{"name":"edit"}`, 403, "editor"},
		{"tools/call", `{"name":"debug"}`, 200, "there is no tool"},
		{"tools/call", `{"name":"Delete"}`, 200, "there is no tool"},
		{"resources/read", `{"uri":"file:///staff/c"}`, 403, "editor"},
		{"resources/read", `{"uri":"file:///etc/d"}`, 200, "-32002"},
		{"resources/subscribe", `{"uri":"file:///docs/private/b"}`, 200, "there is no resource"},
		{"subscriptions/listen", `{"notifications":{"resourceSubscriptions":["file:///docs/a","file:///staff/c"]}}`, 403, "editor"},
		{"subscriptions/listen", `{"notifications":{"resourceSubscriptions":["file:///docs/a","file:///etc/d"]}}`, 200, "there is no resource"},
		{"prompts/get", `{"name":"secret"}`, 200, "there is no prompt"},
		{"completion/complete", `{"ref":{"type":"ref/prompt","name":"secret"}}`, 200, "there is no prompt"},
		{"tasks/get", `{"taskId":"1"}`, 200, "there is no task"},
	} {
		wantAnswer(t, c.method+c.params, exchange(t, bob, b.message(rpc(c.method, c.params), "Mcp-Session-Id", session)), c.status, c.text)
	}
	b.world.ScriptCalls(aauthtest.Deny)
	if _, err := bob.RoundTrip(b.message(rpc("tools/call", `{"name":"delete"}`), "Mcp-Session-Id", session)); err == nil {
		t.Error("a denied call was answered")
	}
	large := rpc("tools/call", `{"name":"delete","arguments":{"text":"`+strings.Repeat("a", 10*r3.MaxDocumentSize)+`"}}`)
	wantAnswer(t, "ten times a document", exchange(t, bob, b.message(large, "Mcp-Session-Id", session)), 413, "too large to show")
	b.wantRan("echo")

	old := b.agent(aauth.Draft01, aauthtest.Person{Name: "bob"})
	wantAnswer(t, "draft 01", exchange(t, old, b.message(rpc("tools/call", `{"name":"echo"}`))), 403, "R3")
}

func TestMCPDecidesOnTheSignedBody(t *testing.T) {
	b := newMCPBench(t)
	agent := b.asAgent()
	const modern = `"_meta":{"io.modelcontextprotocol/protocolVersion":"2026-07-28"}`
	_, before := b.lastSeen()
	for name, c := range map[string]struct {
		body    string
		headers []string
		status  int
		text    string
	}{
		"a batch":           {"[" + rpc("ping", "") + "]", nil, 400, "batches"},
		"an unknown method": {rpc("Tools/Call", `{"name":"debug"}`), nil, 200, "-32601"},
		"a call with no id": {`{"jsonrpc":"2.0","method":"tools/call","params":{"name":"delete"}}`, nil, 400, "notification"},
		"name beside Name":  {rpc("tools/call", `{"name":"echo","Name":"debug"}`), nil, 400, "case"},
		"a repeated key":    {`{"jsonrpc":"2.0","id":1,"method":"ping","method":"tools/call"}`, nil, 400, "repeated"},
		"Application/JSON":  {rpc("tools/call", `{"name":"debug"}`), []string{"Content-Type", "Application/JSON"}, 200, "there is no tool"},
		"a false Mcp-Name": {
			rpc("tools/call", `{"name":"delete",`+modern+`}`), []string{"Mcp-Protocol-Version", "2026-07-28", "Mcp-Method", "tools/call", "Mcp-Name", "echo"}, 400, "-32020",
		},
		"a tool":        {rpc("tools/call", `{"name":"echo"}`), nil, 401, ""},
		"a resource":    {rpc("resources/read", `{"uri":"file:///docs/a"}`), nil, 401, ""},
		"a prompt":      {rpc("prompts/get", `{"name":"greet"}`), nil, 401, ""},
		"list of tasks": {rpc("tasks/list", ""), nil, 401, ""},
	} {
		wantAnswer(t, name, exchange(t, agent, b.message(c.body, c.headers...)), c.status, c.text)
	}
	swapped := b.message(rpc("ping", `{"a":1}`))
	expect.NoError(t, agent.Sign(swapped))
	swapped.Body, swapped.GetBody = io.NopCloser(strings.NewReader(rpc("ping", `{"a":2}`))), nil
	wantAnswer(t, "another body", b.send(swapped), 401)
	wantAnswer(t, "unsigned", b.send(b.message(initialize)), 401)
	wantAnswer(t, "an unsigned call", b.send(b.messageTo(b.two, http.MethodPost, rpc("tools/call", `{"name":"echo"}`))), 401)
	wantAnswer(t, "a web page", b.send(b.messageTo(b.two, http.MethodPost, initialize, "Origin", "https://page.example")), 403)
	if _, after := b.lastSeen(); after != before {
		t.Errorf("%d requests reached the upstream", after-before)
	}

	ann := transparent{b.agent(aauth.Draft11, aauthtest.Person{Name: "ann"})}
	session := b.begin(ann, b.one)
	call := rpc("tools/call", `{"name":"echo","arguments":{"region":"north"}}`)
	wantAnswer(t, "a false Mcp-Param", exchange(t, ann, b.message(call, "Mcp-Session-Id", session, "Mcp-Param-Region", "south")), 400, "-32020")
	b.wantRan()
	got := exchange(t, ann, b.message(call, "Mcp-Session-Id", session, "Mcp-Param-Region", "north",
		"Mcp-Param-Other", "x", "Mcp_Name", "debug", "Accept-Encoding", "gzip"))
	wantAnswer(t, "a true Mcp-Param", got, 200, "north")
	seen, _ := b.lastSeen()
	if h := seen.Header; h.Get("Mcp-Param-Region") != "north" || h.Get("Mcp-Param-Other")+h.Get("Mcp_Name")+h.Get("Accept-Encoding") != "" {
		t.Errorf("the upstream got %v", h)
	}
}

func TestMCPSessionBelongsToItsCaller(t *testing.T) {
	b := newMCPBench(t)
	agent := b.asAgent()
	ann, bob := b.asPerson(agent, "ann"), b.asPerson(agent, "bob")
	session := b.begin(agent, b.one)
	ping := func(what string, via http.RoundTripper, at aauth.ServerID, session string, status int) {
		t.Helper()
		wantAnswer(t, what, exchange(t, via, b.messageTo(at, http.MethodPost, rpc("ping", ""), "Mcp-Session-Id", session)), status)
	}
	seen, _ := b.lastSeen()
	ping("the upstream's own id", agent, b.one, seen.Header.Get("Mcp-Session-Id"), 404)
	ping("another resource", agent, b.two, session, 404)
	ping("another agent", b.asAgent(), b.one, session, 404)
	exchange(t, agent, b.message(rpc("ping", ""), "Mcp-Session-Id", session, "Connection", "Mcp-Session-Id, Upgrade", "Upgrade", "websocket"))
	if last, _ := b.lastSeen(); last.Header.Get("Mcp-Session-Id") != seen.Header.Get("Mcp-Session-Id") || last.Header.Get("Upgrade") != "" {
		t.Errorf("the upstream got %v", last.Header)
	}
	ping("its person", ann, b.one, session, 200)
	ping("another agent of its person", b.asPerson(b.asAgent(), "ann"), b.one, session, 404)
	for _, method := range []string{http.MethodGet, http.MethodDelete} {
		wantAnswer(t, method, exchange(t, b.asAgent(), b.messageTo(b.one, method, "", "Mcp-Session-Id", session)), 404)
	}

	second := b.start()
	agent.to, ann.to, bob.to = second, second, second
	ping("another person with its key", bob, b.one, session, 404)
	ping("a new token, at a second replica", b.asPerson(ann, "ann"), b.one, session, 200)
	wantAnswer(t, "DELETE", exchange(t, agent, b.messageTo(b.one, http.MethodDelete, "", "Mcp-Session-Id", session)), 204)
	ping("after DELETE", agent, b.one, session, 404)

	public := b.begin(b.direct, b.two)
	ping("unsigned", b.direct, b.two, public, 200)
	ping("its first signer", agent, b.two, public, 200)
	ping("its second signer", b.asAgent(), b.two, public, 404)
	ping("unsigned again", b.direct, b.two, public, 401)
}

func TestMCPStreamsResumeFilteredAndEndOnRevocation(t *testing.T) {
	b := newMCPBench(t)
	h := b.grant()
	via := signing{h.signer, b.replica}
	session, other := b.begin(via, b.one), b.begin(via, b.one)
	list := exchange(t, via, b.message(rpc("tools/list", ""), "Mcp-Session-Id", session, "Mcp-Protocol-Version", "2025-11-25"))
	first, err := jsonrpc.NewEventReader(strings.NewReader(list.body), 1<<20).Next()
	expect.NoError(t, err)
	resume := func(session string) answer {
		return exchange(t, via, b.messageTo(b.one, http.MethodGet, "", "Mcp-Session-Id", session, "Mcp-Protocol-Version", "2025-11-25", "Last-Event-ID", first.ID))
	}
	got := resume(session)
	if wantAnswer(t, "resumed", got, 200, `"ask"`, "auth-token"); strings.Contains(got.body, `"name":"debug"`) {
		t.Errorf("the resumed list has a hidden tool: %s", got.body)
	}
	wantAnswer(t, "resumed in another session", resume(other), 400, "Last-Event-ID")

	var open []*http.Response
	for session, at := range map[string]*replica{session: b.replica, other: b.start()} {
		open = append(open, at.open(h.sign(b.messageTo(b.one, http.MethodGet, "", "Mcp-Session-Id", session))))
	}
	h.revoke()
	for _, stream := range open {
		if _, err := io.ReadAll(stream.Body); err != nil || stream.StatusCode != http.StatusOK {
			t.Errorf("a stream began with %s, and ended with %v", stream.Status, err)
		}
	}
	wantAnswer(t, "after the revocation", exchange(t, via, b.message(rpc("ping", ""), "Mcp-Session-Id", session)), 401)
}

func TestMCPAnswerHoldsOnlyWhatItsRequestWasAdmittedTo(t *testing.T) {
	b := newMCPBench(t)
	b.server.AddResource(&sdk.Resource{Name: "folder", URI: "file:///docs/"}, func(context.Context, *sdk.ReadResourceRequest) (*sdk.ReadResourceResult, error) {
		return &sdk.ReadResourceResult{Contents: []*sdk.ResourceContents{{URI: "file:///docs/a", Text: "for all"}, {URI: "file:///staff/c", Text: "for staff"}}}, nil
	})
	agent := b.asAgent()
	editor := signing{b.grant(func(t *token.Auth) { t.Roles = []string{"editor"} }).signer, b.replica}
	// read returns the answer, and a way to ask for it again.
	read := func(opener, via signing, uri string) (answer, func(signing) answer) {
		headers := []string{"Mcp-Session-Id", b.begin(opener, b.one), "Mcp-Protocol-Version", "2025-11-25"}
		got := exchange(t, via, b.message(rpc("resources/read", `{"uri":"`+uri+`"}`), headers...))
		first, err := jsonrpc.NewEventReader(strings.NewReader(got.body), 1<<20).Next()
		expect.NoError(t, err)
		return got, func(via signing) answer {
			return exchange(t, via, b.messageTo(b.one, http.MethodGet, "", append(headers, "Last-Event-ID", first.ID)...))
		}
	}
	got, resume := read(agent, b.asPerson(agent, "ann"), "file:///docs/")
	for what, got := range map[string]answer{"a folder": got, "resumed": resume(b.asPerson(agent, "ann"))} {
		if wantAnswer(t, what, got, 200, "for all"); strings.Contains(got.body, "for staff") {
			t.Errorf("%s has what needs a role: %s", what, got.body)
		}
	}
	// This is all that an agent has once its person has paused or revoked it.
	if got := resume(agent); got.status != 401 || !strings.Contains(got.header.Get("AAuth-Requirement"), "person-token") {
		t.Errorf("resumed with an agent token: got %d %s", got.status, got.body)
	}
	_, resume = read(editor, editor, "file:///staff/c")
	wantAnswer(t, "resumed with the role", resume(editor), 200, "text of file:///staff/c")
}

func TestMCPAuditsEachToolCall(t *testing.T) {
	b := newMCPBench(t)
	ann := transparent{b.agent(aauth.Draft11, aauthtest.Person{Name: "ann"})}
	session := b.begin(ann, b.one)
	for _, name := range []string{"echo", "delete", "debug", "edit"} {
		exchange(t, ann, b.message(rpc("tools/call", `{"name":"`+name+`","arguments":{"text":"private words"}}`), "Mcp-Session-Id", session))
	}
	expect.NoError(t, b.stop()) // which writes what is waiting
	db := pgtest.Connect(t, b.database)
	got := pgtest.Value[string](t, db, `SELECT string_agg(concat_ws(' ', event, detail->>'tool', detail->>'outcome', detail->>'reason',
		CASE WHEN detail ? 'approval' THEN 'approved' END), '; ' ORDER BY id) FROM audit_records WHERE event LIKE 'tool.%' AND person <> ''`)
	if want := `tool.called echo ok; tool.called delete ok approved; tool.refused debug there is no tool "debug"; tool.refused edit`; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if pgtest.Value[bool](t, db, `SELECT bool_or(detail::text LIKE '%private words%') FROM audit_records`) {
		t.Error("the record has a call's arguments")
	}
}

func TestMCPHandshakeAsksForAPersonOnlyIfTheUpstreamDoes(t *testing.T) {
	t.Parallel()
	b := newBench(t, `
resources:
  - issuer: $ONE
    name: One
    person_servers: [$PS, $ISSUER]
    upstream:
      url: $UPSTREAM
      oauth: {authorization_endpoint: $UPSTREAM/authorize, token_endpoint: $UPSTREAM/token, client_id: gateway}
    mcp:
      tools: {"*": {}}
`, func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); !strings.Contains(string(body), "ping") {
			w.Header().Set("WWW-Authenticate", "Bearer")
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		w.Header().Set("Content-Type", "application/json")
		fmt.Fprint(w, `{"jsonrpc":"2.0","id":1,"result":{}}`)
	})
	agent := b.asAgent()
	wantAnswer(t, "ping", exchange(t, agent, b.message(rpc("ping", ""))), 200, "result")
	for _, c := range []struct {
		via               signing
		body, requirement string
	}{
		{agent, initialize, "person-token"},
		{b.asPerson(agent, "ann"), initialize, "auth-token"},
		{b.asPerson(agent, "ann"), rpc("tools/call", `{"name":"echo"}`), "auth-token"},
	} {
		got := exchange(t, c.via, b.message(c.body))
		if !strings.Contains(got.header.Get("AAuth-Requirement"), c.requirement) || got.header.Get("WWW-Authenticate") == "Bearer" {
			t.Errorf("%s: got %d %s %v, want a challenge for %s", c.body, got.status, got.body, got.header, c.requirement)
		}
	}
}

func TestMCPApprovedCallOutlastsAnOutage(t *testing.T) {
	b := newMCPBench(t)
	ann := transparent{b.agent(aauth.Draft11, aauthtest.Person{Name: "ann"})}
	// A header that no tool declares has each try ask for the list.
	call := b.message(rpc("tools/call", `{"name":"delete"}`), "Mcp-Session-Id", b.begin(ann, b.one), "Mcp-Param-Other", "x")
	b.failsAfterApproval.Store(true)
	wantAnswer(t, "after the outage", exchange(t, ann, call), http.StatusOK, `"result"`)
	b.wantRan("delete")
	if asked := len(b.world.Proposals()); asked != 1 {
		t.Errorf("the person was asked %d times", asked)
	}
}
