package audit

import "aauth.example/stack/internal/server/postgres"

// Privileges are what a service that does not own its tables may do with the
// record. It cannot choose a record's id or time.
func Privileges() []postgres.Privilege {
	return []postgres.Privilege{
		{On: "TABLE audit_records", Allow: "SELECT, INSERT (" + writtenColumns + ")"},
		{On: "SEQUENCE audit_records_id_seq"},
		{On: "TABLE audit_retention", Allow: "SELECT"},
		{On: "TABLE audit_passes"},
		{On: "FUNCTION audit_sweep, audit_redact", Allow: "EXECUTE"},
	}
}
