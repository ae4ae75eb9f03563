package token

import (
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"aauth.example/stack/lib/aauth"
	"aauth.example/stack/lib/aauth/internal/rules"
)

// r3Claims are those that each type of token may have (R3, Resource Token
// Extensions; Auth Token Extensions).
var r3Claims = map[Type][]string{
	TypeResource: {"r3_uri", "r3_s256"},
	TypeAuth:     {"r3_uri", "r3_s256", "r3_granted", "r3_per_call"},
}

// isR3Claim also covers the names that other revisions of that draft use.
func isR3Claim(name string) bool { return strings.HasPrefix(strings.ToLower(name), "r3_") }

// document reads the reference to a document of resource.
func (r *claimReader) document(resource aauth.ServerID) aauth.DocumentRef {
	if !r.has("r3_uri") && !r.has("r3_s256") {
		return aauth.DocumentRef{}
	}
	ref := aauth.DocumentRef{URI: r.text("r3_uri"), S256: r.text("r3_s256")}
	if u, err := url.Parse(ref.URI); err != nil || !resource.Owns(ref.URI) || u.Fragment != "" {
		r.fail("beside r3_s256 it needs an r3_uri on the origin of %s", resource)
	}
	if !aauth.IsS256(ref.S256) {
		r.fail("beside r3_uri it needs an r3_s256 that is a SHA-256 digest in base64url")
	}
	return ref
}

func (r *claimReader) operations(name string) aauth.Operations {
	if !r.has(name) {
		return nil
	}
	var operations aauth.Operations
	if err := json.Unmarshal(r.claims[name], &operations); err != nil {
		r.fail("its %s claim is invalid: %v", name, err)
	}
	return operations
}

// readOperations fills in what t grants by operation.
func (r *claimReader) readOperations(t *Auth) {
	t.Operations, t.PerCall = r.operations("r3_granted"), r.operations("r3_per_call")
	t.Document = r.document(t.Audience)
	switch {
	case !t.Document.IsZero() && !r.has("r3_granted"):
		r.fail("it has r3_uri and r3_s256 without r3_granted")
	case t.Document.IsZero() && (r.has("r3_granted") || r.has("r3_per_call")):
		r.fail("it has r3_granted or r3_per_call without r3_uri and r3_s256")
	}
	// Of two readings, the narrower.
	t.Operations = slices.DeleteFunc(t.Operations, func(o aauth.Operation) bool { return t.PerCall.Has(o) })
}

// readR3 reads R3's claims, in a draft that has them. A stored token with malformed
// ones must stay readable, so the fault waits for [parsed.supported].
func (p *parsed) readR3(u *Unverified) {
	if !rules.For(u.Draft).Operations {
		return
	}
	r := &claimReader{claims: u.Claims}
	switch {
	case p.Auth != nil:
		r.readOperations(p.Auth)
	case p.resource != nil:
		p.resource.Document = r.document(p.resource.Issuer)
	}
	p.r3Fault = r.err
}

func setDocument(c aauth.Claims, ref aauth.DocumentRef) {
	c.SetString("r3_uri", ref.URI)
	c.SetString("r3_s256", ref.S256)
}

func (t *Auth) setOperations(c aauth.Claims) (err error) {
	setDocument(c, t.Document)
	if len(t.PerCall) > 0 {
		if c["r3_per_call"], err = json.Marshal(t.PerCall); err != nil {
			return err
		}
		c["r3_granted"] = fmt.Appendf(nil, `{"vocabulary":%q,"operations":[]}`, t.PerCall[0].Vocabulary)
	}
	if len(t.Operations) > 0 {
		c["r3_granted"], err = json.Marshal(t.Operations)
	}
	return err
}
