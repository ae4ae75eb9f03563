package resource

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"strings"
	"sync"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

const (
	// A class document's ID has this prefix. A proposal has its held call's ID.
	classIDPrefix = "class-"
	// documentGrace keeps a document past its tokens, for clocks that differ.
	documentGrace    = 2 * time.Minute
	maxCachedClasses = 2048
)

func isClassID(id string) bool {
	rest, ok := strings.CutPrefix(id, classIDPrefix)
	return ok && aauth.IsS256(rest)
}

func (s *Server) documentURI(id string) string { return s.cfg.Issuer.URL(s.paths.documents + id) }

// A savedDocument is an R3 document as it is served, and who may read it.
type savedDocument struct {
	Ref   aauth.DocumentRef `json:"ref"`
	Bytes []byte            `json:"bytes,omitempty"`
	// PersonServer and Audience are those of the resource tokens that name it.
	PersonServer aauth.ServerID `json:"ps,omitzero"`
	Audience     aauth.ServerID `json:"aud,omitzero"`
}

// A class is what a request needs to know of a class document.
type class struct {
	s256       string
	operations aauth.Operations
	eachCall   map[aauth.Operation]bool // has every operation
	expires    time.Time
}

func (c *class) lists(op aauth.Operation) (listed bool) {
	if c != nil {
		_, listed = c.eachCall[op]
	}
	return listed
}

// A classCache spares a granted call the Store. A document never changes, so an
// entry is never wrong.
type classCache struct {
	mu      sync.RWMutex
	classes map[string]*class
}

// get returns the class if it is known to be kept past the given time.
func (cache *classCache) get(id string, past time.Time) *class {
	cache.mu.RLock()
	defer cache.mu.RUnlock()
	if c := cache.classes[id]; c != nil && c.expires.After(past) {
		return c
	}
	return nil
}

func (cache *classCache) add(id, s256 string, doc *r3.Document, expires, now time.Time) *class {
	c := &class{s256: s256, operations: doc.All(), eachCall: map[aauth.Operation]bool{}, expires: expires}
	for _, def := range doc.Operations {
		c.eachCall[def.Operation] = def.EachCall
	}
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.classes == nil {
		cache.classes = map[string]*class{}
	}
	for other, old := range cache.classes {
		if len(cache.classes) >= maxCachedClasses || !old.expires.After(now) {
			delete(cache.classes, other)
		}
	}
	cache.classes[id] = c
	return c
}

// attachClass stores a class document and names it in t. A caller's equal documents
// share one record, which is kept until the token that c presents has expired: no
// token that is granted from it outlives that one.
func (s *Server) attachClass(ctx context.Context, t *token.Resource, c *Caller, doc r3.Document) error {
	a := s.api(doc.Operations[0].Operation.Vocabulary)
	doc.Account, doc.Display.Summary = t.Account, abridge(cmp.Or(a.Summary, "Use "+s.name()))
	data, err := r3.Encode(doc)
	if err != nil {
		return err
	}
	record, s256 := s.recordFor(c, "documents "), aauth.S256(data)
	record.Key = classIDPrefix + aauth.S256([]byte(strings.Join([]string{s256, t.PersonServer.String(), t.Audience.String(), record.Owner}, " ")))
	record.Expires = c.Token.Common().Expires.Add(documentGrace)
	t.Document = aauth.DocumentRef{URI: s.documentURI(record.Key), S256: s256}
	if s.classes.get(record.Key, record.Expires.Add(-time.Second)) != nil {
		return nil
	}
	err = keep(ctx, s.cfg.Store, record, savedDocument{t.Document, data, t.PersonServer, t.Audience})
	if errors.Is(err, aauth.ErrRateLimited) {
		return aauth.ErrRateLimited.Withf("this caller has asked for too many different sets of operations; wait until its token expires")
	} else if err != nil {
		return err
	}
	s.classes.add(record.Key, s256, &doc, record.Expires, s.cfg.Now())
	return nil
}

// checkDocument refuses an auth token unless its document is a class document that
// this resource knows, or the proposal of the held call that is being polled. Only
// the document tells a token for one call from a token for many.
func (s *Server) checkDocument(ctx context.Context, c *Caller, polled string) error {
	ref := c.Token.Auth.Document
	if ref.IsZero() {
		return nil
	}
	unknown := aauth.ErrInvalidJWT.Withf("the auth token's r3_uri and r3_s256 name no document that this resource has")
	id, ours := strings.CutPrefix(ref.URI, s.documentURI(""))
	switch {
	case ours && isHeldID(id) && id == polled:
		return nil // the poll compares the hash
	case ours && isHeldID(id):
		return aauth.ErrInvalidJWT.Withf("the auth token approves one call, and is good only at that call's pending URL")
	case !ours || !isClassID(id):
		return unknown
	}
	now := s.cfg.Now()
	if c.class = s.classes.get(id, now); c.class == nil {
		record, err := load[savedDocument](ctx, s.cfg.Store, id, now, unknown)
		if err != nil {
			return err
		}
		doc, err := r3.Parse(record.value.Ref, record.value.Bytes)
		if err != nil {
			return err
		}
		c.class = s.classes.add(id, doc.Ref.S256, doc, record.Expires, now)
	}
	if c.class.s256 != ref.S256 {
		return unknown
	}
	return nil
}

// serveDocument applies R3, R3 Document Access Restriction.
func (s *Server) serveDocument(w http.ResponseWriter, r *http.Request, id string) {
	data, err := s.documentFor(r, id)
	if err != nil {
		s.refuse(w, r, s.cfg.Drafts.Newest(), err)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store, no-transform")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_, _ = w.Write(data) // the caller has gone
}

func (s *Server) documentFor(r *http.Request, id string) ([]byte, error) {
	notEntitled := aauth.ErrForbidden.Withf("only the Person Server and the Access Server that its resource token names may read a document")
	var signer aauth.ServerID
	proof, err := s.verifier.Verify(r, httpsig.Policy{
		Schemes: []aauth.Scheme{aauth.SchemeJWKSURI},
		AdmitSigner: func(ref discovery.KeyRef) error {
			if signer, _ = aauth.ParseServerID(ref.Issuer); signer.IsZero() || ref.Party == aauth.AgentProvider || !s.trusts(ref.Party, signer) {
				return notEntitled
			}
			return nil
		},
	})
	if err != nil {
		return nil, err
	}
	doc, err := s.loadDocument(r.Context(), id)
	if err != nil {
		return nil, err
	}
	entitled := doc.PersonServer
	if proof.Published.Party == aauth.AccessServer {
		entitled = doc.Audience
	}
	if signer != entitled {
		return nil, notEntitled
	}
	return doc.Bytes, nil
}

func (s *Server) loadDocument(ctx context.Context, id string) (*savedDocument, error) {
	now, unknown := s.cfg.Now(), aauth.ErrNotFound.Withf("there is no such document, or its call has ended")
	if isClassID(id) {
		record, err := load[savedDocument](ctx, s.cfg.Store, id, now, unknown)
		if err != nil {
			return nil, err
		}
		return &record.value, nil
	}
	record, err := load[heldRecord](ctx, s.cfg.Store, id, now, unknown)
	if err != nil {
		return nil, err
	}
	if h := &record.value; h.Proposal != nil && h.State != stateDone && now.Before(h.Deadline) {
		return &h.Proposal.savedDocument, nil
	}
	return nil, unknown
}

// keep sees to it that r, whose value follows from its key, is stored until
// r.Expires at least.
func keep[T any](ctx context.Context, store Store, r Record, value T) error {
	var refusal error
	for {
		found, err := store.Get(ctx, r.Key)
		switch {
		case errors.Is(err, aauth.ErrNotFound) && refusal != nil:
			return refusal
		case errors.Is(err, aauth.ErrNotFound):
			// If this fails, another request may have made it first.
			if refusal = create(ctx, store, r, value); refusal == nil {
				return nil
			}
		case err != nil || !found.Expires.Before(r.Expires):
			return err
		default:
			found.Expires = r.Expires
			if saved, err := store.Update(ctx, found); saved || err != nil {
				return err
			}
		}
	}
}
