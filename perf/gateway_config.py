"""The gateway's files for a run: every exchange check and the journal on, as by default."""

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path

from perf.driving import Setting
from perf.loads import MAX_ORDERS
from perf.veth import driver_host, subject_host

# The market of driver/orders.h. Orders join the bid or the ask, so they do not attack.
CLOSE, BID, ASK = "15000", "14999", "15001"

CONFIG = """\
data_dir = "var"
instruments = "instruments.csv"
{positions}
busy_poll = {busy_poll}
cpu = {setting.cpus.subject}

[acceptor]
listen = "{subject_host}:{setting.client_port}"
comp_id = "GATEWAY"
{tls}

[metrics]
listen = "127.0.0.1:{http.metrics_port}"

[admin]
listen = "127.0.0.1:{http.admin_port}"
users = [{{ name = "bench", token_file = "token" }}]

[bounds]
max_live_orders = {max_live_orders}
max_ids = {max_ids}

[[venue]]
name = "meff"
connect = ["{driver_host}:{setting.venue_port}"]
sender = "GATEWAY"
target = "VENUE"
market_data = true
"""

TLS = 'tls = { certificate = "tls.pem", key = "tls.pem" }'

CLIENT = """
[[client]]
comp_id = "CLIENT{number}"
allow_from = ["{driver_host}"]
member = "A001"
operators = ["OP{number}"]
algorithm_tag = 9001
{dictionary}
"""


@dataclass(frozen=True)
class Http:
    metrics_port: int
    admin_port: int
    token: str


def symbols(setting: Setting) -> list[str]:
    return [f"IBX{number:05}" for number in range(setting.load.symbols)]


def stock_dictionary() -> Path | None:
    folder = os.environ.get("FIX_ACCEPTANCE_DIR")
    return Path(folder).resolve() / "dictionaries" / "FIX44.xml" if folder else None


def write_config(setting: Setting, http: Http, busy_poll: bool) -> Path:
    load, folder = setting.load, setting.folder
    expiry = dt.date(dt.datetime.now(dt.UTC).year + 2, 12, 15)
    rows = [f"{symbol},future,IBX,{CLOSE},{expiry},12000,,,,\n" for symbol in symbols(setting)]
    for number in range(load.options):
        terms = "put,-0.45" if number % 2 else "call,0.55"
        rows.append(f"MIX{number:05},option,MIX,300,{expiry},,{10_000 + number},european,{terms}\n")
    header = "symbol,kind,underlying,close,expiry,margin,strike,style,put_call,delta\n"
    (folder / "instruments.csv").write_text(header + "".join(rows))
    if load.has_positions:
        held = [f"A001,OP1,{symbol},10\n" for symbol in symbols(setting)]
        (folder / "positions.csv").write_text("member,operator,symbol,position\n" + "".join(held))
    (folder / "token").write_text(http.token)

    tables = CONFIG.format(
        subject_host=subject_host(),
        driver_host=driver_host(),
        setting=setting,
        http=http,
        busy_poll=str(busy_poll).lower(),
        positions='positions = "positions.csv"' if load.has_positions else "",
        tls=TLS if load.tls else "",
        max_ids=MAX_ORDERS,
        max_live_orders=load.resting + 1_000_000,
    )
    dictionary = f'dictionary = "{stock_dictionary()}"' if load.dictionary else ""
    numbers = range(1, load.clients + 1)
    clients = "".join(
        CLIENT.format(number=number, dictionary=dictionary, driver_host=driver_host())
        for number in numbers
    )
    config = folder / "gateway.toml"
    config.write_text(tables + clients + load.gateway_tables)
    return config


def set_trading_date(config: Path, date: dt.date) -> None:
    config.write_text(f"trading_date = {date}\n{config.read_text()}")
