"""Histories for the tests of srld-query, written by the real daemon."""
import ctypes
import json
import os
import sqlite3
from contextlib import closing, contextmanager
from datetime import datetime, timezone
from pathlib import Path

import daemon
from programs import run, run_json

DATABASE = "history.db"
MARCH_FIRST = int(datetime(2024, 3, 1, 8, 15, tzinfo=timezone.utc).timestamp()) * 1000
DAY = 86400 * 1000

# Patterns by their strong resilience.
TWO = {"pump": ["a", "b", "c"], "fan": ["a", "b", "c"]}
ONE = {"pump": ["a", "b"], "fan": ["a", "b", "c"]}
ZERO = {"pump": ["a"], "fan": ["a", "b", "c"]}
BROKEN = "links: [unclosed"


def put(topologies, folder="in"):
    """Write each topology from its links or its text; None deletes it."""
    for name, content in topologies.items():
        path = Path(folder, name)
        if content is None:
            path.unlink()
        else:
            text = content if isinstance(content, str) else json.dumps({"links": content})
            daemon.put(path, text)


def record(*versions, home=Path()):
    """Have srld see each version of some topologies in turn."""
    for topologies in versions:
        put(topologies, home / "in")
        run("srld", "--once", "--watch", home / "in", "--database", home / DATABASE)


def change(database, *statements):
    with closing(sqlite3.connect(database, timeout=60)) as db, db:
        for statement in statements:
            db.execute(statement)


def write_story(home):
    """A plant that weakens, is unreadable and is repaired, a day apart from 1 March 2024."""
    record(
        {"plant.yaml": TWO, "steady.yaml": TWO, "old.yaml": ONE, "weak.yaml": ZERO},
        {"plant.yaml": ONE, "old.yaml": None, "bad.yaml": BROKEN},
        {"plant.yaml": ZERO},
        {"plant.yaml": BROKEN},
        {"plant.yaml": {"pump": ["a", "c"], "fan": ["a", "b", "c", "d"]}},
        home=home,
    )
    change(
        home / DATABASE,
        f"UPDATE record SET time = {MARCH_FIRST} + {DAY} * (SELECT count(*) FROM record earlier"
        " WHERE earlier.topology = record.topology AND earlier.id < record.id)",
        "UPDATE event SET time = (SELECT time FROM record WHERE id = event.record)",
    )
    return home / DATABASE


def query(*args, database=DATABASE, **options):
    return run("srld-query", "--database", database, *args, **options)


def query_json(*args, database=DATABASE, **options):
    return run_json("srld-query", "--database", database, *args, **options)


def environment(**settings):
    return {**os.environ, **{name: str(value) for name, value in settings.items()}}


def obey_permissions():
    """For preexec_fn: the program is refused what a file's mode refuses, even as root."""
    capbset_drop, dac_override, dac_read_search = 24, 1, 2
    if os.geteuid() == 0:
        for capability in (dac_override, dac_read_search):
            assert ctypes.CDLL(None).prctl(capbset_drop, capability, 0, 0, 0) == 0


@contextmanager
def read_only(folder):
    """Nobody who obeys permissions can write in the folder or to its files meanwhile."""
    modes = {path: path.stat().st_mode for path in [Path(folder), *Path(folder).iterdir()]}
    try:
        for path, mode in modes.items():
            path.chmod(mode & ~0o222)
        yield
    finally:
        for path, mode in modes.items():
            if path.exists():
                path.chmod(mode)


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}
