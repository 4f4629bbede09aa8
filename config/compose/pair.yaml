# A primary, a standby and three etcd members, with the rest of compose.yaml. See docs/deployment.md.
name: order-gateway-pair

x-node: &node
  build: ../..
  environment:
    RISK_TOKEN: ${RISK_TOKEN:?choose the admin token}
    CLIENT1_PASSWORD: ${CLIENT1_PASSWORD:?choose the FIX password}
    CLUSTER_TOKEN: ${CLUSTER_TOKEN:?choose the secret that the nodes share}
  networks: [default, etcd]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s

x-etcd: &etcd
  image: quay.io/coreos/etcd:v3.5.17
  environment:
    ETCD_DATA_DIR: /var/lib/etcd
    ETCD_LISTEN_CLIENT_URLS: http://0.0.0.0:2379
    ETCD_LISTEN_PEER_URLS: http://0.0.0.0:2380
    ETCD_INITIAL_CLUSTER: etcd1=http://etcd1:2380,etcd2=http://etcd2:2380,etcd3=http://etcd3:2380
    # Otherwise it keeps every revision, until it is full and refuses a failover.
    ETCD_AUTO_COMPACTION_RETENTION: 1h
  # It asks for no password, so only the nodes can reach it.
  networks: [etcd]
  restart: unless-stopped

services:
  a1:
    <<: *node
    command: [run, /etc/gateway/compose/a1.toml]
    volumes: ["..:/etc/gateway:ro", "a1:/var/lib/gateway"]
    ports: ["127.0.0.1:9878:9878", "127.0.0.1:9879:9879"]

  a2:
    <<: *node
    command: [run, /etc/gateway/compose/a2.toml]
    volumes: ["..:/etc/gateway:ro", "a2:/var/lib/gateway"]
    ports: ["127.0.0.1:9888:9878", "127.0.0.1:9889:9879"]

  etcd1:
    <<: *etcd
    command:
      - etcd
      - --name=etcd1
      - --advertise-client-urls=http://etcd1:2379
      - --initial-advertise-peer-urls=http://etcd1:2380
    volumes: ["etcd1:/var/lib/etcd"]

  etcd2:
    <<: *etcd
    command:
      - etcd
      - --name=etcd2
      - --advertise-client-urls=http://etcd2:2379
      - --initial-advertise-peer-urls=http://etcd2:2380
    volumes: ["etcd2:/var/lib/etcd"]

  etcd3:
    <<: *etcd
    command:
      - etcd
      - --name=etcd3
      - --advertise-client-urls=http://etcd3:2379
      - --initial-advertise-peer-urls=http://etcd3:2380
    volumes: ["etcd3:/var/lib/etcd"]

  venue:
    extends: {file: compose.yaml, service: venue}

  prometheus:
    extends: {file: compose.yaml, service: prometheus}
    command: [--config.file=/etc/prometheus/pair.yml, --storage.tsdb.path=/prometheus]

  grafana:
    extends: {file: compose.yaml, service: grafana}

networks:
  etcd: {internal: true}

volumes:
  a1:
  a2:
  etcd1:
  etcd2:
  etcd3:
  prometheus:
  grafana:
