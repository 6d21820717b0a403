"""What each command of srld-query answers."""
import csv
import io
import json
import re
import shlex
from pathlib import Path

import histories
import pytest
from histories import DATABASE, ONE, TWO, ZERO, environment, query, query_json, record
from programs import run, run_json

FIGURES = ["strong_resilience", "structural_rank", "agents", "controllers", "links"]


@pytest.fixture(scope="module")
def story_database(tmp_path_factory):
    return histories.write_story(tmp_path_factory.mktemp("story"))


@pytest.fixture
def story(story_database):
    Path(DATABASE).symlink_to(story_database)


def column(rows, key):
    return [row[key] for row in rows]


def levels(*args):
    return column(query_json(*args), "strong_resilience")


def plant_ids():
    return column(query_json("history", "plant"), "id")


def test_list_puts_the_worst_first(story):
    rows = query_json("list")
    assert [(row["name"], row["status"], row["strong_resilience"]) for row in rows] == [
        ("weak.yaml", "alert", 0),
        ("bad.yaml", "unreadable", None),
        ("plant.yaml", "ok", 1),
        ("steady.yaml", "ok", 2),
        ("old.yaml", "removed", None),
    ]
    assert rows[1]["error"] and [rows[1][key] for key in FIGURES] == [None] * 5
    assert [rows[2][key] for key in FIGURES] == [1, 2, 2, 4, 6]
    assert rows[2]["time"] == "2024-03-05T08:15:00.000Z" and rows[2]["threshold"] == 1


def test_the_bare_command_lists_with_a_trend_and_a_next_step(story):
    text = query(env=environment(LC_ALL="C.UTF-8")).stdout
    assert re.search(r"^plant\.yaml +ok +1 +1  ▇▅▃\?▅ +2 +4 +6  \d+ days ago$", text, re.M)
    assert "^-.?-" in query(env=environment(LC_ALL="C")).stdout
    assert "5 topologies: 1 below the threshold, 1 unreadable, 2 ok, 1 removed." in text
    advice = shlex.split(re.search("^What to do: (.*)", text, re.M)[1])
    assert run(*advice).stdout.startswith("weak.yaml: ")


def test_history_counts_the_links_of_each_change(story):
    rows = query_json("history", "plant")
    assert column(rows, "status") == ["ok", "ok", "alert", "unreadable", "ok"]
    assert column(rows, "links_added") == [None, 0, 0, None, 2]
    assert column(rows, "links_removed") == [None, 1, 1, None, 0]
    assert re.search(
        r"^ *\d+  2024-03-03 08:15:00.000  alert +0 +1 +2 +3 +4  \+0 -1$",
        query("history", "plant").stdout,
        re.M,
    )


@pytest.mark.parametrize(
    "options, expected",
    [
        ("--limit 2", [None, 1]),
        ("--since 2024-03-02 --until 2024-03-03", [1, 0]),
        ("--since 2024-03-02T08:15 --until 2024-03-03T08:14:59.999Z", [1]),
        ("--since 2024-03-02T09:16+01:00 --until 2024-03-04 --limit 5", [0, None]),
        ("--until 2024-03-03 --limit 2", [1, 0]),
        ("--since 2h", []),
        ("--until 2h", [2, 1, 0, None, 1]),
    ],
)
def test_history_within_bounds(story, options, expected):
    elsewhere = environment(TZ="XXX-9")
    rows = query_json("history", "plant", *options.split(), env=elsewhere)
    assert column(rows, "strong_resilience") == expected


def test_a_record_is_named_by_its_id_or_a_time(story):
    ids = plant_ids()
    assert levels("history", "plant", f"--since=@{ids[1]}", f"--until=@{ids[2]}") == [1, 0]
    for when in (f"@{ids[2]}", "2024-03-03", "2024-03-03 08:15:00.000", "2024-03-04T08:14"):
        assert column(query_json("show", "plant", "--at", when), "id") == [ids[2]]


def test_show_has_all_that_srl_analyze_has(story):
    histories.put({"weak.yaml": ZERO}, ".")
    (analysed,) = run_json("srl", "analyze", "weak.yaml", "--threshold=1", "--critical", status=1)
    (shown,) = query_json("show", "weak")
    assert {key: shown[key] for key in analysed} == analysed
    assert shown["status"] == "alert" and shown["repair"]["cost"] == 1
    assert shown["critical"] == {"links": [["pump", "a"]], "controllers": ["a"]}


def test_show_tells_what_broke_when_and_what_to_do():
    record({"plant.yaml": ONE}, {"plant.yaml": ZERO})
    text = query("show", "plant").stdout
    assert text.startswith("plant.yaml: ") and "below the threshold" in text
    assert "1 link removed; strong resilience fell from 1 to 0.\n    - pump -> b\n" in text
    assert re.search(r"alert has been firing since \d{4}-\d\d-\d\d \d\d:\d\d:\d\d UTC", text)
    assert re.search(r"\n    pump -> [bc]\n", text) and "ritical" in text


def test_show_without_a_pattern(story):
    ids = plant_ids()
    text = query("show", "plant", "--at", f"@{ids[3]}").stdout
    assert "Unreadable: line " in text and f"resilience was 0; --at @{ids[2]}" in text
    assert "Removed" in query("show", "old").stdout
    assert levels("show", "old") == [None]


def test_show_turns_the_flags_in_a_message_into_keys():
    graph = json.dumps({"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 2}]})
    crowd = {"pump": ["a"], "fan": ["a"]}
    record({"graph.json": graph, "crowd.yaml": crowd, "two.yaml": f"{graph}\n---\n{graph}"})
    record({"plain.yaml": ONE})
    assert "For srld, --controllers is the key `controllers`," in query("show", "graph").stdout
    assert "`transpose` and --max-agents is the key `max_agents`," in query("show", "crowd").stdout
    assert "For srld, --graph is the key `graph`," in query("show", "two").stdout
    assert "For srld" not in query("show", "plain").stdout


def test_diff(story):
    def links(*options):
        (answer,) = query_json("diff", "plant", *options)
        return answer["added"], answer["removed"]

    assert links() == ([["pump", "c"], ["fan", "d"]], [])
    assert links("--to", "2024-03-03") == ([], [["pump", "b"]])
    assert links("--from", "2020-01-01") == ([["fan", "d"]], [["pump", "b"]])
    assert links("--from", "2024-03-03", "--to", "2024-03-03") == ([], [["pump", "b"]])
    assert links("--from", "1h") == ([], [])
    assert query("diff", "plant").stdout.endswith(
        "    + controller d\n    + pump -> c\n    + fan -> d\n"
    )
    assert query("diff", "plant", "--csv").stdout.split() == [
        "change,agent,controller",
        "added,pump,c",
        "added,fan,d",
    ]
    assert "holds no change" in query("diff", "steady").stdout
    assert query_json("diff", "steady")[0]["from"] is None


def test_diff_passes_over_a_reordering_and_tells_of_agents_and_limits():
    after = {"controllers": {"a": {"max_agents": 2}, "b": None}, "links": {"fan": ["a", "b"]}}
    reordered = {**after, "controllers": {"b": None, "a": {"max_agents": 2}}}
    record({"p.yaml": ZERO}, {"p.yaml": json.dumps(after)}, {"p.yaml": json.dumps(reordered)})
    (answer,) = query_json("diff", "p")
    assert answer["removed"] == [["pump", "a"], ["fan", "c"]] and answer["added"] == []
    assert (answer["agents_removed"], answer["controllers_removed"]) == (["pump"], ["c"])
    assert answer["max_agents"] == [{"controller": "a", "from": 1, "to": 2}]


def test_a_vanished_agent_never_reads_as_ok():
    record({"plant.yaml": TWO}, {"plant.yaml": {"fan": ["a", "b", "c"]}})
    assert query_json("list")[0]["agents_missing"] is True
    assert re.search(r"^plant\.yaml +alert .*pump", query().stdout, re.M)
    assert re.search(r"agents-missing alert .*pump", query("show", "plant").stdout)


def test_alerts(story):
    events = query_json("alerts", "plant")
    assert [(event["kind"], event["state"]) for event in events] == [
        ("below-threshold", "firing"),
        ("unreadable", "firing"),
        ("unreadable", "resolved"),
        ("below-threshold", "resolved"),
    ]
    assert events[0]["bottleneck"]["agents"] == ["pump"] and events[0]["repair"]["cost"] == 1
    assert events[0]["critical"]["controllers"] == ["a"]
    assert {event["delivery"] for event in events} == {"delivered"}
    assert column(query_json("alerts", "--active"), "name") == ["weak.yaml", "bad.yaml"]
    assert levels("alerts", "plant", "--since=2024-03-04", "--until=2024-03-04") == [None]
    assert levels("alerts", "plant", f"--until=@{plant_ids()[2]}") == [0]
    assert levels("alerts", "--limit=1") == [1]
    assert query("alerts", "plant", "--active").stdout.startswith("No active alerts.")
    assert re.search(r"weak\.yaml +below-threshold +firing +delivered", query("alerts").stdout)


@pytest.mark.parametrize("command", ["list", "history plant", "show weak", "show bad", "alerts"])
def test_csv_agrees_with_json(story, command):
    def as_cell(value):
        return "" if value is None else str(value).lower() if type(value) is bool else str(value)

    rows = list(csv.DictReader(io.StringIO(query(*command.split(), "--csv").stdout)))
    objects = query_json(*command.split())
    assert len(rows) == len(objects) > 0
    for row, known in zip(rows, objects):
        keys = row.keys() - ({"time"} if command == "alerts" else set())  # the story moved those
        assert {key: row[key] for key in keys} == {key: as_cell(known[key]) for key in keys}


@pytest.mark.parametrize("out", ["out.graphml", "out.mtx", "out.yaml", "out.mtx.gz"])
def test_export_gives_back_the_pattern(story, out):
    assert "Wrote " + out in query("export", "plant", out, "--at=2024-03-03").stdout
    histories.put({"then.yaml": ZERO}, ".")
    assert run("srl", "convert", out, "-", "--to=yaml").stdout == (
        run("srl", "convert", "then.yaml", "-", "--to=yaml").stdout
    )


def test_export_of_a_removed_topology_warns_and_takes_its_last_pattern(story):
    done = query("export", "old", "-")
    assert "it is removed" in done.stderr
    assert run_json("srl", "analyze", "-", input=done.stdout)[0]["links"] == 5
    assert query("export", "old", "-", "--to=mtx").stdout.startswith("%%MatrixMarket")


@pytest.mark.parametrize(
    "args, message",
    [
        ("show palnt", "did you mean 'plant.yaml'?"),
        ("history nothing-like-it", "'srld-query list' shows the names"),
        ("histroy plant", "did you mean 'history'?"),
        ("show plant --at yesterday", "an age such as 2h"),
        ("show plant --at 2020-01-01", "has no record as early as 2020-01-01"),
        ("show plant --at @999", "there is no record @999"),
        ("history plant --limit -1", "--limit"),
        ("list --json --csv", "give one"),
        ("diff bad", "has no pattern before it"),
        ("export plant out.txt", "--to"),
        ("export plant no/such/folder.yaml", "no/such/folder.yaml: "),
    ],
)
def test_a_mistake_is_explained(story, args, message):
    done = query(*args.split(), status=2)
    assert message in done.stderr and done.stdout == ""


def test_no_output_replaces_the_history():
    record({"plant.yaml": ONE})
    for args in (["export", "plant", "--to=yaml", DATABASE], ["report", f"{DATABASE}-wal"]):
        assert "is the history itself" in query(*args, status=2).stderr


def test_a_record_of_another_topology_is_refused(story):
    assert "is of 'plant.yaml'" in query("show", "weak", f"--at=@{plant_ids()[0]}", status=2).stderr


def test_an_ambiguous_name_lists_the_choices():
    record({"p.yaml": ONE, "p.json": TWO})
    assert "'p.json' or 'p.yaml'" in query("show", "p", status=2).stderr
    assert levels("show", "p.json") == [2]


@pytest.mark.parametrize("name", ["caf\udce9", "two\nlines"], ids=["latin", "newline"])
def test_a_name_can_be_typed_as_the_list_spells_it(name):
    record({f"{name}.yaml": ONE})
    shown = query().stdout.splitlines()[1].split()[0]
    assert "\\" in shown and levels("show", shown) == levels("show", name) == [1]


def test_the_flag_overrides_the_environment(story):
    assert len(run_json("srld-query", env=environment(SRLD_DATABASE=DATABASE))) == 5
    assert len(query_json(env=environment(SRLD_DATABASE="missing.db"))) == 5


def test_an_empty_history():
    Path("in").mkdir()
    record({})
    assert "No topology has been recorded yet" in query().stdout
    assert query_json("list") == query_json("alerts") == []
    assert query("list", "--csv").stdout.startswith("id,name,time,status,")
    assert "No topology has been recorded yet" in query("report", "-").stdout
