# Prometheus rules for the services. Scrape each service as a job of its own, and
# each replica as an instance. docs/monitoring.md says what to do about each alert.
groups:
  - name: aauth
    rules:
      - alert: AAuthReplicaDown
        # The second half picks out our targets, whatever their jobs are called.
        expr: up == 0 and on (job, instance) max_over_time(aauth_build_info[1d])
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} does not answer scrapes"

      - alert: AAuthDatabaseUnavailable
        expr: aauth_db_up == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} has no database that it can write to"

      - alert: AAuthServerErrors
        expr: >-
          sum by (job) (rate(aauth_http_request_duration_seconds_count{status=~"5.."}[5m]))
          / sum by (job) (rate(aauth_http_request_duration_seconds_count[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} answers {{ $value | humanizePercentage }} of requests with a 5xx status"

      - alert: AAuthPolicyFailing
        expr: >-
          sum by (job) (rate(aauth_policy_decision_duration_seconds_count{decision="error"}[5m]))
          / sum by (job) (rate(aauth_policy_decision_duration_seconds_count[5m])) > 0.05
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: "The policy of {{ $labels.job }} cannot decide {{ $value | humanizePercentage }} of requests"

      - alert: AAuthRevocationsDelayed
        # Every replica reports the one backlog that they share.
        expr: max by (job) (aauth_revocation_backlog_age_seconds) > 300
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A token that {{ $labels.job }} revoked may still work: its recipient has not confirmed"

      - alert: AAuthRevocationBacklogUnknown
        expr: >-
          aauth_db_up == 1
          and on (job, instance) aauth_build_info{program=~"agentprovider|personserver|accessserver"}
          unless on (job, instance) aauth_revocation_backlog
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} cannot measure its revocation backlog"

      - alert: AAuthSigningKeyOverdue
        expr: aauth_signing_key_age_seconds > (aauth_signing_key_rotation_seconds > 0) + 3600
        for: 30m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} signs with a key that should have been replaced"

      - alert: AAuthSigningKeyMissing
        expr: aauth_signing_key_rotation_seconds unless aauth_signing_key_age_seconds
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} has no key to sign with"

      - alert: AAuthReloadFailed
        expr: aauth_reload_failed == 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} refused a change to its {{ $labels.source }} files"

      - alert: AAuthRestartNeeded
        expr: aauth_restart_needed > 0
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.job }} at {{ $labels.instance }} has changed settings that wait for a restart"

      - alert: AAuthVersionsMixed
        expr: count by (job) (count by (job, version) (aauth_build_info)) > 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "The replicas of {{ $labels.job }} run different versions"
