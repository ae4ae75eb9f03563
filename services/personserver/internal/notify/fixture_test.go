package notify

import (
	"bytes"
	"crypto/rand"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/internal/test/pushtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/token"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/pending"
	"aauth.example/stack/services/personserver/internal/store"
	"aauth.example/stack/services/personserver/internal/web"
)

// firstEpoch is that of a new account.
const firstEpoch = 1

var provider = aauth.MustServerID("https://provider.example")

// A fixture is a service that sends only when told to, and one person.
type fixture struct {
	*Service
	t      *testing.T
	person string
	router chi.Router
}

func newFixture(t *testing.T) *fixture {
	t.Parallel()
	pool := pgtest.Pool(t, slices.Concat(signin.MigrationSets, store.MigrationSets)...)
	f := &fixture{t: t, router: chi.NewRouter()}
	var logged bytes.Buffer
	t.Cleanup(func() {
		expect.Equal(t, "a URL is in the log", strings.Contains(logged.String(), pushtest.Secret), false)
	})
	server := httptest.NewServer(f.router)
	t.Cleanup(server.Close)
	issuer, log := aauth.MustServerID(server.URL), slog.New(slog.NewTextHandler(&logged, nil))
	site := expect.Must(web.NewSite(page.Config{Issuer: server.URL, Logger: pgtest.Log(t)}))
	f.Service = expect.Must(New(t.Context(), Config{
		Issuer: issuer, Pool: pool, Box: expect.Must(secret.New("first")), Site: site, Log: log,
		Discovery: expect.Must(discovery.New(discovery.Config{Development: true, Proxy: &discovery.Proxy{}})),
		SignIn:    expect.Must(signin.New(signin.Config{Pool: pool, Site: site, Issuer: issuer, Development: true, Accounts: account.NewStore(pool), Logger: log})),
	}))
	f.SignIn.Mount(f.router)
	f.Mount(f.router)
	f.person = f.newPerson()
	return f
}

func (f *fixture) newPerson() string {
	return pgtest.Value[string](f.t, f.Pool, `INSERT INTO accounts (username, password_hash) VALUES ($1, 'none') RETURNING id::text`, strings.ToLower(rand.Text()))
}

// visit signs one of the demo's people in, at the page.
func (f *fixture) visit(username string) *formbrowser.Page {
	expect.Must(0, account.NewStore(f.Pool).PrepareDemo(f.t.Context(), true, true))
	return expect.Must(formbrowser.New(nil).Visit(f.t.Context(), f.Issuer.URL(Path), formbrowser.Person{Username: username, Password: username}))
}

// submit sends the form that adds a channel, with any fields.
func (f *fixture) submit(p *formbrowser.Page, fields url.Values) *formbrowser.Page {
	form := expect.Must(p.Form("Add webhook"))
	for name, values := range fields {
		form.Values[name] = values
	}
	return expect.Must(form.Submit(f.t.Context()))
}

func (f *fixture) receiver(k kind) *pushtest.Receiver {
	r := pushtest.New(f.t)
	expect.Must(0, f.add(f.t.Context(), channel{Person: f.person, Kind: k}, target{URL: r.URL, Key: r.Key, Auth: r.Auth}, firstEpoch))
	return r
}

func (f *fixture) webhook(h http.HandlerFunc) {
	server := httptest.NewServer(h)
	f.t.Cleanup(server.Close)
	expect.Must(0, f.add(f.t.Context(), channel{Person: f.person, Kind: ntfy}, target{URL: server.URL + "/" + pushtest.Secret}, firstEpoch))
}

func (f *fixture) write(write func(*store.Change)) {
	var c store.Change
	write(&c)
	expect.Must(0, store.New(f.Pool).Commit(f.t.Context(), &c))
}

func (f *fixture) save(r *pending.Request) { f.write(func(c *store.Change) { c.Save(r) }) }

func (f *fixture) agent(name string) *consent.Binding {
	b := &consent.Binding{ID: rand.Text(), Provider: provider, Agent: expect.Must(aauth.NewAgentID(strings.ToLower(rand.Text()), provider)), Person: f.person}
	f.write(func(c *store.Change) { c.Bind(b) })
	pgtest.Exec(f.t, f.Pool, `UPDATE bindings SET name = $2 WHERE id = $1`, b.ID, name)
	return b
}

// ask stores a request of b's agent that waits for the person.
func (f *fixture) ask(b *consent.Binding, changes ...func(*pending.Request)) *pending.Request {
	key, expires := aauth.GenerateKey(), time.Now().Add(time.Hour)
	agent := expect.Must(token.Minter{Issuer: provider, Keys: aauth.StaticKeys(key)}.Agent(f.t.Context(), token.Agent{
		Common: token.Common{ID: rand.Text(), Issuer: provider, Draft: aauth.Draft11, Expires: expires}, Subject: b.Agent, Key: expect.Must(aauth.PublicKeyOf(key)),
	}))
	r := pending.New(pending.PersonToken, &token.Exchange{Draft: aauth.Draft11, PersonServer: f.Issuer, Agent: agent}, aauth.Hints{Justification: "the agent's words"})
	r.Binding, r.Person, r.Expires = b.ID, b.Person, expires
	expect.Must(0, r.Ask(nil, true))
	for _, change := range changes {
		change(r)
	}
	f.save(r)
	return r
}

// round does all that is due.
func (f *fixture) round() {
	ctx := f.t.Context()
	expect.Must(0, f.announceDue(ctx))
	for _, l := range expect.Must(f.claim(ctx, maxSending)) {
		expect.Must(0, f.deliver(ctx, l))
	}
}

// after lets time pass for notifications, but not for requests, and does what is due.
func (f *fixture) after(d time.Duration) {
	pgtest.Exec(f.t, f.Pool, `WITH n AS (UPDATE notices SET due_at = due_at - $1::interval), c AS (UPDATE notification_channels SET due_at = due_at - $1::interval)
		UPDATE notification_budgets SET full_at = full_at - $1::interval`, d)
	f.round()
}

// wantPosts takes what has come, and returns the last of it.
func (f *fixture) wantPosts(what string, r *pushtest.Receiver, n int) (last pushtest.Post) {
	f.t.Helper()
	expect.Equal(f.t, "notifications "+what, len(r.Posts), n)
	for len(r.Posts) > 0 {
		last = <-r.Posts
	}
	return last
}

func (f *fixture) lastFault() string {
	return pgtest.Value[string](f.t, f.Pool, `SELECT last_fault FROM notification_channels`)
}

func hourly(n int) ratelimit.Rate { return ratelimit.Rate{Count: n, Per: time.Hour} }
