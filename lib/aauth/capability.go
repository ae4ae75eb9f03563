package aauth

import "net/http"

const headerCapabilities = "AAuth-Capabilities"

// A Capability is something that an agent can handle (draft 11,
// AAuth-Capabilities Request Header).
type Capability string

// The registered capabilities.
const (
	CapabilityInteraction   Capability = "interaction"
	CapabilityClarification Capability = "clarification"
	CapabilityPayment       Capability = "payment"
)

// ParseCapabilities reads the AAuth-Capabilities header. One that is absent or
// malformed declares nothing.
func ParseCapabilities(h http.Header) []Capability {
	return splitTokens[Capability](h.Values(headerCapabilities))
}

// SetCapabilities writes the AAuth-Capabilities header, if there are any.
func SetCapabilities(h http.Header, capabilities []Capability) {
	if len(capabilities) > 0 {
		h.Set(headerCapabilities, joinTokens(capabilities))
	}
}
