# Each event comes just after the scrape at 10 s, and fires with the one at 12 s.
rule_files: [../../config/prometheus/alerts.yml]
evaluation_interval: 1s

tests:
  - interval: 2s
    input_series:
      - {series: 'gateway_orders_rejected_total{member="A", reason="MARGIN_LIMIT"}', values: 0x5 1x40}
      - {series: 'gateway_orders_rejected_total{member="A", reason="FLUCTUATION_LIMIT"}', values: 0x5 1x40}
      - {series: 'gateway_orders_rejected_total{member="B", reason="MARGIN_LIMIT"}', values: 7x46}
      - {series: 'gateway_limit_used_ratio{member="A", limit="max_loss"}', values: 1x5 1.01x40}
      - {series: 'gateway_party_blocked{member="A", reason="LOSS_LIMIT"}', values: _x6 1x40}
      - {series: gateway_breaks_open, values: 0x5 1x40}
      - {series: gateway_kills_total, values: 3x5 4x40}
    alert_rule_test:
      - {alertname: GatewayLimitBreached, eval_time: 11s}
      - alertname: GatewayLimitBreached
        eval_time: 12s
        exp_alerts:
          - exp_labels: {severity: critical, member: A, reason: MARGIN_LIMIT}
            exp_annotations:
              summary: "A met a limit: a request was refused with MARGIN_LIMIT."
      - {alertname: GatewayLimitExceeded, eval_time: 11s}
      - alertname: GatewayLimitExceeded
        eval_time: 12s
        exp_alerts:
          - exp_labels: {severity: critical, member: A, limit: max_loss}
            exp_annotations:
              summary: "A is above max_loss."
      - {alertname: GatewayPartyBlocked, eval_time: 11s}
      - alertname: GatewayPartyBlocked
        eval_time: 12s
        exp_alerts:
          - exp_labels: {severity: critical, member: A, reason: LOSS_LIMIT}
            exp_annotations:
              summary: "A is blocked for LOSS_LIMIT."
      - {alertname: GatewayOpenBreak, eval_time: 11s}
      - alertname: GatewayOpenBreak
        eval_time: 12s
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "Open breaks: 1. Positions may differ from the venue's."
      - {alertname: GatewayKill, eval_time: 11s}
      - alertname: GatewayKill
        eval_time: 12s
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: "A kill was made in the last minute."
      - {alertname: GatewayKill, eval_time: 80s}
