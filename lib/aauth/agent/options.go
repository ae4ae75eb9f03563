package agent

import (
	"cmp"
	"context"
	"encoding/json"
	"slices"
	"time"

	"aauth.example/stack/lib/aauth"
)

// Options are the settings of one call. Attach them with [WithOptions].
type Options struct {
	// Justification tells the person why the agent asks. It is Markdown.
	Justification string
	// Prompt is none, login, consent or select_account, as in OpenID Connect.
	// With any but none, the call does not use an auth token already held.
	Prompt string
	// Mission is the S256 of the mission that the call belongs to.
	Mission string
	// Account is the person's account at the resource that the call is for.
	Account string

	// StreamUnsigned sends a body of unknown length as it is produced, while the
	// response is read. The signature then covers all but the body. If the
	// resource demands Content-Digest, the body is read to its end and signed.
	StreamUnsigned bool
	// Transparent is for a proxy, whose client must get the API's own answers.
	// A 202, 401 or 402 is then acted on only if it has an AAuth header, or a
	// pending URL of package resource.
	Transparent bool

	// Suspend makes a request that would wait for someone fail with a
	// [*Suspended] instead, and leaves it pending. Once a call has its own
	// approval, it waits for its result, so one that is suspended has not run.
	Suspend bool
	// Resume is the State of an earlier [Suspended], and implies Suspend. A
	// request with the same method and URL carries on from there, in any
	// process that has the same key. Other requests ignore it, and so does one
	// with another body if the resource asked for operations.
	Resume json.RawMessage
	// Wait is how long a call with Suspend waits for an outcome first. It does
	// not wait when there is something new for the person to do.
	Wait time.Duration
	// SharePending is for a program that resumes its calls every few seconds. Those that
	// need the same token then share one pending request, so the person gets one
	// page. Calls that a resource holds for approval never share.
	SharePending bool
}

var errBadMission = aauth.ErrInvalidRequest.Withf("a mission must be named by its s256, which has 43 characters")

type optionsKey struct{}

// WithOptions returns a context whose requests and other calls use o.
func WithOptions(ctx context.Context, o Options) context.Context {
	return context.WithValue(ctx, optionsKey{}, o)
}

// OptionsFrom returns the options that ctx carries, if any.
func OptionsFrom(ctx context.Context) Options {
	o, _ := ctx.Value(optionsKey{}).(Options)
	return o
}

// settings are a call's options, with all that follows from them.
type settings struct {
	Options
	hints aauth.Hints
	// suspendAt is when a call that may suspend stops waiting.
	suspendAt time.Time
}

func (a *Agent) settings(o Options) (settings, error) {
	o.Suspend = o.Suspend || len(o.Resume) > 0
	s := settings{Options: o, hints: a.cfg.Hints, suspendAt: time.Now().Add(o.Wait)}
	s.hints.Justification = cmp.Or(o.Justification, s.hints.Justification)
	s.hints.Prompt = cmp.Or(o.Prompt, s.hints.Prompt)
	s.hints.Capabilities = append([]aauth.Capability{}, s.hints.Capabilities...)
	can := func(c aauth.Capability, able bool) {
		if able && !slices.Contains(s.hints.Capabilities, c) {
			s.hints.Capabilities = append(s.hints.Capabilities, c)
		}
	}
	can(aauth.CapabilityInteraction, a.cfg.OnInteraction != nil || o.Suspend)
	can(aauth.CapabilityClarification, a.cfg.OnClarification != nil)
	can(aauth.CapabilityPayment, a.cfg.OnPayment != nil)
	if a.upstream != nil {
		s.Mission = "" // the upstream token carries it
	}
	if s.Mission != "" && !aauth.IsS256(s.Mission) {
		return s, errBadMission
	}
	return s, s.hints.Validate()
}

// blocking returns the settings of a call that is not a request to a resource,
// and so cannot be suspended.
func (a *Agent) blocking(ctx context.Context) (settings, error) {
	o := OptionsFrom(ctx)
	o.Suspend, o.Resume = false, nil
	return a.settings(o)
}

// asksAgain reports whether the caller wants the person asked whatever is held.
func (s settings) asksAgain() bool { return s.Prompt != "" && s.Prompt != "none" }

// capabilities are the agent's own and those that its Person Server lends it
// (draft 11, AAuth-Capabilities Request Header).
func (a *Agent) capabilities(s settings) []aauth.Capability {
	mission, _ := a.missions.Get(s.Mission)
	all := slices.Concat(s.hints.Capabilities, mission.capabilities)
	if a.cfg.RelayInteractions {
		all = append(all, aauth.CapabilityInteraction)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// An Interaction is a page where the person must act.
type Interaction struct {
	// Link is the address to open: URL with the code and any callback.
	Link string
	// URL and Code are for a person who types them on another device.
	URL, Code string
	// Arrived is set if the person is there already, carried on from an
	// earlier page: show the link, and do not open it again.
	Arrived bool
}

// A Reply answers a clarification. To withdraw the request, return an error.
type Reply struct {
	// Answer is Markdown. With Scopes, it is the new justification.
	Answer string
	// Scopes, if set, changes a request for an auth token to ask for these
	// instead. The resource needs an authorization endpoint.
	Scopes aauth.Scopes
}

// Progress says why the agent is waiting.
type Progress struct {
	Server aauth.ServerID
	// Requirement is what the pending request waits for, if the server says.
	Requirement aauth.RequirementKind
	// Interacting is set once the person has arrived at the page.
	Interacting bool
	// Err, if set, is a failure after which the agent will try again.
	Err error
}
