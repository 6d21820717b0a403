"""What srld gives the real Alertmanager, node_exporter and promtool."""
import os
import re
import time
from pathlib import Path

from daemon import put, topology
from programs import ROOT, run
from prometheus import alertmanager, fetch, firing_in, node_exporter, promtool

AWKWARD = 'a"b\\c\n} 9 $(touch ran) %s é\x1b[2J.yaml'


def alerts_in(url):
    return {(a["labels"]["alertname"], a["labels"]["topology"]): a for a in firing_in(url)}


def test_an_alert_fires_worsens_and_resolves_in_alertmanager(srld):
    key = ("SrldBelowThreshold", AWKWARD)

    def wait_for_figure(figure):
        def alert():
            found = alerts_in(url).get(key)
            return found and found["annotations"]["strong_resilience"] == figure and found

        return srld.wait(alert, f"the figure {figure}")

    with alertmanager() as url:
        srld.start(threshold=2, alerts=[{"alertmanager": url}])
        srld.change(AWKWARD, 1)
        first = wait_for_figure("1")
        srld.change(AWKWARD, 0)
        worse = wait_for_figure("0")
        assert len(firing_in(url)) == 1 and worse["startsAt"] == first["startsAt"]
        assert worse["annotations"]["summary"] == srld.events()[-1]["summary"]
        srld.change(AWKWARD, 2)
        srld.wait(lambda: not firing_in(url), "the alert to resolve")


def test_a_new_alertmanager_hears_of_what_is_already_firing(srld):
    put("in/low.yaml", topology(0))
    put("in/bad.yaml", "links: [")
    srld.once()
    with alertmanager() as url:
        srld.start(alerts=[{"alertmanager": url}])
        wanted = {("SrldBelowThreshold", "low.yaml"), ("SrldUnreadable", "bad.yaml")}
        srld.wait(lambda: set(alerts_in(url)) == wanted, "the repeats")
        run("srld", "--config", "srld.yaml", "--test-alert")
        assert ("SrldTest", "srld-test") in alerts_in(url)
    assert len(srld.events()) == 2


def test_node_exporter_serves_the_metrics_whatever_the_names(srld):
    put(f"in/{AWKWARD}", topology(2))
    put(os.fsdecode(b"in/latin\xe9.yaml"), topology(3))
    put(os.fsdecode(b"in/latin\xe8.yaml"), topology(4))
    put("in/bad.yaml", "links: [")
    put("in/plant.yaml", topology(1))
    Path("text").mkdir()
    started = int(time.time())
    srld.start(metrics="text/srld.prom", alerts=[{"exec": "false", "name": "pager"}])
    put("in/plant.yaml", topology(0))

    def scrape():
        page = fetch(f"{url}/metrics")
        assert "\nnode_textfile_scrape_error 0\n" in page
        samples = dict(re.findall(r"(?m)^srld_(.*) (\S+)$", page))
        return samples.get('pending_deliveries{sink="pager"}') == "2" and samples

    with node_exporter("text") as url:
        samples = srld.wait(scrape, "the backlog")
    assert {key: value for key, value in samples.items() if key.startswith("strong")} == {
        'strong_resilience{topology="plant.yaml"}': "0",
        r'strong_resilience{topology="a\"b\\c\n} 9 $(touch ran) %s é\\x1b[2J.yaml"}': "2",
        r'strong_resilience{topology="latin\\xe9.yaml"}': "3",
        r'strong_resilience{topology="latin\\xe8.yaml"}': "4",
    }
    assert samples['threshold{topology="plant.yaml"}'] == "1"
    assert samples['readable{topology="bad.yaml"}'] == "0"
    assert samples['alert_firing{kind="below-threshold",topology="plant.yaml"}'] == "1"
    assert samples["history_writable"] == "1"
    assert float(samples["heartbeat_timestamp_seconds"]) >= started
    promtool("check", "metrics", input=Path("text/srld.prom").read_text())


def test_metrics_that_cannot_be_written_stop_nothing(srld):
    srld.start(metrics="none/srld.prom")
    srld.wait_log("none/srld.prom")
    srld.change("a.yaml", 1)
    Path("none").mkdir()
    srld.change("a.yaml", 2)
    srld.wait(Path("none/srld.prom").exists, "the metrics")
    assert srld.log.count("No such file") == 1


def test_the_shipped_rules_fire():
    promtool("check", "rules", ROOT / "etc/prometheus-rules.yaml")
    promtool("test", "rules", ROOT / "tests/e2e/prometheus-rules-test.yaml")
