// Package httpsig signs and verifies HTTP requests as AAuth profiles RFC 9421,
// with the key conveyed in the Signature-Key header and the body bound by
// Content-Digest.
//
// Most programs use it through packages agent and resource. A [Signer] signs
// one request. A [Verifier] checks one, finds and verifies the key or token
// that it presents, and returns a [Proof].
package httpsig

const (
	headerSignature = "Signature"
	headerInput     = "Signature-Input"
	headerKey       = "Signature-Key"
	headerDigest    = "Content-Digest"

	componentDigest = "content-digest"
	componentType   = "content-type"
)

// baseComponents are covered by every signature (draft 11, Covered Components).
var baseComponents = []string{"@method", "@authority", "@path", "signature-key"}
