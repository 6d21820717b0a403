"""From a graph to a pattern, and the options that then change it."""
import pytest

from programs import run_json
from reading import assert_refused, edge, graphml, key, node, read, save

PATH = edge("a", "b") + edge("b", "c")
PLANT = graphml(
    node("a", label="pump", kind="machine", max_agents=5)
    + node("b", label="plc", kind="PLC", max_agents=2)
    + node("c", label="fan", kind="machine")
    + node("d", kind="switch")
    + PATH
    + edge("a", "c")
    + edge("b", "a")
    + edge("d", "b")
)


def test_the_first_rule_that_applies_decides():
    def agents(*attributes, type="boolean", options=()):
        values = {
            "role": ["agent", " Controller", "controller"],
            "bipartite": ["1", "False", "1.0"],
            "type": ["true", "1", "0"],
        }
        nodes = [
            node(id, **{name: values[name][i] for name in attributes}) for i, id in enumerate("abc")
        ]
        text = graphml("".join(nodes) + PATH, key("type", "type", type=type))
        return "".join(read(text, *options).links)

    assert agents("role", "bipartite", "type", options=["--controllers", "a"]) == "bc"
    assert agents("role", "bipartite", "type") == "a"
    assert agents("bipartite", "type") == "b"
    assert agents("type") == "c"
    assert agents("type", type="string") == "abc"


def test_a_role_that_means_something_else_gives_no_sides():
    found = read(graphml(node("a", role="spine") + node("b") + edge("a", "b") + edge("b", "b")))
    assert (found.mapping, found.links) == ("adjacency", {"a": {"b"}, "b": {"a", "b"}})
    assert "no sides" in found.warnings and "--controllers" in found.warnings


@pytest.mark.parametrize("selector", ["b", "p?c", "kind=PLC", "KIND=P*", "id=b", "name=plc"])
def test_one_selector_leaves_the_rest_to_the_other_side(selector):
    found = read(PLANT, "--controllers", selector)
    assert found.links == {"pump": {"plc"}, "fan": {"plc"}, "d": {"plc"}}
    assert found.limits == {"plc": 2}
    assert "1 edge within a side" in found.warnings and "merged 1" in found.warnings


def test_two_selectors_leave_the_rest_out():
    found = read(PLANT, "--agents", "pump", "--agents", "fan", "--controllers", "plc")
    assert found.links == {"pump": {"plc"}, "fan": {"plc"}}
    assert "1 node that no" in found.warnings and "1 edge to an unselected" in found.warnings


def test_limits_follow_the_nodes_that_end_up_as_controllers():
    assert read(PLANT, "--controllers", "plc", "--transpose").limits == {"pump": 5}
    assert read(PLANT).limits == read(PLANT, "--transpose").limits == {"pump": 5, "plc": 2}


def test_incidence_keeps_parallel_edges_apart():
    found = read(graphml(PATH + edge("b", "a") + edge("c", "c")), "--mapping", "incidence")
    assert found.controllers == ["a--b", "b--c", "a--b#2", "c--c"]
    assert found.links["c"] == {"b--c", "c--c"}


def test_names_collide_only_within_a_side():
    agents = [("1", "x"), ("2", "x"), ("3", "x (1)"), ("y", ""), ("5", "y")]
    nodes = "".join(node(id, name=name, label="unused" * bool(name)) for id, name in agents)
    found = read(graphml(nodes + node("6", name="x")), "--controllers", "6")
    assert list(found.links) == ["x (1)", "x (2)", "x (1) (3)", "y (y)", "y (5)"]
    assert found.controllers == ["x"]


@pytest.mark.parametrize(
    "text, options, message",
    [
        (PLANT, ["--controllers", "PLC"], 'matches no node.*"pump"'),
        (PLANT, ["--controllers", "plc", "--controllers", "knid=x"], 'attribute "knid"'),
        (PLANT, ["--controllers", "p*", "--agents", "pump"], '"pump".*both'),
        (PLANT, ["--controllers", "*"], "no agent"),
        (PLANT, ["--max-agents", "0"], '^srl: --max-agents cannot be "0"'),
        (PLANT, ["--mapping", "roles"], "needs sides"),
        (graphml(node("a", role="agent") + node("b", role="agnet")), [], ':5: .*"b".*"agnet"'),
        (graphml(node("a", bipartite=0) + node("b", label="x")), [], '"x" .id "b". has no bip'),
        (graphml(node("a", bipartite=2)), [], '"a" has the bipartite "2"'),
        (graphml(node("a", role="agent") + edge("a", "z")), [], '"z" .*not declared'),
        (graphml(node("a", role="agent", Role="controller")), [], "two values"),
        (graphml(node("a", max_agents=1.5)), [], 'max_agents of "a" is "1.5"'),
    ],
)
def test_refusals(text, options, message):
    assert_refused(text, message, *options)


COMMAS = 'links: {"a,b": [c, d], a: ["b,d", "b,e", plc1]}'


def test_what_if():
    found = read(COMMAS, "--fail-link", "a,b,c", "--fail-link", "a, plc1", "--fail-controller", "d")
    assert found.links == {"a,b": set(), "a": {"b,d", "b,e"}}
    assert "d" in found.controllers
    assert read(COMMAS, "--transpose", "--fail-link", "c,a,b").links["c"] == set()
    assert_refused(COMMAS, "ambiguous", "--fail-link", "a,b,d")
    assert_refused(COMMAS, 'did you mean "plc1"', "--fail-controller", "pcl1")
    assert_refused(COMMAS, 'did you mean "plc1"', "--fail-link", "a,b,pcl1")
    assert_refused(COMMAS, "name of an agent", "--fail-controller", "a")
    assert_refused(COMMAS, '"a" has no link to "c"', "--fail-link", "a,c")


def repair(candidates, *options, status=0):
    plant = save("links: {'1': ['1']}\ncontrollers: ['1', '2', '3']", "plant")
    offer = ["--candidates", save(candidates), "--target", 1]
    return run_json("srl", "repair", plant, *offer, *options, status=status)


MATRIX = "%%MatrixMarket matrix coordinate real general\n"
SIDES = node("a", name=1, role="agent") + node(2, role="controller") + node(3, role="controller")


@pytest.mark.parametrize(
    "candidates",
    [
        MATRIX + "1 3 3\n1 2 7\n1 3 25D-2\n1 3 9\n",
        MATRIX + "1 3 2\n1 2 0x1.dp+0\n1 3 0x0.8p-1\n",
        "links: [['1', '2'], {agent: 1, controller: 3, cost: 0.25}]",
        graphml(
            SIDES + edge("a", 3) + '<edge source="2" target="a"><data key="c">7</data></edge>'
        ).replace("</graph>", "</graph>" + key("c", "Cost", "edge", default=0.25)),
        "{nodes: [], edges: [{source: 1, target: 2}, {source: 3, target: 1, cost: .25}]}",
        "topology: {nodes: {1: , 3: }, links: [{endpoints: ['1:a', '3:a'], vars: {cost: 0.25}}]}",
    ],
)
def test_costs(candidates):
    (answer,) = repair(candidates, "--format", "yaml")
    assert (answer["add"], answer["cost"]) == ([["1", "3"]], 0.25)


@pytest.mark.parametrize("cost", ["-1", "inf", "nan", "1,5", "0x1,8p0", "0x1.8"])
def test_bad_costs(cost):
    assert repair(f"{MATRIX}1 3 1\n1 2 {cost}\n", status=2) == []
