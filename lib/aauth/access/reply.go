package access

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"unicode"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/oversize"
	"aauth.example/stack/lib/aauth/internal/rules"
)

const (
	maxClaimsSize    = 16 << 10 // of all the claims kept for one request
	maxSubjectLength = 512
)

// servePendingPost is POST /pending/{id}: pushed claims or a reply to a question,
// whichever the request waits for.
func (s *Server) servePendingPost(ctx context.Context, c *call) error {
	if err := s.admitPoll(ctx, c); err != nil {
		return err
	}
	body, err := aauth.ReadRequest[aauth.Claims](c.r)
	if err != nil {
		return err
	}
	return retry(func() error {
		p, err := s.loadForPost(ctx, c)
		if err != nil {
			return err
		}
		change, err := s.receive(ctx, c, p, body)
		if err != nil {
			return err
		}
		if err := s.advance(ctx, c, p, change); err != nil {
			return err
		}
		return s.writeState(c, p)
	})
}

// loadForPost takes the request from memory if this replica has just asked for
// its claims. The copy shares maps and slices, which transitions never write to.
func (s *Server) loadForPost(ctx context.Context, c *call) (*pending, error) {
	id := requestID(c.secret)
	if p, ok := s.recent.Peek(id); ok {
		s.recent.Remove(id)
		own := *p
		return &own, c.owns(p)
	}
	return s.load(ctx, c)
}

// receive applies a body to p, and describes the change.
func (s *Server) receive(ctx context.Context, c *call, p *pending, body aauth.Claims) (Change, error) {
	data, err := json.Marshal(body)
	if err != nil {
		return Change{}, err
	}
	now, digest := s.cfg.Now(), aauth.S256(data)
	waiting := p.State == AwaitingClaims || p.State == AwaitingClarification
	change := Change{Actor: c.personServer.String()}
	switch repeat := digest == p.LastPost; {
	case !p.State.Open(), p.expired(now), delisted(s.cfg.Trusts, p.Exchange) != nil, repeat && !waiting:
		return Change{}, nil //nolint:nilerr // it gets what a poll would
	case repeat && c.key != "":
		// The caller may have missed what is asked now, so this is no answer to
		// that. The same body once more will be.
		p.LastPost = ""
		return Change{}, p.commit(ctx, s.cfg.Store, Change{})
	case p.State == AwaitingClaims:
		change.Event, change.Detail, err = EventClaimsPushed, strings.Join(p.Demand.RequiredClaims, " "), p.takeClaims(body)
	case p.State == AwaitingClarification:
		change.Event, err = s.takeReply(ctx, p, data)
	default:
		err = aauth.ErrInvalidRequest.Withf("the request waits for neither claims nor an answer; poll it with GET")
	}
	if err != nil {
		return Change{}, err
	}
	p.LastPost = digest
	p.requirementMet(now)
	return change, nil
}

// takeClaims keeps the claims that were asked for (Claims Required).
func (p *pending) takeClaims(body aauth.Claims) error {
	names := slices.DeleteFunc(slices.Clone(p.Demand.RequiredClaims), func(name string) bool { return name == "sub" })
	if _, named := body["sub"]; !rules.For(p.Exchange.Draft).PersonTokens && (named || p.Subject == "") {
		sub := body.String("sub")
		if sub == "" || len(sub) > maxSubjectLength || strings.ContainsFunc(sub, unicode.IsControl) {
			return aauth.ErrInvalidRequest.Withf("sub must be a string of 1 to %d printable characters", maxSubjectLength)
		}
		if p.Subject = cmp.Or(p.Subject, sub); p.Subject != sub {
			return aauth.ErrInvalidRequest.Withf("sub is not the one that was pushed before")
		}
	}
	kept := body.Only(names...)
	maps.DeleteFunc(kept, func(_ string, value json.RawMessage) bool { return string(value) == "null" })
	maps.Copy(kept, p.Claims)
	size := 0
	for name, value := range kept {
		size += len(name) + len(value)
	}
	if size > maxClaimsSize {
		return aauth.ErrInvalidRequest.Withf("the claims are larger than %d bytes: %s", maxClaimsSize, oversize.Largest(kept))
	}
	p.Claims, p.AskedClaims = kept, slices.Concat(p.AskedClaims, names)
	return nil
}

// takeReply keeps an answer or an updated request (draft 11, Agent Response to
// Clarification).
func (s *Server) takeReply(ctx context.Context, p *pending, data []byte) (Event, error) {
	var reply aauth.Reply
	if err := json.Unmarshal(data, &reply); err != nil {
		return "", aauth.ErrInvalidRequest.Withf("the members of a reply must be strings")
	}
	if err := reply.Validate(p.Exchange.Draft); err != nil {
		return "", err
	}
	event, answer := EventAnswered, reply.Answer
	if reply.Action == aauth.ActionUpdatedRequest {
		req := p.Exchange.Request()
		req.ResourceToken, req.PresentedToken = reply.ResourceToken, reply.PresentedToken
		next, err := s.tokens.FederatedRequest(ctx, p.Exchange.PersonServer, req)
		if err == nil {
			err = p.Exchange.CheckUpdate(next)
		}
		if err != nil {
			return "", err
		}
		if p.Document, err = s.fetchDocument(ctx, next); err != nil {
			return "", err
		}
		if was, now := p.Exchange.Resource, next.Resource; !was.Scopes.Has(now.Scopes...) || was.Account != now.Account || was.Document != now.Document {
			p.Consent, p.Approval, p.Payment = nil, nil, nil
		}
		p.Exchange, p.Hints.Justification = next, cmp.Or(reply.Justification, p.Hints.Justification)
		event, answer = EventUpdated, reply.Justification
	}
	p.Conversation = append(slices.Clip(p.Conversation), Turn{Question: p.Demand.Clarification.Question, Answer: answer})
	return event, nil
}
