package connection

import (
	"bytes"
	"context"
	"encoding/base64"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"aauth.example/stack/internal/demo/formbrowser"
	"aauth.example/stack/internal/server/resourcestore"
	"aauth.example/stack/internal/server/serve"
	"aauth.example/stack/internal/test/expect"
	"aauth.example/stack/internal/test/pgtest"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/aauthtest"
	"aauth.example/stack/lib/aauth/resource"
	"aauth.example/stack/services/gateway/internal/config"
)

// A replica is a service with this package's commands, and no routes of its own.
type replica struct {
	serve.Stateful
	Connections Commands `cmd:""`

	started chan *serve.Service
}

func (r *replica) Handler(_ context.Context, svc *serve.Service) (http.Handler, error) {
	r.started <- svc
	return http.NotFoundHandler(), nil
}

var program = serve.Program{Name: "gateway", EnvPrefix: "AAUTH_CONNECTION_TEST", Migrations: []string{resourcestore.MigrationSet, MigrationSet}}

// A world is a resource on two replicas that take turns. Its one route answers with the person's access token.
type world struct {
	t        *testing.T
	mock     *mock
	parties  *aauthtest.World
	database string
	file     config.Resource
	replicas [2]*Provider
	// challenge is the last AAuth-Requirement, and user the last caller to be granted.
	challenge, user atomic.Value
}

func newWorld(t *testing.T, b behaviour, change ...func(*config.OAuth)) *world {
	w := &world{t: t, mock: newMock(t, b), parties: aauthtest.New(), database: pgtest.URL(t)}
	t.Cleanup(w.parties.Close)
	oauth := &config.OAuth{Issuer: w.mock.URL, ClientID: "gateway", ClientSecret: clientSecret, Scopes: []string{"notes"}}
	for _, c := range change {
		c(oauth)
	}
	w.parties.Serve(func(cfg resource.Config) (http.Handler, error) {
		w.file = config.Resource{Issuer: cfg.Issuer, Name: "Notes", Upstream: config.Upstream{OAuth: oauth}}
		handlers := []http.Handler{w.start(0, cfg), w.start(1, cfg)}
		var turn atomic.Uint64
		return http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
			handlers[turn.Add(1)%2].ServeHTTP(rw, r)
			if c := rw.Header().Get("AAuth-Requirement"); c != "" {
				w.challenge.Store(c)
			}
		}), nil
	})
	return w
}

func (w *world) start(i int, cfg resource.Config) http.Handler {
	t, r := w.t, &replica{started: make(chan *serve.Service, 1)}
	free := httptest.NewServer(nil)
	free.Close()
	pgtest.Go(t, func(ctx context.Context) {
		defer close(r.started)
		args := []string{"--dev", "--issuer", cfg.Issuer.String(), "--listen", free.Listener.Addr().String(), "--database-url", w.database}
		if err := serve.Run(ctx, program, r, args, serve.Streams{Out: io.Discard, Err: io.Discard}); err != nil && ctx.Err() == nil {
			t.Error(err)
		}
	})
	svc := <-r.started
	if svc == nil {
		t.FailNow()
	}
	svc.Log = pgtest.Log(t)
	p := expect.Value(expect.Value(New(svc))(t).For(&w.file))(t)
	w.replicas[i] = p
	cfg = svc.Resource(cfg)
	cfg.Store, cfg.Metadata.ScopeDescriptions = resourcestore.Store{DB: svc.Pool, Box: svc.Box}.For(cfg.Issuer), map[string]string{"read": "Read"}
	rs, mux := expect.Value(resource.New(cfg))(t), http.NewServeMux()
	mux.Handle("/.aauth/", p.Handler(rs))
	mux.Handle("/notes", rs.Require(resource.Scope("read"), p.Rule())(http.HandlerFunc(func(rw http.ResponseWriter, r *http.Request) {
		user := resource.CallerFrom(r.Context()).UserKey
		w.user.Store(user)
		access, _ := p.AccessToken(r.Context(), user)
		_, _ = io.WriteString(rw, access)
	})))
	return rs.Handler(mux)
}

var resourceToken = regexp.MustCompile(`eyJ[\w-]+\.([\w-]+)\.`)

// call returns the token that the upstream would get for a person, or the link of the step.
func (w *world) call(person string) (access, link string) {
	w.t.Helper()
	w.challenge.Store("")
	resp, err := w.parties.Client(aauthtest.Person{Name: person}).Get(w.file.Issuer.URL("/notes"))
	if err == nil {
		defer resp.Body.Close()
		if resp.StatusCode == http.StatusOK {
			return string(expect.Value(io.ReadAll(resp.Body))(w.t)), ""
		}
	}
	var claims struct{ Interaction struct{ URL, Code string } }
	if found := resourceToken.FindStringSubmatch(w.challenge.Load().(string)); found != nil {
		_ = json.Unmarshal(expect.Value(base64.RawURLEncoding.DecodeString(found[1]))(w.t), &claims)
	}
	if claims.Interaction.Code == "" {
		w.t.Fatalf("the call got neither a token nor a link: %v, %v", resp, err)
	}
	return "", claims.Interaction.URL + "?" + url.Values{"code": {claims.Interaction.Code}}.Encode()
}

// step opens the page of a person who must connect.
func (w *world) step(b *formbrowser.Browser, person string) *formbrowser.Page {
	w.t.Helper()
	access, link := w.call(person)
	if link == "" {
		w.t.Fatalf("%s was not sent through the step, and has %s", person, access)
	}
	return w.expect(http.StatusOK, "Connect your account to Notes?")(b.Open(w.t.Context(), link))
}

// connect connects the provider's account of the same name, and returns the person's user key.
func (w *world) connect(b *formbrowser.Browser, person string) string {
	w.t.Helper()
	w.mock.with(func() { w.mock.account = person })
	w.expect(http.StatusOK, "Approved")(w.step(b, person).Press(w.t.Context(), "Continue", nil))
	if access, _ := w.call(person); !strings.HasPrefix(access, "access-"+person) {
		w.t.Fatalf("%s has the token %q", person, access)
	}
	return w.user.Load().(string)
}

func (w *world) expect(status int, text string) func(*formbrowser.Page, error) *formbrowser.Page {
	return func(page *formbrowser.Page, err error) *formbrowser.Page {
		w.t.Helper()
		if err != nil || page.Status != status || !strings.Contains(page.Text, text) {
			w.t.Fatalf("got %v, %v; want %d and %q", page, err, status, text)
		}
		return page
	}
}

func (w *world) access(replica int, user string) string {
	w.t.Helper()
	return expect.Value(w.replicas[replica].AccessToken(w.t.Context(), user))(w.t)
}

// reject has the upstream refuse the token at both replicas.
func (w *world) reject(user string) (old string) {
	w.t.Helper()
	for i, p := range w.replicas {
		old = w.access(i, user)
		defer p.Rejected(user, old)
	}
	return old
}

// ended waits until no replica has the person's connection.
func (w *world) ended(user string) {
	w.t.Helper()
	for _, p := range w.replicas {
		pgtest.Eventually(w.t, "the connection ends", func() bool {
			connected, err := p.connected(w.t.Context(), user)
			return err == nil && !connected
		})
	}
}

func (w *world) command(args ...string) (string, error) {
	var out bytes.Buffer
	err := serve.Run(w.t.Context(), program, &replica{}, append(args, "--database-url", w.database), serve.Streams{Out: &out, Err: io.Discard})
	return out.String(), err
}

func (w *world) wantRecords(want string) {
	w.t.Helper()
	got := pgtest.Value[string](w.t, w.replicas[0].all.svc.Pool, `SELECT coalesce(string_agg(event, ' ' ORDER BY id), '') FROM audit_records WHERE event LIKE 'connection.%'`)
	if got = strings.ReplaceAll(got, "connection.", ""); got != want {
		w.t.Errorf("the audit record has %q, want %q", got, want)
	}
}

// held is a transport that stops a browser before the redirect URI, once, and keeps that URL.
type held struct {
	once sync.Once
	url  string
}

func (h *held) RoundTrip(r *http.Request) (resp *http.Response, err error) {
	if r.URL.Path == callbackPath {
		h.once.Do(func() { h.url, err = r.URL.String(), aauth.ErrGone })
	}
	if err != nil {
		return nil, err
	}
	return http.DefaultTransport.RoundTrip(r)
}

// halfway returns a browser that has been to the provider, and the URL that it has yet to open.
func (w *world) halfway(person string) (*formbrowser.Browser, string) {
	w.t.Helper()
	h := &held{}
	b := formbrowser.New(h)
	if page, err := w.step(b, person).Press(w.t.Context(), "Continue", nil); h.url == "" {
		w.t.Fatal(page, err)
	}
	return b, h.url
}
