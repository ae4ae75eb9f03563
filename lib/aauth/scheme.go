package aauth

// A Scheme is a way for the Signature-Key header to convey the signing key.
type Scheme string

// The supported schemes of draft-hardt-httpbis-signature-key.
const (
	// SchemeJWT presents an agent, person or auth token that holds the key.
	SchemeJWT Scheme = "jwt"
	// SchemeHWK presents the bare key.
	SchemeHWK Scheme = "hwk"
	// SchemeJKTJWT presents a durable key's delegation to the signing key.
	SchemeJKTJWT Scheme = "jkt-jwt"
	// SchemeJWKSURI names a signer who publishes the key.
	SchemeJWKSURI Scheme = "jwks_uri"
)
