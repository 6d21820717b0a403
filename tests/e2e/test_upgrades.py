"""What a released version stored still opens, whole."""
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import yaml

from daemon import put
from programs import ROOT, run, run_json


def query(*args):
    return run_json("srld-query", "--database", "history.db", *args)


@pytest.mark.parametrize("version", [1])
def test_a_stored_history_carries_on(srld, version):
    dump = (ROOT / f"tests/samples/history/version-{version}.sql").read_text()
    with closing(sqlite3.connect("history.db")) as db:
        db.executescript(dump.replace("'SOURCE'", f"'{Path('in').resolve()}'"))
    put("in/plant.yaml", "links: {pump: [a, b], fan: [c, d], idle: [e, f]}")
    srld.configure(retention="forever", forget="30000d")
    run("srld", "--config", "srld.yaml", "--once")

    assert [record["strong_resilience"] for record in query("history", "plant")] == [1, 0, 1]
    assert [record["status"] for record in query("history", "bad")] == ["unreadable", "removed"]
    assert [record["status"] for record in query("history", "gone")] == ["ok", "removed"]
    assert query("alerts", "--active") == []
    reasons = {(event["kind"], event.get("reason")) for event in query("alerts", "plant")}
    assert reasons >= {("agents-missing", "returned"), ("below-threshold", "recovered")}

    at = f"--at=@{query('history', 'plant')[1]['id']}"
    [shown] = query("show", "plant", at)
    assert (shown["bottleneck"]["agents"], shown["repair"]["cost"]) == (["fan"], 1)
    query("export", "plant", "then.yaml", at)
    then = yaml.safe_load(open("then.yaml"))
    assert then["links"] == {"pump": ["plc1", "plc2"], "fan": ["plc3"]}
    assert then["controllers"]["plc1"] == {"max_agents": 2}
