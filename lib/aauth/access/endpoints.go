package access

import (
	"context"
	"crypto/rand"
	"errors"
	"net/http"
	"time"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/discovery"
	"aauth.example/stack/lib/aauth/httpsig"
)

// A call is one authenticated request from a Person Server.
type call struct {
	w            http.ResponseWriter
	r            *http.Request
	proof        *httpsig.Proof
	personServer aauth.ServerID
	// draft is the signature's until the resource token has decided.
	draft aauth.Draft
	// secret ends the pending URL.
	secret string
	// key is the digest of a signed Idempotency-Key, or empty.
	key string
}

// endpoint authenticates the Person Server, and writes handle's error.
func (s *Server) endpoint(handle func(context.Context, *call) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		c := &call{w: w, r: r, draft: s.cfg.Drafts.Newest(), secret: r.PathValue("id")}
		err := s.authenticate(c)
		if err == nil {
			err = handle(r.Context(), c)
		}
		if errors.Is(err, ErrConflict) {
			err = aauth.ErrUnavailable.Withf("the request keeps changing; try again")
		}
		if err != nil {
			aauth.WriteError(w, r, s.cfg.Logger, c.draft, err)
		}
	})
}

func (s *Server) authenticate(c *call) (err error) {
	if c.r.Method == http.MethodHead {
		return aauth.ErrInvalidRequest.Withf("poll with GET: a HEAD would spend the result unseen")
	}
	c.proof, err = s.signatures.Verify(c.r, httpsig.Policy{
		Schemes: []aauth.Scheme{aauth.SchemeJWKSURI},
		AdmitSigner: func(ref discovery.KeyRef) error {
			if c.personServer, _ = aauth.ParseServerID(ref.Issuer); ref.Party != aauth.PersonServer || !s.cfg.Trusts(ref.Party, c.personServer) {
				return aauth.ErrUntrustedPersonServer.Withf("%.80q did not sign as a Person Server that this server lists", ref.Issuer)
			}
			return nil
		},
	})
	if err != nil {
		return err
	}
	c.draft = c.proof.Draft
	if key := c.r.Header.Get("Idempotency-Key"); key != "" && c.proof.Covers("idempotency-key") {
		c.key = aauth.S256([]byte(key))
	}
	return nil
}

// checkDraft holds the call to the draft of its exchange.
func (c *call) checkDraft(d aauth.Draft) error {
	c.draft = d
	return c.proof.Conform(d)
}

// serveTokenRequest is POST /token (draft 11, PS-to-AS Token Request).
func (s *Server) serveTokenRequest(ctx context.Context, c *call) error {
	req, err := aauth.ReadRequest[aauth.AuthTokenRequest](c.r)
	if err != nil {
		return err
	}
	x, err := s.tokens.FederatedRequest(ctx, c.personServer, req)
	if err != nil {
		return err
	}
	if err := c.checkDraft(x.Draft); err != nil {
		return err
	}
	if err := req.Validate(); err != nil {
		return err
	}
	if s.cfg.AdmitRequest != nil {
		if err := s.cfg.AdmitRequest(ctx, x); err != nil {
			return err
		}
	}
	doc, err := s.fetchDocument(ctx, x)
	if err != nil {
		return err
	}
	c.secret = rand.Text()
	p := &pending{Request: Request{
		ID: requestID(c.secret), State: Deciding, Created: s.cfg.Now(), Exchange: x, Document: doc, Subject: x.Resource.Subject, Hints: req.Hints,
	}}
	p.DefaultScope, _ = aauth.ParseScopes(s.cfg.DefaultScope) // New has checked it
	p.extend(p.Created.Add(s.cfg.PendingLifetime))
	if err := s.decide(ctx, c, p, Change{}); err != nil {
		return err
	}
	// Only an approval can come without the caller hearing of it first.
	if wait, _ := aauth.PreferredWait(c.r); wait > 0 && p.State == AwaitingApproval {
		return s.await(ctx, c, wait)
	}
	return s.writeState(c, p)
}

// servePoll is GET /pending/{id} (draft 11, Polling with GET).
func (s *Server) servePoll(ctx context.Context, c *call) error {
	if err := s.admitPoll(ctx, c); err != nil {
		return err
	}
	wait, _ := aauth.PreferredWait(c.r)
	return s.await(ctx, c, wait)
}

// await answers as soon as there is news, or something that the caller must do.
func (s *Server) await(ctx context.Context, c *call, wait time.Duration) error {
	var (
		p    *pending
		seen int
	)
	check := func(ctx context.Context) (done bool, err error) {
		err = retry(func() (err error) {
			if p, err = s.load(ctx, c); err != nil {
				return err
			}
			if seen == 0 {
				seen = p.version
			}
			return s.advance(ctx, c, p, Change{})
		})
		return err != nil || p.version != seen || p.State == Closed || p.State == AwaitingClaims || p.State == AwaitingClarification, err
	}
	done, err := check(ctx)
	if !done && wait > 0 {
		err = s.cfg.Store.Wait(ctx, p.ID, min(wait, p.Expires.Sub(s.cfg.Now())), check)
	}
	if err != nil {
		return err
	}
	return s.writeState(c, p)
}

// serveCancel is DELETE /pending/{id} (draft 11, Cancel Request).
func (s *Server) serveCancel(ctx context.Context, c *call) error {
	if err := s.admitPoll(ctx, c); err != nil {
		return err
	}
	return retry(func() error {
		p, err := s.load(ctx, c)
		if err != nil {
			return err
		}
		if p.State == Closed {
			return errGone()
		}
		// A request that had ended already keeps its cause, for its link to tell.
		if e := p.failure(s.cfg.Now()); e != nil {
			p.Result = result{Refusal: e.Code, Detail: e.Detail}
		}
		p.State = Closed
		if err := p.commit(ctx, s.cfg.Store, Change{Event: EventCancelled, Actor: c.personServer.String()}); err != nil {
			return err
		}
		c.w.WriteHeader(http.StatusNoContent)
		return nil
	})
}

func (s *Server) admitPoll(ctx context.Context, c *call) error {
	if s.cfg.AdmitPoll == nil {
		return nil
	}
	return s.cfg.AdmitPoll(ctx, c.personServer, requestID(c.secret))
}

func (s *Server) load(ctx context.Context, c *call) (*pending, error) {
	p, err := decode(s.cfg.Store.Get(ctx, requestID(c.secret)))
	if err != nil && !errors.Is(err, aauth.ErrNotFound) {
		return nil, err
	}
	return p, c.owns(p)
}

// owns lets only the Person Server that started a request learn that it exists
// (draft 11, Pending URL Security).
func (c *call) owns(p *pending) error {
	if p == nil || p.Exchange.PersonServer != c.personServer {
		return aauth.ErrNotFound.Withf("there is no such pending request")
	}
	return c.checkDraft(p.Exchange.Draft)
}

// writeState writes where p stands, to a caller who is entitled to its result.
func (s *Server) writeState(c *call, p *pending) error {
	now := s.cfg.Now()
	switch r := p.Result; {
	case p.State == Closed && r.Token == "":
		return r.Refusal.Withf("%s", r.Detail)
	case p.State == Closed:
		aauth.WriteJSON(c.w, http.StatusOK, aauth.TokenResponse{AuthToken: r.Token, ExpiresIn: r.Ref.Expires.Unix() - now.Unix()})
		return nil
	}
	d := p.Demand
	d.Location, d.Interacting = s.cfg.Issuer.URL(pendingPath+c.secret), p.State == Interacting
	switch wait, _ := aauth.PreferredWait(c.r); {
	case p.State == AwaitingClaims:
		s.recent.Add(p.ID, p)
	case p.State == AwaitingClarification:
		d.Clarification.Timeout = max(int(p.Expires.Sub(now)/time.Second), 1)
		d.RetryAfter = pollInterval
	case wait == 0:
		d.RetryAfter = pollInterval
	}
	d.Write(c.w)
	return nil
}

// pollInterval paces a caller whose polls are not held.
const pollInterval = time.Second

func errGone() error {
	return aauth.ErrGone.Withf("the request has ended, and its result has been given")
}

// retry repeats a read and its conditional write when another writer came between.
func retry(attempt func() error) (err error) {
	const attempts = 8
	for range attempts {
		if err = attempt(); !errors.Is(err, ErrConflict) {
			break
		}
	}
	return err
}
