package web

import (
	"bytes"
	"cmp"
	"encoding/json"
	"strings"
	"time"

	"aauth.example/stack/internal/server/account"
	"aauth.example/stack/internal/server/audit"
	"aauth.example/stack/internal/server/page"
	"aauth.example/stack/internal/server/signin"
	"aauth.example/stack/services/personserver/internal/consent"
	"aauth.example/stack/services/personserver/internal/export"
	"aauth.example/stack/services/personserver/internal/pending"
)

var eventWords = map[audit.Event]string{
	signin.EventSignedIn:               "Signed in",
	signin.EventSessionEnded:           "Signed out of another browser",
	account.EventSessionsEnded:         "Signed out of all other browsers",
	account.EventInvited:               "Invited to this server",
	account.EventJoined:                "Invitation accepted",
	account.EventResetOffered:          "Reset link made by the operator",
	account.EventReset:                 "Account reset by a link",
	account.EventPasswordChanged:       "Password changed",
	account.EventPasswordOff:           "Password turned off",
	account.EventPasskeysReset:         "Passkeys removed by the operator",
	export.EventDownloaded:             "Your data downloaded",
	consent.EventAgentBound:            "Agent added",
	consent.EventAgentRevoked:          "Agent revoked",
	consent.EventAgentTokenRevoked:     "Agent stopped by its provider",
	consent.EventAgentRestricted:       "Agent limited to missions",
	consent.EventAgentUnrestricted:     "Agent no longer limited to missions",
	consent.EventAllPaused:             "All agents paused",
	consent.EventConsentEnded:          "Access came to its end",
	consent.EventConsentGiven:          "Access approved",
	consent.EventConsentRevoked:        "Access revoked",
	consent.EventOperationRevoked:      "Operation revoked",
	consent.EventPersonTokenIssued:     "Identified to a resource",
	consent.EventGrantIssued:           "Token issued",
	consent.EventClaimsReleased:        "Details shared",
	consent.EventResourceTokenRevoked:  "Request withdrawn by the resource",
	consent.EventDenied:                "Request denied",
	consent.EventCancelled:             "Request withdrawn by the agent",
	consent.EventForwarded:             "Request sent to an Access Server",
	consent.EventUpdated:               "Request changed by the agent",
	consent.EventClarificationAsked:    "Question to the agent",
	consent.EventClarificationAnswered: "Answer from the agent",
	consent.EventResourceVisited:       "Step completed at the resource",
	consent.EventActionReported:        "Action reported by the agent",
	consent.EventInteractionRelayed:    "Sent on to another site",
}

// describeEvent puts an event in words. Most read well as they are named.
func describeEvent(e audit.Event) string {
	plain := strings.NewReplacer(".", " ", "_", " ").Replace(string(e))
	return cmp.Or(eventWords[e], strings.ToUpper(plain[:1])+plain[1:])
}

func describeClaim(name string) string {
	return cmp.Or(map[string]string{
		"name": "Name", "preferred_username": "Username", "email": "Email address", "tenant": "Organisation", "roles": "Roles", "groups": "Groups",
	}[name], name)
}

type fact struct{ Label, Value string }

// describeDetails picks from a record what a person would want to know.
func describeDetails(detail map[string]string) []fact {
	var facts []fact
	for _, f := range []fact{
		{"Call", "call"}, {"Operations", "operations"}, {"Asking each time", "per_call"},
		{"Scope", "scope"}, {"Granted by", "issuer"}, {"Account", "account"}, {"Details", "claims"}, {"Access Server", "access_server"}, {"Through", "via"},
		{"Sub-agent", "subagent"}, {"Action", "action"}, {"Site", "url"}, {"Question", "question"}, {"Reason", "reason"},
		{"Passkey", "passkey"}, {"Passkey required for", "required_for"}, {"Browser", "browser"}, {"Address", "address"},
	} {
		if value := detail[f.Value]; value != "" && (f.Value != "operations" || value != detail["call"]) {
			facts = append(facts, fact{f.Label, value})
		}
	}
	if end, err := time.Parse(time.RFC3339, detail["until"]); err == nil {
		facts = append(facts, fact{"Until", end.Format("2 Jan 2006, 15:04 MST")})
	}
	return facts
}

// headline returns the start of a Markdown text, to name it in a list.
func headline(markdown string) string {
	const length = 80
	line, _, _ := strings.Cut(strings.TrimLeft(markdown, "# \t\r\n"), "\n")
	if runes := []rune(line); len(runes) > length {
		return string(runes[:length]) + "…"
	}
	return cmp.Or(line, "Mission")
}

func chat(turns []pending.Turn) []page.Turn {
	var shown []page.Turn
	for _, t := range turns {
		turn := page.Turn{Agent: t.By == pending.ByAgent, Text: t.Text, At: t.At}
		if t.By == pending.ByAccessServer {
			turn.From = "The Access Server"
		}
		shown = append(shown, turn)
	}
	return shown
}

// indent lays JSON out to be read.
func indent(raw json.RawMessage) string {
	var out bytes.Buffer
	if json.Indent(&out, raw, "", "  ") != nil {
		return string(raw)
	}
	// Storing it escaped these three.
	return strings.NewReplacer(`\\`, `\\`, `\u003c`, "<", `\u003e`, ">", `\u0026`, "&").Replace(out.String())
}
