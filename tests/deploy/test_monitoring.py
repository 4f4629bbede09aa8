"""The metrics, the alerts and the dashboard, against a real Prometheus."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

from gateway.config.limits import FIRM_LIMITS
from tests.support.config_files import SAMPLES
from tests.support.desk import MARKET_MAKER, open_floor
from tests.support.needs import need
from tests.support.patience import eventually

ALERTS = SAMPLES / "prometheus/alerts.yml"
RULES = yaml.safe_load(ALERTS.read_text())["groups"][0]["rules"]
ALERT_TESTS = sorted(Path(__file__).parent.glob("*alerts_test.yml"))
DOCS = SAMPLES.parent / "docs"


def promtool(*arguments, text=""):
    need(shutil.which("promtool"), "prometheus")
    result = subprocess.run(["promtool", *arguments], input=text, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def floor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("monitoring")
    with open_floor(folder, MARKET_MAKER, venue="market_data = true") as floor:
        yield floor


@pytest.fixture
def prometheus(floor, tmp_path, free_port):
    """Its address. It runs the shipped configuration, with another target and a faster pace."""
    need(shutil.which("prometheus"), "prometheus")
    shipped = (SAMPLES / "prometheus/prometheus.yml").read_text()
    target = f"127.0.0.1:{floor.gateway.metrics_port}"
    (tmp_path / "p.yml").write_text(shipped.replace("gateway:9464", target).replace("2s", "1s"))
    shutil.copy(ALERTS, tmp_path)
    address = f"127.0.0.1:{free_port}"
    options = ["--config.file=p.yml", "--storage.tsdb.path=data", f"--web.listen-address={address}"]
    log = tmp_path / "log"
    with (
        log.open("wb") as stderr,
        subprocess.Popen(["prometheus", *options], cwd=tmp_path, stderr=stderr) as process,
    ):
        try:
            eventually(lambda: "ready to receive" in log.read_text())
            yield f"http://{address}"
        finally:
            process.kill()


def test_the_configuration_and_the_alerts_pass_promtool():
    promtool("check", "config", SAMPLES / "prometheus/prometheus.yml")
    promtool("test", "rules", *ALERT_TESTS)


def test_the_prompt_alerts_are_tested_at_the_shipped_pace():
    shipped = yaml.safe_load((SAMPLES / "prometheus/prometheus.yml").read_text())["global"]
    tested = yaml.safe_load(Path(__file__).with_name("prompt_alerts_test.yml").read_text())
    assert shipped["scrape_interval"] == tested["tests"][0]["interval"]
    assert shipped["evaluation_interval"] == tested["evaluation_interval"]


def test_a_refusal_by_any_firm_limit_is_a_breach():
    (rule,) = (rule for rule in RULES if rule["alert"] == "GatewayLimitBreached")
    pattern = re.search('reason=~"(.*)"', rule["expr"])[1]
    reasons = [row.reason for row in FIRM_LIMITS.values() if row.reason and row.unit != "setting"]
    assert [reason for reason in reasons if not re.fullmatch(pattern, reason)] == []


def test_each_alert_has_a_test_and_a_runbook_entry():
    alerts = {rule["alert"] for rule in RULES}
    assert alerts == set(re.findall(r"alertname: (\w+)", "".join(map(Path.read_text, ALERT_TESTS))))
    assert alerts == set(re.findall(r"### (Gateway\w+)", (DOCS / "runbook.md").read_text()))


def test_the_metrics_pass_promtool_and_are_those_of_the_manual_and_the_alerts(floor):
    text = floor.gateway.get("/metrics")[1]
    promtool("check", "metrics", text=text)
    served = set(re.findall(r"# TYPE (gateway_\w+)", text))
    assert served == set(
        re.findall(r"\| `(gateway_(?!cluster_)\w+)", (DOCS / "metrics.md").read_text())
    )
    assert served >= set(re.findall(r"gateway_(?!cluster_)\w+", ALERTS.read_text()))


def test_every_dashboard_query_returns_data(floor, prometheus):
    def has_data(query):
        floor.refusal("55=NONE|54=1|38=1|40=1")  # rates and percentiles need traffic
        query = query.replace("$instance", ".*").replace("$__rate_interval", "1m")
        series = json.loads(promtool("query", "instant", "-o", "json", prometheus, query))
        return series and all(found["value"][1] != "NaN" for found in series)

    panels = json.loads((SAMPLES / "grafana/dashboard.json").read_text())["panels"]
    queries = [target["expr"] for panel in panels for target in panel["targets"]]
    for query in ['up{job="gateway"} == 1', *queries]:
        print(query)
        eventually(lambda query=query: has_data(query))
