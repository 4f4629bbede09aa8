# One configuration for each pod, named after it. Keep the two the same, but for their last two
# lines: a standby trades on its own file once it takes over.
apiVersion: v1
kind: ConfigMap
metadata:
  name: gateway-a
data:
  gateway-a-0.toml: |
    data_dir = "/var/lib/gateway"
    instruments = "instruments.csv"
    acceptor.listen = "0.0.0.0:9878"
    metrics.listen = "0.0.0.0:9464"
    admin.listen = "0.0.0.0:9879"
    admin.users = [{ name = "risk", token_file = "risk-token" }]

    [[venue]]
    name = "meff"
    connect = "venue.example:9880"
    sender = "GATEWAY"
    target = "VENUE"
    market_data = true
    heartbeat_seconds = 5

    [[client]]
    comp_id = "CLIENT1"
    member = "A001"
    operators = ["OP1"]
    password_file = "client1-password"

    [member.A001]
    limits = { max_position = 500, max_messages_per_second = 300 }

    [cluster]
    etcd = [
        "http://gateway-etcd-0.gateway-etcd:2379",
        "http://gateway-etcd-1.gateway-etcd:2379",
        "http://gateway-etcd-2.gateway-etcd:2379",
    ]
    shard = "a"
    listen = "0.0.0.0:9881"
    token_file = "cluster-token"
    node = "gateway-a-0"
    advertise = "gateway-a-0.gateway-a-nodes:9881"

  gateway-a-1.toml: |
    data_dir = "/var/lib/gateway"
    instruments = "instruments.csv"
    acceptor.listen = "0.0.0.0:9878"
    metrics.listen = "0.0.0.0:9464"
    admin.listen = "0.0.0.0:9879"
    admin.users = [{ name = "risk", token_file = "risk-token" }]

    [[venue]]
    name = "meff"
    connect = "venue.example:9880"
    sender = "GATEWAY"
    target = "VENUE"
    market_data = true
    heartbeat_seconds = 5

    [[client]]
    comp_id = "CLIENT1"
    member = "A001"
    operators = ["OP1"]
    password_file = "client1-password"

    [member.A001]
    limits = { max_position = 500, max_messages_per_second = 300 }

    [cluster]
    etcd = [
        "http://gateway-etcd-0.gateway-etcd:2379",
        "http://gateway-etcd-1.gateway-etcd:2379",
        "http://gateway-etcd-2.gateway-etcd:2379",
    ]
    shard = "a"
    listen = "0.0.0.0:9881"
    token_file = "cluster-token"
    node = "gateway-a-1"
    advertise = "gateway-a-1.gateway-a-nodes:9881"

  instruments.csv: |
    symbol,kind,underlying,close,expiry,tick
    FIBXU35,future,IBX,15000,2035-09-21,1
    SAN,share,SAN,8.00,,rts11:6
