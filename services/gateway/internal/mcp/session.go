package mcp

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/internal/server/secret"
	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/resource"
)

var (
	// ErrNoSession is a 404, which has a client start again. It does not say whether the session is someone else's.
	ErrNoSession = aauth.ErrNotFound.Withf("the MCP session has ended, or is not this caller's; initialize a new one")
	// ErrUnsigned is for an unsigned request in a session that belongs to a key.
	ErrUnsigned = errors.New("the session's requests must be signed")
)

// Sessions binds the upstream's sessions to their callers. The client gets the upstream's id sealed together with its
// owner, so any replica can check it.
type Sessions struct {
	Issuer aauth.ServerID
	Box    *secret.Box
	Ledger *Ledger
}

// A Session is the one that a request is in. Outside a session it has no id.
type Session struct {
	sealedSession
	// id is the client's, and name stands for it in the ledger.
	id, name string
}

// sealedSession is kept by clients across releases: add to it, and never change it.
type sealedSession struct {
	Upstream string `json:"id"`
	Expires  int64  `json:"exp"`
	// The caller who opened the session, as far as its token told.
	Key    string `json:"jkt,omitempty"`
	Agent  string `json:"agent,omitempty"`
	Person string `json:"user,omitempty"`
}

func (s *Sessions) seal(plaintext []byte, purpose string) string {
	return base64.RawURLEncoding.EncodeToString(s.Box.Seal(plaintext, purpose+" "+s.Issuer.String()))
}

func (s *Sessions) open(text, purpose string) ([]byte, bool) {
	sealed, err := base64.RawURLEncoding.Strict().DecodeString(text) // one spelling, so one name
	if err != nil {
		return nil, false
	}
	plaintext, err := s.Box.Open(sealed, purpose+" "+s.Issuer.String())
	return plaintext, err == nil
}

func agentOf(c *resource.Caller) string {
	if c.Token.Agent == nil {
		return ""
	}
	return c.Issuer.String() + " " + c.Agent.String()
}

// begin gives the caller, who is nil if unsigned, the session that the upstream has opened.
func (s *Sessions) begin(upstreamID string, c *resource.Caller) *Session {
	session := &Session{sealedSession: sealedSession{Upstream: upstreamID, Expires: time.Now().Add(Lifetime).Unix()}}
	if c != nil {
		session.Key, session.Agent, session.Person = c.Thumbprint, agentOf(c), c.UserKey
	}
	plaintext, _ := json.Marshal(session.sealedSession) // strings and a number
	session.id = s.seal(plaintext, "mcp session")
	session.name = factKey(session.id)
	return session
}

// Join returns the session that the headers name, if it is the caller's.
func (s *Sessions) Join(ctx context.Context, h http.Header, c *resource.Caller) (*Session, error) {
	session := &Session{id: h.Get(sessionHeader)}
	if session.id == "" || h.Get(revisionHeader) == statelessRevision {
		return &Session{}, nil
	}
	plaintext, ok := s.open(session.id, "mcp session")
	if !ok || json.Unmarshal(plaintext, &session.sealedSession) != nil || time.Now().Unix() >= session.Expires {
		return nil, ErrNoSession
	}
	session.name = factKey(session.id)
	if err := s.checkKey(ctx, session, c); err != nil {
		return nil, err
	}
	return session, s.checkPerson(ctx, session, c)
}

// checkKey goes by the key, which is all that an agent token and a person's tokens have in common.
func (s *Sessions) checkKey(ctx context.Context, session *Session, c *resource.Caller) (err error) {
	owner := session.Key
	switch {
	case c == nil:
		if owner == "" {
			owner, err = s.Ledger.get(ctx, factKey("key", session.name))
		}
		if owner != "" {
			return ErrUnsigned
		}
		return err
	case owner == c.Thumbprint:
	case owner == "": // it was opened unsigned, and is the first signer's
		owner, err = s.Ledger.settle(ctx, c, factKey("key", session.name), c.Thumbprint)
		if c.UserKey == "" && errors.Is(err, aauth.ErrRateLimited) {
			return nil // it stays nobody's until a person appears, or strangers could lock this caller out
		}
	case session.Agent != "" && session.Agent == agentOf(c): // the same agent, with a new key
		owner, err = s.Ledger.settle(ctx, c, factKey("new key", session.name, c.Thumbprint), c.Thumbprint)
	default:
		owner, err = s.Ledger.get(ctx, factKey("new key", session.name, c.Thumbprint))
	}
	if err == nil && owner != c.Thumbprint || errors.Is(err, aauth.ErrRateLimited) {
		return ErrNoSession
	}
	return err
}

// checkPerson keeps a session to the first person who appears in it, since an intermediary signs for many with one key.
func (s *Sessions) checkPerson(ctx context.Context, session *Session, c *resource.Caller) (err error) {
	if c == nil || c.UserKey == "" {
		return nil
	}
	owner := session.Person
	if owner == "" {
		owner, err = s.Ledger.settle(ctx, c, factKey("person", session.name), c.UserKey)
	}
	if err == nil && owner != c.UserKey {
		return ErrNoSession
	}
	return err
}
