# One configuration for each pod, named after it. A member must be in exactly one of them: pods
# share nothing, so a member in two would have each of its limits twice.
apiVersion: v1
kind: ConfigMap
metadata:
  name: gateway
data:
  gateway-0.toml: |
    data_dir = "/var/lib/gateway"
    instruments = "instruments.csv"
    acceptor.listen = "0.0.0.0:9878"
    metrics.listen = "0.0.0.0:9464"
    admin.listen = "0.0.0.0:9879"
    admin.users = [{ name = "risk", token_file = "risk-token" }]

    [[venue]]
    name = "meff"
    connect = "venue.example:9880"
    sender = "GATEWAY0"
    target = "VENUE"
    market_data = true

    [[client]]
    comp_id = "CLIENT1"
    member = "A001"
    operators = ["OP1"]
    password_file = "client1-password"

    [member.A001]
    limits = { max_position = 500, max_messages_per_second = 300 }

  gateway-1.toml: |
    data_dir = "/var/lib/gateway"
    instruments = "instruments.csv"
    acceptor.listen = "0.0.0.0:9878"
    metrics.listen = "0.0.0.0:9464"
    admin.listen = "0.0.0.0:9879"
    admin.users = [{ name = "risk", token_file = "risk-token" }]

    [[venue]]
    name = "meff"
    connect = "venue.example:9880"
    sender = "GATEWAY1"
    target = "VENUE"
    market_data = true

    [[client]]
    comp_id = "CLIENT2"
    member = "A002"
    operators = ["OP2"]
    password_file = "client2-password"

    [member.A002]
    limits = { max_position = 500, max_messages_per_second = 300 }

  instruments.csv: |
    symbol,kind,underlying,close,expiry,tick
    FIBXU35,future,IBX,15000,2035-09-21,1
    SAN,share,SAN,8.00,,rts11:6
