package export

const (
	me     = `$1::text::uuid`
	mine   = `binding IN (SELECT id FROM bindings WHERE person = ` + me + `)`
	isAnID = ` ~ '^[0-9a-f-]{36}$'`
)

// Every column is named, so that one added later is not given out unread.
var sections = []section{
	list[agent]("agents", source{
		columns: `id, name, agent, provider, provider_name, platform, device, missions_only, bound_at, used_at, paused_at, revoked_at`,
		from:    `bindings WHERE person = ` + me, key: `id`,
	}, "bindings"),
	list[permit]("grants", source{
		columns: `binding, resource, resource_name, via, mission, kind, target, name, given_at, ends_at`,
		from:    `permits WHERE ` + mine, key: `(binding, resource, via, mission, kind, target, name)::text`,
	}, "permits"),
	list[withdrawnGrant]("withdrawn_grants", source{
		columns: `binding, resource`,
		from:    `withdrawn_grants WHERE ` + mine, key: `(binding, resource)::text`,
	}, "withdrawn_grants"),
	list[document]("operations", source{
		columns: `s256, body`,
		from:    `documents WHERE s256 IN (SELECT detail->>'r3_s256' FROM audit_records WHERE person = $1 AND person <> '')`, key: `s256`,
	}, "documents"),
	list[call]("calls", source{
		columns: `binding, resource, via, subagent, mission, operation, state, by_person, changed_at, proposal`,
		from:    `calls LEFT JOIN call_arguments ON call = id WHERE ` + mine, key: `id`,
	}, "calls", "call_arguments"),
	list[issuedToken]("tokens_issued", source{
		columns: `binding, issuer, jti, resource, via, mission, agent, subagent, operations, presented_to, revoked, expires_at`,
		from:    `tokens WHERE ` + mine, key: `(jti, issuer)::text`,
	}, "tokens"),
	list[mission]("missions", source{
		columns: `s256, binding, blob, capabilities, approved_at, expires_at, ended`,
		from:    `missions WHERE ` + mine, key: `s256`,
	}, "missions"),
	list[logEntry]("mission_log", source{
		columns: `mission, at, event, entry`,
		from:    `mission_log WHERE mission IN (SELECT s256 FROM missions WHERE ` + mine + `)`, serial: `id`,
	}, "mission_log"),
	list[request]("requests", source{
		columns: `agent, body`,
		from:    `requests WHERE person = $1`, key: `id`,
	}, "requests"),
	list[withdrawal]("revocations", source{
		columns: `event, agent, resource, at, (
			SELECT coalesce(json_agg(json_build_object('jti', d.jti, 'recipient', d.recipient, 'outcome', d.outcome) ORDER BY d.id), '[]')
			FROM revocation_cascades c JOIN revocation_deliveries d ON d.id = c.delivery WHERE c.name = w.id)`,
		from: `withdrawals w WHERE person = ` + me, key: `id`,
	}, "withdrawals", "revocation_cascades", "revocation_deliveries"),
	list[activity]("activity", source{
		columns: `at, event, CASE WHEN actor <> person AND actor` + isAnID + ` THEN 'another person' ELSE actor END, agent, resource, detail`,
		from:    `audit_records WHERE person = $1 AND person <> ''`, serial: `id`,
	}, "audit_records"),
	list[session]("sessions", source{
		columns: `browser, address, started_at, used_at, expires_at,
			data IS NULL OR expires_at <= now() OR epoch <> (SELECT a.epoch FROM accounts a WHERE a.id = s.account)`,
		from: `signin_sessions s WHERE account = ` + me, key: `id::text`,
	}, "signin_sessions"),
	list[link]("links", source{
		columns: `invitation, state, expires_at`,
		from:    `account_links WHERE account = ` + me, key: `account::text`,
	}, "account_links"),
	list[passkey]("passkeys", source{
		columns: `name, created_at, used_at`,
		from:    `passkeys WHERE account_id = ` + me, key: `id::text`,
	}, "passkeys"),
	list[passkeyRequirements]("passkey_requirements", source{
		columns: `new_agents, calls`,
		from:    `passkey_requirements WHERE account_id = ` + me, key: `account_id::text`,
	}, "passkey_requirements"),
	list[channel]("notification_channels", source{
		columns: `kind, name, host, created_at, last_at, last_fault, gone_at`,
		from:    `notification_channels WHERE person = ` + me, key: `id`,
	}, "notification_channels"),
}
