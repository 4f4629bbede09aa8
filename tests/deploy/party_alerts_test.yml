# An alert about a limit, a block or a kill names the party. Events come with the scrape at 2 m.
rule_files: [../../config/prometheus/alerts.yml]
evaluation_interval: 10s

tests:
  - name: refusals
    interval: 10s
    input_series:
      - {series: 'gateway_orders_rejected_total{member="A", reason="PRICE_WALK"}', values: 9x11 11x12}
      - {series: 'gateway_orders_rejected_total{member="B", reason="PRICE_WALK"}', values: 3x24}
      - series: gateway_party_limit_refusals_total{member="A", customer="FIRST", reason="PRICE_WALK"}
        values: _x12 1x12
      - series: gateway_party_limit_refusals_total{member="A", customer="OLD", reason="PRICE_WALK"}
        values: 5x24
      - {series: 'gateway_orders_rejected_total{member="A", reason="DELTA_LIMIT"}', values: 4x11 5x12}
      - series: gateway_party_limit_refusals_total{member="A", account="011", reason="DELTA_LIMIT"}
        values: 4x11 5x12
      - {series: 'gateway_orders_rejected_total{member="B", reason="VEGA_LIMIT"}', values: 0x11 1x12}
      - {series: 'gateway_party_limit_refusals_total{firm="true", reason="VEGA_LIMIT"}', values: _x12 1x12}
      - {series: 'gateway_orders_rejected_total{member="A", reason="THROTTLE"}', values: 0x11 1x12}
      - {series: 'gateway_orders_rejected_total{member="A", reason="NO_RULE"}', values: 0x11 1x12}
      - series: gateway_party_limit_refusals_total{member="A", algorithm="7", reason="NO_RULE"}
        values: _x12 1x12
    alert_rule_test:
      - {alertname: GatewayLimitBreached, eval_time: 30s} # earlier refusals are new to Prometheus
      - alertname: GatewayLimitBreached
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, member: A, customer: FIRST, reason: PRICE_WALK}
            exp_annotations:
              summary: "A customer FIRST met a limit: a request was refused with PRICE_WALK."
          - exp_labels: {severity: critical, member: A, account: "011", reason: DELTA_LIMIT}
            exp_annotations:
              summary: "A account 011 met a limit: a request was refused with DELTA_LIMIT."
          - exp_labels: {severity: critical, firm: "true", reason: VEGA_LIMIT}
            exp_annotations:
              summary: "The firm met a limit: a request was refused with VEGA_LIMIT."
          - exp_labels: {severity: critical, member: A, reason: THROTTLE}
            exp_annotations: {summary: "A met a limit: a request was refused with THROTTLE."}
      - {alertname: GatewayLimitBreached, eval_time: 3m}

  - name: sweeps
    interval: 10s
    input_series:
      - {series: gateway_kills_total, values: 0x24}
      - {series: 'gateway_party_sweeps_total{member="A", operator="OP"}', values: _x12 1x12}
      - {series: 'gateway_party_sweeps_total{member="A", customer="OLD"}', values: 2x24}
      - {series: 'gateway_party_sweeps_total{member="B"}', values: 2x11 3x12}
    alert_rule_test:
      - {alertname: GatewayQuotesSwept, eval_time: 30s}
      - alertname: GatewayQuotesSwept
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, member: A, operator: OP}
            exp_annotations:
              summary: A/OP was swept, and its quotes in that underlying were cancelled.
          - exp_labels: {severity: critical, member: B}
            exp_annotations:
              summary: B was swept, and its quotes in that underlying were cancelled.
      - {alertname: GatewayQuotesSwept, eval_time: 3m}

  - name: kills
    interval: 10s
    input_series:
      - {series: 'gateway_kills_total{instance="a"}', values: 2x11 4x12}
      - {series: 'gateway_party_kills{instance="a", member="A", customer="NEW"}', values: _x12 1x12}
      - {series: 'gateway_party_kills{instance="a", member="A", operator="OP"}', values: 1x11 2x12}
      - {series: 'gateway_party_kills{instance="a", member="A", customer="OLD"}', values: 1x24}
      # The second of these two kills names no party.
      - {series: 'gateway_kills_total{instance="b"}', values: 0x11 2x12}
      - {series: 'gateway_party_kills{instance="b", firm="true"}', values: _x12 1x12}
    alert_rule_test:
      - {alertname: GatewayKill, eval_time: 30s}
      - alertname: GatewayKill
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, member: A, customer: NEW}
            exp_annotations: {summary: A kill of A customer NEW was made in the last minute.}
          - exp_labels: {severity: critical, instance: a, member: A, operator: OP}
            exp_annotations: {summary: A kill of A/OP was made in the last minute.}
          - exp_labels: {severity: critical, instance: b, firm: "true"}
            exp_annotations: {summary: A kill of the firm was made in the last minute.}
          - exp_labels: {severity: critical, instance: b}
            exp_annotations: {summary: A kill was made in the last minute.}
      - {alertname: GatewayKill, eval_time: 3m}

  - name: blocks and the use of limits
    interval: 1m
    input_series:
      - {series: 'gateway_party_blocked{firm="true", reason="LOSS_LIMIT"}', values: 1 1}
      - series: gateway_party_blocked{member="A", algorithm="7", reason="EXECUTION_THROTTLE"}
        values: 1 1
      - {series: 'gateway_limit_used_ratio{firm="true", limit="max_exposure"}', values: 0.9 0.9}
      - series: gateway_limit_used_ratio{member="A", customer="CUST1", limit="max_loss"}
        values: 1.5 1.5
    alert_rule_test:
      - alertname: GatewayPartyBlocked
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, firm: "true", reason: LOSS_LIMIT}
            exp_annotations: {summary: The firm is blocked for LOSS_LIMIT.}
          - exp_labels: {severity: critical, member: A, algorithm: "7", reason: EXECUTION_THROTTLE}
            exp_annotations: {summary: A algorithm 7 is blocked for EXECUTION_THROTTLE.}
      - alertname: GatewayLimitExceeded
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: critical, member: A, customer: CUST1, limit: max_loss}
            exp_annotations: {summary: A customer CUST1 is above max_loss.}
      - alertname: GatewayLimitNearlyUsed
        eval_time: 1m
        exp_alerts:
          - exp_labels: {severity: warning, firm: "true", limit: max_exposure}
            exp_annotations: {summary: The firm uses 90% of max_exposure.}
          - exp_labels: {severity: warning, member: A, customer: CUST1, limit: max_loss}
            exp_annotations: {summary: A customer CUST1 uses 150% of max_loss.}
