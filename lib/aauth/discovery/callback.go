package discovery

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"aauth.example/stack/lib/aauth"
)

// AdmitCallback reports whether a person may be sent to callback after an
// interaction for an agent of the given provider (draft 11, User Interaction):
// it must be on the origin of the provider's callback_endpoint, or on loopback
// if the provider allows that. Show a completion page in place of any other.
func (c *Client) AdmitCallback(ctx context.Context, provider aauth.ServerID, callback string) error {
	u, err := url.Parse(callback)
	// Browsers read a backslash as a slash, and Go does not.
	if err != nil || u.User != nil || strings.Contains(callback, `\`) {
		return errors.New("the callback is not a plain URL")
	}
	origin, err := aauth.ServerIDOf(u)
	if err != nil {
		return errors.New("the callback is not an https or loopback URL")
	}
	metadata, err := c.Metadata(ctx, provider, aauth.AgentProvider)
	if err != nil {
		return err
	}
	loopback := origin.Host() == "localhost" || origin.Host() == "127.0.0.1"
	if origin.Owns(metadata.CallbackEndpoint) || loopback && metadata.LocalhostCallbackAllowed {
		return nil
	}
	return errors.New("the agent's provider does not allow that callback")
}
