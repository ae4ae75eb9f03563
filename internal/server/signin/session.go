package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"net/http"
	"strings"
	"time"

	"github.com/alexedwards/scs/v2"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/ratelimit"
)

// The keys in a session. A service's own get valuePrefix, so they cannot clash.
const (
	accountKey  = "account"
	epochKey    = "epoch"
	signedInKey = "signed-in"
	formKey     = "form"
	valuePrefix = "value:"
)

// Anyone can start a session without signing in, so those are few and brief.
const visitorLifetime = 30 * time.Minute

var visitorRate = ratelimit.Rate{Count: 300, Per: time.Minute}

func newSessions(cfg Config) *scs.SessionManager {
	m := scs.New()
	m.Store = store{cfg.Pool}
	m.HashTokenInStore = true
	m.Lifetime = cfg.SessionLifetime
	m.Cookie.Persist = false
	m.Cookie.Name = "aauth_" + string(cfg.Site.Party())
	// Cookies ignore ports, which is all that tells services on localhost apart.
	if port, ok := strings.CutPrefix(cfg.Issuer.Authority(), cfg.Issuer.Host()+":"); ok {
		m.Cookie.Name += "_" + port
	}
	if strings.HasPrefix(cfg.Issuer.String(), "https:") {
		m.Cookie.Secure = true
		m.Cookie.Name = "__Host-" + m.Cookie.Name // no sibling domain can set it
	}
	return m
}

// Session is what the service remembers of one browser, whether or not a
// person is signed in. It is an oidclogin.Session.
type Session struct {
	service   *Service
	w         http.ResponseWriter
	client    string
	userAgent string
	formToken string
	cookie    string // the session cookie that the request came with
	cookies   []*http.Cookie
}

type sessionKey struct{}

// SessionFrom returns the session of a request behind [Service.Sessions].
func SessionFrom(ctx context.Context) *Session {
	session, _ := ctx.Value(sessionKey{}).(*Session)
	return session
}

// Get returns the value under key, or "".
func (s *Session) Get(ctx context.Context, key string) string {
	return s.service.sessions.GetString(ctx, valuePrefix+key)
}

// Put stores a value at once, or removes it if it is "". It can set the cookie,
// so call it before writing the response. Without a person, the session lasts
// for 30 minutes from then.
func (s *Session) Put(ctx context.Context, key, value string) error {
	m := s.service.sessions
	if m.Token(ctx) == "" {
		if err := s.service.visitors.Allow(ctx, s.client); err != nil {
			return err
		}
		m.Put(ctx, formKey, s.formToken) // forms already on screen stay good
	}
	if !m.Exists(ctx, accountKey) {
		m.SetDeadline(ctx, time.Now().Add(visitorLifetime))
	}
	if value == "" {
		m.Remove(ctx, valuePrefix+key)
	} else {
		m.Put(ctx, valuePrefix+key, value)
	}
	return s.save(context.WithValue(ctx, changedKey{}, valuePrefix+key))
}

// save commits before the response starts. Middleware that did so afterwards
// could no longer turn a failure into an error page.
func (s *Session) save(ctx context.Context) error {
	token, expiry, err := s.service.sessions.Commit(ctx)
	if err == nil {
		s.service.sessions.WriteSessionCookie(ctx, s.w, token, expiry)
	}
	return err
}

// begin signs a person in. The token and the form token are new, so that
// nobody who planted or saw the old ones shares the session. The forms in
// other tabs stay good if the same person is signed in already.
func (s *Session) begin(ctx context.Context, p Person) error {
	m := s.service.sessions
	previous, formToken := m.GetString(ctx, accountKey), s.formToken
	if previous != p.ID || m.GetInt(ctx, epochKey) != p.Epoch {
		var err error
		if formToken, err = s.newFormToken(ctx, p); err != nil {
			return err
		}
	} else if p.SignedInAt.UnixMicro() <= m.GetInt64(ctx, signedInKey) {
		return nil // nothing new is proved, and other tabs may have requests under way
	}
	if previous != "" && previous != p.ID {
		if err := m.Clear(ctx); err != nil {
			return err
		}
	}
	if err := m.RenewToken(ctx); err != nil {
		return err
	}
	m.Put(ctx, accountKey, p.ID)
	m.Put(ctx, epochKey, p.Epoch)
	m.Put(ctx, signedInKey, p.SignedInAt.UnixMicro())
	m.Put(ctx, formKey, formToken)
	if err := s.save(ctx); err != nil {
		return err
	}
	return s.noteUse(ctx, p)
}

// carryOver keeps the session in the account's new epoch. Unlike begin, it does
// not let the session last any longer.
func (s *Session) carryOver(ctx context.Context, p Person) error {
	m := s.service.sessions
	deadline := m.Deadline(ctx)
	if err := m.RenewToken(ctx); err != nil { // a copy of the cookie is another session
		return err
	}
	m.SetDeadline(ctx, deadline)
	m.Put(ctx, epochKey, p.Epoch)
	if err := s.save(ctx); err != nil {
		return err
	}
	return s.noteUse(ctx, p)
}

func (s *Session) end(ctx context.Context) error {
	if err := s.service.sessions.Destroy(ctx); err != nil {
		return err
	}
	s.service.sessions.WriteSessionCookie(ctx, s.w, "", time.Time{})
	return nil
}

// load returns a context with the request's session, person and viewer.
func (s *Service) load(w http.ResponseWriter, r *http.Request) (context.Context, error) {
	var token string
	if cookie, err := r.Cookie(s.sessions.Cookie.Name); err == nil {
		token = cookie.Value
	}
	var noted bool
	ctx, err := s.sessions.Load(context.WithValue(r.Context(), notedKey{}, &noted), token)
	if err != nil {
		return nil, err
	}
	person, err := s.person(ctx)
	if err != nil {
		return nil, err
	}
	// A visitor gets a cookie with no row behind it, from which the form token
	// follows. Merely looking at a form thus stores nothing.
	if token == "" {
		token = rand.Text()
		s.sessions.WriteSessionCookie(ctx, w, token, time.Now())
	}
	derived := sha256.Sum256([]byte("form token:" + token))
	viewer := page.Viewer{FormToken: cmp.Or(s.sessions.GetString(ctx, formKey), base64.RawURLEncoding.EncodeToString(derived[:]))}
	ctx = context.WithValue(ctx, sessionKey{}, &Session{service: s, w: w, client: ratelimit.Client(r), userAgent: r.UserAgent(), formToken: viewer.FormToken, cookie: token, cookies: r.Cookies()})

	if person.ID != "" {
		if !noted {
			if err := SessionFrom(ctx).noteUse(ctx, person); err != nil {
				return nil, err
			}
		}
		ctx = context.WithValue(ctx, personKey{}, person)
		viewer.Name, viewer.AccountURL = person.DisplayName(), AccountPath
	}
	return page.WithViewer(ctx, viewer), nil
}

// person reads the account afresh, so that a change to it holds from the next
// request on. It returns the zero Person if nobody is signed in.
func (s *Service) person(ctx context.Context) (Person, error) {
	id := s.sessions.GetString(ctx, accountKey)
	if id == "" || s.cfg.Accounts == nil {
		return Person{}, nil
	}
	a, err := s.cfg.Accounts.ByID(ctx, id)
	if err != nil && !errors.Is(err, account.ErrNotFound) {
		return Person{}, err
	}
	// The last test ends the sessions of a way of signing in that has been switched off.
	if err != nil || a.Disabled || a.Epoch != s.sessions.GetInt(ctx, epochKey) || a.Issuer != s.cfg.OIDC.Issuer {
		return Person{}, s.sessions.Destroy(ctx)
	}
	return Person{Account: a, SignedInAt: time.UnixMicro(s.sessions.GetInt64(ctx, signedInKey))}, nil
}
