package export

import (
	"encoding/json"
	"strings"
	"time"
)

// The rows of the file. Their JSON is a published format: add to it, and never
// change it. An AgentID is the ID of an agent in the first section.

type agent struct {
	position
	ID           string     `json:"id"`
	Name         string     `json:"name,omitempty"`
	Agent        string     `json:"agent"`
	Provider     string     `json:"provider"`
	ProviderName string     `json:"provider_name,omitempty"`
	Platform     string     `json:"platform,omitempty"`
	Device       string     `json:"device,omitempty"`
	MissionsOnly bool       `json:"missions_only"`
	AddedAt      time.Time  `json:"added_at"`
	UsedAt       *time.Time `json:"used_at,omitempty"`
	PausedAt     *time.Time `json:"paused_at,omitempty"`
	RevokedAt    *time.Time `json:"revoked_at,omitempty"`
}

type permit struct {
	position
	AgentID      string     `json:"agent_id"`
	Resource     string     `json:"resource"`
	ResourceName string     `json:"resource_name,omitempty"`
	Via          string     `json:"via,omitempty"`
	Mission      string     `json:"mission,omitempty"`
	Kind         string     `json:"kind"`
	Target       string     `json:"target,omitempty"`
	Name         string     `json:"name,omitempty"`
	GivenAt      time.Time  `json:"given_at"`
	EndsAt       *time.Time `json:"ends_at,omitempty"`
}

type withdrawnGrant struct {
	position
	AgentID  string `json:"agent_id"`
	Resource string `json:"resource"`
}

type document struct {
	position
	R3S256   string          `json:"r3_s256"`
	Document json.RawMessage `json:"document"`
}

type call struct {
	position
	AgentID         string          `json:"agent_id"`
	Resource        string          `json:"resource"`
	Via             string          `json:"via,omitempty"`
	Subagent        string          `json:"subagent,omitempty"`
	Mission         string          `json:"mission,omitempty"`
	Operation       string          `json:"operation"`
	State           string          `json:"state"`
	DecidedByPerson bool            `json:"decided_by_person"`
	ChangedAt       time.Time       `json:"changed_at"`
	Proposal        json.RawMessage `json:"proposal,omitempty"`
}

type issuedToken struct {
	position
	AgentID     string    `json:"agent_id"`
	Issuer      string    `json:"issuer"`
	JTI         string    `json:"jti"`
	Resource    string    `json:"resource"`
	Via         string    `json:"via,omitempty"`
	Mission     string    `json:"mission,omitempty"`
	Holder      string    `json:"holder"`
	Subagent    string    `json:"subagent,omitempty"`
	Operations  []string  `json:"operations,omitempty"`
	PresentedTo []string  `json:"presented_to,omitempty"`
	Revoked     bool      `json:"revoked"`
	ExpiresAt   time.Time `json:"expires_at"`
}

type mission struct {
	position
	S256         string          `json:"s256"`
	AgentID      string          `json:"agent_id"`
	Mission      json.RawMessage `json:"mission"`
	Capabilities json.RawMessage `json:"capabilities"`
	ApprovedAt   time.Time       `json:"approved_at"`
	ExpiresAt    *time.Time      `json:"expires_at,omitempty"`
	Ended        string          `json:"ended,omitempty"`
}

type withdrawal struct {
	position
	Event    string    `json:"event"`
	Agent    string    `json:"agent"`
	Resource string    `json:"resource,omitempty"`
	At       time.Time `json:"at"`
	Receipts []receipt `json:"receipts"`
}

type receipt struct {
	JTI       string `json:"jti"`
	Recipient string `json:"recipient"`
	Outcome   string `json:"outcome"`
}

type activity struct {
	position
	At       time.Time `json:"at"`
	Event    string    `json:"event"`
	Actor    string    `json:"actor,omitempty"`
	Agent    string    `json:"agent,omitempty"`
	Resource string    `json:"resource,omitempty"`
	Detail   detail    `json:"detail,omitempty"`
}

// detail is that of an audit record.
type detail map[string]string

// MarshalJSON implements json.Marshaler. The address of another site's page can
// hold that site's code, so only the site and the path are given.
func (d detail) MarshalJSON() ([]byte, error) {
	if i := strings.IndexAny(d["url"], "?#"); i >= 0 {
		d["url"] = d["url"][:i]
	}
	return json.Marshal(map[string]string(d))
}

type session struct {
	position
	Browser   string    `json:"browser"`
	Address   string    `json:"address"`
	StartedAt time.Time `json:"started_at"`
	UsedAt    time.Time `json:"used_at"`
	ExpiresAt time.Time `json:"expires_at"`
	Ended     bool      `json:"ended"`
}

type link struct {
	position
	Invitation bool      `json:"invitation"`
	State      string    `json:"state"`
	ExpiresAt  time.Time `json:"expires_at"`
}

type passkey struct {
	position
	Name    string     `json:"name"`
	AddedAt time.Time  `json:"added_at"`
	UsedAt  *time.Time `json:"used_at,omitempty"`
}

type passkeyRequirements struct {
	position
	NewAgents bool `json:"new_agents"`
	Calls     bool `json:"calls"`
}

type channel struct {
	position
	Kind        string     `json:"kind"`
	Name        string     `json:"name"`
	Host        string     `json:"host"`
	AddedAt     time.Time  `json:"added_at"`
	LastTriedAt *time.Time `json:"last_tried_at,omitempty"`
	LastFault   string     `json:"last_fault,omitempty"`
	GoneAt      *time.Time `json:"gone_at,omitempty"`
}
