// Package bearer validates OAuth access tokens, so that an API can keep its
// OAuth clients while it adopts AAuth.
//
// Call [New] with the authorization server's issuer and the API's audience,
// wrap routes in [Validator.Middleware], and read the token with [TokenFrom].
// Tokens are JWTs signed with RS256.
//
// For a route that takes an access token, an API key or an AAuth agent, call
// [NewResolver] and read the result with [SubjectFrom].
package bearer
