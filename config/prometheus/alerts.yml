# docs/runbook.md has an entry for each. The thresholds are starting points.
groups:
  - name: gateway
    rules:
      # A pod that vanishes leaves no target to fail, and comes back at another address. So the
      # targets are counted, against the most that were up together for a minute in the last day.
      - alert: GatewayDown
        expr: |
          up{job="gateway"} == 0
          or
          absent(up{job="gateway"})
          or
          count by (job) (up{job="gateway"}) < max_over_time(
            sum by (job) (up{job="gateway"} * up{job="gateway"} offset 1m)[1d:1m]
          )
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: The gateway does not answer Prometheus.

      - alert: GatewayVenueDown
        expr: gateway_venue_up == 0
        for: 30s
        labels: {severity: critical}
        annotations:
          summary: Venue {{ $labels.venue }} is not logged on.

      - alert: GatewayLogonsStopped
        expr: gateway_venue_logons_stopped == 1
        labels: {severity: critical}
        annotations:
          summary: Venue {{ $labels.venue }} refused too many logons, and is no longer called.

      - alert: GatewayGapStuck
        expr: gateway_venue_gap_stuck == 1
        labels: {severity: critical}
        annotations:
          summary: Venue {{ $labels.venue }} does not resend what was missed. Its fills are waiting.

      - alert: GatewayOpenBreak
        expr: gateway_breaks_open > 0
        labels: {severity: critical}
        annotations:
          summary: "Open breaks: {{ $value }}. Positions may differ from the venue's."

      # It names the party whose limit it was. A party's count appears with its first refusal,
      # which `increase` cannot see, so a new series counts too.
      - alert: GatewayLimitBreached
        expr: |
          (
            increase(gateway_party_limit_refusals_total[1m]) > 0
            or
            gateway_party_limit_refusals_total unless gateway_party_limit_refusals_total offset 1m
            or on (job, instance, reason)
            increase(gateway_orders_rejected_total[1m]) > 0
          )
          and on (job, instance, reason)
          increase(gateway_orders_rejected_total{
            reason=~"ORDER_(SIZE|VALUE)|OPEN_ORDERS|.*THROTTLE|REPEATED_ORDER|QUOTE_PROTECTION|PRICE_(COLLAR|WALK)|.*_LIMIT",
            reason!="FLUCTUATION_LIMIT"
          }[1m]) > 0
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ or $labels.member "The firm" }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            met a limit: a request was refused with {{ $labels.reason }}.

      - alert: GatewayQuotesSwept
        expr: |
          increase(gateway_party_sweeps_total[1m]) > 0
          or
          (gateway_party_sweeps_total unless gateway_party_sweeps_total offset 1m)
            and on (job, instance) gateway_kills_total offset 1m
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ or $labels.member "The firm" }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            was swept, and its quotes in that underlying were cancelled.

      # With no refusal: a price moved, a trade was booked or the limit was lowered.
      - alert: GatewayLimitExceeded
        expr: gateway_limit_used_ratio > 1
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ or $labels.member "The firm" }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            is above {{ $labels.limit }}.

      - alert: GatewayPartyBlocked
        expr: gateway_party_blocked == 1
        labels: {severity: critical}
        annotations:
          summary: >-
            {{ or $labels.member "The firm" }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            is blocked for {{ $labels.reason }}.

      # By the count, so that one lifted between two scrapes shows, and an old one hides no other.
      # It names each party that has gained a kill. One more alert stands for any kills left over.
      - alert: GatewayKill
        expr: |
          (
            gateway_party_kills > (gateway_party_kills offset 1m or 0 * gateway_party_kills)
            or
            gateway_kills_total unless on (job, instance) (
              sum by (job, instance) (
                gateway_party_kills - (gateway_party_kills offset 1m or 0 * gateway_party_kills) > 0
              )
              >= on (job, instance) gateway_kills_total - gateway_kills_total offset 1m
            )
          )
          and on (job, instance) increase(gateway_kills_total[1m]) > 0
        labels: {severity: critical}
        annotations:
          summary: >-
            A kill{{ if $labels.firm }} of the firm{{ end }}
            {{- with $labels.member }} of {{ . }}{{ end }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            was made in the last minute.

      # More than one refusal a second, and more than a fifth of the member's requests.
      - alert: GatewayRefusalSpike
        expr: |
          sum without (reason) (rate(gateway_orders_rejected_total[1m])) > 1
          and
          sum without (reason) (rate(gateway_orders_rejected_total[1m]))
            > rate(gateway_orders_accepted_total[1m]) / 4
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: Many requests of {{ $labels.member }} are being refused.

      - alert: GatewayLimitNearlyUsed
        expr: gateway_limit_used_ratio >= 0.8
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ or $labels.member "The firm" }}{{ with $labels.operator }}/{{ . }}{{ end }}
            {{- with $labels.customer }} customer {{ . }}{{ end }}
            {{- with $labels.account }} account {{ . }}{{ end }}
            {{- with $labels.algorithm }} algorithm {{ . }}{{ end }}
            uses {{ $value | humanizePercentage }} of {{ $labels.limit }}.

      # With every venue away, GatewayVenueDown has said it already.
      - alert: GatewayStalePrices
        expr: gateway_feed_silence_seconds > 60 and on (job, instance) gateway_venue_up == 1
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: No price has arrived for over a minute.

      - alert: GatewayStaleCloses
        expr: gateway_closes_stale == 1
        labels: {severity: warning}
        annotations:
          summary: Today's closes are the previous day's.

      - alert: GatewayJournalSpaceLow
        expr: |
          gateway_journal_free_bytes < 2 * 2^30
          or
          gateway_journal_free_bytes < 3600 * rate(gateway_journal_bytes_total[10m])
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: The journal's disk has less than 2 GiB or an hour left.

      - alert: GatewayJournalFull
        expr: gateway_journal_space_low == 1
        labels: {severity: critical}
        annotations:
          summary: New orders are refused for lack of journal space.

      # The first samples of a day say little, hence the wait.
      - alert: GatewayComplianceAtRisk
        expr: gateway_market_making_credits / gateway_market_making_possible_credits < 0.55
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: >-
            {{ $labels.member }} has {{ $value | humanizePercentage }} of the credits in
            {{ $labels.underlying }} ({{ $labels.group }}), and needs 50%.

      - alert: GatewayReloadFailed
        expr: gateway_reload_failed == 1
        labels: {severity: warning}
        annotations:
          summary: The last reload failed, so the earlier configuration is in force.

      # A failover takes seconds. With every node of the shard gone, GatewayDown says so.
      - alert: GatewayNoPrimary
        expr: sum by (job, fleet, shard) (gateway_cluster_role{role="primary"}) == 0
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: Shard {{ $labels.shard }} has no primary, and is not trading.

      - alert: GatewayNoStandby
        expr: gateway_cluster_standbys_in_sync == 0
        for: 30s
        labels: {severity: warning}
        annotations:
          summary: No standby could take shard {{ $labels.shard }} over.

      - alert: GatewayStandbyLag
        expr: gateway_cluster_lag_bytes > 2^20
        for: 1m
        labels: {severity: warning}
        annotations:
          summary: A standby of shard {{ $labels.shard }} is over 1 MiB behind its primary.

      - alert: GatewayEtcdUnreachable
        expr: gateway_cluster_etcd_reachable == 0
        for: 10s
        labels: {severity: critical}
        annotations:
          summary: Node {{ $labels.node }} cannot reach etcd, for a failover or a fleet kill.

      # Nodes are reloaded one after the other, hence the wait.
      - alert: GatewayLimitsDiffer
        expr: gateway_cluster_limits_differ == 1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: Node {{ $labels.node }} would take over with other limits than its primary's.
