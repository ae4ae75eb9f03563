package main

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/federation"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// workingSet lists tools, of which the first is needed. The tool delete asks each time.
func workingSet(names ...string) r3.Document {
	doc := r3.Document{Needed: aauth.Operations{aauth.MCPTool(names[0])}, Display: r3.Display{Summary: "Use your notes"}}
	for _, name := range names {
		doc.Operations = append(doc.Operations, r3.Definition{Operation: aauth.MCPTool(name), Description: markup, EachCall: name == "delete"})
	}
	return doc
}

func proposal(tool, note string) r3.Document {
	doc := workingSet(tool)
	doc.Display.Summary, doc.Call = "Delete "+note, &r3.Call{ID: rand.Text(), Arguments: fmt.Appendf(nil, `{"note":%q}`, note)}
	return doc
}

// asking returns a request for a document, which the resource then serves.
func (c *caller) asking(doc r3.Document, scopes ...string) *federation.State {
	data, s := expect.Must(r3.Encode(doc)), c.request(scopes...)
	asked := *s.Exchange.Resource
	asked.Document = aauth.DocumentRef{URI: c.resource.Issuer.URL("/r3/" + aauth.S256(data)), S256: aauth.S256(data)}
	c.documents.Store(asked.Document.S256, data)
	s.Exchange.Resource, s.Document = expect.Must(c.resource.Resource(c.t.Context(), asked)), expect.Must(r3.Parse(asked.Document, data))
	return s
}

// approve takes a request through the page. With no ticks the boxes stay as they are.
func (c *caller) approve(b *formbrowser.Browser, who formbrowser.Person, s *federation.State, ticks ...string) (*token.Auth, error) {
	c.t.Helper()
	form := expect.Must(expect.Must(b.Visit(c.t.Context(), c.consentLink(s), who)).Form("Approve"))
	if ticks != nil {
		form.Values["operation"] = ticks
	}
	expect.Must(form.Submit(c.t.Context()))
	result, err := c.poll(s)
	return result.Token, err
}

func (c *caller) unasked(doc r3.Document) *token.Auth {
	c.t.Helper()
	return expect.Must(c.begin(c.asking(doc))).Token
}

func (c *caller) grantID() string {
	var g struct{ ID string }
	wantCode(c.t, json.Unmarshal([]byte(c.command(c.t, "grants", "list", "--json", "--agent", c.agent.Subject.String())), &g), "")
	return g.ID
}

func wantGrant(t *testing.T, auth *token.Auth, want string) {
	t.Helper()
	if auth == nil {
		t.Fatalf("got no token, want %s", want)
	}
	if got := fmt.Sprint(auth.Operations, auth.PerCall); got != want {
		t.Errorf("granted and per call are %s, want %s", got, want)
	}
}

func TestOperations(t *testing.T) {
	t.Parallel()
	s := newStack(t, "--scope-roles", "purge=whoami-admin", "--approval-scopes", "export")
	asDemo, asGuest := formbrowser.New(nil), formbrowser.New(nil)
	for name, test := range map[string]func(*testing.T, *caller){
		"one page grants a working set, and then only a new tool asks": func(t *testing.T, c *caller) {
			req := c.asking(workingSet("read", "add", "delete"), "whoami")
			page := expect.Must(asDemo.Visit(t.Context(), c.consentLink(req), demo))
			expect.Text(t, page.Text, "Use your notes", "Asks each time", markup)
			expect.Must(page.Press(t.Context(), "Approve", nil))
			auth := expect.Must(c.poll(req)).Token
			wantGrant(t, auth, "[read add] [delete]")
			expect.Text(t, s.command(t, "audit", "list", "--json", "--agent", c.agent.Subject.String()), `"r3_granted":"read add"`, `"r3_per_call":"delete"`,
				`"r3_uri":"`+auth.Document.URI, `"r3_s256":"`+auth.Document.S256, `"agent_jkt":"`+c.agent.Key.Thumbprint(), `"shown_to"`)

			wantGrant(t, c.unasked(workingSet("add", "read", "new")), "[add read] []")
			wantGrant(t, expect.Must(c.approve(asDemo, demo, c.asking(workingSet("new", "read", "newer")))), "[new read] []")
			c.consentLink(c.asking(workingSet("read"), "another-scope"))
		},
		"a consent holds for its vocabulary, account and agent, and as it was shown": func(t *testing.T, c *caller) {
			expect.Must(c.approve(asDemo, demo, c.asking(workingSet("read", "delete"))))
			c.consentLink(c.asking(r3.Document{Operations: []r3.Definition{{Operation: aauth.OperationID("read")}}}))
			c.consentLink(c.asking(r3.Document{Operations: []r3.Definition{{Operation: aauth.MCPTool("delete")}}}))
			other := s.caller(t, aauth.Draft11)
			other.subject = c.subject
			other.consentLink(other.asking(workingSet("read")))
			c.account = "work"
			c.consentLink(c.asking(workingSet("read")))
		},
		"a scope is no consent to a tool of its name": func(_ *testing.T, c *caller) {
			expect.Must(c.consent(asDemo, demo, "read"))
			c.consentLink(c.asking(workingSet("read"), "read"))
		},
		"an ended consent does not come back with the next": func(t *testing.T, c *caller) {
			expect.Must(c.approve(asDemo, demo, c.asking(workingSet("read"))))
			pgtest.Exec(t, s.svc.Pool, `WITH g AS (UPDATE stub_grants SET expires_at = now() WHERE id = $1)
				UPDATE consent_operations SET expires_at = now() WHERE consent = $1`, c.grantID())
			wantGrant(t, expect.Must(c.approve(asDemo, demo, c.asking(workingSet("add", "read")), "add")), "[add] []")
		},
		"an unticked tool is left out, and the needed one must be ticked": func(t *testing.T, c *caller) {
			req := c.asking(workingSet("read", "add"))
			page := expect.Must(asDemo.Visit(t.Context(), c.consentLink(req), demo))
			if got := expect.Must(page.Press(t.Context(), "Approve", url.Values{"operation": {"add"}})); got.Status != http.StatusBadRequest {
				t.Errorf("without the needed tool: %v", got)
			}
			expect.Must(page.Press(t.Context(), "Approve", url.Values{"operation": {"read", "unlisted"}}))
			wantGrant(t, expect.Must(c.poll(req)).Token, "[read] []")
			c.consentLink(c.asking(workingSet("add", "read")))
			c.consentLink(c.asking(workingSet("unlisted")))
		},
		"a role rule names a tool": func(t *testing.T, c *caller) {
			req := c.asking(workingSet("read", "purge"))
			expect.Text(t, expect.Must(asGuest.Visit(t.Context(), c.consentLink(req), guest)).Text, "Not granted: needs the role whoami-admin")
			_, err := c.approve(asGuest, guest, c.asking(workingSet("purge", "read")))
			wantCode(t, err, aauth.ErrDenied)
			wantGrant(t, expect.Must(c.approve(asGuest, guest, c.asking(workingSet("read", "purge")), "read", "purge")), "[read] []")
			for _, doc := range []r3.Document{workingSet("purge", "read"), proposal("purge", "all")} {
				_, err = c.begin(c.asking(doc))
				wantCode(t, err, aauth.ErrDenied)
			}
		},
		"a tool of the operator's waits for them, and never comes along": func(t *testing.T, c *caller) {
			wantGrant(t, expect.Must(c.approve(asDemo, demo, c.asking(workingSet("read", "export")))), "[read] []")
			req := c.asking(workingSet("export", "read"))
			expect.Must(c.begin(req))
			var waiting struct {
				ID         string
				Operations []string
			}
			wantCode(t, json.Unmarshal([]byte(s.command(t, "approvals", "list", "--json")), &waiting), "")
			expect.Text(t, fmt.Sprint(waiting.Operations), "[export]")
			s.command(t, "approvals", "approve", waiting.ID)
			wantGrant(t, expect.Must(c.poll(req)).Token, "[export read] []")
		},
		"a call is shown, approved once, and recorded without its arguments": func(t *testing.T, c *caller) {
			expect.Must(c.approve(asDemo, demo, c.asking(workingSet("delete", "read"))))
			req := c.asking(proposal("delete", "diary\u202e"))
			page := expect.Must(asDemo.Visit(t.Context(), c.consentLink(req), demo))
			expect.Text(t, page.Text, "Allow this call", "diary", "U+202E", "is not remembered")
			expect.Must(page.Press(t.Context(), "Approve", nil))
			auth := expect.Must(c.poll(req)).Token
			wantGrant(t, auth, "[delete] []")
			c.consentLink(c.asking(*req.Document))
			c.consentLink(c.asking(proposal("read", "diary")))

			record, hash := s.command(t, "audit", "list", "--json"), "--s256="+auth.Document.S256
			if expect.Text(t, record, `"call":"delete"`); strings.Contains(record, "diary") {
				t.Error("the audit record holds the call's arguments")
			}
			expect.Text(t, s.command(t, "documents", "erase", "--older-than", "1h"), "Erased 0")
			if got := s.command(t, "documents", "show", hash); got != string(req.Document.Bytes()) {
				t.Errorf("the document that was kept is %s", got)
			}
			expect.Text(t, s.command(t, "documents", "erase", hash), "Erased 1")
			for _, args := range [][]string{{"show", hash}, {"erase"}, {"erase", "--older-than", "0s"}, {"erase", "--s256="}} {
				if _, err := run(t, append(append([]string{"documents"}, args...), "--database-url", s.database)...); err == nil {
					t.Errorf("documents %v succeeded", args)
				}
			}
		},
		"a first call leaves no consent behind, and its token can be revoked": func(t *testing.T, c *caller) {
			auth := expect.Must(c.approve(asDemo, demo, c.asking(proposal("delete", "x"), "whoami")))
			expect.Text(t, auth.Scopes.String(), "whoami")
			c.consentLink(c.request())
			c.consentLink(c.request("whoami"))
			c.consentLink(c.asking(workingSet("delete")))
			req := c.asking(proposal("delete", "y"))
			expect.Must(asDemo.Decide(t.Context(), c.consentLink(req), demo, formbrowser.Approve))
			s.command(t, "links", "unlink", auth.UserKey())
			s.awaitRevoked(t, auth)
			_, err := c.poll(req)
			wantCode(t, err, aauth.ErrDenied)
		},
		"a withdrawal ends a call that is approved and not yet collected": func(t *testing.T, _ *caller) {
			for _, only := range [][]string{{"--operation", "delete"}, nil} {
				c := s.caller(t, aauth.Draft11)
				expect.Must(c.approve(asDemo, demo, c.asking(workingSet("delete", "read"))))
				req := c.asking(proposal("delete", "x"))
				expect.Must(asDemo.Decide(t.Context(), c.consentLink(req), demo, formbrowser.Approve))
				s.command(t, append([]string{"grants", "revoke", c.grantID()}, only...)...)
				expect.Must(c.consent(asDemo, demo, "whoami")) // a later consent does not bring it back
				_, err := c.poll(req)
				wantDenied(t, err, "revoked")
			}
		},
		"one tool is withdrawn alone": func(t *testing.T, c *caller) {
			mine := "tool-" + rand.Text()
			both := expect.Must(c.approve(asDemo, demo, c.asking(workingSet("read", mine, "add"))))
			readOnly := c.unasked(workingSet("read"))
			expect.Text(t, s.command(t, "grants", "list", "--agent", c.agent.Subject.String()), "add,read,"+mine)
			form := expect.Must(expect.Must(asDemo.Visit(t.Context(), s.issuer+"/consents", demo)).Form("Remove " + mine))
			expect.Text(t, expect.Must(form.Submit(t.Context())).Text, "The operation "+mine)
			s.awaitRevoked(t, both)
			if again := expect.Must(form.Submit(t.Context())); again.Status != http.StatusNotFound {
				t.Errorf("withdrawing again: %v", again)
			}
			rest := c.unasked(workingSet("read", mine, "add"))
			wantGrant(t, rest, "[read add] []")

			if _, err := run(t, "grants", "revoke", c.grantID(), "--operation=", "--database-url", s.database); err == nil {
				t.Error("an empty name revoked something")
			}
			expect.Text(t, s.command(t, "grants", "revoke", c.grantID(), "--operation", "add"), "Revoked the operation")
			s.awaitRevoked(t, rest)
			c.consentLink(c.asking(workingSet("add", "read")))
			expect.Text(t, s.command(t, "grants", "revoke", c.grantID()), "1 consent")
			s.awaitRevoked(t, readOnly)
			c.consentLink(c.asking(workingSet("read")))
		},
		"the record names every tool of a long list": func(t *testing.T, c *caller) {
			var names []string
			for i := range 200 {
				names = append(names, fmt.Sprintf("a_tool_with_a_long_name_%03d", i))
			}
			expect.Must(c.approve(asDemo, demo, c.asking(workingSet(names...))))
			expect.Text(t, s.command(t, "audit", "list", "--json", "--agent", c.agent.Subject.String()), names...)
		},
	} {
		t.Run(name, func(t *testing.T) { test(t, s.caller(t, aauth.Draft11)) })
	}
}

func TestOperationsWithoutConsent(t *testing.T) {
	t.Parallel()
	c := newStack(t, "--no-consent", "--scope-roles", "purge=whoami-admin").caller(t, aauth.Draft11)
	b := formbrowser.New(nil)
	wantGrant(t, c.unasked(workingSet("read", "delete", "purge")), "[read] [delete]")
	wantGrant(t, c.unasked(proposal("delete", "x")), "[delete] []")
	expect.Must(c.approve(b, demo, c.asking(proposal("purge", "x"))))
	// The account is linked and has the role, but only one call was approved.
	wantGrant(t, c.unasked(workingSet("read", "purge")), "[read] []")
	wantGrant(t, expect.Must(c.approve(b, demo, c.asking(workingSet("purge", "read")))), "[purge read] []")
	wantGrant(t, c.unasked(workingSet("read", "purge")), "[read purge] []")
	c.consentLink(c.asking(proposal("purge", "x")))
}
