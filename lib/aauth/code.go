package aauth

import (
	"fmt"
	"net/http"
)

// A Code is one of the protocol's error codes. It is an error itself, so
// errors.Is(err, aauth.ErrDenied) tells what went wrong.
type Code string

// Signature errors, which travel in the Signature-Error header of a 401
// (draft 11, Verification). ErrInvalidRequest and ErrClockSkew are both
// signature errors and token endpoint errors.
const (
	ErrInvalidSignature     Code = "invalid_signature"
	ErrInvalidInput         Code = "invalid_input"
	ErrUnsupportedScheme    Code = "unsupported_scheme"
	ErrUnsupportedAlgorithm Code = "unsupported_algorithm"
	ErrInvalidKey           Code = "invalid_key"
	ErrUnknownKey           Code = "unknown_key"
	ErrInvalidJWT           Code = "invalid_jwt"
	ErrExpiredJWT           Code = "expired_jwt"
	ErrRevokedJWT           Code = "revoked_jwt"
	ErrIssuerMissing        Code = "issuer_missing"
	ErrIssuerMismatch       Code = "issuer_mismatch"
)

// Errors of the token and authorization endpoints (draft 11, Token Endpoint
// Error Codes; Authorization Endpoint Error Responses).
const (
	ErrInvalidRequest        Code = "invalid_request"
	ErrClockSkew             Code = "clock_skew"
	ErrInvalidAgentToken     Code = "invalid_agent_token"
	ErrExpiredAgentToken     Code = "expired_agent_token"
	ErrInvalidResourceToken  Code = "invalid_resource_token"
	ErrExpiredResourceToken  Code = "expired_resource_token"
	ErrRevokedResourceToken  Code = "revoked_resource_token"
	ErrInvalidPresentedToken Code = "invalid_presented_token"
	ErrExpiredPresentedToken Code = "expired_presented_token"
	ErrRevokedPresentedToken Code = "revoked_presented_token"
	ErrInvalidUpstreamToken  Code = "invalid_upstream_token"
	ErrExpiredUpstreamToken  Code = "expired_upstream_token"
	ErrRevokedUpstreamToken  Code = "revoked_upstream_token"
	ErrInvalidSubagentToken  Code = "invalid_subagent_token"
	ErrExpiredSubagentToken  Code = "expired_subagent_token"
	ErrRevokedSubagentToken  Code = "revoked_subagent_token"
	ErrInvalidScope          Code = "invalid_scope"
	ErrInvalidAccount        Code = "invalid_account"
	ErrUserUnreachable       Code = "user_unreachable"
	ErrASUnreachable         Code = "as_unreachable"
	ErrServerError           Code = "server_error"
)

// Errors of a pending request (draft 11, Polling Error Codes).
const (
	ErrDenied      Code = "denied"
	ErrAbandoned   Code = "abandoned"
	ErrExpired     Code = "expired"
	ErrRevoked     Code = "revoked"
	ErrInvalidCode Code = "invalid_code"
	ErrSlowDown    Code = "slow_down"
)

// Errors of the mission, interaction and revocation endpoints.
const (
	ErrMissionNotFound        Code = "mission_not_found"
	ErrMissionTerminated      Code = "mission_terminated"
	ErrInteractionUnavailable Code = "interaction_unavailable"
	ErrUnsupportedIssuer      Code = "unsupported_iss"
	ErrRateLimited            Code = "rate_limited"
)

// Our codes, for answers to which the drafts give a status and no code.
const (
	ErrAuthorizationRequired Code = "authorization_required" // a challenge; see Error.Requirement
	ErrForbidden             Code = "forbidden"
	ErrUntrustedAccessServer Code = "untrusted_access_server"
	ErrUntrustedPersonServer Code = "untrusted_person_server"
	ErrUntrustedResource     Code = "untrusted_resource"
	ErrNotFound              Code = "not_found"
	ErrGone                  Code = "gone"
	ErrTooLarge              Code = "request_too_large"
	ErrUnavailable           Code = "temporarily_unavailable"
)

// Error returns the code.
func (c Code) Error() string { return string(c) }

// Withf returns an error with this code and a detail for the caller to read.
func (c Code) Withf(format string, args ...any) *Error {
	return &Error{Code: c, Status: c.status(), Detail: fmt.Sprintf(format, args...)}
}

func (c Code) status() int {
	switch c {
	case ErrInvalidSignature, ErrInvalidInput, ErrUnsupportedScheme, ErrUnsupportedAlgorithm,
		ErrInvalidKey, ErrUnknownKey, ErrInvalidJWT, ErrExpiredJWT, ErrRevokedJWT,
		ErrIssuerMissing, ErrIssuerMismatch, ErrAuthorizationRequired:
		return http.StatusUnauthorized
	case ErrUserUnreachable, ErrDenied, ErrAbandoned, ErrRevoked, ErrMissionTerminated, ErrUnsupportedIssuer,
		ErrForbidden, ErrUntrustedAccessServer, ErrUntrustedPersonServer, ErrUntrustedResource:
		return http.StatusForbidden
	case ErrMissionNotFound, ErrNotFound:
		return http.StatusNotFound
	case ErrExpired:
		return http.StatusRequestTimeout
	case ErrInvalidCode, ErrGone:
		return http.StatusGone
	case ErrTooLarge:
		return http.StatusRequestEntityTooLarge
	case ErrInteractionUnavailable:
		return http.StatusFailedDependency
	case ErrSlowDown, ErrRateLimited:
		return http.StatusTooManyRequests
	case ErrServerError:
		return http.StatusInternalServerError
	case ErrASUnreachable:
		return http.StatusBadGateway
	case ErrUnavailable:
		return http.StatusServiceUnavailable
	}
	return http.StatusBadRequest
}
