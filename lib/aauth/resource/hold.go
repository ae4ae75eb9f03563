package resource

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"time"

	"aauth.example/stack/lib/aauth"
)

// A heldRecord is the state of a held call: a request that was answered 202, and
// runs on a later poll.
//
//	            poll                   the handler answers
//	waiting ────────────▶ running ───────────────────────────▶ done
//	 │   ▲                   │
//	 │   └───────────────────┘ it is held again or postponed, or a layer refuses the poll
//	 └───────────────────────────────────────────────────────▶ done
//	            withdrawn, denied or expired
//
// Each arrow is one [Store.Update], so of racing polls only one runs the call.
type heldRecord struct {
	Kind     heldKind  `json:"kind"`
	State    heldState `json:"state"`
	Holder   holder    `json:"holder"`
	Deadline time.Time `json:"deadline"` // of the waiting, or of the run

	Call *savedRequest `json:"call,omitempty"` // until done
	// Code names the interaction that the call waits for.
	Code string `json:"code,omitempty"`
	// Visits name the interactions that a [Prerequisite] opened for it.
	Visits []string `json:"visits,omitempty"`
	// Withdrawn is set by a DELETE that came while the call was running.
	Withdrawn bool `json:"withdrawn,omitempty"`
	// Note is the handler's, from [Server.Hold].
	Note json.RawMessage `json:"note,omitempty"`
	// Proposal is set once the call needs an approval of its own.
	Proposal *proposal `json:"proposal,omitempty"`
	// Interrupted says that such a call began, and that its outcome is unknown.
	Interrupted bool `json:"interrupted,omitempty"`

	// Result answers a repeat of the poll that ran a deferred call with TokenID.
	Result  *savedResponse `json:"result,omitempty"`
	TokenID string         `json:"token_id,omitempty"`
}

type heldKind string

const (
	kindDeferred heldKind = "deferred" // waits for an auth token
	kindSession  heldKind = "session"  // waits for the person, at our page
	kindHandler  heldKind = "handler"  // waits for something that the handler knows
)

type heldState string

const (
	stateWaiting heldState = "waiting"
	stateRunning heldState = "running"
	stateDone    heldState = "done"
)

type savedRequest struct {
	Method string      `json:"method"`
	Target string      `json:"target"`
	Header http.Header `json:"header"`
	Body   []byte      `json:"body,omitempty"`
	// Covered and ReplayChecked are what is kept of the signature.
	Covered       []string `json:"covered"`
	ReplayChecked bool     `json:"replay_checked,omitempty"`
}

const heldIDPrefix = "aauth-"

func isHeldID(id string) bool {
	rest, ok := strings.CutPrefix(id, heldIDPrefix)
	return ok && rest != "" && len(rest) < 64 && strings.Trim(rest, "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567") == ""
}

// A Wait is what a handler's held call is waiting for.
type Wait struct {
	// Requirement tells the agent what to do meanwhile. It may be empty.
	Requirement aauth.Requirement
	// Interacting says that the person has arrived at the interaction.
	Interacting bool
	// Payment, if set, makes the answer a 402.
	Payment *aauth.Payment
	// RetryAfter is when the agent should poll.
	RetryAfter time.Duration
	// Note comes back from [Server.Resumed].
	Note json.RawMessage
}

// Hold lets a handler behind [Server.Require] answer "not yet". It stores the
// request and answers 202. Each time the agent polls, the handler is called
// with that request again, until it answers in any other way; so it must do
// nothing before Hold that cannot be repeated. A request's body must be signed,
// and fit Config.MaxBodySize.
func (s *Server) Hold(w http.ResponseWriter, r *http.Request, wait Wait) {
	c := CallerFrom(r.Context())
	if c == nil || c.server != s {
		err := errors.New("resource: Hold must be called behind Require")
		s.notifyEnded(r.Context(), wait.Note, err)
		s.refuse(w, r, s.cfg.Drafts.Newest(), err)
		return
	}
	err := s.deferCall(w, r, c, kindHandler, func(h *heldRecord) aauth.Deferred {
		h.Note = wait.Note
		return aauth.Deferred{Requirement: wait.Requirement, Interacting: wait.Interacting, Payment: wait.Payment, RetryAfter: wait.RetryAfter}
	})
	if !errors.Is(err, errAnswered) {
		s.notifyEnded(r.Context(), wait.Note, err)
	}
	s.refuse(w, r, c.Draft, err)
}

// Resumed returns the Note that r was last held with, or nil.
func (s *Server) Resumed(r *http.Request) json.RawMessage {
	if run := s.resumptionOf(r); run != nil {
		return run.held.value.Note
	}
	return nil
}

// Postpone answers a request that a passing fault has kept from taking any effect.
// A held call goes on waiting with its approval unspent: its poll is answered 503,
// and the next poll tries it again. Any other request is refused with err.
// Nothing may have been written to w.
func (s *Server) Postpone(w http.ResponseWriter, r *http.Request, err error) {
	draft := s.cfg.Drafts.Newest()
	if c := CallerFrom(r.Context()); c != nil {
		draft = c.Draft
	}
	if run := s.resumptionOf(r); run != nil {
		fault := aauth.AsError(err)
		again := aauth.ErrUnavailable.Withf("%s; the call still waits, so poll again", fault.Detail).Because(fault.Cause)
		again.RetryAfter = max(fault.RetryAfter, time.Second)
		run.refused, draft, err = true, run.caller.Draft, again
	}
	s.refuse(w, r, draft, err)
}

// deferCall holds r, or goes on holding it if it is being resumed. It returns
// errAnswered once it has answered 202 with what describe returns.
func (s *Server) deferCall(w http.ResponseWriter, r *http.Request, c *Caller, kind heldKind, describe func(*heldRecord) aauth.Deferred) error {
	return s.holdCall(w, r, c, kind, func(_ string, h *heldRecord) (aauth.Deferred, error) { return describe(h), nil })
}

// holdCall is deferCall for a description that needs the call's ID, or can fail.
func (s *Server) holdCall(w http.ResponseWriter, r *http.Request, c *Caller, kind heldKind, describe func(id string, h *heldRecord) (aauth.Deferred, error)) error {
	if run := s.resumptionOf(r); run != nil {
		answer, err := describe(run.held.Key, &run.held.value)
		if err != nil {
			return err
		}
		run.held.value.Kind, run.again = kind, &answer
		return errAnswered
	}
	if c.Token.Common() == nil {
		return requirementError(aauth.Requirement{Kind: aauth.RequireAgentToken}, "this call must wait, and only a caller with a token can poll")
	}
	call, err := captureCall(r, c)
	if err != nil {
		return err
	}
	h := heldRecord{Kind: kind, State: stateWaiting, Holder: holderOf(c), Deadline: s.cfg.Now().Add(waitLimit), Call: call}
	id := heldIDPrefix + rand.Text()
	answer, err := describe(id, &h)
	if err != nil {
		return err
	}
	if err := create(r.Context(), s.cfg.Store, s.waitingRecord(id, c, h.Deadline), h); err != nil {
		return err
	}
	s.watchExpiry(id, &h)
	s.writePending(w, id, answer)
	return errAnswered
}

func (s *Server) writePending(w http.ResponseWriter, id string, answer aauth.Deferred) {
	answer.Location = s.cfg.Issuer.URL(s.paths.pending + id)
	answer.Write(w)
}

func captureCall(r *http.Request, c *Caller) (*savedRequest, error) {
	call := &savedRequest{Method: r.Method, Target: r.RequestURI, Header: r.Header.Clone(), Covered: c.proof.Components(), ReplayChecked: c.replayChecked}
	if !strings.HasPrefix(call.Target, "/") {
		call.Target = r.URL.RequestURI()
	}
	// Credentials are not stored; the poll brings its own.
	for _, name := range []string{"Signature", "Signature-Input", "Signature-Key", "Authorization", "Proxy-Authorization", "Cookie", "Prefer"} {
		call.Header.Del(name)
	}
	var err error
	call.Body, err = signedBody(r, c)
	return call, err
}

// signedBody returns the whole of r's body, and leaves it to be read again.
func signedBody(r *http.Request, c *Caller) ([]byte, error) {
	if run := c.server.resumptionOf(r); run != nil {
		return run.held.value.Call.Body, nil
	}
	switch signed := c.proof.Covers("content-digest"); {
	case r.ContentLength == 0:
		return nil, nil
	case signed && c.stream != nil:
		return settle(r, c.stream)
	case !signed || r.GetBody == nil:
		return nil, uncovered("content-digest", c.proof.Components())
	}
	body, err := r.GetBody()
	if err != nil {
		return nil, err
	}
	return io.ReadAll(body)
}

// uncovered asks for the request again with one more component signed.
func uncovered(component string, covered []string) error {
	e := aauth.ErrInvalidInput.Withf("the signature does not cover %s", component)
	e.RequiredInput = union(covered, component)
	return e
}
