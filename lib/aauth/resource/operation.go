package resource

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"aauth.example/stack/lib/aauth"
)

// An operationRule names a route's operation, or finds it in each request.
type operationRule struct {
	fixed aauth.Operation
	of    func(*http.Request) (aauth.Operation, json.RawMessage)
}

// An invocation is the operation that a request calls.
type invocation struct {
	operation aauth.Operation
	arguments json.RawMessage // nil for the default
	// rules counts the route's operation rules that have been applied.
	rules int
}

// A permission is how far a token lets a request call its operation (R3, Resource
// Enforcement).
type permission int

const (
	notGranted permission = iota
	needsApproval
	granted
)

func undeclared(code aauth.Code, op aauth.Operation) error {
	return code.Withf("this resource has no operation %.80q", op)
}

// identifyOperation finds the operation of a route that has one.
func (s *Server) identifyOperation(r *http.Request, rt *route, c *Caller) error {
	switch {
	case len(rt.operations) == 0 && rt.eachCall:
		return errors.New("resource: EachCall needs Operation or OperationFunc, on its own layer or an outer one")
	case len(rt.operations) > 0 && c.Token.Common() != nil && !c.Draft.HasOperations():
		return aauth.ErrForbidden.Withf("this route is granted by operation (R3), which draft %v does not have; use draft %v", c.Draft, aauth.Draft11)
	}
	for called := &c.invocation; called.rules < len(rt.operations); called.rules++ {
		op, arguments, err := rt.operations[called.rules].apply(r, c)
		switch {
		case err != nil:
			return err
		case !s.mayDeclare(op):
			return undeclared(aauth.ErrForbidden, op)
		case called.rules > 0 && op != called.operation:
			return fmt.Errorf("resource: the rules make one request both the operation %q and %q", called.operation, op)
		case arguments != nil:
			called.arguments = arguments
		}
		called.operation = op
	}
	return nil
}

func (rule operationRule) apply(r *http.Request, c *Caller) (aauth.Operation, json.RawMessage, error) {
	if rule.of == nil {
		return rule.fixed, nil, nil
	}
	view, body := r.WithContext(r.Context()), &bodyCopy{r: r, c: c}
	view.Body = io.NopCloser(body)
	op, arguments := rule.of(view)
	return op, arguments, body.err
}

// A bodyCopy reads a request's body and leaves it for the handler. A streamed body
// that nobody reads stays streamed.
type bodyCopy struct {
	r    *http.Request
	c    *Caller
	rest io.Reader
	err  error
}

func (b *bodyCopy) Read(p []byte) (int, error) {
	if b.rest == nil {
		var body []byte
		body, b.err = signedBody(b.r, b.c)
		b.rest = bytes.NewReader(body)
	}
	if b.err != nil {
		return 0, b.err
	}
	return b.rest.Read(p)
}

// permission is granted on a route that has no operation.
func (s *Server) permission(r *http.Request, rt *route, c *Caller) permission {
	t, op, held := c.Token.Auth, c.invocation.operation, s.proposalOf(r)
	switch {
	case len(rt.operations) == 0:
		return granted
	case t == nil, held != nil && held.Account != t.Account:
		return notGranted
	case held != nil && t.Document == held.Ref && held.Operation == op && t.Operations.Has(op):
		if held.EachCall || !s.needsEachCall(rt, c) { // the rules may have tightened while it waited
			return granted
		}
		return notGranted
	case !c.class.lists(op):
		return notGranted
	case t.PerCall.Has(op):
		return needsApproval
	case !t.Operations.Has(op):
		return notGranted
	case s.needsEachCall(rt, c):
		return needsApproval
	}
	return granted
}

// needsEachCall reports whether the resource itself wants a person to approve the
// call, whatever the token lists.
func (s *Server) needsEachCall(rt *route, c *Caller) bool {
	op := c.invocation.operation
	return rt.eachCall || s.fixed[op].EachCall || s.catalogue.needsEachCall(op) || c.class != nil && c.class.eachCall[op]
}

// enforceOperation applies R3, Grant Enforcement.
func (s *Server) enforceOperation(r *http.Request, rt *route, c *Caller) error {
	if err := s.identifyOperation(r, rt, c); err != nil {
		return err
	}
	switch s.permission(r, rt, c) {
	case notGranted:
		return aauth.ErrForbidden.Withf("%s", operationShortfall(c))
	case needsApproval:
		return aauth.ErrForbidden.Withf("each call of the operation %q needs an approval of its own", c.invocation.operation)
	case granted:
	}
	c.Operation = c.invocation.operation
	if held := s.proposalOf(r); held != nil && held.approves(c) {
		c.Approval = held.Ref
	}
	return nil
}

func operationShortfall(c *Caller) string {
	return fmt.Sprintf("this route needs an auth token that grants the operation %q", c.invocation.operation)
}
