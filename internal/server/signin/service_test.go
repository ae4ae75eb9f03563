package signin_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
)

const (
	goodCode    = "0123-ABCD-WXYZ"
	expiredCode = "EEEE-EEEE-EEEE"
	wrongCode   = "AAAA-AAAA-AAAA"
)

var (
	demo  = formbrowser.Person{Username: "demo", Password: "demo"}
	guest = formbrowser.Person{Username: "guest", Password: "guest"}
	sets  = signin.MigrationSets
)

// service is two replicas of a small service, which take requests in turn.
type service struct {
	t        *testing.T
	url      string
	pool     *pgxpool.Pool
	accounts *account.Store
	// transport trusts the service's certificate, if it has one.
	transport http.RoundTripper
}

func newService(t *testing.T, configure ...func(*signin.Config)) *service {
	t.Helper()
	return start(t, pgtest.Pool(t, sets...), "http", configure...)
}

// byName is a scheme for start: http, at localhost instead of an IP address.
const byName = "localhost"

func start(t *testing.T, pool *pgxpool.Pool, scheme string, configure ...func(*signin.Config)) *service {
	t.Helper()
	server := httptest.NewUnstartedServer(nil)
	t.Cleanup(server.Close)
	s := &service{t: t, url: scheme + "://" + server.Listener.Addr().String(), pool: pool, accounts: account.NewStore(pool)}
	if scheme == byName {
		s.url = strings.Replace(s.url, byName+"://127.0.0.1", "http://localhost", 1)
	}
	site, err := page.New(page.Config{Party: page.PersonServer, Issuer: s.url, Logger: pgtest.Log(t)})
	expect.NoError(t, err)
	cfg := signin.Config{
		Flags: signin.Flags{
			SessionLifetime: time.Hour,
			SignInRate:      ratelimit.Rate{Count: 3, Per: time.Hour}, SignInAddressRate: ratelimit.Rate{Count: 5, Per: time.Hour},
			CodeRate: ratelimit.Rate{Count: 3, Per: time.Hour}, CodeAddressRate: ratelimit.Rate{Count: 5, Per: time.Hour},
		},
		Pool: pool, Site: site, Issuer: aauth.MustServerID(s.url), Development: true, Accounts: s.accounts,
		Hint: "Demo accounts: demo / demo and guest / guest.", Logger: pgtest.Log(t),
	}
	for _, change := range configure {
		change(&cfg)
	}
	expect.NoError(t, s.accounts.PrepareDemo(t.Context(), cfg.Accounts != nil && cfg.OIDC.Issuer == "", true))
	replicas := []http.Handler{replica(t, cfg), replica(t, cfg)}
	var turn atomic.Int64
	server.Config.Handler = http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if client := r.Header.Get("Test-Client"); client != "" {
			r.RemoteAddr = client + ":1"
		}
		replicas[turn.Add(1)%2].ServeHTTP(w, r)
	})
	if scheme == "https" {
		server.StartTLS()
	} else {
		server.Start()
	}
	s.transport = server.Client().Transport
	return s
}

func replica(t *testing.T, cfg signin.Config) http.Handler {
	si, err := signin.New(cfg)
	expect.NoError(t, err)
	say := func(w http.ResponseWriter, r *http.Request, format string, args ...any) {
		cfg.Site.Show(w, r, page.Message{Title: "Test", Text: fmt.Sprintf(format, args...)})
	}
	r := chi.NewRouter()
	cfg.Site.Mount(r)
	si.Mount(r)
	r.With(si.Sessions, si.Require).Get("/", func(w http.ResponseWriter, r *http.Request) {
		p := signin.PersonFrom(r.Context())
		if since, err := time.Parse(time.RFC3339Nano, r.FormValue("since")); err == nil && p.SignedInAt.Before(since) {
			si.Again(w, r)
			return
		}
		say(w, r, "Hello %s %v", p.Username, p.Profile)
	})
	r.With(si.Require).Post("/act", func(w http.ResponseWriter, r *http.Request) { say(w, r, "Acted") })
	r.With(si.Require).Post("/guarded", guarded(si, cfg.Site))
	r.With(si.Sessions).Get("/note", func(w http.ResponseWriter, r *http.Request) {
		session := signin.SessionFrom(r.Context())
		if r.URL.Query().Has("put") {
			if err := session.Put(r.Context(), "account", r.FormValue("put")); err != nil {
				si.Fail(w, r, err)
				return
			}
		}
		say(w, r, "Note [%s]", session.Get(r.Context(), "account"))
	})
	r.Get("/interact", si.CodeEntry(func(w http.ResponseWriter, r *http.Request, a signin.Arrival) error {
		switch a.Code.String() {
		case goodCode:
			say(w, r, "Request %s [%s]", a.Code, a.Callback)
			return nil
		case expiredCode:
			return aauth.ErrExpired
		}
		return signin.ErrUnknownCode
	}))
	return r
}

// visitor is a browser at a service.
type visitor struct {
	*formbrowser.Browser
	s *service
}

// from makes requests seem to come from an address.
type from struct {
	address string
	next    http.RoundTripper
}

func (f from) RoundTrip(r *http.Request) (*http.Response, error) {
	r = r.Clone(r.Context())
	r.Header.Set("Test-Client", f.address)
	return f.next.RoundTrip(r)
}

func (s *service) visitor() visitor { return s.visitorAt("") }

func (s *service) visitorAt(address string) visitor {
	return visitor{formbrowser.New(from{address, s.transport}), s}
}

// expect checks the page that a step led to: v.expect(200, "Hello")(v.Open(…)).
func (v visitor) expect(status int, text string) func(*formbrowser.Page, error) *formbrowser.Page {
	return func(p *formbrowser.Page, err error) *formbrowser.Page {
		v.s.t.Helper()
		if err != nil || p.Status != status || !strings.Contains(p.Text, text) {
			v.s.t.Fatalf("got %v (%v), want status %d and %q", p, err, status, text)
		}
		return p
	}
}

func (v visitor) get(path string, status int, text string) *formbrowser.Page {
	v.s.t.Helper()
	return v.expect(status, text)(v.Open(v.s.t.Context(), v.s.url+path))
}

func (v visitor) signIn(who formbrowser.Person) visitor {
	v.s.t.Helper()
	v.expect(200, "Hello "+who.Username)(v.Visit(v.s.t.Context(), v.s.url, who))
	return v
}

func (v visitor) try(username, password string, status int, text string) *formbrowser.Page {
	v.s.t.Helper()
	form := v.get("/login", 200, "Sign in")
	return v.expect(status, text)(form.Press(v.s.t.Context(), "Sign in", url.Values{"username": {username}, "password": {password}}))
}

func (v visitor) wantSignedOut() {
	v.s.t.Helper()
	v.get("/", 200, "Use your account")
}

func (v visitor) cookie() *http.Cookie {
	u, _ := url.Parse(v.s.url)
	return v.Client().Jar.Cookies(u)[0]
}

// copyOf returns another browser that holds the visitor's present cookie.
func (v visitor) copyOf() visitor {
	u, _ := url.Parse(v.s.url)
	other := v.s.visitor()
	other.Client().Jar.SetCookies(u, []*http.Cookie{v.cookie()})
	return other
}

func (s *service) count(query string, args ...any) (n int) {
	s.t.Helper()
	expect.NoError(s.t, s.pool.QueryRow(s.t.Context(), "SELECT count(*) FROM "+query, args...).Scan(&n))
	return n
}
