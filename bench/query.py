"""srld-query on a history of a million records over 1,000 topologies."""
import json
import random
import sqlite3
import statistics
import tempfile
import time
from contextlib import closing
from pathlib import Path

from common import BUILD, SEED, agree, cached, duration, print_table, run, verdict

TOPOLOGIES = 1000
RECORDS = 1_000_000
VERSIONS = 3  # of each topology that the daemon really analyses
AGENTS = 40
THRESHOLD = 2  # which a good part of them miss
TARGET = 0.050
RUNS = 15
NAME = "site-0500.yaml"
YEAR = 365 * 86400 * 1000


def write_versions(database: Path, chance: random.Random) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(VERSIONS):
            for number in range(TOPOLOGIES):
                links = {
                    f"unit{agent}": [f"plc{c}" for c in chance.sample(range(AGENTS + 10), 4)]
                    for agent in range(AGENTS)
                }
                Path(folder, f"site-{number:04}.yaml").write_text(json.dumps({"links": links}))
            options = ["--watch", folder, "--database", database, f"--threshold={THRESHOLD}"]
            run(BUILD / "srld", "--once", *options, statuses=[0])


def repeat_records(db: sqlite3.Connection, chance: random.Random) -> None:
    """Copy the daemon's records at random, so that those of a topology lie far apart."""
    real = [id for (id,) in db.execute("SELECT id FROM record")]
    columns = [row[1] for row in db.execute("PRAGMA table_info(record)")]
    copied = ", ".join(column for column in columns if column not in ("id", "time"))
    start = int(time.time() * 1000) - YEAR
    db.execute("UPDATE record SET time = ?", [start])
    db.executemany(
        f"INSERT INTO record (time, {copied}) SELECT ?, {copied} FROM record WHERE id = ?",
        ((start + YEAR * i // RECORDS, chance.choice(real)) for i in range(len(real), RECORDS)),
    )
    db.execute(
        "UPDATE topology SET latest = (SELECT max(id) FROM record WHERE topology = topology.id)"
    )


def make_history(path: Path) -> None:
    chance = random.Random(SEED)
    with tempfile.TemporaryDirectory(dir=path.parent) as folder:  # srld keeps files beside it
        database = Path(folder, "history.db")
        write_versions(database, chance)
        with closing(sqlite3.connect(database)) as db, db:
            db.execute("PRAGMA cache_size = -500000")
            repeat_records(db, chance)
        database.rename(path)


def measure(database: Path, *arguments: str) -> float:
    command = [BUILD / "srld-query", "--database", database, *arguments]
    return statistics.median(run(*command, statuses=[0, 3]).seconds for _ in range(RUNS))


def main() -> None:
    database = cached(f"history-{RECORDS}-{SEED}.db", make_history)
    query = [BUILD / "srld-query", "--database", database]
    agree("topologies", run(*query, "list", "--json").output.count("\n"), TOPOLOGIES)
    agree("records", run(*query, "history", NAME, "--limit=100", "--json").output.count("\n"), 100)

    rows = []
    for command in ("list", "list --json", f"show {NAME}", f"history {NAME} --limit 100"):
        seconds = measure(database, *command.split())
        rows.append(
            [f"`{command}`", duration(seconds), duration(TARGET), verdict(seconds < TARGET)]
        )
    for command in (f"diff {NAME}", "alerts --active", "check"):
        rows.append([f"`{command}`", duration(measure(database, *command.split())), "", ""])
    page = run(*query, "report", "-")
    rows.append(
        [f"`report` ({len(page.output) / 1e6:.1f} MB, one run)", duration(page.seconds), "", ""]
    )
    print_table(
        f"srld-query, {RECORDS:,} records over {TOPOLOGIES:,} topologies",
        ["command", f"start to exit, median of {RUNS}", "target", ""],
        rows,
    )


if __name__ == "__main__":
    main()
