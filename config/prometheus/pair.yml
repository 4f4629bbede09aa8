# These leave time to raise an alert within five seconds: see docs/metrics.md.
global:
  scrape_interval: 2s
  evaluation_interval: 1s

rule_files:
  - alerts.yml

scrape_configs:
  # The alerts and the dashboard expect this job name.
  - job_name: gateway
    static_configs:
      - targets: ["a1:9464", "a2:9464"]
