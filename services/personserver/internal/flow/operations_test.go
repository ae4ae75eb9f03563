package flow_test

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/postgres"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/flow"
	"aauth.example/stack/services/personserver/internal/pending"
)

func tools(names string) (ops aauth.Operations) {
	for _, name := range strings.Fields(names) {
		ops = append(ops, aauth.MCPTool(name))
	}
	return ops
}

// serves gives the handler a URL of its own, and returns that with the hash of data.
func (p *party) serves(data []byte, handler http.HandlerFunc) aauth.DocumentRef {
	path := "/r3/" + rand.Text()
	p.mux.Handle(path, handler)
	return aauth.DocumentRef{URI: p.Issuer.URL(path), S256: aauth.S256(data)}
}

func (p *party) publishes(doc r3.Document) aauth.DocumentRef {
	data := expect.Must(r3.Encode(doc))
	return p.serves(data, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(data) })
}

// workingSet offers tools, of which those that end in ! ask each time.
func workingSet(offered, needed string) r3.Document {
	doc := r3.Document{Needed: tools(needed)}
	for _, name := range strings.Fields(offered) {
		name, eachCall := strings.CutSuffix(name, "!")
		doc.Operations = append(doc.Operations, r3.Definition{Operation: aauth.MCPTool(name), EachCall: eachCall})
	}
	return doc
}

func (s *scene) offer(offered, needed string) ask {
	return ask{document: s.resource.publishes(workingSet(offered, needed))}
}

// needs asks for some of the usual three tools.
func (s *scene) needs(needed string) ask { return s.offer("list add delete!", needed) }

func (k ask) atAccessServer() ask {
	k.federated = true
	return k
}

func (k ask) with(change func(*ask)) ask {
	change(&k)
	return k
}

func (r *request) tick(names string) *request {
	r.s.Helper()
	return r.is(byLink).decide(flow.Decision{Verb: flow.Approve, Operations: strings.Fields(names)})
}

// carries requires a token for exactly these tools, with ! after those that are per call.
func (r *request) carries(names string) *request {
	r.s.Helper()
	var got []string
	for _, list := range [][2]string{{"r3_granted", ""}, {"r3_per_call", "!"}} {
		var ops aauth.Operations
		if raw := expect.Must(token.Decode(r.jwt())).Claims[list[0]]; raw != nil {
			want(r.s, list[0], json.Unmarshal(raw, &ops), nil)
		}
		for _, name := range ops.Names() {
			got = append(got, name+list[1])
		}
	}
	want(r.s, "the token's operations", strings.Join(got, " "), names)
	return r
}

func (r *request) revoked() bool {
	return pgtest.Value[bool](r.s.T, r.s.pool, `SELECT revoked FROM tokens WHERE jti = $1`, r.claim("jti"))
}

func (a *agent) revokeTools(names string) {
	expect.Must(a.s.Revoker.Operations(a.s.Context(), a.s.person, a.binding(), a.s.resource.Issuer, aauth.ServerID{}, tools(names)))
}

func (s *scene) lastRecord(event audit.Event) map[string]string {
	records := expect.Must(audit.List(s.Context(), s.pool, audit.Filter{Person: s.person, Event: event})).Records
	return slices.MaxFunc(records, func(a, b audit.Record) int { return int(a.ID - b.ID) }).Detail
}

// grantsTools answers with these tools, whatever the document lists.
func grantsTools(granted, perCall string) response {
	return func(as *accessServer, w http.ResponseWriter, r *http.Request) {
		t := expect.Must(as.Auth(r.Context(), as.exchange.Grant(token.Grant{As: aauth.AccessServer, Operations: tools(granted), PerCall: tools(perCall)})))
		aauth.WriteJSON(w, http.StatusOK, aauth.TokenResponse{AuthToken: t.Raw})
	}
}

func TestOperations(t *testing.T) {
	run(t, []rule{
		{"one page grants the working set, and a renewal asks nobody", draft11, func(s *scene) {
			s.agent.asks(s.needs("list")).tick("list add delete").carries("list add delete!")
			s.agent.asks(s.needs("add")).carries("list add delete!")
		}},
		{"an unticked or new operation asks when it is needed, and only then", draft11, func(s *scene) {
			s.agent.asks(s.needs("list")).tick("list export").carries("list")
			s.agent.asks(s.offer("list add export", "list")).carries("list")
			s.agent.asks(s.offer("list add export", "export").with(func(k *ask) { k.prompt = "none" })).is(aauth.ErrUserUnreachable)
			s.agent.asks(s.offer("list add export", "export")).tick("export").carries("list export")
		}},
		{"unticking what is needed denies the request, and remembers the rest", draft11, func(s *scene) {
			r := s.agent.asks(s.needs("add")).tick("list").is(aauth.ErrDenied)
			r.saying("did not grant")
			want(s, "refused by a rule", r.stored().Refused(), false)
			s.agent.asks(s.needs("list")).carries("list")
		}},
		{"where all are needed, some will do", draft11, func(s *scene) {
			s.agent.asks(s.needs("")).tick("add").carries("add")
		}},
		{"an operation that stops asking each time is new, and one that starts is not", draft11, func(s *scene) {
			s.agent.asks(s.needs("list")).tick("list delete")
			s.agent.asks(s.offer("list! delete", "list")).carries("list!")
			s.agent.asks(s.offer("list delete", "delete")).tick("delete").carries("list delete")
		}},
		{"consent is for one account, and scopes are apart from it", draft11, func(s *scene) {
			s.agent.asks(s.needs("list")).tick("list add")
			s.agent.asks(s.needs("list").with(func(k *ask) { k.account = "work" })).tick("list").carries("list")
			scoped := s.agent.asks(s.needs("list").with(func(k *ask) { k.scope = "write" })).tick("").carries("list add")
			want(s, "scope", scoped.claim("scope"), "write")
		}},
		{"a sub-agent has its parent's operations, a mission's end with it, and a hop has its own", draft11, func(s *scene) {
			mission := s.agent.onMission(s.resource)
			s.agent.asks(s.needs("add").with(func(k *ask) { k.mission = mission })).tick("add").carries("add")
			s.agent.asks(s.needs("list")).tick("list").carries("list")
			s.agent.asks(s.needs("list").with(func(k *ask) { k.subagent = s.agent.subagent() })).carries("list")

			intermediary, hop := s.chain(read)
			hop.document = s.elsewhere.publishes(workingSet("list add", "list"))
			s.agent.asks(ask{at: s.elsewhere, document: hop.document}).tick("list add")
			intermediary.asks(hop).tick("list").carries("list")
		}},
		{"as its Access Server, the server applies roles to operations", draft11, func(s *scene) {
			s.OwnResources, s.ScopeRoles = []aauth.ServerID{s.resource.Issuer}, map[string][]string{"add": {"editor"}, "list": {"staff"}}
			s.agent.asks(s.needs("list")).tick("list add delete").carries("list delete!")
			s.agent.asks(s.needs("add")).is(aauth.ErrDenied).saying("role")
		}},
		{"a wrong document is the resource token's fault, and an outage is not", draft11, func(s *scene) {
			data := expect.Must(r3.Encode(workingSet("list", "")))
			swapped := s.resource.serves(data, func(w http.ResponseWriter, _ *http.Request) {
				_, _ = w.Write(expect.Must(r3.Encode(workingSet("add", ""))))
			})
			s.agent.asks(ask{document: swapped}).is(aauth.ErrInvalidResourceToken).saying("hash")
			s.agent.asks(ask{document: s.resource.serves(data, func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusBadGateway) })}).is(aauth.ErrUnavailable)
		}},
		{"an updated request has its own document", draft11, func(s *scene) {
			r := s.agent.asks(s.needs("add")).question()
			r.update(ask{document: s.resource.serves(nil, http.NotFound)}).is(aauth.ErrInvalidResourceToken)
			r.update(s.offer("export", "")).decide(flow.Decision{Verb: flow.Approve, Operations: []string{"export", "add"}}).carries("export")
			s.agent.asks(s.needs("add")).question().update(read).approve().carries("")
		}},
		{"the record of a token names its document, whose bytes are kept", draft11, func(s *scene) {
			var names []string
			for i := range 100 {
				names = append(names, fmt.Sprintf("a_tool_whose_name_is_long_enough_to_fill_a_record_%03d", i))
			}
			all := strings.Join(names, " ")
			k := s.offer(all+" delete!", "")
			s.agent.asks(k).tick(all + " delete").is(granted)
			detail := s.lastRecord(consent.EventGrantIssued)
			want(s, "reference", aauth.DocumentRef{URI: detail["r3_uri"], S256: detail["r3_s256"]}, k.document)
			want(s, "agent_jkt", detail["agent_jkt"], s.agent.Key.Thumbprint())
			want(s, "operations", detail["operations"]+" "+detail["operations_2"], all)
			want(s, "per call", detail["per_call"], "delete")

			k = s.offer(names[0], "") // which no page shows
			s.agent.asks(k).is(granted)
			want(s, "hash of what is kept", aauth.S256(pgtest.Value[[]byte](s.T, s.pool, `SELECT body FROM documents WHERE s256 = $1`, k.document.S256)), k.document.S256)
		}},
		{"a resource cannot have ever new documents kept", draft11, func(s *scene) {
			known := s.needs("list")
			s.agent.asks(known).tick("list").is(granted)
			if _, err := s.pool.Exec(s.Context(), `UPDATE documents SET body = convert_to(repeat(' ', 8 << 20), 'UTF8') WHERE s256 = $1`, known.document.S256); err != nil {
				s.Fatal(err)
			}
			s.agent.asks(s.offer("list other", "list")).is(aauth.ErrRateLimited).saying("working sets")
			s.agent.asks(known).is(granted)
			s.agent.asks(s.needs("add")).tick("add").is(granted)
		}},
		{"revoking an operation ends the tokens and requests that have it, and no others", draft11, func(s *scene) {
			narrow := s.agent.asks(s.needs("list")).tick("list")
			wide := s.agent.asks(s.needs("add")).tick("add")
			open, other := s.agent.asks(s.needs("delete")), s.agent.asks(s.offer("export", ""))
			s.agent.revokeTools("add")
			want(s, "revoked", [2]bool{narrow.revoked(), wide.revoked()}, [2]bool{false, true})
			open.poll().is(aauth.ErrRevoked)
			other.poll().is(byLink)
			s.agent.asks(s.needs("list")).carries("list")
			s.agent.asks(s.needs("add")).is(byLink)
		}},
		{"an earlier release, which drops the document, can only end the request", draft11, func(s *scene) {
			r := s.agent.asks(s.needs("list"))
			stored := r.stored()
			write := func() error {
				_, err := s.pool.Exec(s.Context(), `UPDATE requests SET version = version + 1, state = $2, body = $3 WHERE id = $1`, r.id, string(stored.State), stored)
				return postgres.Translate(err)
			}
			stored.Document, stored.State, stored.Confirmed = nil, pending.Approved, true
			want(s, "approving is refused for now", errors.Is(write(), aauth.ErrUnavailable), true)
			stored.State, stored.Outcome.Token = pending.Answered, &pending.Token{JWT: `"outcome":{"failure":`}
			want(s, "so is answering", errors.Is(write(), aauth.ErrUnavailable), true)
			want(s, "denying", cmp.Or(stored.Deny(), write()), nil)
			r.poll().is(aauth.ErrDenied)
		}},
		{"a request that an earlier release took without its document is ended", draft11, func(s *scene) {
			r := s.agent.asks(s.needs("list")).rewrite(func(p *pending.Request) { p.Document, p.State = nil, pending.Approved })
			r.poll().is(aauth.ErrExpired).saying("start again")
		}},
		{"an earlier release cannot exchange a token that carries operations", draft11, func(s *scene) {
			exchange := func(presented *request) error {
				_, err := s.pool.Exec(s.Context(), `INSERT INTO tokens (issuer, jti, issued_as, relayed, draft, binding, resource, via, mission, provider, agent, subagent, parents, expires_at)
					SELECT issuer, jti || '2', issued_as, true, draft, binding, resource, via, mission, provider, agent, subagent, ARRAY[issuer || ' ' || jti], expires_at
					FROM tokens WHERE jti = $1`, presented.claim("jti"))
				return postgres.Translate(err)
			}
			want(s, "one with a scope", exchange(s.agent.asks(read).approve()), nil)
			want(s, "refused for now", errors.Is(exchange(s.agent.asks(s.needs("delete")).tick("delete")), aauth.ErrUnavailable), true)
		}},
	})
}

func TestFederatedOperations(t *testing.T) {
	run(t, []rule{
		{"the document is shown before the Access Server hears, and once", draft11, func(s *scene) {
			s.as.will(grantsTools("list", "delete"), grantsTools("list add", ""))
			r := s.agent.asks(s.needs("list").atAccessServer()).is(byLink)
			want(s, "calls", s.as.callCount(), 0)
			r.approve().carries("list delete!")
			want(s, "recorded", s.lastRecord(consent.EventGrantIssued)["operations"], "list")
			s.agent.asks(s.needs("add").atAccessServer()).carries("list add")
		}},
		{"a token must come from the document, and have what is needed", draft11, func(s *scene) {
			s.as.will(grantsTools("list export", ""), grantsTools("list", "export"), grantsTools("add", ""))
			s.agent.asks(s.needs("list").atAccessServer()).approve().is(aauth.ErrASUnreachable).saying("R3 document")
			s.agent.asks(s.needs("list").atAccessServer()).is(aauth.ErrASUnreachable)
			s.agent.asks(s.needs("list").atAccessServer()).is(aauth.ErrDenied).saying("none of the operations")
		}},
		{"a revoked operation does not come back from the Access Server's memory", draft11, func(s *scene) {
			s.as.will(grantsTools("list add", ""), grantsTools("list add", ""), grantsTools("list", ""), grantsTools("list add", ""), grantsTools("list", "delete"))
			first := s.agent.asks(s.needs("list").atAccessServer()).approve()
			s.agent.revokeTools("add delete")
			want(s, "revoked", first.revoked(), true)
			s.agent.asks(s.needs("list").atAccessServer()).is(byLink).deny().is(aauth.ErrDenied)
			s.agent.asks(s.needs("list").atAccessServer()).carries("list")
			s.agent.asks(s.needs("list").atAccessServer()).is(byLink).approve().carries("list add")
			s.agent.asks(s.needs("list").atAccessServer()).is(byLink) // that page did not grant delete
		}},
		{"a token that an earlier release relayed may carry any operation", draft11, func(s *scene) {
			s.as.will(grantsTools("list", ""))
			r := s.agent.asks(s.needs("list").atAccessServer()).approve()
			pgtest.Exec(s.T, s.pool, `UPDATE tokens SET operations = NULL WHERE jti = $1`, r.claim("jti"))
			s.agent.revokeTools("list")
			want(s, "revoked", r.revoked(), true)
		}},
	})
}
