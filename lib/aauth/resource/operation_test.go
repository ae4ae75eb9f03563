package resource_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/httpsig"
	. "aauth.example/stack/lib/aauth/internal/testparty"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/lib/aauth/token"
)

var opRead, opWrite, opDelete = aauth.OperationID("read"), aauth.OperationID("write"), aauth.OperationID("delete")

// A watchedStore counts its reads and writes.
type watchedStore struct {
	resource.MemoryStore
	gets, creates, updates atomic.Int64
}

func (s *watchedStore) Get(ctx context.Context, key string) (resource.Record, error) {
	s.gets.Add(1)
	return s.MemoryStore.Get(ctx, key)
}

func (s *watchedStore) Create(ctx context.Context, r resource.Record) error {
	s.creates.Add(1)
	return s.MemoryStore.Create(ctx, r)
}

func (s *watchedStore) Update(ctx context.Context, r resource.Record) (bool, error) {
	defer s.updates.Add(1)
	return s.MemoryStore.Update(ctx, r)
}

// newOperationFixture declares read, write and delete, which is each-call.
func newOperationFixture(t testing.TB, changes ...func(*resource.Config)) *fixture {
	return newFixture(t, aauth.Draft11, func(w *World, cfg *resource.Config) {
		cfg.Store = &watchedStore{MemoryStore: resource.MemoryStore{Now: w.Now}}
		cfg.APIs = []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Summary: "Your notes", Operations: []r3.Definition{
			{Operation: opRead, Description: "Read a note", ReadOnly: true}, {Operation: opWrite}, {Operation: opDelete, EachCall: true},
		}}}
		for _, change := range changes {
			change(cfg)
		}
	})
}

func withTools(list func() []r3.Definition) func(*resource.Config) {
	return func(cfg *resource.Config) {
		cfg.APIs = append(cfg.APIs, resource.API{
			Vocabulary: aauth.VocabularyMCP, URL: "https://tools.example/mcp",
			List: func(context.Context, *resource.Caller) ([]r3.Definition, error) { return list(), nil },
		})
	}
}

// toolInBody takes the whole body for a tool's name.
var toolInBody = resource.OperationFunc(func(r *http.Request) (aauth.Operation, json.RawMessage) {
	name, _ := io.ReadAll(r.Body)
	return aauth.MCPTool(string(name)), json.RawMessage(`{"a":1}`)
})

func (f *fixture) store() *watchedStore { return f.rs.Config().Store.(*watchedStore) }

// replica returns another server on the same store, with no routes yet.
func (f *fixture) replica() *fixture {
	return &fixture{World: f.World, t: f.t, draft: f.draft, agent: f.agent, rs: Must(resource.New(f.rs.Config())), mux: http.NewServeMux()}
}

func (f *fixture) fetch(by httpsig.Signer, uri string) *httptest.ResponseRecorder {
	return f.serve(f.request(by, http.MethodGet, uri, ""))
}

// An ask is a resource token, with its document as the Person Server reads it.
type ask struct {
	*token.Resource
	doc *r3.Document
}

func (f *fixture) askOf(raw string) ask {
	f.t.Helper()
	t := f.resourceToken(raw)
	return ask{t, Must(r3.Parse(t.Document, f.want(f.fetch(f.PS.Signer(f.t, f.draft), t.Document.URI), "200").Body.Bytes()))}
}

func (f *fixture) asked(w *httptest.ResponseRecorder, want string) ask {
	f.t.Helper()
	return f.askOf(requirement(f.want(w, want)).ResourceToken)
}

// grant returns a token with all that was asked in r3_granted, after the changes.
func (f *fixture) grant(a ask, changes ...func(*token.Auth)) string {
	issuer := f.PS
	if a.Audience == f.AS.Issuer {
		issuer = f.AS
	}
	t := token.Auth{Scopes: a.Scopes, Account: a.Account, Document: a.Document, Operations: a.doc.All(), Identity: token.Identity{
		Common: token.Common{IssuedAs: issuer.As}, Audience: f.Resource.Issuer, Key: f.agent.Token.Key, PersonServer: f.PS.Issuer, Subject: Subject,
	}}
	for _, change := range changes {
		change(&t)
	}
	return Must(issuer.Auth(f.t.Context(), t)).Raw
}

func only(operations ...aauth.Operation) func(*token.Auth) {
	return func(t *token.Auth) { t.Operations = operations }
}

// classToken earns a token for the working set of a route.
func (f *fixture) classToken(target string, changes ...func(*token.Auth)) string {
	f.t.Helper()
	return f.grant(f.asked(f.get(f.identified(), target), needAuth), changes...)
}

func same[T any](t testing.TB, what string, got T, want string) {
	t.Helper()
	if s := fmt.Sprint(got); s != want {
		t.Errorf("%s: got %s, want %s", what, s, want)
	}
}

const invalidToken = "401 invalid_jwt person-token"

func TestOperationIsGrantedByStepUp(t *testing.T) {
	f := newOperationFixture(t)
	f.route("/read", resource.Operation(opRead))
	f.route("/write", resource.Operation(opWrite), resource.Scope("b"))
	f.route("/scoped", resource.Scope("a"))
	f.want(f.get(f.agent.Token.Raw, "/read"), needPerson)

	a := f.asked(f.get(f.agent.Auth(f.PS, "a", "unheard-of").Raw, "/read"), needAuth)
	same(t, "offered", a.doc.Operations, "[{read Read a note true false} {write  false false} {delete  false true}]")
	same(t, "needed, scopes and summary", []any{a.doc.Needed, a.Scopes, a.doc.Display.Summary}, "[[read] a Your notes]")
	reader := f.grant(a, only(opRead))
	gets := f.store().gets.Load()
	f.want(f.get(reader, "/read"), "200")
	same(t, "the caller", []any{f.lastCaller().Operation, f.lastCaller().Approval.IsZero()}, "[read true]")
	same(t, "queries for a granted call", f.store().gets.Load()-gets, "0")

	a = f.asked(f.get(reader, "/write"), needAuth)
	same(t, "needed and scopes", []any{a.doc.Needed, a.Scopes}, "[[write] b a]")
	f.want(f.get(f.grant(a, func(t *token.Auth) { t.Scopes = nil }), "/write"), needAuth)
	for _, path := range []string{"/read", "/write", "/scoped"} {
		f.want(f.get(f.grant(a), path), "200")
	}
}

func TestAuthorizeLayerRefusesWhatIsNotGranted(t *testing.T) {
	f := newOperationFixture(t)
	f.route("/read", resource.Operation(opRead))
	for _, op := range []aauth.Operation{opRead, opWrite, opDelete} {
		f.mux.Handle("/bare/"+op.Name, f.rs.Verify()(f.rs.Authorize(resource.Operation(op))(f)))
	}
	auth := f.classToken("/read", only(opRead, opDelete))
	f.want(f.get(auth, "/bare/read"), "200")
	f.want(f.get(auth, "/bare/write"), forbidden)
	f.want(f.get(auth, "/bare/delete"), forbidden)
	f.want(f.get(f.agent.Auth(f.PS, "a").Raw, "/bare/read"), forbidden)
}

func TestTokenMustNameAKnownDocument(t *testing.T) {
	f := newOperationFixture(t)
	f.route("/read", resource.Operation(opRead))
	f.route("/person", resource.Person())
	a, other := f.asked(f.get(f.identified(), "/read"), needAuth), aauth.S256(nil)
	for _, ref := range []aauth.DocumentRef{
		{URI: a.Document.URI, S256: other},
		{URI: f.Resource.Issuer.URL("/r3/class-" + other), S256: a.Document.S256},
		{URI: f.Resource.Issuer.URL("/elsewhere"), S256: a.Document.S256},
	} {
		auth := f.grant(a, func(t *token.Auth) { t.Document = ref })
		f.want(f.get(auth, "/read"), invalidToken)
		f.want(f.get(auth, "/person"), invalidToken)
	}
}

func TestClassDocumentIsSharedAndKeptForItsTokens(t *testing.T) {
	f := newOperationFixture(t)
	second := f.replica()
	f.route("/", resource.Operation(opRead))
	second.route("/", resource.Operation(opRead))
	first := f.asked(f.get(f.identified(), "/"), needAuth)
	f.Advance(50 * time.Minute)
	later := second.asked(second.get(f.identified(), "/"), needAuth)
	if later.Document != first.Document || f.store().creates.Load() != 1 {
		t.Errorf("%v and %v, in %d records", first.Document, later.Document, f.store().creates.Load())
	}
	auth := f.grant(later)
	f.Advance(59 * time.Minute)
	f.want(f.get(auth, "/"), "200")
	f.Advance(5 * time.Minute)
	f.want(f.get(f.grant(later), "/"), invalidToken)
}

func TestOnlyTheEntitledServersReadADocument(t *testing.T) {
	var otherPS, otherAS *Party
	f := newFixture(t, aauth.Draft11, func(w *World, cfg *resource.Config) {
		otherPS, otherAS = w.Party(aauth.PersonServer), w.Party(aauth.AccessServer)
		cfg.PersonServers, cfg.AccessServers = append(cfg.PersonServers, otherPS.Issuer), append(cfg.AccessServers, otherAS.Issuer)
		cfg.PathPrefix, cfg.APIs = "/.aauth", newOperationFixture(t).rs.Config().APIs
	})
	f.route("/three", resource.Operation(opRead))
	f.route("/four", resource.Operation(opDelete), resource.AccessServer(f.AS.Issuer))
	three, four := f.asked(f.get(f.identified(), "/three"), needAuth), f.asked(f.get(f.identified(), "/four"), needAuth)
	same(t, "each server's operations", []any{three.doc.All(), four.doc.All()}, "[[read write] [write delete]]")
	proposal := f.asked(f.get(f.grant(four), "/four"), held)

	f.want(f.fetch(f.AS.Signer(t, f.draft), three.Document.URI), forbidden)
	for _, uri := range []string{four.Document.URI, proposal.Document.URI} {
		f.want(f.fetch(f.AS.Signer(t, f.draft), uri), "200")
		for _, stranger := range []*Party{otherPS, otherAS, f.AP, f.Resource} {
			f.want(f.fetch(stranger.Signer(t, f.draft), uri), forbidden)
		}
		f.want(f.get(f.identified(), uri), "401 unsupported_scheme")
		same(t, "unsigned", f.fetch(httpsig.Signer{}, uri).Code, "401")
	}
	same(t, "the path", strings.HasPrefix(three.Document.URI, f.Resource.Issuer.URL("/.aauth/r3/")), "true")
}

func TestLargeCatalogueIsCutToAWorkingSet(t *testing.T) {
	for _, name := range []string{"t%d", "%d" + strings.Repeat("<", 200)} {
		var tools []r3.Definition
		for i := range 2000 {
			tools = append(tools, r3.Definition{Operation: aauth.MCPTool(fmt.Sprintf(name, i)), Description: strings.Repeat("\x01", 2000)})
		}
		f := newOperationFixture(t, withTools(func() []r3.Definition { return tools }))
		f.route("/", toolInBody)
		auth, used := f.identified(), []string{tools[1999].Operation.Name, tools[1000].Operation.Name}
		for _, tool := range used {
			auth = f.grant(f.asked(f.post(auth, "/", tool), needAuth))
		}
		for _, tool := range used {
			same(t, "the handler's body", f.want(f.post(auth, "/", tool), "200").Body, "POST / "+tool)
		}
		if len(auth) > 5500 {
			t.Errorf("the token has %d bytes", len(auth))
		}
	}
}

func TestListedOperationsChange(t *testing.T) {
	tools, lists := []r3.Definition{{Operation: aauth.MCPTool("old")}, {Operation: aauth.MCPTool("old")}, {Operation: aauth.MCPTool("\n")}, {Operation: opRead}}, 0
	f := newOperationFixture(t, withTools(func() []r3.Definition { lists++; return tools }))
	f.route("/", toolInBody, resource.StreamBody())
	a := f.asked(f.post(f.identified(), "/", "old"), needAuth)
	same(t, "the valid ones", a.doc.All(), "[old]")
	auth := f.grant(a, only(aauth.MCPTool("old"), aauth.MCPTool("new"))) // more than the document lists
	same(t, "the handler's body", f.want(f.post(auth, "/", "old"), "200").Body, "POST / old")
	same(t, "lists", lists, "1")
	f.want(f.post(auth, "/", "new"), forbidden)
	f.want(f.post(auth, "/", ""), forbidden)

	tools = append(tools, r3.Definition{Operation: aauth.MCPTool("new"), EachCall: true})
	auth = f.grant(f.asked(f.post(auth, "/", "new"), needAuth))
	same(t, "the arguments", string(f.asked(f.post(auth, "/", "new"), held).doc.Call.Arguments), `{"a":1}`)
}

func TestOperationsAtTheAuthorizationEndpoint(t *testing.T) {
	var tools []r3.Definition
	for i := range 200 {
		tools = append(tools, r3.Definition{Operation: aauth.MCPTool(fmt.Sprint(i))})
	}
	f := newOperationFixture(t, withTools(func() []r3.Definition { return tools }))
	f.route("/read", resource.Operation(opRead))
	f.route("/write", resource.Operation(opWrite), resource.EachCall(), resource.Scope("a"))
	f.route("/delete", resource.Operation(opDelete), resource.AccessServer(f.AS.Issuer))
	authorize := func(scope string, operations ...aauth.Operation) *httptest.ResponseRecorder {
		return f.post(f.identified(), "/authorize", string(Must(json.Marshal(aauth.AuthorizationRequest{Scope: scope, Operations: new(aauth.Operations(operations))}))))
	}
	answered := func(w *httptest.ResponseRecorder) ask {
		return f.askOf(Must(aauth.ReadResponse[aauth.TokenResponse](f.want(w, "200").Result())).ResourceToken)
	}
	a := answered(authorize("a", opWrite, opRead))
	same(t, "asked", []any{a.doc.Needed, a.doc.Operations[1].EachCall, a.Scopes, a.Audience == f.PS.Issuer}, "[[read write] true a true]")
	f.want(f.get(f.grant(a), "/read"), "200")
	same(t, "the audience", answered(authorize("", opDelete)).Audience, f.AS.Issuer.String())

	const invalid = "400 invalid_request"
	f.want(authorize("", opRead, opDelete), invalid)
	f.want(authorize("a", opDelete), invalid)
	f.want(authorize("", opRead, aauth.OperationID("other")), invalid)
	f.want(authorize("", (&r3.Document{Operations: tools}).All()...), invalid)
	f.want(f.post(f.identified(), "/authorize", `{"scope":"a","r3_operations":{"vocabulary":"urn:aauth:vocabulary:mcp","operations":[]}}`), invalid)
	f = newOperationFixture(t)
	f.want(authorize("", aauth.MCPTool("0")), invalid)
}

func TestDraft01IsToldWhyItIsRefused(t *testing.T) {
	f := newOperationFixture(t)
	f.agent = f.Agent(aauth.Draft01)
	f.route("/", resource.Operation(opRead))
	for _, w := range []*httptest.ResponseRecorder{
		f.want(f.get(f.agent.Token.Raw, "/"), forbidden),
		f.want(f.get(f.agent.Auth(f.PS, "a").Raw, "/"), forbidden),
		f.want(f.post(f.agent.Token.Raw, "/authorize", `{"r3_operations":`+string(Must(json.Marshal(aauth.Operations{opRead})))+`}`), "400 invalid_request"),
	} {
		if !strings.Contains(w.Body.String(), "draft 01 does not have") {
			t.Errorf("got %s", w.Body)
		}
	}
}

func TestVocabulariesAreInTheMetadata(t *testing.T) {
	f := newOperationFixture(t, withTools(nil))
	m := Must(aauth.ReadResponse[aauth.Metadata](f.fetch(httpsig.Signer{}, "/.well-known/aauth-resource.json").Result()))
	same(t, "r3_vocabularies", []string{m.Vocabularies[aauth.VocabularyMCP], m.Vocabularies[aauth.VocabularyOpenAPI]},
		"[https://tools.example/mcp "+f.Resource.Issuer.URL("/openapi.json")+"]")
}

func TestBadDeclarationsAndRulesAreRefused(t *testing.T) {
	f := newOperationFixture(t)
	good := f.rs.Config().APIs[0]
	for want, change := range map[string]func(*resource.API){
		"not supported":      func(a *resource.API) { a.Vocabulary = "other" },
		"URL must be":        func(a *resource.API) { a.URL = "" },
		"either":             func(a *resource.API) { a.Operations = nil },
		"declared twice":     func(a *resource.API) { a.Operations = slices.Concat(a.Operations, a.Operations) },
		"another vocabulary": func(a *resource.API) { a.Vocabulary = aauth.VocabularyMCP },
		"there are two":      func(*resource.API) {},
	} {
		cfg, bad := f.rs.Config(), good
		change(&bad)
		cfg.APIs = []resource.API{good, bad}
		if _, err := resource.New(cfg); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, mount := range map[string]func(){
		"does not declare":  func() { f.route("/", resource.Operation(aauth.MCPTool("read"))) },
		"has one Operation": func() { f.route("/", resource.Operation(opRead), resource.Operation(opWrite)) },
		"needs Config.APIs": func() { newFixture(t, aauth.Draft11, nil).route("/", resource.EachCall()) },
	} {
		func() {
			defer func() { same(t, want, strings.Contains(fmt.Sprint(recover()), want), "true") }()
			mount()
		}()
	}

	f.route("/read", resource.Operation(opRead))
	f.route("/alone", resource.EachCall())
	f.mux.Handle("/both", f.rs.Require(resource.Operation(opRead))(f.rs.Require(resource.Operation(opWrite))(f)))
	f.want(f.get(f.classToken("/read"), "/alone"), "500 server_error")
	f.want(f.get(f.classToken("/read"), "/both"), "500 server_error")
}
