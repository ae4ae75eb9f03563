package agent

import (
	"context"
	"fmt"
	"net/url"

	"aauth.example/stack/lib/aauth"
)

// An endpoint is a member of a party's metadata.
type endpoint struct {
	party aauth.Party
	name  string
	url   func(aauth.Metadata) string
}

var (
	enrolEndpoint         = endpoint{aauth.AgentProvider, "enrol_endpoint", func(m aauth.Metadata) string { return m.EnrolEndpoint }}
	refreshEndpoint       = endpoint{aauth.AgentProvider, "refresh_endpoint", func(m aauth.Metadata) string { return m.RefreshEndpoint }}
	subagentEndpoint      = endpoint{aauth.AgentProvider, "subagent_endpoint", func(m aauth.Metadata) string { return m.SubagentEndpoint }}
	personTokenEndpoint   = endpoint{aauth.PersonServer, "person_token_endpoint", func(m aauth.Metadata) string { return m.PersonTokenEndpoint }}
	authTokenEndpoint     = endpoint{aauth.PersonServer, "auth_token_endpoint", func(m aauth.Metadata) string { return m.AuthTokenEndpoint }}
	missionEndpoint       = endpoint{aauth.PersonServer, "mission_endpoint", func(m aauth.Metadata) string { return m.MissionEndpoint }}
	permissionEndpoint    = endpoint{aauth.PersonServer, "permission_endpoint", func(m aauth.Metadata) string { return m.PermissionEndpoint }}
	auditEndpoint         = endpoint{aauth.PersonServer, "audit_endpoint", func(m aauth.Metadata) string { return m.AuditEndpoint }}
	interactionEndpoint   = endpoint{aauth.PersonServer, "interaction_endpoint", func(m aauth.Metadata) string { return m.InteractionEndpoint }}
	authorizationEndpoint = endpoint{aauth.Resource, "authorization_endpoint", func(m aauth.Metadata) string { return m.AuthorizationEndpoint }}
)

// endpoint returns the URL that server publishes for e.
func (a *Agent) endpoint(ctx context.Context, server aauth.ServerID, e endpoint) (string, error) {
	m, err := a.metadata(ctx, server, e.party)
	switch {
	case err != nil:
		return "", err
	case e.url(m) != "":
		return e.url(m), nil
	case e.name == personTokenEndpoint.name:
		// Such a server speaks only an older draft, and would refuse the key.
		return "", aauth.ErrUnsupportedAlgorithm.Withf("%s issues no person tokens, so it does not speak this draft", server)
	}
	return "", fmt.Errorf("agent: the %s %s has no %s", e.party.Name(), server, e.name)
}

func originOf(rawURL string) (aauth.ServerID, error) {
	u, err := url.Parse(rawURL)
	if err != nil {
		return aauth.ServerID{}, err
	}
	return aauth.ServerIDOf(u)
}
