package e2e

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
	"aauth.example/stack/lib/aauth/chain"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/resource"
)

// newSecretary serves an intermediary whose one operation, POST /reply, asks each
// time. It reads the mailbox, and then sends a letter from it.
func newSecretary(t *testing.T, ps aauth.ServerID, m *mailbox) aauth.ServerID {
	server := httptest.NewUnstartedServer(nil)
	id, reply := aauth.MustServerID("http://"+server.Listener.Addr().String()), aauth.OperationID("reply")
	rs := expect.Value(resource.New(resource.Config{
		Issuer: id, Keys: aauth.StaticKeys(aauth.GenerateKey()), PersonServers: []aauth.ServerID{ps},
		Discovery: expect.Value(discovery.New(discovery.Config{Development: true}))(t),
		APIs:      []resource.API{{Vocabulary: aauth.VocabularyOpenAPI, URL: "/openapi.json", Operations: []r3.Definition{{Operation: reply, EachCall: true}}}},
	}))(t)
	hop := expect.Value(chain.New(chain.Config{Resource: rs}))(t)
	server.Config.Handler = hop.Handler(rs.Require(resource.Operation(reply))(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		for _, operation := range []string{"read", "send"} {
			if err := m.call(r.Context(), hop.Client(r).Transport, operation); err != nil {
				hop.WriteError(w, r, err)
				return
			}
		}
		aauth.WriteJSON(w, http.StatusOK, struct{}{})
	})))
	server.Start()
	t.Cleanup(server.Close)
	return id
}

func TestDelegatedOperations(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	w := newWorld(s)
	three, four := newMailbox(t, w.ps), newMailbox(t, w.ps, w.as)
	secretaries := map[*mailbox]aauth.ServerID{three: newSecretary(t, w.ps, three), four: newSecretary(t, w.ps, four)}
	s.Process(stack.AccessServer).Flags["resources"] = four.id.String()
	s.Run(t, stack.AgentProvider, stack.PersonServer, stack.AccessServer)

	for name, m := range map[string]*mailbox{"three parties": three, "four parties": four} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			testDelegatedOperations(t, newWorld(s), m, secretaries[m])
		})
	}
}

func testDelegatedOperations(t *testing.T, w *world, m *mailbox, secretary aauth.ServerID) {
	// sends requires that send delivers one letter, after the person has seen it.
	sends := func(t *testing.T, a *attended, send func() error) {
		t.Helper()
		before, shown := m.sent.Load(), 0
		a.pages = nil
		expect.NoError(t, send())
		expect.Equal(t, "letters sent", m.sent.Load(), before+1)
		for _, page := range a.pages {
			if w.ps.Owns(page.URL.String()) && strings.Contains(page.Text, letter) {
				shown++
			}
		}
		expect.Equal(t, "the Person Server's pages with the letter", shown, 1)
	}
	wantRevoked := func(t *testing.T, holder http.RoundTripper) {
		t.Helper()
		pgtest.Eventually(t, "the token is revoked", func() bool { return errors.Is(m.call(t.Context(), holder, "read"), aauth.ErrRevokedJWT) })
	}

	t.Run("a mission's operations end with it", func(t *testing.T) {
		a := w.attended(t)
		mission := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{
			Description: "Answer my mail", Tools: []aauth.Tool{{Name: "send"}}, Resources: []aauth.ServerID{m.id},
		}))(t)
		ctx, lastToken := stacktest.WatchTokens(under(t, agent.Options{Mission: mission.S256}), m.id.URL("/read"))
		expect.NoError(t, m.call(ctx, a, "read"))
		sends(t, a, func() error { return m.call(ctx, a, "send") })

		expect.NoError(t, a.CompleteMission(ctx, mission.S256, "Answered"))
		wantRevoked(t, a.Holding(lastToken()))
		wantRefusal(t, m.call(ctx, a, "send"), http.StatusForbidden, aauth.ErrMissionTerminated)
		a.pages = nil
		expect.NoError(t, m.call(t.Context(), a, "read"))
		a.shown(t, "Allow this access")
	})

	t.Run("a sub-agent has its parent's operations until they are revoked", func(t *testing.T) {
		parent := w.attended(t)
		expect.NoError(t, m.call(t.Context(), parent, "read"))
		sub := parent.With(t, func(cfg *agent.Config) {
			cfg.Identity, cfg.OnInteraction = agent.Subagent(parent.ParentOf("mail"), aauth.GenerateKey()), nil
		})
		parent.pages = nil
		ctx, lastToken := stacktest.WatchTokens(t.Context(), m.id.URL("/archive"))
		expect.NoError(t, m.call(ctx, sub, "archive"))
		expect.Equal(t, "pages for the parent's operation", len(parent.pages), 0)
		sends(t, parent, func() error { return m.call(t.Context(), sub, "send") })

		w.Command(t, stack.PersonServer, "agents", "revoke", parent.Enrolment.Agent.String(), "--provider", parent.Enrolment.Provider.String(),
			"--resource", m.id.String(), "--operation", "archive")
		wantRevoked(t, sub.Holding(lastToken()))
	})

	t.Run("an approved call makes another downstream", func(t *testing.T) {
		a := w.attended(t)
		sends(t, a, func() error {
			_, err := stacktest.Call[struct{}](t.Context(), a, http.MethodPost, secretary.URL("/reply"), `{}`)
			return err
		})
		// What the person granted through the secretary is not the agent's own.
		a.pages = nil
		expect.NoError(t, m.call(t.Context(), a, "read"))
		a.shown(t, "Allow this access")
	})

	t.Run("draft 01 is told why it is refused", func(t *testing.T) {
		err := m.call(t.Context(), w.Agent(t, aauth.Draft01, w.demo), "send")
		wantRefusal(t, err, http.StatusForbidden, aauth.ErrForbidden)
		expect.Text(t, err.Error(), "draft 01 does not have")
	})
}
