# For `promtool test rules`. Each case has a series that must fire and one that must not.
rule_files: [../../config/prometheus/alerts.yml]
evaluation_interval: 30s

tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="gateway", instance="a"}', values: 1 0 0}
      - {series: 'up{job="gateway", instance="b"}', values: 1 1 1}
      - {series: 'up{job="other", instance="c"}', values: 0 0 0}
    alert_rule_test:
      - {alertname: GatewayDown, eval_time: 1m}
      - alertname: GatewayDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, job: gateway, instance: a}
            exp_annotations: &down {summary: The gateway does not answer Prometheus.}

  - name: one pod of two vanishes, and comes back at another address
    interval: 1m
    input_series:
      - {series: 'up{job="gateway", instance="a"}', values: 1x130}
      - {series: 'up{job="gateway", instance="b"}', values: 1x4 stale}
      - {series: 'up{job="gateway", instance="c"}', values: _x120 1x10}
    alert_rule_test:
      - {alertname: GatewayDown, eval_time: 4m}
      - alertname: GatewayDown
        eval_time: 6m
        exp_alerts: [{exp_labels: {severity: critical, job: gateway}, exp_annotations: *down}]
      - alertname: GatewayDown
        eval_time: 119m
        exp_alerts: [{exp_labels: {severity: critical, job: gateway}, exp_annotations: *down}]
      - {alertname: GatewayDown, eval_time: 121m}

  - name: a pod is at its old and its new address for a moment
    interval: 1m
    input_series:
      - {series: 'up{job="gateway", instance="a"}', values: 1x4 stale}
      - {series: 'up{job="gateway", instance="b"}', values: _x4 1x6}
    alert_rule_test:
      - {alertname: GatewayDown, eval_time: 8m}

  - name: no target at all
    interval: 1m
    alert_rule_test:
      - alertname: GatewayDown
        eval_time: 1m
        exp_alerts: [{exp_labels: {severity: critical, job: gateway}, exp_annotations: *down}]

  - interval: 1m
    input_series:
      - {series: 'gateway_venue_up{instance="a", venue="meff"}', values: 1 0 0}
      - {series: 'gateway_venue_up{instance="b", venue="meff"}', values: 1 1 1}
      - {series: 'gateway_venue_up{instance="c", venue="meff"}', values: 1 1 1}
      - {series: 'gateway_feed_silence_seconds{instance="a"}', values: 1 61 121}
      - {series: 'gateway_feed_silence_seconds{instance="b"}', values: 1 61 121}
      - {series: 'gateway_feed_silence_seconds{instance="c"}', values: 1 60 60}
    alert_rule_test:
      - {alertname: GatewayVenueDown, eval_time: 1m}
      - alertname: GatewayVenueDown
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, venue: meff}
            exp_annotations: {summary: Venue meff is not logged on.}
      - alertname: GatewayStalePrices
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: warning, instance: b}
            exp_annotations: {summary: No price has arrived for over a minute.}

  - interval: 10s
    input_series:
      - {series: 'gateway_orders_rejected_total{member="WILD", reason="THROTTLE"}', values: 0+8x30}
      - {series: 'gateway_orders_rejected_total{member="WILD", reason="NO_RULE"}', values: 0+8x30}
      - {series: 'gateway_orders_accepted_total{member="WILD"}', values: 0+0x30}
      - {series: 'gateway_orders_rejected_total{member="BUSY", reason="THROTTLE"}', values: 0+50x30}
      - {series: 'gateway_orders_accepted_total{member="BUSY"}', values: 0+1000x30}
      - {series: 'gateway_orders_rejected_total{member="SLOW", reason="THROTTLE"}', values: 0+1x30}
      - {series: 'gateway_orders_accepted_total{member="SLOW"}', values: 0+0x30}
    alert_rule_test:
      - alertname: GatewayRefusalSpike
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, member: WILD}
            exp_annotations: {summary: Many requests of WILD are being refused.}

  - interval: 1m
    input_series:
      - {series: 'gateway_limit_used_ratio{member="A", limit="max_position"}', values: 0.8 0.8}
      - {series: 'gateway_limit_used_ratio{member="B", limit="max_position"}', values: 0.79 0.79}
      - series: gateway_limit_used_ratio{member="B", operator="OP", limit="max_exposure"}
        values: 1 1
    alert_rule_test:
      - alertname: GatewayLimitNearlyUsed
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: warning, member: A, limit: max_position}
            exp_annotations: {summary: A uses 80% of max_position.}
          - exp_labels: {severity: warning, member: B, operator: OP, limit: max_exposure}
            exp_annotations: {summary: B/OP uses 100% of max_exposure.}

  - interval: 1m
    input_series:
      - {series: 'gateway_journal_free_bytes{instance="small"}', values: 2e9+0x12}
      - {series: 'gateway_journal_free_bytes{instance="filling"}', values: 5e10+0x12}
      - {series: 'gateway_journal_bytes_total{instance="filling"}', values: 0+1e9x12}
      - {series: 'gateway_journal_free_bytes{instance="roomy"}', values: 5e10+0x12}
      - {series: 'gateway_journal_bytes_total{instance="roomy"}', values: 0+1e8x12}
    alert_rule_test:
      - alertname: GatewayJournalSpaceLow
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, instance: small}
            exp_annotations: &low {summary: The journal's disk has less than 2 GiB or an hour left.}
          - {exp_labels: {severity: warning, instance: filling}, exp_annotations: *low}

  - interval: 1m
    input_series:
      - series: gateway_market_making_credits{member="A", underlying="EURUSD", group="all"}
        values: 0+6x12
      - series: gateway_market_making_possible_credits{member="A", underlying="EURUSD", group="all"}
        values: 0+12x12
      - {series: 'gateway_market_making_credits{member="SAFE"}', values: 0+7x12}
      - {series: 'gateway_market_making_possible_credits{member="SAFE"}', values: 0+12x12}
      - {series: 'gateway_market_making_credits{member="UNSAMPLED"}', values: 0+0x12}
      - {series: 'gateway_market_making_possible_credits{member="UNSAMPLED"}', values: 0+0x12}
    alert_rule_test:
      - {alertname: GatewayComplianceAtRisk, eval_time: 9m}
      - alertname: GatewayComplianceAtRisk
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning, member: A, underlying: EURUSD, group: all}
            exp_annotations: {summary: "A has 50% of the credits in EURUSD (all), and needs 50%."}

  - interval: 1m
    input_series:
      - {series: gateway_closes_stale, values: 0 1}
      - {series: gateway_journal_space_low, values: 0 1}
      - {series: gateway_reload_failed, values: 0 1}
    alert_rule_test:
      - {alertname: GatewayStaleCloses, eval_time: 0m}
      - {alertname: GatewayJournalFull, eval_time: 0m}
      - {alertname: GatewayReloadFailed, eval_time: 0m}
      - alertname: GatewayStaleCloses
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations: {summary: Today's closes are the previous day's.}
      - alertname: GatewayJournalFull
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: New orders are refused for lack of journal space.}
      - alertname: GatewayReloadFailed
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: The last reload failed, so the earlier configuration is in force.

  - interval: 1m
    input_series:
      - {series: gateway_breaks_open, values: 0 2 0}
    alert_rule_test:
      - {alertname: GatewayOpenBreak, eval_time: 0m}
      - alertname: GatewayOpenBreak
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "Open breaks: 2. Positions may differ from the venue's."}
      - {alertname: GatewayOpenBreak, eval_time: 2m}

  - interval: 1m
    input_series:
      - {series: 'gateway_venue_logons_stopped{venue="meff"}', values: 0 1 0}
    alert_rule_test:
      - {alertname: GatewayLogonsStopped, eval_time: 0m}
      - alertname: GatewayLogonsStopped
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, venue: meff}
            exp_annotations:
              summary: Venue meff refused too many logons, and is no longer called.
      - {alertname: GatewayLogonsStopped, eval_time: 2m}

  - interval: 1m
    input_series:
      - {series: 'gateway_venue_gap_stuck{venue="meff"}', values: 0 1}
    alert_rule_test:
      - {alertname: GatewayGapStuck, eval_time: 0m}
      - alertname: GatewayGapStuck
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, venue: meff}
            exp_annotations:
              summary: Venue meff does not resend what was missed. Its fills are waiting.
