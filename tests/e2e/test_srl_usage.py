"""The command line of srl: options, exit statuses, streams and the terminal."""
import json
import os
import pty
import re
import select
import subprocess
from pathlib import Path

import pytest
from programs import BUILD, HUNG, ROOT, run, run_json, wait_for

PLANT = ROOT / "examples/water-plant.yaml"
COMMANDS = ["analyze", "repair", "convert", "draw", "passivate"]


@pytest.mark.parametrize(
    "args, message",
    [
        ([PLANT], "start with one, such as 'analyze'"),
        (["analyse", PLANT], "did you mean 'analyze'?"),
        (["analyze", PLANT, "--treshold", 1], "did you mean --threshold?"),
        (["analyze", PLANT, "--thr", 1], "did you mean --threshold?"),
        (["analyze", PLANT, "-json"], "did you mean --json?"),
        (["analyze", PLANT, "--target", 1], "'srl repair' takes it"),
        (["analyze"], "an argument is missing"),
        (["analyze", PLANT, "--threshold"], "--threshold needs a value"),
        (["analyze", PLANT, "--threshold", "1.5"], "whole number"),
        (["analyze", PLANT, "--threshold", "9" * 20], "whole number"),
        (["analyze", PLANT, "--json=no"], "--json takes no value"),
        (["analyze", PLANT, "--time-limit", 1], "--plain"),
        (["analyze", PLANT, "--plain", "--time-limit", "nan"], "takes a number"),
        (["analyze", PLANT, "--candidates", PLANT], "--threshold"),
        (["analyze", PLANT, "--mapping", "rolls"], "roles"),
        (["repair", PLANT], "either --target K or --budget P"),
        (["repair", PLANT, "--target", 1, "--budget", 1], "not both"),
        (["repair", PLANT, "--budget", -1], "at least 0"),
        (["repair", PLANT, "--target", -1], "from 0"),
        (["repair", PLANT, "--target", 2, "-o", "--json"], "-o needs a value"),
        (["repair", PLANT, "extra", "--target", 1], "unexpected argument 'extra'"),
        (["convert", PLANT, "-"], "--to"),
        (["draw", PLANT, "other.yaml"], ".svg"),
        ([], "Commands:"),
    ],
)
def test_bad_usage_is_explained_and_does_nothing(args, message):
    done = run("srl", *args, status=2)
    assert message in done.stderr
    assert done.stdout == "" and os.listdir() == []


def test_options_stand_anywhere_in_either_form():
    Path("--json").write_text(PLANT.read_text())
    for args in (
        ["--threshold", -1, "--json", "analyze", PLANT],
        ["analyze", "--threshold=5", PLANT, "--threshold=-1", "--json"],
        ["analyze", "--json", "--threshold", -1, "--", "--json"],
    ):
        assert json.loads(run("srl", *args).stdout)["threshold"] == -1


def test_the_version():
    assert re.fullmatch(r"srl \d+\.\d+\.\d+\n", run("srl", "--version").stdout)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_every_option(command):
    text = run("srl", command, "--help").stdout
    assert f"\n  srl {command} " in text
    assert max(map(len, text.splitlines()[1:])) <= 80
    options = set(re.findall(r"^  (?:-\w, )?--([a-z-]+)", text, re.M))
    assert {"json", "fail-link"} <= options
    assert options <= set(re.findall(r"Fl -([a-z-]+)", (ROOT / "man/srl.1").read_text()))


def test_a_bad_file_stops_no_other_and_the_worst_status_wins():
    Path("bad.yaml").write_text("links:\n  a: [b]\nlnks: 1\n")
    done = run("srl", "analyze", "bad.yaml", "gone", PLANT, "--threshold=2", "--json", status=2)
    assert json.loads(done.stdout)["name"] == str(PLANT)
    assert re.fullmatch(r"srl: bad.yaml:3: .*\nsrl: gone: .*\n", done.stderr)
    fabric = ROOT / "examples/fabric.clab.yml"
    assert len(run_json("srl", "analyze", PLANT, fabric, "--threshold=2", status=1)) == 2


def test_a_pipeline_carries_only_the_topology():
    repaired = run("srl", "repair", "-", "--target=2", "-o", "-", input=PLANT.read_text())
    assert "Add 2 links" in repaired.stderr
    matrix = run("srl", "convert", "-", "-", "--to=mtx", "--json", input=repaired.stdout)
    assert json.loads(matrix.stderr)["to"] == "mtx"
    [answer] = run_json("srl", "analyze", "-", input=matrix.stdout)
    assert (answer["name"], answer["strong_resilience"]) == ("-", 2)


def test_standard_input_is_read_once():
    done = run(
        "srl", "repair", "-", "--target=1", "--candidates=-", input="links: {a: b}", status=2
    )
    assert "only once" in done.stderr


@pytest.mark.parametrize(
    "args",
    [
        ["--help"],
        ["analyze", PLANT, PLANT],
        ["analyze", PLANT, "--json"],
        ["repair", PLANT, "--target=2"],
        ["convert", PLANT, "-", "--to=dot"],
        ["draw", PLANT, "-"],
    ],
)
def test_lost_output_is_one_error(args):
    with open("/dev/full", "w") as full:
        streams = {"capture_output": False, "stdout": full, "stderr": subprocess.PIPE}
        done = run("srl", *args, status=2, **streams)
    assert re.fullmatch(r"srl: .*cannot write.*\n", done.stderr)


class Terminal:
    """srl with its output on a pseudo-terminal."""

    def __init__(self, *args, **environment):
        self.screen = b""
        self.master, slave = pty.openpty()
        self.process = subprocess.Popen(
            [BUILD / "srl", *args],
            stdin=subprocess.PIPE,
            stdout=slave,
            stderr=slave,
            env={**os.environ, "TERM": "xterm", **environment},
        )
        os.close(slave)

    def read(self, timeout):
        """Take what has been written; false once there can be no more."""
        try:
            if select.select([self.master], [], [], timeout)[0]:
                self.screen += os.read(self.master, 65536)
                return True
        except OSError:
            pass
        return False

    def finish(self):
        self.process.stdin.close()
        while self.read(HUNG):
            pass
        os.close(self.master)
        assert self.process.wait(HUNG) == 0
        return self.screen.decode()


def test_colour_only_on_a_terminal_that_wants_it():
    assert "\033[32m" in Terminal("analyze", PLANT).finish()
    assert "\033[32m" in Terminal("analyze", PLANT, NO_COLOR="").finish()
    assert "\033[32m" not in Terminal("analyze", PLANT, NO_COLOR="1").finish()
    assert "\033" not in Terminal("analyze", PLANT, TERM="dumb").finish()
    assert "\033" not in run("srl", "analyze", PLANT).stdout


def test_text_wraps_without_losing_a_word():
    narrow = run(
        "srl", "analyze", "-", input=PLANT.read_text(), env={**os.environ, "COLUMNS": "50"}
    )
    assert max(map(len, narrow.stdout.splitlines())) <= 50
    assert (
        narrow.stdout.split() == run("srl", "analyze", "-", input=PLANT.read_text()).stdout.split()
    )


def wait_to_see(terminal, text):
    wait_for(lambda: terminal.read(0) and text in terminal.screen, "progress")


def test_slow_input_shows_progress_and_clears_it():
    terminal = Terminal("analyze", "-")
    wait_to_see(terminal, b"srl: reading")
    terminal.process.stdin.write(PLANT.read_bytes())
    last_line = terminal.finish().rsplit("\r\033[K", 1)[1]
    assert "Sure to survive" in last_line and "srl: " not in last_line


def test_slow_output_shows_progress_and_clears_it():
    os.mkfifo("out.yaml")
    terminal = Terminal("convert", PLANT, "out.yaml")
    wait_to_see(terminal, b"srl: writing")
    assert "plc-east" in Path("out.yaml").read_text()
    assert terminal.finish().endswith("\r\033[K")
