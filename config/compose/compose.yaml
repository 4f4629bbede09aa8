# The gateway, the simulated venue, Prometheus and Grafana. See docs/deployment.md.
name: order-gateway

x-gateway: &gateway
  build: ../..
  environment:
    RISK_TOKEN: ${RISK_TOKEN:?choose the admin token}
    CLIENT1_PASSWORD: ${CLIENT1_PASSWORD:?choose the FIX password}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

services:
  gateway:
    <<: *gateway
    command: [run, /etc/gateway/compose/gateway.toml]
    # The folder, since a mounted file would not follow an editor's rename.
    volumes: ["..:/etc/gateway:ro", "journal:/var/lib/gateway"]
    ports: ["127.0.0.1:9878:9878", "127.0.0.1:9879:9879"]
    stop_grace_period: 30s

  # Remove it once gateway.toml names a real venue.
  venue:
    <<: *gateway
    command: [venue, /etc/gateway/compose/gateway.toml, --listen, "0.0.0.0:9880"]
    volumes: ["..:/etc/gateway:ro"]
    healthcheck: {disable: true}

  prometheus:
    image: prom/prometheus:v2.53.0
    volumes: ["../prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:11.1.0
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?choose the Grafana password}
    volumes:
      - ../grafana/datasource.yml:/etc/grafana/provisioning/datasources/gateway.yml:ro
      - ../grafana/provider.yml:/etc/grafana/provisioning/dashboards/gateway.yml:ro
      - ../grafana/dashboard.json:/etc/grafana/dashboards/gateway.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes:
  journal:
  prometheus:
  grafana:
