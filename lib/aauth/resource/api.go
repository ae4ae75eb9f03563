package resource

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/r3"
)

// An API declares the operations that a resource has in one vocabulary (R3,
// Vocabularies). Routes ask for them with [Operation] and [OperationFunc].
type API struct {
	Vocabulary aauth.Vocabulary
	// URL is where agents learn of the operations: the MCP endpoint or the OpenAPI
	// description. It is a path on the resource, or a URL. Required.
	URL string
	// Summary heads the operations on the page that grants them.
	Summary    string
	Operations []r3.Definition
	// List takes the place of Operations, for a set that changes. It is called
	// only to make a challenge, so a change reaches a caller with its next token.
	// Definitions that are not valid are left out.
	List func(ctx context.Context, caller *Caller) ([]r3.Definition, error)
}

func (a *API) check() error {
	faults := []error{aauth.Operation{Vocabulary: a.Vocabulary, Name: "any"}.Validate()}
	if u, err := url.Parse(a.URL); err != nil || !strings.HasPrefix(a.URL, "/") && (u.Host == "" || u.Scheme != "https" && u.Scheme != "http") {
		faults = append(faults, errors.New("URL must be a path or an http(s) URL"))
	}
	if (a.List == nil) == (len(a.Operations) == 0) {
		faults = append(faults, errors.New("give either Operations or List"))
	}
	seen := map[aauth.Operation]bool{}
	for _, def := range a.Operations {
		faults = append(faults, a.checkOperation(def.Operation, seen))
	}
	return errors.Join(faults...)
}

func (a *API) checkOperation(op aauth.Operation, seen map[aauth.Operation]bool) error {
	switch {
	case op.Vocabulary != a.Vocabulary:
		return fmt.Errorf("the operation %.80q is of another vocabulary", op)
	case seen[op]:
		return fmt.Errorf("the operation %.80q is declared twice", op)
	}
	seen[op] = true
	return op.Validate()
}

func checkAPIs(apis []API) error {
	var faults []error
	for i, a := range apis {
		faults = append(faults, a.check())
		if slices.ContainsFunc(apis[:i], func(b API) bool { return b.Vocabulary == a.Vocabulary }) {
			faults = append(faults, fmt.Errorf("there are two of the vocabulary %s", a.Vocabulary))
		}
	}
	return errors.Join(faults...)
}

func fixedDefinitions(apis []API) map[aauth.Operation]r3.Definition {
	fixed := map[aauth.Operation]r3.Definition{}
	for _, a := range apis {
		for _, def := range a.Operations {
			fixed[def.Operation] = def
		}
	}
	return fixed
}

// api returns nil for a vocabulary that the resource does not have.
func (s *Server) api(v aauth.Vocabulary) *API {
	if i := slices.IndexFunc(s.cfg.APIs, func(a API) bool { return a.Vocabulary == v }); i >= 0 {
		return &s.cfg.APIs[i]
	}
	return nil
}

// mayDeclare reports whether op is declared, as far as is known without API.List.
func (s *Server) mayDeclare(op aauth.Operation) bool {
	if _, fixed := s.fixed[op]; fixed {
		return true
	}
	a := s.api(op.Vocabulary)
	return a != nil && a.List != nil && op.Validate() == nil
}

// definitions are the operations of one API.
type definitions []r3.Definition

func (d definitions) index(op aauth.Operation) int {
	return slices.IndexFunc(d, func(def r3.Definition) bool { return def.Operation == op })
}

// declared returns a new list of what a's operations are now.
func (s *Server) declared(ctx context.Context, a *API, c *Caller) (definitions, error) {
	listed := a.Operations
	if a.List != nil {
		var err error
		if listed, err = a.List(ctx, c); err != nil {
			return nil, err
		}
	}
	all, seen := make(definitions, 0, len(listed)), map[aauth.Operation]bool{}
	for _, def := range listed {
		if a.checkOperation(def.Operation, seen) == nil {
			def.EachCall = def.EachCall || s.catalogue.needsEachCall(def.Operation)
			def.Description = abridge(def.Description)
			all = append(all, def)
		}
	}
	return all, nil
}

// declaredWith returns the API of the operation that c calls, and that operation's
// place in it (R3, Operation Validation).
func (s *Server) declaredWith(ctx context.Context, c *Caller) (all definitions, i int, err error) {
	op := c.invocation.operation
	if all, err = s.declared(ctx, s.api(op.Vocabulary), c); err != nil {
		return nil, 0, err
	}
	if i = all.index(op); i < 0 {
		return nil, 0, undeclared(aauth.ErrForbidden, op)
	}
	return all, i, nil
}

func (s *Server) vocabularies() map[aauth.Vocabulary]string {
	all := map[aauth.Vocabulary]string{}
	for _, a := range s.cfg.APIs {
		if all[a.Vocabulary] = a.URL; strings.HasPrefix(a.URL, "/") {
			all[a.Vocabulary] = s.cfg.Issuer.URL(a.URL)
		}
	}
	return all
}

func (s *Server) name() string { return cmp.Or(s.cfg.Metadata.Name, s.cfg.Issuer.String()) }
