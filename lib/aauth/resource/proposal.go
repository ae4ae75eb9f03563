package resource

import (
	"bytes"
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

// propose holds r until it is approved.
func (s *Server) propose(w http.ResponseWriter, r *http.Request, rt *route, c *Caller) error {
	if r.ContentLength > r3.MaxDocumentSize { // before a streamed body is read
		return tooLargeToShow()
	}
	t, err := s.resourceTokenOf(r, rt, c)
	if err != nil {
		return err
	}
	return s.holdCall(w, r, c, kindDeferred, func(id string, h *heldRecord) (answer aauth.Deferred, err error) {
		// The person may be reading the proposal, so it stays unless the rules have changed.
		p, eachCall := h.Proposal, s.needsEachCall(rt, c)
		if p == nil || p.Operation != c.invocation.operation || eachCall && !p.EachCall {
			if p, err = s.newProposal(r, c, id, h.Call, t.Account, eachCall); err != nil {
				return answer, err
			}
		}
		t.Document = p.Ref
		if answer.Requirement, err = s.authTokenRequirement(r.Context(), t); err == nil {
			h.Proposal, p.PersonServer, p.Audience = p, t.PersonServer, t.Audience
		}
		return answer, err
	})
}

func (s *Server) newProposal(r *http.Request, c *Caller, id string, saved *savedRequest, account string, eachCall bool) (*proposal, error) {
	call, err := describeCall(r, id, saved, c.invocation)
	if err != nil {
		return nil, err
	}
	if call.Arguments != nil {
		if _, err := readObject("its arguments", call.Arguments); err != nil {
			return nil, err
		}
	}
	all, i, err := s.declaredWith(r.Context(), c)
	if err != nil {
		return nil, err
	}
	def := all[i]
	def.EachCall = def.EachCall || eachCall
	data, err := r3.Encode(r3.Document{
		Operations: []r3.Definition{def}, Account: account, Call: call,
		Display: r3.Display{Summary: "Call " + def.Operation.Name + " once, at " + abridge(s.name())},
	})
	if errors.Is(err, r3.ErrTooLarge) {
		return nil, tooLargeToShow()
	} else if err != nil {
		return nil, cannotShow(err.Error())
	}
	ref := aauth.DocumentRef{URI: s.documentURI(id), S256: aauth.S256(data)}
	return &proposal{savedDocument{Ref: ref, Bytes: data}, def.Operation, account, def.EachCall}, nil
}

func tooLargeToShow() error {
	return aauth.ErrTooLarge.Withf("the call needs approval, and is too large to show: its arguments, with its body in base64, may have at most %d bytes", r3.MaxDocumentSize)
}

// readObject refuses JSON that the person and the handler could read differently.
func readObject(what string, data []byte) (members map[string]json.RawMessage, err error) {
	if err := safejson.Unmarshal(data, &members); err != nil {
		return nil, cannotShow(what + ": " + err.Error())
	}
	if safejson.RepeatsMember(data) {
		return nil, cannotShow(what + ": an object has two members of one name, or of names that differ only by case")
	}
	return members, nil
}

func cannotShow(why string) error {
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
		return nil, tooLargeToShow()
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
		members, err := readObject("its body", value)
		if err != nil {
			return err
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
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err = encoder.Encode(arguments)
	call.Arguments = out.Bytes()
	return err
}
