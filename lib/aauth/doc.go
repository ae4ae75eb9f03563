// Package aauth is the vocabulary that every AAuth party shares: identifiers,
// drafts, keys, errors, requirements, metadata and the messages of the token
// endpoints.
//
// In AAuth an agent signs each HTTP request with its own key. An agent
// provider vouches for the agent, a Person Server (PS) speaks for the person
// it acts for, a resource serves it, and an Access Server (AS) applies the
// resource's policy.
//
// Start with the package for your part:
//
//   - resource protects an API.
//   - agent calls one.
//   - chain lets a protected API call another for the same person.
//   - access is an Access Server around your policy.
//   - bearer accepts OAuth access tokens beside AAuth.
//   - aauthtest gives your tests the other parties, in process.
//
// Those are built on httpsig (request signatures), token (the four JWTs),
// discovery (other parties' metadata and keys), federation (a Person Server's
// calls to an Access Server) and revocation.
//
// Comments cite the protocol by draft and section name, as in
// "draft 11, Token Revocation".
package aauth
