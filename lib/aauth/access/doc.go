// Package access is an Access Server: one handler around your [Policy] (draft
// 11, Access Server Federation).
//
// [New] returns the handler. It authenticates the Person Server, verifies the
// tokens, fetches any R3 document, asks the policy, and mints the auth token or
// keeps the request in a [Store] until what the policy needs has arrived. It serves:
//
//	GET             /.well-known/   metadata and keys
//	POST            /token          a token request
//	GET|POST|DELETE /pending/{id}   poll; push claims or answer a question; cancel
//	POST            /revoke         a revocation, with its pending URLs below
//
// A policy that needs a person, an approver or a payment brings its own pages
// and hooks, which report back through a [Desk].
//
// A result is given once, and the pending URL is 410 from then on. The exception
// is a Person Server that collected it with a signed Idempotency-Key and sends
// that key again: it gets the same refusal, or the same token for as long as
// that is valid. So a Person Server that crashes before it has stored the token
// loses nothing, and no second token is minted.
package access
