"""The demo's configuration, written anew each time."""

import datetime as dt
import socket
from pathlib import Path

from gateway.venue.contracts import demo_instruments_csv

HOST = "127.0.0.1"
TRADER = "DEMO"

_CONFIG = """\
data_dir = "var"
instruments = "instruments.csv"

[acceptor]
listen = "{host}:{fix}"

[metrics]
listen = "{host}:{metrics}"

[admin]
listen = "{host}:{admin}"
users = [{{ name = "risk", token_file = "token" }}]

[[venue]]
name = "simulated"
connect = "{host}:{venue}"
sender = "GATEWAY"
target = "VENUE"
market_data = true

[[client]]
comp_id = "CLIENT1"
member = "A001"
operators = ["OP1"]

[[client]]
comp_id = "{trader}"
member = "A002"
operators = ["OP2"]

[member.A002]
own_accounts = ["00P"]
volume = "maximum"
limits = {{ max_position = 5000, max_open_orders = 50, max_messages_per_second = 100 }}

[member.A002.customer.CUST1]
accounts = ["011"]
limits = {{ max_order_lots = 1000, max_position = 2000 }}

[member.A002.customer.CUST2]
accounts = ["021"]
limits = {{ max_order_lots = 50, max_position = 200 }}

[member.A002.customer.CUST3]
accounts = ["031"]
limits = {{ max_executions = 3 }}
"""


def _port_or_any(port: int) -> int:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return 0
    return port


def write_files(
    folder: Path, today: dt.date, venue_port: int, token: str, *, usual_ports: bool
) -> Path:
    """Returns the configuration's path."""
    usual = {"fix": 9878, "metrics": 9464, "admin": 9879}
    ports = {name: _port_or_any(port) if usual_ports else 0 for name, port in usual.items()}
    (folder / "instruments.csv").write_text(demo_instruments_csv(today))
    (folder / "token").write_text(token)
    path = folder / "gateway.toml"
    path.write_text(_CONFIG.format(host=HOST, venue=venue_port, trader=TRADER, **ports))
    return path
