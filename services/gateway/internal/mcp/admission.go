package mcp

import (
	"encoding/json"
	"net/http"

	"aauth.example/stack/internal/server/jsonrpc"
	"aauth.example/stack/services/gateway/internal/config"
)

// An admission is what a request had to show. The id of each event of its answer carries it to the GET that resumes
// that answer, which would otherwise need no more than the handshake does.
type admission struct {
	// Person is empty for the handshake.
	Person string `json:"user,omitempty"`
	// Resource is the pattern of the rule for the resource that was named.
	Resource string `json:"resource,omitempty"`
}

// sealedEvent is kept by clients across releases: add to it, and never change it.
type sealedEvent struct {
	Upstream []byte `json:"id"`
	admission
}

func (a *Answer) admission() admission {
	if a.admitted == nil {
		q := a.Request
		a.admitted = &admission{}
		if a.Caller != nil && (q.Tool != "" || q.Prompt != "" || q.ListsTasks || len(q.URIs)+len(q.Tasks) > 0) {
			a.admitted.Person = a.Caller.UserKey
		}
		if len(q.URIs) == 1 {
			if rule := a.Exposure.Resource(q.URIs[0]); rule != nil {
				a.admitted.Resource = rule.Pattern
			}
		}
	}
	return *a.admitted
}

// covers reports whether the contents of a resource may be part of the answer. A server may answer a read of a folder
// with all that is in it.
func (ad admission) covers(rule *config.MCPRule) bool {
	return rule != nil && (rule.Pattern == ad.Resource ||
		len(rule.Scopes)+len(rule.Roles)+len(rule.Groups)+len(rule.RolesFrom)+len(rule.GroupsFrom) == 0)
}

// eventPurpose ties an event's id to its session, or without one to its caller: servers often keep the events of all
// sessions in one store, and replay whichever is named.
func (a *Answer) eventPurpose() string {
	if a.Session.id == "" && a.Caller != nil {
		return "mcp event " + a.Caller.Thumbprint
	}
	return "mcp event " + a.Session.name
}

func (a *Answer) sealEvent(upstreamID string) string {
	plaintext, _ := json.Marshal(sealedEvent{[]byte(upstreamID), a.admission()}) // bytes and strings
	return a.Sessions.seal(plaintext, a.eventPurpose())
}

// Unseal sets in out the upstream's own ids for the session and for the last event that the client's headers name.
// needsPerson says that the event is of an answer to a person, and that the caller has yet to name them.
func (a *Answer) Unseal(out, client http.Header) (needsPerson bool, refused *Refusal) {
	if a.Session.id != "" {
		out.Set(sessionHeader, a.Session.Upstream)
	}
	sealed := client.Get(lastEventHeader)
	if sealed == "" || a.Request.Kind != 0 || a.Request.Revision == statelessRevision {
		return false, nil
	}
	var event sealedEvent
	plaintext, ok := a.Sessions.open(sealed, a.eventPurpose())
	switch ok = ok && json.Unmarshal(plaintext, &event) == nil; {
	case ok && event.Person != "" && (a.Caller == nil || a.Caller.UserKey == ""):
		return true, nil
	case !ok || event.Person != "" && event.Person != a.Caller.UserKey:
		return false, refusal(http.StatusBadRequest, jsonrpc.CodeInvalidRequest, "Last-Event-ID is not an event of this session")
	}
	a.admitted = &event.admission
	out.Set(lastEventHeader, string(event.Upstream))
	return false, nil
}
