package agent

import (
	"cmp"
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/token"
)

const (
	// refreshMargin follows draft 11, Expiry and the Refresh Margin.
	refreshMargin = 5 * time.Minute

	maxTokensPerCache = 16
	maxRoutesPerCache = 128
)

// cachedToken is one of the agent's own tokens.
type cachedToken struct {
	raw                           string
	kind                          token.Type
	issuer, personServer          aauth.ServerID
	id, subject, account, mission string
	audience, agent               string
	scopes                        aauth.Scopes
	operations                    operationGrant
	// documents are those whose challenges the token answers: its own, and those
	// of the tokens that it replaced.
	documents []string
	// perCall is set if it approves one call. No cache holds such a token.
	perCall bool
	// renew is when the token stops being offered for new calls.
	renew, expires time.Time
}

// readToken decodes a token that must be bound to the key with this thumbprint.
func readToken(raw, thumbprint string) (*cachedToken, error) {
	u, err := token.Decode(raw)
	if err != nil {
		return nil, notOurKey(err)
	}
	if key, err := u.Key.PublicKey(); err != nil || key.Thumbprint() != thumbprint {
		return nil, errors.New("it is bound to another key")
	}
	c := u.Claims
	t := &cachedToken{
		raw: raw, kind: u.Type, expires: u.Expires, scopes: strings.Fields(c.String("scope")),
		id: c.String("jti"), subject: c.String("sub"), account: c.String("account"), mission: c.String("mission_s256"),
	}
	t.agent, t.audience = c.String("agent"), c.String("aud")
	if list := c.Strings("aud"); len(list) == 1 {
		t.audience = list[0]
	}
	if t.operations = readOperationGrant(u); t.operations.document != "" {
		t.documents = []string{t.operations.document}
	}
	var issuedAt float64
	err = errors.Join(t.issuer.UnmarshalText([]byte(c.String("iss"))), t.personServer.UnmarshalText([]byte(c.String("ps"))))
	if err != nil || t.expires.IsZero() || json.Unmarshal(c["iat"], &issuedAt) != nil {
		return nil, errors.New("its iss, ps, iat or exp is missing or malformed")
	}
	// A token that is born inside the margin is still of some use.
	t.renew = t.expires.Add(-min(refreshMargin, max(t.expires.Sub(time.Unix(int64(issuedAt), 0))/2, 0)))
	return t, nil
}

// A tokenNeed describes the tokens that will do for a route. The zero value is the
// agent's own credential. It is part of a stored format.
type tokenNeed struct {
	Kind    token.Type     `json:"kind,omitempty"`
	Issuer  aauth.ServerID `json:"issuer,omitzero"`
	Scopes  aauth.Scopes   `json:"scopes,omitempty"`
	Account string         `json:"account,omitempty"`
	// Document is the hash of the R3 document that the resource named.
	Document string `json:"r3_s256,omitempty"`
}

var needPerson = tokenNeed{Kind: token.TypePerson}

func (t *cachedToken) need() tokenNeed {
	if t.kind != token.TypeAuth {
		return tokenNeed{Kind: t.kind}
	}
	return tokenNeed{t.kind, t.issuer, t.scopes, t.account, t.operations.document}
}

func (t *cachedToken) meets(n tokenNeed) bool {
	return t.meetsScopes(n) && (n.Document == "" || slices.Contains(t.documents, n.Document))
}

// is also knows a token that was read again from a suspended call.
func (t *cachedToken) is(other *cachedToken) bool {
	return t == other || t.id != "" && t.id == other.id
}

// meetsScopes reports whether t meets n in all but its document.
func (t *cachedToken) meetsScopes(n tokenNeed) bool {
	return t.kind == n.Kind && (t.kind != token.TypeAuth || t.issuer == n.Issuer && t.account == n.Account && t.scopes.Has(n.Scopes...))
}

// A tokenCacheKey holds all that tokens must share to stand in for each other.
type tokenCacheKey struct {
	resource   aauth.ServerID
	draft      aauth.Draft
	thumbprint string
	mission    string
	upstream   string
}

// A tokenCache is what the agent holds and has learnt at one resource.
type tokenCache struct {
	key tokenCacheKey

	mu         sync.Mutex
	tokens     []*cachedToken // the newest first
	routes     map[route]tokenNeed
	session    string
	components []string // that the resource wants signed
	// expires is when its mission does, and ended the error that said it was over.
	expires time.Time
	ended   error
}

// A route without a method stands for the account's latest route.
type route struct{ method, path, account string }

func (a *Agent) cacheFor(resource aauth.ServerID, cred *credential, mission string) *tokenCache {
	k := tokenCacheKey{resource: resource, draft: cred.draft, thumbprint: cred.thumbprint, mission: mission}
	if a.upstream != nil {
		k.upstream, k.mission = a.upstream.Issuer.String()+" "+a.upstream.ID, a.upstream.Mission
	}
	tc, ok := a.caches.Get(k)
	if ok && !tc.missionActive(a.cfg.Now()) {
		// A sub-agent learns here what its parent was told.
		if state, _ := a.missions.Get(k.mission); state.ended == nil {
			a.noteMissionEnd(k.mission, cmp.Or(tc.err(), terminated("expired")))
		}
		a.caches.Remove(k)
		ok = false
	}
	if !ok {
		state, _ := a.missions.Get(k.mission)
		tc = &tokenCache{key: k, routes: map[route]tokenNeed{}, expires: state.expires}
		if first, raced, _ := a.caches.PeekOrAdd(k, tc); raced {
			return first
		}
	}
	return tc
}

// missionActive reports whether the cache's mission, if it has one, goes on.
func (tc *tokenCache) missionActive(now time.Time) bool {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	return tc.ended == nil && (tc.expires.IsZero() || now.Before(tc.expires))
}

// clear drops every token. Given the error that ended its mission, the cache
// also takes no more.
func (tc *tokenCache) clear(ended error) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	tc.tokens, tc.session, tc.ended = nil, "", cmp.Or(tc.ended, ended)
}

func (tc *tokenCache) err() error {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	return tc.ended
}

// find returns a token that meets n and is not about to expire, or nil.
func (tc *tokenCache) find(n tokenNeed, now time.Time, except []*cachedToken) *cachedToken {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	for _, t := range tc.tokens {
		if t.meets(n) && now.Before(t.renew) && !slices.ContainsFunc(except, t.is) {
			return t
		}
	}
	return nil
}

// add keeps t, unless the mission ended while it was being earned.
func (tc *tokenCache) add(t *cachedToken) error {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	if tc.ended != nil {
		return tc.ended
	}
	tc.tokens = slices.DeleteFunc(tc.tokens, func(old *cachedToken) bool {
		replaced := t.meetsScopes(old.need()) && old.meetsScopes(t.need()) && t.operations.covers(old.operations)
		for _, document := range old.documents {
			if replaced && len(t.documents) < maxDocumentsPerToken && !slices.Contains(t.documents, document) {
				t.documents = append(t.documents, document)
			}
		}
		return replaced
	})
	tc.tokens = slices.Insert(tc.tokens[:min(len(tc.tokens), maxTokensPerCache-1)], 0, t)
	return nil
}

func (tc *tokenCache) drop(t *cachedToken) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	tc.tokens = slices.DeleteFunc(tc.tokens, func(other *cachedToken) bool { return t != nil && other.raw == t.raw })
}

// needFor returns what worked for r. For a new route it guesses what worked
// last, since most of a resource's routes want the same.
func (tc *tokenCache) needFor(r route) (n tokenNeed, known bool) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	if n, known = tc.routes[r]; !known {
		n = tc.routes[route{account: r.account}]
	}
	return n, known
}

func (tc *tokenCache) rememberNeed(r route, n tokenNeed) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	for _, r := range []route{r, {account: r.account}} {
		if _, known := tc.routes[r]; !known && len(tc.routes) >= maxRoutesPerCache {
			for other := range tc.routes {
				delete(tc.routes, other)
				break
			}
		}
		tc.routes[r] = n
	}
}

func (tc *tokenCache) sessionAndComponents() (session string, components []string) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	return tc.session, tc.components
}

func (tc *tokenCache) setSession(session string) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	if tc.ended == nil {
		tc.session = session
	}
}

// endSession forgets a session token, unless it has been replaced already.
func (tc *tokenCache) endSession(session string) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	if tc.session == session {
		tc.session = ""
	}
}

func (tc *tokenCache) setComponents(components []string) {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	tc.components = components
}

func (tc *tokenCache) holds(t *cachedToken) bool {
	tc.mu.Lock()
	defer tc.mu.Unlock()
	return slices.Contains(tc.tokens, t)
}
