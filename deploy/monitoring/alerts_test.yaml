# promtool test rules deploy/monitoring/alerts_test.yaml
# Each case has series that must raise the alert, beside some that must not.
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="ps",instance="a"}', values: 1 0x30}
      - {series: 'aauth_build_info{job="ps",instance="a"}', values: 1 stale}
      - {series: 'up{job="ps",instance="restarted"}', values: 1 0 0 1x28}
      - {series: 'aauth_build_info{job="ps",instance="restarted"}', values: 1 stale _ 1x28}
      - {series: 'up{job="not-ours",instance="c"}', values: 0x30}
    alert_rule_test:
      - {alertname: AAuthReplicaDown, eval_time: 2m}
      - alertname: AAuthReplicaDown
        eval_time: 30m
        exp_alerts:
          - exp_labels: {severity: warning, job: ps, instance: a}
            exp_annotations: {summary: ps at a does not answer scrapes}

  - interval: 1m
    input_series:
      - {series: 'aauth_db_up{job="ps",instance="a"}', values: 0x20}
      - {series: 'aauth_build_info{job="ps",instance="a",program="personserver"}', values: 1x20}
      - {series: 'aauth_db_up{job="ps",instance="b"}', values: 1x20}
      - {series: 'aauth_build_info{job="ps",instance="b",program="personserver"}', values: 1x20}
      - {series: 'aauth_db_up{job="ps",instance="c"}', values: 1x20}
      - {series: 'aauth_build_info{job="ps",instance="c",program="personserver"}', values: 1x20}
      - {series: 'aauth_revocation_backlog{job="ps",instance="c"}', values: 0x20}
      - {series: 'aauth_db_up{job="gateway",instance="d"}', values: 1x20}
      - {series: 'aauth_build_info{job="gateway",instance="d",program="gateway"}', values: 1x20}
    alert_rule_test:
      - {alertname: AAuthDatabaseUnavailable, eval_time: 1m}
      - alertname: AAuthDatabaseUnavailable
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: ps, instance: a}
            exp_annotations: {summary: ps at a has no database that it can write to}
      - alertname: AAuthRevocationBacklogUnknown
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, job: ps, instance: b}
            exp_annotations: {summary: ps at b cannot measure its revocation backlog}

  - interval: 1m
    input_series:
      - {series: 'aauth_http_request_duration_seconds_count{job="ps",status="200"}', values: 0+75x20}
      - {series: 'aauth_http_request_duration_seconds_count{job="ps",status="503"}', values: 0+25x20}
      - {series: 'aauth_http_request_duration_seconds_count{job="as",status="401"}', values: 0+99x20}
      - {series: 'aauth_http_request_duration_seconds_count{job="as",status="500"}', values: 0+1x20}
      - {series: 'aauth_http_request_duration_seconds_count{job="idle",status="500"}', values: 7x20}
      - {series: 'aauth_policy_decision_duration_seconds_count{job="as",decision="error"}', values: 0+5x20}
      - {series: 'aauth_policy_decision_duration_seconds_count{job="as",decision="allow"}', values: 0+5x20}
      - {series: 'aauth_policy_decision_duration_seconds_count{job="strict",decision="deny"}', values: 0+5x20}
    alert_rule_test:
      - alertname: AAuthServerErrors
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, job: ps}
            exp_annotations: {summary: ps answers 25% of requests with a 5xx status}
      - alertname: AAuthPolicyFailing
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, job: as}
            exp_annotations: {summary: The policy of as cannot decide 50% of requests}

  - interval: 1m
    input_series:
      - {series: 'aauth_revocation_backlog_age_seconds{job="ps",instance="a"}', values: 0+60x10 0x5}
      - {series: 'aauth_revocation_backlog_age_seconds{job="ps",instance="b"}', values: 0+60x10 0x5}
      - {series: 'aauth_revocation_backlog_age_seconds{job="as",instance="c"}', values: 20x15}
    alert_rule_test:
      - {alertname: AAuthRevocationsDelayed, eval_time: 5m}
      - alertname: AAuthRevocationsDelayed
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, job: ps}
            exp_annotations: {summary: "A token that ps revoked may still work: its recipient has not confirmed"}
      - {alertname: AAuthRevocationsDelayed, eval_time: 12m}

  - interval: 1m
    input_series:
      - {series: 'aauth_signing_key_rotation_seconds{job="ps",instance="late"}', values: 7200x40}
      - {series: 'aauth_signing_key_age_seconds{job="ps",instance="late"}', values: 11000+60x40}
      - {series: 'aauth_signing_key_rotation_seconds{job="ps",instance="due"}', values: 7200x40}
      - {series: 'aauth_signing_key_age_seconds{job="ps",instance="due"}', values: 7200+60x40}
      - {series: 'aauth_signing_key_rotation_seconds{job="ps",instance="on-command"}', values: 0x40}
      - {series: 'aauth_signing_key_age_seconds{job="ps",instance="on-command"}', values: 9000000+60x40}
      - {series: 'aauth_signing_key_rotation_seconds{job="ps",instance="keyless"}', values: 0x40}
    alert_rule_test:
      - alertname: AAuthSigningKeyOverdue
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, job: ps, instance: late}
            exp_annotations: {summary: ps at late signs with a key that should have been replaced}
      - alertname: AAuthSigningKeyMissing
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, job: ps, instance: keyless}
            exp_annotations: {summary: ps at keyless has no key to sign with}

  - interval: 1m
    input_series:
      - {series: 'aauth_reload_failed{job="as",instance="a",source="cedar"}', values: 1x70}
      - {series: 'aauth_reload_failed{job="as",instance="a",source="config"}', values: 1 1 0x68}
      - {series: 'aauth_restart_needed{job="as",instance="a"}', values: 2x70}
      - {series: 'aauth_restart_needed{job="as",instance="b"}', values: 0x70}
      - {series: 'aauth_build_info{job="as",instance="a",version="v2"}', values: 1x70}
      - {series: 'aauth_build_info{job="as",instance="b",version="v3"}', values: 1x70}
      - {series: 'aauth_build_info{job="ps",instance="c",version="v3"}', values: 1x70}
      - {series: 'aauth_build_info{job="ps",instance="d",version="v3"}', values: 1x70}
    alert_rule_test:
      - alertname: AAuthReloadFailed
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, job: as, instance: a, source: cedar}
            exp_annotations: {summary: as at a refused a change to its cedar files}
      - {alertname: AAuthRestartNeeded, eval_time: 30m}
      - alertname: AAuthRestartNeeded
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, job: as, instance: a}
            exp_annotations: {summary: as at a has changed settings that wait for a restart}
      - {alertname: AAuthVersionsMixed, eval_time: 30m}
      - alertname: AAuthVersionsMixed
        eval_time: 65m
        exp_alerts:
          - exp_labels: {severity: warning, job: as}
            exp_annotations: {summary: The replicas of as run different versions}
