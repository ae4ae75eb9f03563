package resource

import (
	"encoding/json"
	"errors"
	"mime"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/safejson"
	"aauth.example/stack/lib/aauth/r3"
	"aauth.example/stack/lib/aauth/token"
)

// A proposal is the document that asks for approval of one held call (R3, Per-Call
// Proposals). It is part of that call's record, so it can approve no other.
type proposal struct {
	savedDocument
	Operation aauth.Operation `json:"operation"`
	Account   string          `json:"account,omitempty"`
	// EachCall says that the document demands a person's approval.
	EachCall bool `json:"each_call,omitempty"`
}

// approves reports whether c presents a token that was granted from p.
func (p *proposal) approves(c *Caller) bool {
	return c.Token.Auth != nil && c.Token.Auth.Document == p.Ref
}

// proposalOf returns the proposal of the held call that r is a run of, or nil.
func (s *Server) proposalOf(r *http.Request) *proposal {
	if run := s.resumptionOf(r); run != nil {
		return run.held.value.Proposal
	}
	return nil
}

// propose holds r until it is approved. The same call always makes the same proposal.
func (s *Server) propose(w http.ResponseWriter, r *http.Request, rt *route, c *Caller) error {
	op := c.invocation.operation
	t, err := s.resourceTokenOf(r, rt, c)
	if err != nil {
		return err
	}
	all, err := s.declared(r.Context(), s.api(op.Vocabulary), c)
	if err != nil {
		return err
	}
	i := all.index(op)
	if i < 0 {
		return undeclared(aauth.ErrForbidden, op) // R3, Operation Validation
	}
	def := all[i]
	def.EachCall = def.EachCall || s.needsEachCall(rt, c)
	return s.holdCall(w, r, c, kindDeferred, func(id string, h *heldRecord) (aauth.Deferred, error) {
		call, err := describeCall(r, id, h.Call, c.invocation)
		if err != nil {
			return aauth.Deferred{}, err
		}
		p, err := s.newProposal(&t, def, call)
		if err != nil {
			return aauth.Deferred{}, err
		}
		t.Document = p.Ref
		requirement, err := s.authTokenRequirement(r.Context(), t)
		if err == nil {
			h.Proposal = p
		}
		return aauth.Deferred{Requirement: requirement}, err
	})
}

var errTooLargeToShow = aauth.ErrTooLarge.Withf(
	"the call needs approval, and is too large to show: its body and its arguments may take %d bytes in all, once encoded", r3.MaxDocumentSize)

func (s *Server) newProposal(t *token.Resource, def r3.Definition, call *r3.Call) (*proposal, error) {
	data, err := r3.Encode(r3.Document{
		Operations: []r3.Definition{def}, Account: t.Account, Call: call,
		Display: r3.Display{Summary: "Call " + def.Operation.Name + " once, at " + abridge(s.name())},
	})
	if errors.Is(err, r3.ErrTooLarge) {
		return nil, aauth.AsError(errTooLargeToShow)
	} else if err != nil {
		return nil, cannotShow("its arguments are not a JSON object with one reading").Because(err)
	}
	ref := aauth.DocumentRef{URI: s.documentURI(call.ID), S256: aauth.S256(data)}
	return &proposal{savedDocument{ref, data, t.PersonServer, t.Audience}, def.Operation, t.Account, def.EachCall}, nil
}

func cannotShow(why string) *aauth.Error {
	return aauth.ErrInvalidRequest.Withf("the call needs approval, and cannot be shown: %s", why)
}

// describeCall returns what is to be approved. It is drawn from the saved request,
// which is what will run.
func describeCall(r *http.Request, id string, saved *savedRequest, called invocation) (*r3.Call, error) {
	call := &r3.Call{ID: id, Method: saved.Method, Body: saved.Body, Arguments: called.arguments}
	call.Path, call.Query, _ = strings.Cut(saved.Target, "?")
	if len(call.Body) > 0 {
		call.ContentType = strings.Join(saved.Header.Values("Content-Type"), ", ")
	}
	switch encoding := strings.Join(saved.Header.Values("Content-Encoding"), ""); {
	case call.Query != "" && !slices.Contains(saved.Covered, "@query"):
		return nil, uncovered("@query", saved.Covered)
	case call.ContentType != "" && !slices.Contains(saved.Covered, "content-type"):
		return nil, uncovered("content-type", saved.Covered)
	case len(call.Body) > r3.MaxDocumentSize:
		return nil, aauth.AsError(errTooLargeToShow)
	case encoding != "" && !strings.EqualFold(encoding, "identity"):
		return nil, cannotShow("its body has a Content-Encoding")
	case strings.EqualFold(saved.Header.Get("Upgrade"), "websocket"):
		return nil, cannotShow("it opens a WebSocket")
	case !utf8.ValidString(saved.Target + call.ContentType):
		return nil, cannotShow("its path, query or Content-Type is not UTF-8")
	case call.Arguments != nil:
		return call, nil
	case called.operation.Vocabulary == aauth.VocabularyMCP:
		return call, setToolArguments(call)
	}
	return call, setRequestArguments(call, r)
}

// setToolArguments reads them from the tools/call request in the body.
func setToolArguments(call *r3.Call) error {
	value := json.RawMessage(call.Body)
	for _, name := range []string{"params", "arguments"} {
		if len(value) == 0 || string(value) == "null" {
			return nil
		}
		var members map[string]json.RawMessage
		if err := safejson.Unmarshal(value, &members); err != nil {
			return cannotShow("its body is not a JSON-RPC request with one reading").Because(err)
		}
		for other := range members {
			if other != name && strings.EqualFold(other, name) {
				return cannotShow("its body spells " + name + " in another way")
			}
		}
		value = members[name]
	}
	if string(value) != "null" {
		call.Arguments = value
	}
	return nil
}

var wildcardPattern = regexp.MustCompile(`\{(\w+)`)

// setRequestArguments makes them of the path's wildcards, the query and a JSON body.
func setRequestArguments(call *r3.Call, r *http.Request) error {
	arguments := struct {
		Path map[string]string `json:"path,omitempty"`
		// Query has a string for a name that comes once, and otherwise a list.
		Query map[string]any  `json:"query,omitempty"`
		Body  json.RawMessage `json:"body,omitempty"`
	}{Path: map[string]string{}, Query: map[string]any{}}
	for _, wildcard := range wildcardPattern.FindAllStringSubmatch(r.Pattern, -1) {
		arguments.Path[wildcard[1]] = r.PathValue(wildcard[1])
	}
	query, err := url.ParseQuery(call.Query)
	if err != nil {
		return cannotShow("its query is malformed")
	}
	for name, values := range query {
		if arguments.Query[name] = values; len(values) == 1 {
			arguments.Query[name] = values[0]
		}
	}
	mediaType, _, _ := mime.ParseMediaType(call.ContentType)
	if (mediaType == "application/json" || strings.HasSuffix(mediaType, "+json")) && json.Valid(call.Body) {
		arguments.Body = call.Body
	}
	call.Arguments, err = json.Marshal(arguments)
	return err
}
