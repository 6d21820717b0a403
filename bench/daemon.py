"""The daemon: how soon it records, how it takes a burst, and what it costs while idle or busy."""
import os
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Callable, Iterator

from common import BUILD, CACHE, duration, print_table, verdict

Row = tuple[str, str, str, str]
PATIENCE = 300  # seconds


def topology(version: int) -> str:
    """Ten agents and up to 40 links. Each version is a new pattern; every other one alerts."""
    lines = [f"  a{i}: [c{i}, c{i + 1}, c{i + 2}, c{i + 3}]\n" for i in range(9)]
    return "links:\n" + "".join(lines) + f"  a9: [d{version}{', e' * (version % 2)}]\n"


class Daemon:
    """A running srld, with the default settings, on a folder of its own."""

    def __init__(self, folder: Path, process: "subprocess.Popen[bytes]") -> None:
        self.folder = folder
        self.process = process
        self.wait(lambda: "up to date" in (folder / "log").read_text())
        self.history = sqlite3.connect(f"file:{folder}/history.db?mode=ro", uri=True)

    def wait(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if self.process.poll() is not None or time.monotonic() > deadline:
                sys.exit(f"srld did not get there:\n{(self.folder / 'log').read_text()[-2000:]}")
            time.sleep(0.001)

    def wait_for_records(self, count: int) -> None:
        query = "SELECT ifnull(max(id), 0) FROM record"
        self.wait(lambda: bool(self.history.execute(query).fetchall()[0][0] >= count))

    def wait_for_deliveries(self) -> None:
        query = "SELECT 1 FROM delivery WHERE delivered IS NULL LIMIT 1"
        self.wait(lambda: not self.history.execute(query).fetchall())

    def drop(self, versions: dict[str, int]) -> float:
        """Write the files aside, then rename them all into place. Returns when that began."""
        for name, version in versions.items():
            (self.folder / name).write_text(topology(version))
        start = time.perf_counter()
        for name in versions:
            (self.folder / name).rename(self.folder / "in" / name)
        return start

    def cpu_seconds(self) -> float:
        """Its own time, and that of the workers that have ended."""
        fields = Path(f"/proc/{self.process.pid}/stat").read_text().split()
        return sum(map(int, fields[13:17])) / os.sysconf("SC_CLK_TCK")

    def resident_megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


@contextmanager
def running() -> Iterator[Daemon]:
    CACHE.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=CACHE) as name, open(f"{name}/log", "w") as log:
        os.mkdir(f"{name}/in")
        command = [str(BUILD / "srld"), "--watch", "in", "--database", "history.db"]
        with subprocess.Popen(command, cwd=name, stderr=log) as process:
            try:
                daemon = Daemon(Path(name), process)
                with closing(daemon.history):
                    yield daemon
                    if daemon.history.execute("SELECT 1 FROM record WHERE error > ''").fetchall():
                        sys.exit("srld could not read a topology")
            finally:
                process.terminate()


def latency() -> Row:
    times = []
    with running() as daemon:
        for version in range(200):
            start = daemon.drop({"plant.yaml": version})
            daemon.wait_for_records(version + 1)
            times.append(time.perf_counter() - start)
            time.sleep(0.02)
    median = statistics.median(times)
    measured = f"median {duration(median)}, slowest {duration(max(times))}"
    return "a small file, from its rename to its record", measured, "100 ms", verdict(median < 0.1)


def burst() -> Row:
    with running() as daemon:
        start = daemon.drop({f"{i}.yaml": i for i in range(2000)})
        daemon.wait_for_records(2000)
        seconds = time.perf_counter() - start
        measured = f"{duration(seconds)}, with {duration(daemon.cpu_seconds())} of CPU time"
    return "2,000 files at once", measured, "10 s", verdict(seconds < 10)


def idle() -> Row:
    seconds = 60  # two rescans
    with running() as daemon:
        daemon.drop({f"{i}.yaml": i for i in range(10_000)})
        daemon.wait_for_records(10_000)
        daemon.wait_for_deliveries()
        before = daemon.cpu_seconds()
        time.sleep(seconds)
        share = (daemon.cpu_seconds() - before) / seconds
        measured = f"{share:.2%} of a core, in {daemon.resident_megabytes():.0f} MB"
    return "idle with 10,000 topologies", measured, "1%", verdict(share < 0.01)


def memory() -> Row:
    """SQLite's page cache fills during the first changes, so the comparison starts after them."""
    files, changes, warm = 100, 50_000, 10_000
    sizes = {}
    with running() as daemon:
        for done in range(files, changes + 1, files):
            daemon.drop({f"{i}.yaml": done // files + i * 1001 for i in range(files)})
            daemon.wait_for_records(done)
            sizes[done] = daemon.resident_megabytes()
    measured = f"{sizes[warm]:.1f} MB after 10,000, {sizes[changes]:.1f} MB after all"
    flat = sizes[changes] < 1.05 * sizes[warm]
    return "memory over 50,000 changes", measured, "flat (5%)", verdict(flat)


if __name__ == "__main__":
    print_table(
        "The daemon",
        ["measure", "srld", "target", ""],
        (measure() for measure in (latency, burst, idle, memory)),
    )
