"""When srld's alerts fire and resolve."""
import os
import shutil

from daemon import put, topology
from programs import run_json

FIRING, RESOLVED = "below-threshold firing", "below-threshold resolved"
WITH_WEAK_VALVE = topology(1) + "  valve: [valve-plc]\n"


def test_it_fires_on_crossing_and_worsening_and_resolves_on_recovery(srld):
    srld.start(threshold=3)
    for resilience in (3, 2, 0, 1, 0, 4, 3, 2):
        srld.change("a.yaml", resilience)
    assert [(e["state"], e["strong_resilience"]) for e in srld.events()] == [
        ("firing", 2),
        ("firing", 0),
        ("firing", 0),
        ("resolved", 4),
        ("firing", 2),
    ]


def test_an_event_has_the_bottleneck_the_repair_and_what_is_critical(srld):
    put("in/a.yaml", "links: {pump: [a], fan: [b, c]}")
    srld.once()
    [event] = srld.events()
    assert (event["id"], event["name"], event["threshold"]) == (1, "a.yaml", 1)
    assert event["bottleneck"]["agents"] == ["pump"]
    assert [agent for agent, _ in event["repair"]["add"]] == ["pump"]
    assert event["critical"]["links"] == [["pump", "a"]]
    assert event["critical"]["controllers"] == ["a"]
    assert "pump" in event["summary"]


def test_long_lists_in_an_event_are_cut_and_counted(srld):
    put("in/a.yaml", topology(0, [f"agent{i}" for i in range(200)]))
    srld.once()
    put("in/a.yaml", topology(0, ["agent0"]))
    srld.once()
    below, missing = srld.events()[:2]
    assert (len(below["repair"]["add"]), below["repair"]["add_count"]) == (50, 200)
    assert (len(missing["missing"]), missing["missing_count"]) == (50, 199)


def test_hold_ignores_a_dip_and_counts_across_a_restart(srld):
    srld.start(topologies=[{"match": "*", "hold": "1h"}])
    srld.change("dip.yaml", 0)
    srld.change("dip.yaml", 1)
    srld.change("late.yaml", 0)
    drop = srld.change("drop.yaml", 0)
    srld.stop()
    assert srld.events() == []

    put("in/late.yaml", topology(1))
    srld.start(topologies=[{"match": "*", "hold": "500ms"}])
    srld.wait_event("drop.yaml", state="firing")
    [event] = srld.rows("SELECT clock FROM event")
    assert event["clock"] >= drop["clock"] + 500


def test_a_held_drop_fires_even_if_its_source_is_lost(srld):
    put("in/a.yaml", topology(0))
    srld.once(topologies=[{"match": "*", "hold": "1h"}])
    shutil.rmtree("in")
    srld.start(topologies=[{"match": "*", "hold": "200ms"}])
    srld.wait_event("a.yaml", kind="below-threshold", state="firing")


def test_an_unreadable_topology_has_its_own_alert_and_resolves_no_other(srld):
    srld.start()
    srld.change("a.yaml", 0)
    for text in ("links: 7", "lynx: {}"):
        before = srld.latest("a.yaml")
        put("in/a.yaml", text)
        srld.wait(lambda: srld.latest("a.yaml") != before)
    assert srld.story() == [FIRING, "unreadable firing"]
    assert srld.events()[1]["strong_resilience"] is None
    srld.change("a.yaml", 0)
    assert srld.story()[2:] == ["unreadable resolved"]


def test_losing_the_weakest_agent_is_no_recovery(srld):
    put("in/a.yaml", WITH_WEAK_VALVE)
    srld.start()
    srld.change("a.yaml", 1)
    srld.restart()
    srld.change("a.yaml", 2)
    assert srld.story() == [FIRING, "agents-missing firing"]
    assert srld.events()[1]["missing"] == ["valve"] and "valve" in srld.events()[1]["summary"]

    srld.change("a.yaml", 1, agents=["pump"])
    assert srld.events()[2]["missing"] == ["fan", "valve"]
    srld.change("a.yaml", 1, agents=["pump", "valve"])
    assert len(srld.events()) == 3
    srld.change("a.yaml", 1, agents=["pump", "fan", "valve"])
    assert srld.story()[3:] == ["agents-missing resolved", RESOLVED]
    assert srld.events()[3]["reason"] == "returned"


def test_vanished_agents_are_forgotten_in_time(srld):
    put("in/a.yaml", WITH_WEAK_VALVE)
    srld.start(forget="300ms")
    srld.change("a.yaml", 1)
    srld.wait_event(kind="below-threshold", state="resolved")
    assert srld.story() == [FIRING, "agents-missing firing", "agents-missing resolved", RESOLVED]
    assert srld.events()[2]["reason"] == "forgotten"
    clocks = [row["clock"] for row in srld.rows("SELECT clock FROM event ORDER BY id")]
    assert clocks[2] >= srld.records()[0]["clock"] + 300


def test_agents_are_missed_across_an_unreadable_version(srld):
    for text in (WITH_WEAK_VALVE, "links: 7", topology(1)):
        put("in/a.yaml", text)
        srld.once()
    assert srld.story()[2:] == ["unreadable resolved", "agents-missing firing"]


def test_a_removed_topology_resolves_with_that_reason_and_can_return(srld):
    put("in/stays.yaml", topology(1))
    put("in/a.yaml", topology(0))
    srld.start()
    os.remove("in/a.yaml")
    srld.wait_record("a.yaml", status="removed")
    assert [event.get("reason") for event in srld.events()] == [None, "removed"]
    srld.change("a.yaml", 0)
    assert srld.story() == [FIRING, RESOLVED, FIRING]


def test_an_unreadable_source_removes_and_resolves_nothing(srld):
    source = os.path.abspath("in")
    put("in/a.yaml", topology(0))
    srld.start(rescan="100ms", forget="1ms")
    os.rename("in", "away")
    srld.wait_event(source, kind="unreadable", state="firing")
    srld.restart()
    os.rename("away", "in")
    srld.wait_event(source, state="resolved")
    assert srld.story() == [FIRING, "unreadable firing", "unreadable resolved"]
    assert len(srld.records()) == 1


def test_a_source_gone_empty_is_unreadable_until_it_is_forgotten(srld):
    source = os.path.abspath("in")
    put("in/a.yaml", topology(0))
    srld.start()
    os.remove("in/a.yaml")
    assert "vanished" in srld.wait_event(source, state="firing")["summary"]
    srld.stop()
    srld.once()
    assert srld.story() == [FIRING, "unreadable firing"]

    srld.once(forget="1s")
    assert srld.latest("a.yaml")["status"] == "removed"
    assert [event["reason"] for event in srld.events()[2:]] == ["forgotten", "removed"]
    srld.once(forget="1h")
    assert len(srld.events()) == 4


def test_an_empty_source_that_fills_again_has_lost_nothing(srld):
    put("in/a.yaml", topology(1))
    srld.once()
    os.remove("in/a.yaml")
    srld.once()
    srld.start()
    put("in/a.yaml", topology(1))
    assert srld.wait_event(state="resolved")["reason"] == "readable"
    assert len(srld.records()) == 1


def test_a_name_from_two_sources_is_unreadable_until_one_lets_go(srld):
    put("in/a.yaml", topology(1))
    put("more/a.yaml", topology(2))
    put("more/b.yaml", topology(2))
    srld.once(sources=[{"directory": "in"}, {"directory": "more"}])
    clash = srld.latest("a.yaml")
    assert os.path.abspath("in") in clash["error"] and os.path.abspath("more") in clash["error"]
    srld.once(sources=[{"directory": "more"}, {"directory": "in"}])
    assert srld.latest("a.yaml") == clash

    srld.start()
    os.remove("more/a.yaml")
    srld.wait_record("a.yaml", strong_resilience=1)
    assert srld.story() == ["unreadable firing", "unreadable resolved"]


def test_a_topology_that_moves_to_another_source_stays_as_it_is(srld):
    put("in/a.yaml", topology(0))
    srld.start()
    shutil.copytree("in", "new")
    srld.reload(sources=[{"directory": "new"}])
    srld.stop()
    srld.once(sources=[{"directory": "in"}])
    assert (len(srld.records()), srld.story()) == (1, [FIRING])


def test_a_slip_in_the_path_of_a_source_resolves_nothing(srld):
    put("in/a.yaml", topology(0))
    put("other/b.yaml", topology(0))
    shutil.copytree("other", "moved")
    srld.start(sources=[{"directory": "in"}, {"directory": "other"}])
    srld.reload(sources=[{"directory": "inn"}, {"directory": "moved"}])
    srld.stop()
    srld.once()
    srld.once(sources=[{"directory": "inm"}, {"directory": "moved"}])
    rows = run_json("srld-query", "list", "--database", "history.db")
    assert {row["name"]: row["stale"] for row in rows} == {"a.yaml": True, "b.yaml": False}
    assert srld.story("a.yaml") == srld.story("b.yaml") == [FIRING]

    put("inm/c.yaml", topology(1))
    srld.once()
    assert [event.get("reason") for event in srld.events("a.yaml")] == [None, "removed"]


def test_a_source_that_is_no_longer_configured_takes_its_topologies_and_alerts(srld):
    put("more/a.yaml", topology(0))
    srld.once(sources=[{"directory": "more", "prefix": "x/"}, {"directory": "nowhere"}])
    srld.once(sources=[{"directory": "in"}])
    assert srld.latest("x/a.yaml")["status"] == "removed"
    assert [event["reason"] for event in srld.events()[2:]] == ["removed", "removed"]
    assert srld.rows("SELECT * FROM alert") == []
