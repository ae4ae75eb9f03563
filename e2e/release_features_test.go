package e2e

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/authenticator"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// A feature leaves data in a recording, and a note. A later release must be able
// to use the two. Once it is recorded, its name and its use stay.
type feature struct {
	name   string
	plan   func(*testing.T, *release)
	record func(*testing.T, *release) (note string)
	use    func(t *testing.T, r *release, note string)
}

var features = []feature{
	{"payment", planPayment, recordPayment, usePayment}, // first, since all four-party access needs it
	{"enrolment", nil, recordEnrolment, useEnrolment},
	{"whoami", nil, recordWhoami, useWhoami},
	{"gateway", planGateway, recordGateway, useGateway},
	{"withdrawals", nil, recordWithdrawals, useWithdrawals},
	{"approvals", planApprovals, recordApprovals, useApprovals},
	{"invitation", nil, recordInvitation, useInvitation},
	{"passkey", nil, recordPasskey, usePasskey},
	{"notifications", nil, recordNotifications, useNotifications},
	{"identity-provider", nil, recordIdentityProvider, useIdentityProvider},
	{"cedar", nil, recordCedar, useCedar},
}

func (r *release) visit(t *testing.T, p *stacktest.Person, link string) *formbrowser.Page {
	t.Helper()
	return expect.Value(p.Browser.Visit(t.Context(), link, p.Account))(t)
}

func lastWord(text string) string {
	words := strings.Fields(text)
	return words[len(words)-1]
}

const paymentSecret = "the-recorded-processor's-secret-of-32-bytes"

func planPayment(_ *testing.T, r *release) {
	flags := r.Process(stack.AccessServer).Flags
	flags["payment-method"], flags["payment-request"], flags["payment-secret"] = "invoice", `{"amount":"1"}`, paymentSecret
}

func recordPayment(t *testing.T, r *release) string {
	r.get(t, r.Agent(t, aauth.Draft01, r.demo).With(t, func(cfg *agent.Config) {
		cfg.OnPayment = func(ctx context.Context, _ aauth.ServerID, demand aauth.Payment) error {
			id := regexp.MustCompile(`id="([^"]+)"`).FindStringSubmatch(demand.Challenges[0])[1]
			req := expect.Value(http.NewRequestWithContext(ctx, http.MethodPost, r.as.URL("/payments/"+id), nil))(t)
			req.Header.Set("Authorization", "Bearer "+paymentSecret)
			resp, err := http.DefaultClient.Do(req)
			if err != nil {
				return err
			}
			return resp.Body.Close()
		}
	}), "/federated")
	return ""
}

// This agent cannot pay.
func usePayment(t *testing.T, r *release, _ string) {
	r.get(t, r.Agent(t, aauth.Draft01, r.demo), "/federated")
}

var recordedNetwork = agent.Network{CARoots: []string{"/etc/aauth/ca.pem"}, AllowedNetworks: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}}

func (r *release) enrolWith(t *testing.T, token string) (*agent.Enrolment, error) {
	return agent.Enrol(t.Context(), agent.EnrolConfig{
		Provider: r.URL(stack.AgentProvider), PersonServer: r.ps, Token: token, TwoKey: true, Discovery: r.Agent(t, aauth.Draft11, r.demo).Config.Discovery,
	})
}

func recordEnrolment(t *testing.T, r *release) string {
	token := lastWord(r.Command(t, stack.AgentProvider, "tokens", "create", "--uses", "2"))
	e := expect.Value(r.enrolWith(t, token))(t)
	e.Network = &recordedNetwork
	expect.NoError(t, agent.Store{Dir: r.dir}.Save("two-key", e))
	r.get(t, r.enrolled(t, e, r.demo), "/agent")
	return token
}

func useEnrolment(t *testing.T, r *release, token string) {
	a := r.load(t, "two-key", r.demo)
	expect.Equal(t, "the network", jsonOf(t, a.Enrolment.Network), jsonOf(t, recordedNetwork))
	expect.Equal(t, "two keys", a.Enrolment.TwoKey, true)
	expect.Equal(t, "the agent", r.get(t, a, "/agent").Agent, a.Enrolment.Agent.String())
	expect.Value(r.enrolWith(t, token))(t)
	if _, err := r.enrolWith(t, token); err == nil {
		t.Error("a token for two agents enrolled a third")
	}
}

func recordWhoami(t *testing.T, r *release) string {
	a := r.throughResource(t, r.demo, formbrowser.Approve)
	r.get(t, a, "/jwt/connect")
	expect.NoError(t, agent.Store{Dir: r.dir}.Save("whoami", a.Enrolment))
	a = r.enrolled(t, a.Enrolment, r.demo)
	for path, body := range map[string]string{"/echo": `{}`, "/postcards": `{"to":"demo@example.com","text":"Greetings from a release"}`} {
		expect.Value(stacktest.Call[struct{}](t.Context(), a, http.MethodPost, r.whoami.URL(path), body))(t)
	}
	expect.Value(stacktest.Call[json.RawMessage](t.Context(), a, http.MethodGet, r.whoami.URL("/postcards"), ""))(t)
	r.visit(t, r.demo, r.ps.URL("/waiting"))
	return ""
}

func useWhoami(t *testing.T, r *release, _ string) {
	a := r.load(t, "whoami", r.demo)
	r.get(t, a, "/jwt/connect")
	expect.Value(stacktest.Call[json.RawMessage](t.Context(), a, http.MethodGet, r.whoami.URL("/postcards"), ""))(t)
	wantVisits(t, r.demo)
	expect.Text(t, r.visit(t, r.demo, r.ps.URL("/calls")).Text, "sendPostcard", "Greetings from a release")
}

func planGateway(t *testing.T, r *release) {
	expect.NoError(t, r.PlanGateway(filepath.Join(t.TempDir(), "gateway.yaml"), r.URL(stack.Gateway)))
	t.Cleanup(r.Process(stack.Gateway).Stop) // before its database goes
	r.services = append(r.services, stack.Gateway)
	r.WriteGatewayFile(t, fmt.Sprintf(`
resources:
  - issuer: $GATEWAY
    name: Notes
    person_servers: ["$PS"]
    access_server: $AS
    upstream:
      url: %[1]s
      oauth: {authorization_endpoint: "%[1]s/authorize", token_endpoint: "%[1]s/token", client_id: recorded}
    routes:
      - {match: GET /notes, operation: listNotes}
      - {match: POST /notes, operation: addNote, approve: each-call}
`, r.outside.id))
}

// connecting gives an agent a person who also goes on through the gateway's step.
func connecting(t *testing.T, a *stacktest.Agent, p *stacktest.Person, done func()) *stacktest.Agent {
	return a.With(t, func(cfg *agent.Config) {
		cfg.OnInteraction = func(ctx context.Context, i agent.Interaction) error {
			page, err := p.Browser.Visit(ctx, i.Link, p.Account)
			for err == nil && len(page.Forms("Continue")) > 0 {
				if page, err = page.Press(ctx, "Continue", nil); err == nil && page.URL.Path == "/authorize" {
					done()
				}
			}
			if err == nil && len(page.Forms("Approve")) > 0 {
				_, err = page.Press(ctx, "Approve", nil)
			}
			return err
		}
	})
}

func (r *release) notes(ctx context.Context, a http.RoundTripper, method, body string) (upstreamAnswer, error) {
	return stacktest.Call[upstreamAnswer](ctx, a, method, r.URL(stack.Gateway).URL("/notes"), body)
}

func recordGateway(t *testing.T, r *release) string {
	a := connecting(t, r.enrol(t, "gateway", r.demo), r.demo, func() { t.Error("the provider kept the browser") })
	expect.Value(r.notes(t.Context(), a, http.MethodGet, ""))(t)
	expect.Value(r.notes(t.Context(), a, http.MethodPost, `{"text":"A recorded note"}`))(t)

	// The guest is left on the way to a connection.
	r.outside.stalled.Store(true)
	defer r.outside.stalled.Store(false)
	ctx, leave := context.WithCancel(t.Context())
	defer leave()
	_, err := r.notes(ctx, connecting(t, r.Agent(t, aauth.Draft11, r.guest), r.guest, leave), http.MethodGet, "")
	expect.Text(t, fmt.Sprint(err), context.Canceled.Error())

	return r.atAccessServer(t, `SELECT s256 FROM access_documents ORDER BY created_at DESC LIMIT 1`)
}

func useGateway(t *testing.T, r *release, proposal string) {
	a := r.load(t, "gateway", r.demo)
	expect.Equal(t, "the upstream's token", expect.Value(r.notes(t.Context(), a, http.MethodGet, ""))(t).Authorization, "Bearer refreshed-with-kept")
	wantVisits(t, r.demo)
	expect.Value(r.notes(t.Context(), a, http.MethodPost, `{"text":"Another"}`))(t)
	expect.Equal(t, "a call still needs its approval", len(r.demo.Visits()) > 0, true)
	expect.Text(t, r.Command(t, stack.AccessServer, "documents", "show", "--s256="+proposal), "A recorded note")
	expect.Text(t, r.visit(t, r.demo, r.as.URL("/consents")).Text, "listNotes")
	expect.Text(t, r.Command(t, stack.Gateway, "connections", "list"), r.URL(stack.Gateway).String())
}

func subagentOf(t *testing.T, a *stacktest.Agent, name string) *stacktest.Agent {
	return a.With(t, func(cfg *agent.Config) { cfg.Identity = agent.Subagent(a.ParentOf(name), aauth.GenerateKey()) })
}

func recordWithdrawals(t *testing.T, r *release) string {
	paused := r.enrol(t, "paused", r.demo)
	r.get(t, paused, "/jwt")
	r.agentsCommand(t, "rename", paused, "Sorter")
	r.agentsCommand(t, "pause", paused)

	a := r.enrol(t, "withdrawn", r.demo)
	r.get(t, a, "/federated")
	sub := r.get(t, subagentOf(t, a, "lost"), "/agent").Agent
	r.Command(t, stack.AgentProvider, "agents", "revoke", sub)
	r.agentsCommand(t, "revoke", a, "--resource", r.whoami.String())
	grant := strings.Fields(strings.Split(r.Command(t, stack.AccessServer, "grants", "list", "--agent", a.Enrolment.Agent.String()), "\n")[1])[0]
	for _, form := range r.visit(t, r.demo, r.as.URL("/consents")).Forms("Withdraw") {
		if strings.Contains(form.Values.Encode(), grant) {
			expect.Value(form.Submit(t.Context()))(t)
		}
	}
	return ""
}

func useWithdrawals(t *testing.T, r *release, _ string) {
	paused := r.load(t, "paused", r.demo)
	_, err := r.try(t.Context(), paused, "/jwt")
	expect.Text(t, fmt.Sprint(err), "paused")
	expect.Text(t, r.visit(t, r.demo, r.ps.URL("/")).Text, "Sorter")
	r.agentsCommand(t, "resume", paused)
	r.get(t, paused, "/jwt")
	wantVisits(t, r.demo)

	a := r.load(t, "withdrawn", r.demo)
	r.get(t, subagentOf(t, a, "another"), "/agent")
	_, err = r.try(t.Context(), subagentOf(t, a, "lost"), "/agent")
	expect.Text(t, fmt.Sprint(err), "revoked")
	r.get(t, a, "/federated")
	visits := r.demo.Visits()
	expect.Equal(t, "asked again at both servers", len(visits) > 1 && r.ps.Owns(visits[0]) && r.as.Owns(visits[len(visits)-1]), true)
}

func planApprovals(_ *testing.T, r *release) {
	flags := r.Process(stack.AccessServer).Flags
	flags["approval-scopes"], flags["approver-roles"] = "whoami:admin", "whoami-admin"
}

func recordApprovals(t *testing.T, r *release) string {
	callInBackground(t, r.Agent(t, aauth.Draft11, r.demo), r.whoami.URL("/federated/admin"))
	var waiting []string
	pgtest.Eventually(t, "an approval is awaited", func() bool {
		waiting = strings.Fields(strings.Split(r.Command(t, stack.AccessServer, "approvals", "list"), "\n")[1])
		return len(waiting) > 0
	})
	return waiting[0]
}

// The request has expired by now, so it can only be read.
func useApprovals(t *testing.T, r *release, id string) {
	r.Command(t, stack.AccessServer, "approvals", "list")
	expect.Equal(t, "status of the approvers' page", r.visit(t, r.demo, r.as.URL("/approvals")).Status, http.StatusOK)
	expect.Equal(t, "the request's page can be made", r.visit(t, r.demo, r.as.URL("/approvals/"+id)).Status < http.StatusInternalServerError, true)
}

func recordInvitation(t *testing.T, r *release) string {
	return lastWord(r.Command(t, stack.PersonServer, "users", "invite", "newcomer", "--email", "newcomer@example.com"))
}

func useInvitation(t *testing.T, _ *release, link string) {
	const password = "chosen after an upgrade"
	form := expect.Value(formbrowser.New(nil).Open(t.Context(), link))(t)
	expect.Text(t, expect.Value(form.Press(t.Context(), "Set password", url.Values{"new_password": {password}, "confirm_password": {password}}))(t).Text,
		"Your account is ready", "newcomer@example.com")
}

func recordPasskey(t *testing.T, r *release) string {
	key, page := authenticator.New(), r.ps.URL("/account/passkeys")
	expect.Value(key.Register(t.Context(), r.visit(t, r.guest, page), "Phone", nil))(t)
	expect.Value(r.visit(t, r.guest, page).Press(t.Context(), "Save choices", url.Values{"calls": {"on"}}))(t)
	expect.Value(r.visit(t, r.guest, page).Press(t.Context(), "Add a passkey", url.Values{"name": {"Unfinished"}}))(t)
	return jsonOf(t, key)
}

func usePasskey(t *testing.T, r *release, note string) {
	var key authenticator.Authenticator
	expect.NoError(t, json.Unmarshal([]byte(note), &key))
	page := expect.Value(key.SignIn(t.Context(), expect.Value(formbrowser.New(nil).Open(t.Context(), r.ps.URL("/account/passkeys")))(t)))(t)
	expect.Text(t, page.Text, "Phone")
	expect.Equal(t, "required for calls", expect.Value(page.Form("Save choices"))(t).Values.Has("calls"), true)
}

// notified has an agent of the guest's wait, and returns the link that they are sent.
func (r *release) notified(t *testing.T, a *stacktest.Agent) string {
	_ = suspend(t, r.world, a, "/jwt/admin")
	select {
	case link := <-r.outside.notifications:
		return link
	case <-time.After(time.Minute):
		t.Fatal("no notification came")
		return ""
	}
}

func recordNotifications(t *testing.T, r *release) string {
	a := r.enrol(t, "notifying", r.guest)
	r.get(t, a, "/jwt")
	expect.Value(r.visit(t, r.guest, r.ps.URL("/account/notifications")).Press(t.Context(), "Add webhook", url.Values{"url": {r.outside.id.URL("/hook")}}))(t)
	r.notified(t, a)
	return ""
}

func useNotifications(t *testing.T, r *release, _ string) {
	expect.Text(t, r.notified(t, r.load(t, "notifying", r.guest)), r.ps.URL("/"))
}

// changeAccessServer restarts it with other flags, until undo is called.
func (r *release) changeAccessServer(t *testing.T, set stack.Flags, unset ...string) (undo func()) {
	as := r.Process(stack.AccessServer)
	restart := func(flags stack.Flags) { as.Stop(); as.Flags = flags; r.Run(t, stack.AccessServer) }
	before, changed := as.Flags, maps.Clone(as.Flags)
	maps.Copy(changed, set)
	for _, name := range unset {
		delete(changed, name)
	}
	restart(changed)
	return func() { restart(before) }
}

// recordIdentityProvider signs in through one, and returns the accounts that have.
func recordIdentityProvider(t *testing.T, r *release) string {
	defer r.changeAccessServer(t, stack.Flags{"oidc-issuer": r.outside.id.String(), "oidc-client-id": "recorded"}, "demo-accounts")()
	expect.Text(t, expect.Value(formbrowser.New(nil).Open(t.Context(), r.as.URL("/consents")))(t).Text, "Your consents", "colleague")
	return r.atAccessServer(t, `SELECT string_agg(account_id::text, ' ') FROM profile_reads`)
}

func useIdentityProvider(t *testing.T, r *release, account string) {
	expect.Equal(t, "the account of the same subject", recordIdentityProvider(t, r), account)
}

// underCedar calls whoami under a rule that asks for the person's consent.
func (r *release) underCedar(t *testing.T, a *stacktest.Agent) {
	dir := t.TempDir()
	expect.NoError(t, os.WriteFile(filepath.Join(dir, "ask.cedar"), []byte("@consent permit (principal, action, resource);"), 0o600))
	defer r.changeAccessServer(t, stack.Flags{"policy": "cedar", "cedar-policies": dir},
		"scope-roles", "approval-scopes", "payment-method", "payment-request", "payment-secret")()
	r.get(t, a, "/federated")
}

func recordCedar(t *testing.T, r *release) string {
	r.underCedar(t, r.enrol(t, "cedar", r.demo))
	return ""
}

func useCedar(t *testing.T, r *release, _ string) {
	r.underCedar(t, r.load(t, "cedar", r.demo))
	wantVisits(t, r.demo)
}
