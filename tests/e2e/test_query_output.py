"""How srld-query writes: for terminals, in the report, and with names that mean harm."""
import csv
import fcntl
import io
import os
import pty
import re
import struct
import termios
import unicodedata
from contextlib import suppress
from html.parser import HTMLParser
from pathlib import Path

import pytest
from histories import BROKEN, DATABASE, ONE, TWO, ZERO, environment, query, query_json, record

WIDE = "東京工場/第一ライン.yaml"
LONG = "a/very/long/path/to/a/plant/in/the/far/north/of/the/country/number-17.yaml"
NAMES = [
    "<img src=x onerror=alert(1)>&lt;\"'",
    "\033]0;owned\007\033[2J",
    "two\nlines\rover\u2028\u009b31m\u202e",
    '=HYPERLINK("x","y")',
    "-a|b=1;2 '%s%n",
]
LISTINGS = [["list"], ["alerts"], ["history", "bad"], ["history", WIDE]]


@pytest.fixture(scope="module")
def shared_database(tmp_path_factory):
    home = tmp_path_factory.mktemp("plain")
    record(
        {WIDE: TWO, LONG: ZERO, "e\u0301.yaml": ONE, "bad.yaml": BROKEN}, {WIDE: ZERO}, home=home
    )
    return home / DATABASE


@pytest.fixture
def history(shared_database):
    Path(DATABASE).symlink_to(shared_database)


def width_of(text):
    return sum(
        0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) == "W" else 1
        for c in text
    )


def on_terminal(*args, columns, **settings):
    """What the program prints, which must fit the terminal's buffer."""
    master, slave = pty.openpty()
    fcntl.ioctl(slave, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    settings = environment(**{"TERM": "xterm", **settings})
    query(*args, capture_output=False, stdout=slave, env=settings)
    os.close(slave)
    screen = b""
    with suppress(OSError), open(master, "rb", buffering=0) as terminal:
        while chunk := terminal.read(4096):
            screen += chunk
    return screen.decode().replace("\r\n", "\n")


@pytest.mark.parametrize("columns", [40, 80, 120])
def test_tables_fit_the_terminal(history, columns):
    for listing in LISTINGS:
        lines = on_terminal(*listing, columns=columns, NO_COLOR=1).splitlines()
        table = [line for line in lines if not line.startswith("What to do")]
        assert len(table) > 1 and max(map(width_of, table)) <= columns


def test_wide_characters_align_and_a_pipe_loses_nothing(history):
    heading, *rows = query().stdout.split("\n\n")[0].split("\n")
    starts = {width_of(re.split(r"(?<= )(alert|ok|unreadable) ", row)[0]) for row in rows}
    assert len(rows) == 4 and starts == {heading.index("STATUS")}
    assert rows[0].startswith(LONG)


@pytest.mark.parametrize("command", [["list"], ["show", WIDE], ["diff", WIDE], ["alerts"]])
def test_colour_is_only_for_a_terminal(history, command):
    coloured = on_terminal(*command, columns=80)
    assert "\033[" in coloured
    assert "\033" not in on_terminal(*command, columns=80, NO_COLOR=1)
    assert "\033" not in on_terminal(*command, columns=80, TERM="dumb")
    assert "\033" not in query(*command).stdout


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.elements = []
        self.text = ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.elements if attribute in attributes]

    def assert_self_contained(self):
        assert not {"script", "img", "link", "iframe", "image"} & {tag for tag, _ in self.elements}
        assert not [key for _, keys in self.elements for key in keys if key.startswith("on")]
        ids = self.values("id")
        assert len(ids) == len(set(ids)) and set(self.values("href")) <= {f"#{id}" for id in ids}
        assert not re.search(r"url\(|@import", self.text)


def test_the_report(history):
    assert "4 topologies" in query("report", "out.html").stdout
    source = Path("out.html").read_text()
    Page(source).assert_self_contained()
    sections = [Page(section) for section in source.split("<details")[1:]]
    for name, section in zip(query_json("list"), sections, strict=True):
        assert name["name"] in section.text
    for words in ("fell from 2 to 0", "- pump -> b", "+ pump -> ", "firing", "Repair"):
        assert words in sections[1].text
    assert "Strong resilience over time" in sections[1].values("aria-label")
    assert "figure" in dict(sections[1].elements)
    assert "srld is not running" in Page(source).text


def assert_harmless(text):
    assert [c for c in text if c != "\n" and unicodedata.category(c) in ("Cc", "Cf", "Zl")] == []
    assert "\nlines" not in text


@pytest.mark.parametrize("name", NAMES, ids=range(len(NAMES)))
def test_a_name_stays_text(name):
    """The name is that of the topology, an agent and a controller, and part of an error."""
    file = name + ".json"
    record(
        {file: {name: [name, "x"], "b": [name, "x"]}},
        {file: {name: [name], "b": [name, "x"]}, "bad.yaml": f"{name!a}: 1"},
    )
    commands = [[command, "--", file] for command in ("history", "show", "diff", "alerts")]
    for command in [["list"], *commands]:
        assert_harmless(query(*command).stdout)
        assert_harmless(query("--json", *command).stdout)
        table = query(command[0], "--csv", *command[1:]).stdout
        assert_harmless(table)
        rows = list(csv.reader(io.StringIO(table)))
        assert len({len(row) for row in rows}) == 1 and len(rows) > 1
        assert not [cell for row in rows for cell in row if re.match(r"[=+@]|-(?!1$)", cell)]
    assert query_json("list")[0]["name"] == file
    assert_harmless(query("show", "--", file + "?", status=2).stderr)

    first, *details = query("check", status=3).stdout.split("\n")
    assert_harmless(first + "".join(details))
    assert first.count("|") == 1 and "|" not in "".join(details)
    assert re.fullmatch(r"( (\w+|'[^'=]+')=-?\d+;;(-?\d+:)?;-?\d+){6}", first.split("|")[1])

    source = query("report", "-").stdout
    assert_harmless(source)
    Page(source).assert_self_contained()
    assert file in Page(source).text or not name.isprintable()
