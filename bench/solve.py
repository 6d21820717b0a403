"""The solver against LEMON and BTF: analysis, matchings, rank, repair, and scaling."""
import subprocess
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, Iterator, Optional

import numpy as np

import common
from common import SEED, agree, cached, duration, geometric_mean, print_table, verdict
from families import FAMILIES, Matrix, build, family_file, nearest

MILLION = 1_000_000
PEER_PATIENCE = 20  # seconds; BTF can take many minutes on a deficient pattern
Rows = Iterator[list[object]]


def peer(*arguments: object, runs: int = 1, patience: Optional[float] = None) -> tuple[int, float]:
    """A peer's answer and its best time."""
    program = common.compiled("peers.cc", "c++", "-O2", "-std=c++17", "-w", "-llemon", "-lbtf")
    command = [str(word) for word in (program, *arguments)]
    answers = [subprocess.check_output(command, timeout=patience).split() for _ in range(runs)]
    return int(answers[0][0]), min(float(answer[1]) for answer in answers)


class Ours:
    """The answer of srl, its best times over some runs, and its peak memory."""

    def __init__(self, *arguments: object, runs: int = 3) -> None:
        done = [common.srl(*arguments) for _ in range(runs)]
        answers = [run.json() for run in done]
        self.answer: dict[str, Any] = answers[0]
        self.solve: float = min(answer["seconds"]["solve"] for answer in answers)
        self.whole = min(run.seconds for run in done)
        self.peak = max(run.peak_bytes for run in done)


@cache
def analysis(family: str) -> Ours:
    return Ours("analyze", family_file(family, MILLION))


def against_lemon() -> Rows:
    ratios, with_matchings = [], []
    for family in FAMILIES:
        ours = analysis(family)
        matchings = Ours("analyze", family_file(family, MILLION), "--matchings")
        value, seconds = peer("resilience", family_file(family, MILLION), runs=3)
        agree(family, ours.answer["strong_resilience"], value)
        agree(f"{family}'s matchings", len(matchings.answer["matchings"]), value + 1)
        ratios.append(seconds / ours.solve)
        with_matchings.append(seconds / matchings.solve)
        times = map(duration, (seconds, ours.solve))
        yield [family, *times, f"{ratios[-1]:.0f}x", f"{with_matchings[-1]:.1f}x"]
    mean = geometric_mean(ratios)
    yield ["geometric mean", "", "", f"{mean:.0f}x", f"{geometric_mean(with_matchings):.1f}x"]
    speed = f"20x, and 5x each: {verdict(mean >= 20 and min(ratios) >= 5)}"
    yield ["target", "", "", speed, f"0.5x each: {verdict(min(with_matchings) >= 0.5)}"]


def deficient_file(family: str) -> Path:
    """A family with its columns emptied until 5% fewer are left than there are rows."""

    def make(path: Path) -> None:
        whole = build(family, MILLION)
        kept = whole.columns < 0.95 * whole.agents
        replace(whole, rows=whole.rows[kept], columns=whole.columns[kept]).write(path)

    return cached(f"{family}-deficient-{SEED}.mtx", make)


def against_btf() -> Rows:
    ratios = []
    for family in FAMILIES:
        ours = Ours("analyze", deficient_file(family))
        try:
            rank, seconds = peer("rank", deficient_file(family), patience=PEER_PATIENCE)
            agree(family, ours.answer["structural_rank"], rank)
            over = ""
        except subprocess.TimeoutExpired:
            seconds, over = PEER_PATIENCE, "over "
        ratios.append(seconds / ours.solve)
        yield [family, over + duration(seconds), duration(ours.solve), f"{over}{ratios[-1]:.0f}x"]
    mean = geometric_mean(ratios)
    yield ["geometric mean", "", "", f"at least {mean:.0f}x"]
    yield ["target", "", "", f"1x: {verdict(mean >= 1)}"]


def radio_files() -> tuple[Path, Path]:
    """Agents linked to their 16 nearest controllers, and the next 16 as candidates."""
    agents = MILLION // 16
    controllers, distances, neighbours = nearest(np.random.default_rng(SEED), agents, 32)
    rows = np.repeat(np.arange(agents), 16)
    # In a square of side 10,000 the prices run from about 50 to 200.
    prices = np.rint(distances[:, 16:].ravel() * 10_000).astype(np.int64)
    present = Matrix(agents, controllers, rows, neighbours[:, :16].ravel())
    offered = Matrix(agents, controllers, rows, neighbours[:, 16:].ravel(), prices)
    return cached(f"near-{SEED}.mtx", present.write), cached(f"next-{SEED}.mtx", offered.write)


def repair_row(label: str, ours: Ours, theirs: tuple[int, float], target: int) -> list[object]:
    agree(label, ours.answer["cost"], theirs[0])
    ratio = theirs[1] / ours.solve
    times = map(duration, (theirs[1], ours.solve))
    return [label, *times, f"{ratio:.0f}x", f"{target}x: {verdict(ratio >= target)}"]


def repairs_against_lemon() -> Rows:
    small = family_file("uniform", 30_000)
    ours = Ours("repair", small, "--target", 9)
    yield repair_row("any link, NetworkSimplex", ours, peer("repair", small, 9), 200)

    present, offered = radio_files()
    target = Ours("analyze", present, runs=1).answer["strong_resilience"] + 2
    ours = Ours("repair", present, "--target", target, "--candidates", offered)
    for name, method in (("NetworkSimplex", "simplex"), ("CostScaling", "scaling")):
        yield repair_row(f"candidates, {name}", ours, peer(method, present, target, offered), 1)


def repairs_against_analysis() -> Rows:
    for family in FAMILIES:
        plain = analysis(family)
        target = plain.answer["strong_resilience"] + 2
        ours = Ours("repair", family_file(family, MILLION), "--target", target)
        ratio = ours.whole / plain.whole
        met = ratio <= 10 and ours.peak < 200e6
        figures = [f"{len(ours.answer['add']):,}", duration(ours.whole), f"{ratio:.1f}"]
        yield [family, *figures, f"{ours.peak / 1e6:.0f} MB", verdict(met)]


def scaling() -> Rows:
    for family in FAMILIES:
        small, large = (Ours("analyze", family_file(family, n * MILLION)) for n in (1, 10))
        solve, whole = large.solve / small.solve, large.whole / small.whole
        each = large.peak / large.answer["links"]
        figures = [duration(large.whole), f"{whole:.0f}", f"{solve:.0f}", f"{each:.0f}"]
        yield [family, *figures, verdict(max(solve, whole) <= 25 and each <= 32)]


def main() -> None:
    print_table(
        "Strong resilience at a million links",
        ["family", "LEMON", "srl", "speed-up", "with --matchings"],
        against_lemon(),
    )
    print_table(
        "Structural rank of deficient patterns", ["family", "BTF", "srl", "speed-up"], against_btf()
    )
    print_table(
        "Repair", ["links, peer", "LEMON", "srl", "speed-up", "target"], repairs_against_lemon()
    )
    print_table(
        "Repair by two levels at a million links",
        ["family", "links added", "whole run", "times the analysis", "peak", "10 times, 200 MB"],
        repairs_against_analysis(),
    )
    print_table(
        "Ten million links against one million",
        ["family", "whole run", "times as long", "solving alone", "bytes a link", "25 times, 32 B"],
        scaling(),
    )


if __name__ == "__main__":
    main()
