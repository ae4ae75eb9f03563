package consent

import "aauth.example/stack/internal/server/audit"

// What a Person Server records, in the audit record and in a mission's log.
const (
	EventAgentBound        audit.Event = "agent.bound"
	EventAgentRevoked      audit.Event = "agent.revoked"
	EventAgentTokenRevoked audit.Event = "agent_token.revoked"
	EventAgentRestricted   audit.Event = "agent.restricted" // to missions only
	EventAgentUnrestricted audit.Event = "agent.unrestricted"
	EventAgentRenamed      audit.Event = "agent.renamed"
	EventAgentPaused       audit.Event = "agent.paused"
	EventAgentResumed      audit.Event = "agent.resumed"
	EventAllPaused         audit.Event = "agents.paused" // names the withdrawal; each agent has its own record

	EventConsentEnded         audit.Event = "consent.ended"
	EventConsentGiven         audit.Event = "consent.given"
	EventConsentRevoked       audit.Event = "consent.revoked"
	EventOperationRevoked     audit.Event = "operation.revoked"
	EventCallApproved         audit.Event = "call.approved"
	EventPersonTokenIssued    audit.Event = "person_token.issued"
	EventGrantIssued          audit.Event = "grant.issued"
	EventClaimsReleased       audit.Event = "claims.released"
	EventResourceTokenRevoked audit.Event = "resource_token.revoked"

	EventDenied    audit.Event = "request.denied"  // by the person
	EventRefused   audit.Event = "request.refused" // by a rule or an Access Server, or for lack of time
	EventCancelled audit.Event = "request.cancelled"
	EventForwarded audit.Event = "request.forwarded" // to an Access Server, with no answer that could be kept
	EventUpdated   audit.Event = "request.updated"

	EventClarificationAsked    audit.Event = "clarification.asked"
	EventClarificationAnswered audit.Event = "clarification.answered"
	EventResourceVisited       audit.Event = "resource.visited"

	EventMissionApproved audit.Event = "mission.approved"
	EventMissionUpdated  audit.Event = "mission.updated"
	EventMissionEnded    audit.Event = "mission.ended"

	EventCompletionAccepted audit.Event = "completion.accepted"

	EventPermissionGranted  audit.Event = "permission.granted"
	EventActionReported     audit.Event = "action.reported"
	EventQuestionAnswered   audit.Event = "question.answered"
	EventInteractionRelayed audit.Event = "interaction.relayed"
)
