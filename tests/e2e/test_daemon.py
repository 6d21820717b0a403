"""srld as a program and a service: flags, records, reloads, signals and systemd."""
import os
import signal
import socket
import time
from pathlib import Path

import pytest

from daemon import put, topology
from programs import HUNG, run

ONCE = ("srld", "--watch", "in", "--database", "history.db", "--once")
TWO_SIDES = """{"nodes": [{"id": "pump"}, {"id": "plc1"}, {"id": "plc2"}],
 "links": [{"source": "pump", "target": "plc1"}, {"source": "pump", "target": "plc2"}]}"""


def test_once_records_what_is_there_and_a_bad_file_stops_nothing(srld):
    put("in/good.yaml", topology(2))
    put("in/weak.yaml", topology(1))
    put("in/bad.yaml", "links:\n  pump: [a]\n  pump: [b]\n")
    log = run(*ONCE, "--threshold", 2).stderr

    good, bad = srld.latest("good.yaml"), srld.latest("bad.yaml")
    figures = ("status", "strong_resilience", "structural_rank", "agents", "controllers", "links")
    assert [good[key] for key in figures] == ["ok", 2, 2, 2, 6, 6]
    assert srld.latest("weak.yaml")["status"] == "alert"
    assert [bad[key] for key in figures] == ["unreadable"] + 5 * [None]
    assert bad["error"].startswith("line 3: ") and "pump" in bad["error"]
    assert srld.events("weak.yaml")[0]["summary"] in log
    assert srld.story("bad.yaml") == ["unreadable firing"]


def test_once_notices_a_removal_and_exits_with_a_missing_source(srld):
    put("in/a.yaml", topology(1))
    put("in/b.yaml", topology(1))
    run(*ONCE)
    os.remove("in/a.yaml")
    run(*ONCE, "--watch", "nowhere")
    assert srld.latest("a.yaml")["status"] == "removed"
    assert srld.story(os.path.abspath("nowhere")) == ["unreadable firing"]


def test_flags_override_the_file(srld):
    put("other/a.yaml", topology(1))
    put("in/b.yaml", topology(1))
    srld.configure(threshold=5)
    run("srld", "--config", "srld.yaml", "--watch", "other", "--threshold", 0, "--once")
    assert [(r["name"], r["threshold"]) for r in srld.records()] == [("a.yaml", 0)]


def test_check_config_and_test_alert_leave_no_history(srld, receiver):
    srld.configure(alerts=[receiver.sink])
    assert "valid" in run("srld", "--config", "srld.yaml", "--check-config").stdout
    run("srld", "--config", "srld.yaml", "--test-alert")
    assert [event["kind"] for event in receiver.accepted] == ["test"]
    receiver.answer = lambda event: 500
    run("srld", "--config", "srld.yaml", "--test-alert", status=1)
    assert not Path("history.db").exists()


@pytest.mark.parametrize(
    "args, words",
    [
        (["--config", "bad.yaml"], "bad.yaml:2: "),
        (["--config", "bad.yaml", "--check-config"], "srld: bad.yaml:2: "),
        (["--watch", "in", "--once", "--test-alert"], "only one of"),
        (["--watch", "in", "--threshold", "many"], "--threshold"),
        (["--watch", "in", "--database", "no/such.db"], "name another file with --database"),
        (["stray"], "stray"),
    ],
)
def test_bad_usage_is_explained(args, words):
    put("bad.yaml", "threshold: 1\nthreshhold: 2\n")
    assert words in run("srld", *args, status=2).stderr


def test_each_change_is_counted_and_each_pattern_kept_once(srld):
    srld.start()
    for resilience in (1, 3, 1):
        srld.change("a.yaml", resilience)
    srld.change("b.yaml", 3)
    changes = [(r["links_added"], r["links_removed"]) for r in srld.records("a.yaml")]
    assert changes == [(None, None), (4, 0), (0, 4)]
    assert len(srld.rows("SELECT id FROM pattern")) == 2


def test_unchanged_content_adds_nothing_even_across_restarts(srld):
    files = {"weak.yaml": topology(0), "bad.yaml": "links: 7", "good.yaml": topology(1)}
    for name, text in files.items():
        put(f"in/{name}", text)
    srld.start()
    before = srld.records(), srld.events()
    for name, text in files.items():
        put(f"in/{name}", text)
    srld.restart()
    srld.kill()
    put("in/good.yaml", topology(1) + "# only a comment\n")
    srld.start()
    assert (srld.records(), srld.events()) == before


@pytest.mark.parametrize("way", ["reload", "restart"])
def test_new_settings_evaluate_again_what_they_touch(srld, way):
    put("in/a.yaml", topology(1))
    put("in/b.json", TWO_SIDES)
    rule = {"match": "b*", "threshold": 0}
    srld.start(topologies=[{**rule, "agents": "pump"}])
    apply = getattr(srld, way)

    apply(threshold=2)
    assert [r["status"] for r in srld.records("a.yaml")] == ["ok", "alert"]
    assert len(srld.records("b.json")) == 1
    apply(threshold=1, topologies=[{**rule, "controllers": "pump"}])
    assert srld.story("a.yaml") == ["below-threshold firing", "below-threshold resolved"]
    assert [r["strong_resilience"] for r in srld.records("b.json")] == [1, -1]
    assert srld.story("b.json") == ["below-threshold firing"]


def test_the_repair_follows_the_candidates_file(srld):
    put("in/a.yaml", "links: {pump: [a], fan: [b, c]}")
    srld.start(topologies=[{"match": "*", "candidates": "spare.yaml"}])
    event = srld.events()[0]
    assert "repair" not in event and "spare.yaml" in event["summary"]

    put("spare.yaml", "links: [{agent: pump, controller: c, cost: 7}]")
    srld.wait(lambda: len(srld.records()) == 2)
    assert len(srld.events()) == 1
    put("in/b.yaml", "links: {pump: [a], fan: [b, c]}")
    repair = srld.wait_event("b.yaml")["repair"]
    assert (repair["add"], repair["cost"]) == ([["pump", "c"]], 7)


@pytest.mark.parametrize("mistake", [{"threshold": "many"}, {"database": "other.db"}])
def test_a_bad_reload_keeps_the_old_configuration(srld, mistake):
    srld.start(threshold=3)
    good = dict(srld.settings)
    srld.configure(**{"threshold": 0, **mistake})
    srld.process.send_signal(signal.SIGHUP)
    srld.wait_log("keeping the old configuration")
    srld.settings = good
    assert srld.change("a.yaml", 2)["threshold"] == 3


def test_metrics_follow_the_state_and_the_configuration(srld, receiver):
    receiver.answer = lambda event: 500
    srld.start(metrics="old.prom", alerts=[{**receiver.sink, "name": "chat"}])
    srld.change("a.yaml", 0)
    put("in/b.yaml", "links: 7")
    wanted = {
        'srld_strong_resilience{topology="a.yaml"} 0',
        'srld_readable{topology="b.yaml"} 0',
        'srld_alert_firing{topology="a.yaml",kind="below-threshold"} 1',
        'srld_pending_deliveries{sink="chat"} 2',
    }
    srld.wait(lambda: Path("old.prom").exists())
    srld.wait(lambda: wanted <= set(Path("old.prom").read_text().splitlines()))
    srld.reload(metrics="new.prom")
    srld.wait(lambda: Path("new.prom").exists())
    assert not Path("old.prom").exists()


def test_systemd_hears_of_readiness_life_reloads_and_the_end(srld):
    address = f"srld-test-{os.getpid()}-{time.monotonic_ns()}"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0" + address)
        systemd.settimeout(HUNG)

        def hear(*messages):
            for message in messages:
                while systemd.recv(4096).decode() != message:
                    pass

        put("in/a.yaml", topology(0))
        srld.configure()
        srld.launch(env={**os.environ, "NOTIFY_SOCKET": "@" + address, "WATCHDOG_USEC": "400000"})
        hear("READY=1", "STATUS=1 topology, 1 alert firing", "WATCHDOG=1", "WATCHDOG=1")
        srld.process.send_signal(signal.SIGHUP)
        hear("RELOADING=1", "READY=1")
        srld.process.send_signal(signal.SIGINT)
        hear("STOPPING=1")
    assert srld.wait_exit() == 0


def test_a_second_daemon_is_refused_by_any_name_of_the_history(srld):
    srld.start()
    srld.change("a.yaml", 2)  # a worker that ends must not take the lock with it
    os.symlink("history.db", "alias.db")
    refused = run("srld", "--watch", "in", "--database", "alias.db", status=2)
    assert "another srld is already running" in refused.stderr
    srld.change("a.yaml", 1)
