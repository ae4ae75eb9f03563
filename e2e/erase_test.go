package e2e

import (
	"context"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/demo/stack"
	"aauth.example/stack/internal/test/authenticator"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/internal/test/stacktest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/agent"
)

// impersonal matches the tables that an erasure need not put back as they were.
// They are still searched for the person.
var impersonal = regexp.MustCompile(`^(river_|revocation|audit_|(rate_limits|seen_signatures|signin_sessions|passkey_challenges|agent_tokens|access_tokens)$)`)

// A life is what one person has done at every party.
type life struct {
	*stacktest.Person
	// marks are what would give them away in a database.
	marks  []string
	agents []*stacktest.Agent
	// held has clients with tokens that whoami takes, by route.
	held map[string][]http.RoundTripper
}

// live adds a person to both servers, and has them use each feature. All that they
// and their agents write holds their name.
func (w *world) live(t *testing.T, name string, m *mailbox) *life {
	l := &life{Person: stacktest.NewPerson(name), marks: []string{name}, held: map[string][]http.RoundTripper{}}
	l.Account.Password = "a long enough password"
	file := filepath.Join(t.TempDir(), "password")
	expect.NoError(t, os.WriteFile(file, []byte(l.Account.Password), 0o600))
	for _, service := range []stack.Service{stack.PersonServer, stack.AccessServer} {
		added := w.Command(t, service, "users", "add", name, "--password-file", file,
			"--email", name+"@example.com", "--name", "Dr "+name, "--tenant", name+"-corp", "--groups", name+"-club")
		l.marks = append(l.marks, regexp.MustCompile(`[0-9a-f-]{36}`).FindString(added))
		w.Command(t, service, "users", "reset", name)
	}
	passkeys := expect.Value(l.Browser.Visit(t.Context(), w.ps.URL("/account/passkeys"), l.Account))(t)
	expect.Value(authenticator.New().Register(t.Context(), passkeys, name+"'s phone", nil))(t)
	settings := expect.Value(expect.Value(l.Browser.Open(t.Context(), w.ps.URL("/account")))(t).Follow(t.Context(), "Notifications"))(t)
	expect.Value(settings.Press(t.Context(), "Add webhook", url.Values{"url": {pushtest.New(t).URL}}))(t)

	for _, d := range stacktest.Drafts {
		a := w.Agent(t, d, l.Person)
		l.agents, l.marks = append(l.agents, a), append(l.marks, a.Enrolment.Agent.String())
		for _, path := range []string{"/jwt", "/federated"} {
			jwt := w.presented(t.Context(), t, a, path)
			l.held[path], l.marks = append(l.held[path], a.Holding(jwt)), append(l.marks, claimsOf(t, jwt).String("sub"))
		}
		expect.Value(stacktest.Call[chained](t.Context(), a, http.MethodGet, w.URL(stack.Orchestrator).URL("/federated"), ""))(t)
	}
	a := l.agents[1]
	mission := expect.Value(a.ProposeMission(t.Context(), aauth.MissionProposal{Description: "Answer mail for " + name, Resources: []aauth.ServerID{m.id}}))(t)
	ctx := under(t, agent.Options{Mission: mission.S256})
	expect.NoError(t, a.Audit(ctx, aauth.AuditRequest{Mission: mission.S256, Action: "greet-" + name}))
	expect.NoError(t, m.call(ctx, a, "read"))
	expect.Value(stacktest.Call[struct{}](ctx, a, http.MethodPost, m.id.URL("/send"), `{"from":"`+name+`"}`))(t)
	sub := a.With(t, func(cfg *agent.Config) { cfg.Identity = agent.Subagent(a.ParentOf(name), aauth.GenerateKey()) })
	w.get(t, sub, "/federated")
	l.marks = append(l.marks, mission.S256)

	revoked := w.Agent(t, aauth.Draft11, l.Person)
	w.get(t, revoked, "/jwt")
	revoke := []string{"agents", "revoke", revoked.Enrolment.Agent.String(), "--provider", revoked.Enrolment.Provider.String(), "--wait", "0s"}
	w.Command(t, stack.PersonServer, append(revoke, "--resource", w.whoami.String())...)
	w.Command(t, stack.PersonServer, revoke...)
	l.marks = append(l.marks, revoked.Enrolment.Agent.String())
	expect.Value(l.Browser.Open(t.Context(), w.ps.URL("/")))(t)
	return l
}

// leastPrivilege has a service run under a role that does not own its tables, and
// returns the owner's pool.
func (w *world) leastPrivilege(t *testing.T, service stack.Service) *pgxpool.Pool {
	p, role := w.Process(service), "role_"+strings.ToLower(rand.Text())
	owner, pool := p.DatabaseURL, pgtest.Connect(t, p.DatabaseURL)
	pgtest.Exec(t, pool, `CREATE ROLE `+role+` LOGIN PASSWORD 'secret'`)
	u := expect.Value(url.Parse(owner))(t)
	u.User = url.UserPassword(role, "secret")
	p.DatabaseURL = u.String()
	w.Command(t, service, "migrate", "--migration-database-url", owner)
	return pool
}

func TestErasure(t *testing.T) {
	t.Parallel()
	s := stacktest.New(t)
	w := newWorld(s)
	m := newMailbox(t, w.ps, w.as)
	s.Process(stack.AccessServer).Flags["resources"] = w.whoami.String() + "," + m.id.String()
	s.Process(stack.PersonServer).Flags["request-rate"] = "off"
	owners := map[stack.Service]*pgxpool.Pool{stack.PersonServer: w.leastPrivilege(t, stack.PersonServer), stack.AccessServer: w.leastPrivilege(t, stack.AccessServer)}
	s.Run(t, stacktest.Protocol...)
	dump := func(service stack.Service) pgtest.Dump { return pgtest.DumpOf(t, owners[service]) }

	stays := w.live(t, "bystander", m)
	before := map[stack.Service]pgtest.Dump{stack.PersonServer: dump(stack.PersonServer), stack.AccessServer: dump(stack.AccessServer)}
	goes := w.live(t, "erasmus", m)
	waiting := suspend(t, w, goes.agents[1].With(t, func(*agent.Config) {}), "/jwt/admin")
	ps, as := dump(stack.PersonServer), dump(stack.AccessServer)
	for _, mark := range goes.marks {
		if len(ps.Find(mark))+len(as.Find(mark)) == 0 {
			t.Errorf("%q was never stored, so its absence would prove nothing", mark)
		}
	}

	_, err := w.Process(stack.PersonServer).Run(t.Context(), "users", "erase", "erasmus")
	expect.Text(t, fmt.Sprint(err), "nothing was erased", "--yes")
	w.get(t, goes.agents[0].With(t, func(*agent.Config) {}), "/jwt")

	// Their agents ask for tokens throughout, and whoami is away until the end.
	w.Process(stack.Whoami).Stop()
	var (
		asking sync.WaitGroup
		late   []string
	)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	unattended := goes.agents[1].Config
	unattended.OnInteraction = nil // so it cannot ask for a new person afterwards
	asking.Go(func() {
		for ; ctx.Err() == nil; time.Sleep(10 * time.Millisecond) {
			if fresh, err := agent.New(unattended); err != nil {
				t.Error(err)
			} else if jwt, err := fresh.PersonToken(ctx, w.whoami); err == nil {
				late = append(late, jwt)
			}
		}
	})
	printed := w.Command(t, stack.PersonServer, "users", "erase", "erasmus", "--yes")
	stop()
	asking.Wait()
	expect.Text(t, printed, "Erased.", "at "+w.whoami.String(), "at "+m.id.String())

	_, command, _ := strings.Cut(printed, "  accessserver ")
	command, _, _ = strings.Cut(command, "\n")
	atAS := append(strings.Fields(strings.ReplaceAll(command, "'", "")), "--yes")
	expect.Text(t, w.Command(t, stack.AccessServer, atAS...), "the user erasmus", "Erased.")

	for service, was := range before {
		now := dump(service)
		for _, mark := range goes.marks {
			for _, row := range now.Find(mark) {
				t.Errorf("%s still has %q in %.400s", service, mark, row)
			}
		}
		for table, rows := range now {
			if table != "presence" && !impersonal.MatchString(table) && !slices.Equal(rows, was[table]) {
				t.Errorf("%s has %d rows in %s, which are not the %d from before the person came", service, len(rows), table, len(was[table]))
			}
		}
		for _, record := range was["audit_records"] {
			if !slices.Contains(now["audit_records"], record) {
				t.Errorf("%s changed another person's record %s", service, record)
			}
		}
		pseudonym := regexp.MustCompile(`erased:[0-9a-f-]+`).FindString(w.Command(t, service, "audit", "list", "--event", "audit.redacted"))
		expect.Text(t, w.Command(t, service, "audit", "list", "--person", pseudonym, "--event", "grant.issued"), pseudonym, w.whoami.String())
	}

	w.Run(t, stack.Whoami)
	for path, clients := range goes.held {
		for i, client := range clients {
			w.wantRevoked(t, client, path)
			w.get(t, stays.held[path][i], path)
		}
	}
	if len(late) > 0 {
		w.wantRevoked(t, goes.agents[1].Holding(late[len(late)-1]), "/person")
	}
	_, err = w.try(under(t, agent.Options{Resume: waiting.State}), goes.agents[1], "/jwt/admin")
	wantRefusal(t, err, http.StatusNotFound, aauth.ErrNotFound)
	expect.Equal(t, "their browser is at", expect.Value(goes.Browser.Open(t.Context(), w.ps.URL("/account")))(t).URL.Path, "/login")
	expect.Equal(t, "the other's browser is at", expect.Value(stays.Browser.Open(t.Context(), w.ps.URL("/account")))(t).URL.Path, "/account")

	expect.Text(t, w.Command(t, stack.PersonServer, "users", "erase", goes.marks[1], "--yes"), "nothing else is stored")
	expect.Text(t, w.Command(t, stack.AccessServer, atAS...), "nothing else is stored")
	_, err = w.Process(stack.PersonServer).Run(t.Context(), "users", "erase", "erasmus", "--yes")
	expect.Text(t, fmt.Sprint(err), "no such account")
}
