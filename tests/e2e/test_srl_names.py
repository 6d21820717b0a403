"""Names are untrusted text, and stay text in all that srl prints and draws."""
import json
import os
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import pytest
from programs import run, run_json

NAMES = [
    "</text><script>alert(1)</script>",
    "\033]0;owned\007\033[2J",
    "two\nlines\rover\u2028",
    "\u009b31m\u202egnp.exe",
    '"quoted" \\ & ]]> %s%n',
    "東京" * 100,
]


@pytest.fixture(params=NAMES, ids=range(len(NAMES)))
def name(request):
    """A name that is the title, an agent, a controller and part of every finding in odd.json."""
    name = request.param
    topology = {"name": name, "links": {name: [name], "b": [name, "y"]}}
    Path("odd.json").write_text(json.dumps(topology))
    return name


def assert_harmless(text):
    assert [c for c in text if c != "\n" and unicodedata.category(c) in ("Cc", "Cf", "Zl")] == []
    assert "\nlines" not in text


def test_in_json(name):
    printed = run("srl", "analyze", "odd.json", "--json", "--threshold=1", status=1).stdout
    assert_harmless(printed)
    assert json.loads(printed)["repair"]["add"] == [[name, "y"]]


def test_on_the_terminal(name):
    Path("offer.json").write_text(json.dumps({"links": {name + "?": ["y"]}}))
    for args in (
        ["analyze", "odd.json", "--threshold=1", "--matchings", "--plain"],
        ["repair", "odd.json", "--target=1", "--candidates=offer.json"],
        ["repair", "odd.json", "--target=1", f"--fail-controller={name}", "-o", name[:40]],
        ["analyze", "odd.json", f"--fail-controller={name}?"],
        ["analyze", name],
        ["analyze", f"--{name}"],
        [name],
    ):
        done = run("srl", *args, status=None)
        assert done.returncode in (0, 1, 2) and done.stdout + done.stderr
        assert_harmless(done.stdout + done.stderr)


def test_in_a_picture(name):
    drawn = run("srl", "draw", "odd.json", "-", "--threshold=1", status=1).stdout
    assert_harmless(drawn)
    picture = ElementTree.fromstring(drawn)
    tags = {element.tag.split("}")[1] for element in picture.iter()}
    assert tags <= {"svg", "title", "g", "rect", "circle", "path", "text"}
    assert name in picture.itertext() or not name.isprintable()


def test_a_file_name_that_is_not_utf8():
    path = os.fsdecode(b"caf\xe9\n.yaml")
    Path(path).write_text("links: {a: [x]}")
    assert run_json("srl", "analyze", path)[0]["name"] == "caf\ufffd\n.yaml"
    assert run("srl", "analyze", path).stdout.startswith("caf\\xe9\\n.yaml: ")
    assert (
        "caf\\xe9\\n.yaml"
        in ElementTree.fromstring(run("srl", "draw", path, "-").stdout).itertext()
    )
