# Shard a has each fault for good. Shard b has it for a moment, or not at all.
rule_files: [../../config/prometheus/alerts.yml]
evaluation_interval: 5s

tests:
  - interval: 5s
    input_series:
      - {series: 'gateway_cluster_role{shard="a", node="a1", role="primary"}', values: 1 stale}
      - {series: 'gateway_cluster_role{shard="a", node="a2", role="primary"}', values: 0x30}
      - {series: 'gateway_cluster_role{shard="a", node="a2", role="standby"}', values: 1x30}
      - {series: 'gateway_cluster_role{shard="b", node="b1", role="primary"}', values: 1 0x29}
      - {series: 'gateway_cluster_role{shard="b", node="b2", role="primary"}', values: 0 0 1x28}
      - {series: 'gateway_cluster_standbys_in_sync{shard="a"}', values: 1 0x29}
      - {series: 'gateway_cluster_standbys_in_sync{shard="b"}', values: 1 0 0 1x27}
      - {series: 'gateway_cluster_lag_bytes{shard="a"}', values: 0 2e6+0x29}
      - {series: 'gateway_cluster_lag_bytes{shard="b"}', values: 0 2e6 1e6+0x28}
      - {series: 'gateway_cluster_etcd_reachable{node="a1"}', values: 1 0x29}
      - {series: 'gateway_cluster_etcd_reachable{node="b1"}', values: 1 0 1x28}
      - {series: 'gateway_cluster_limits_differ{node="a2"}', values: 0 1x29}
      - {series: 'gateway_cluster_limits_differ{node="b2"}', values: 0 1x10 0x18}
    alert_rule_test:
      - {alertname: GatewayNoPrimary, eval_time: 5s}
      - alertname: GatewayNoPrimary
        eval_time: 15s
        exp_alerts:
          - exp_labels: {severity: critical, shard: a}
            exp_annotations: {summary: "Shard a has no primary, and is not trading."}
      - {alertname: GatewayNoStandby, eval_time: 10s}
      - alertname: GatewayNoStandby
        eval_time: 35s
        exp_alerts:
          - exp_labels: {severity: warning, shard: a}
            exp_annotations: {summary: No standby could take shard a over.}
      - {alertname: GatewayStandbyLag, eval_time: 5s}
      - alertname: GatewayStandbyLag
        eval_time: 65s
        exp_alerts:
          - exp_labels: {severity: warning, shard: a}
            exp_annotations: {summary: A standby of shard a is over 1 MiB behind its primary.}
      - {alertname: GatewayEtcdUnreachable, eval_time: 5s}
      - alertname: GatewayEtcdUnreachable
        eval_time: 15s
        exp_alerts:
          - exp_labels: {severity: critical, node: a1}
            exp_annotations: {summary: "Node a1 cannot reach etcd, for a failover or a fleet kill."}
      - {alertname: GatewayLimitsDiffer, eval_time: 50s}
      - alertname: GatewayLimitsDiffer
        eval_time: 125s
        exp_alerts:
          - exp_labels: {severity: warning, node: a2}
            exp_annotations:
              summary: Node a2 would take over with other limits than its primary's.
