"""The seven families of patterns. Rows and columns are shuffled, so order helps no solver."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.spatial import cKDTree

from common import SEED, cached

Array = NDArray[Any]


@dataclass
class Matrix:
    agents: int
    controllers: int
    rows: Array
    columns: Array
    values: Optional[Array] = None

    def shuffled(self, rng: Generator) -> "Matrix":
        """Renumber both sides at random, drop repeats, and sort by row."""
        rows = rng.permutation(self.agents)[self.rows]
        columns = rng.permutation(self.controllers)[self.columns]
        keys = np.unique(rows * self.controllers + columns)
        return Matrix(self.agents, self.controllers, *np.divmod(keys, self.controllers))

    def write(self, path: Path) -> None:
        fields = [self.rows + 1, self.columns + 1] + ([] if self.values is None else [self.values])
        kind = "pattern" if self.values is None else "integer"
        line = " ".join(["%d"] * len(fields)) + "\n"
        with open(path, "w") as out:
            out.write(f"%%MatrixMarket matrix coordinate {kind} general\n")
            out.write(f"{self.agents} {self.controllers} {len(self.rows)}\n")
            out.writelines(line % entry for entry in zip(*(field.tolist() for field in fields)))


def from_choices(controllers: int, choices: Array) -> Matrix:
    """From a table with a row of controllers for each agent."""
    agents, degree = choices.shape
    return Matrix(agents, controllers, np.repeat(np.arange(agents), degree), choices.ravel())


def uniform(rng: Generator, links: int) -> Matrix:
    """Each agent picks 10 controllers at random; 10% of the controllers are spare."""
    n = links // 10
    return from_choices(n + n // 10, rng.integers(n + n // 10, size=(n, 10)))


def tight(rng: Generator, links: int) -> Matrix:
    """Square: 6 hidden perfect matchings under 2 random links for each agent."""
    n = links // 8
    hidden = (rng.permutation(n)[:, None] + rng.choice(n, 6, replace=False)) % n
    return from_choices(n, np.hstack([hidden, rng.integers(n, size=(n, 2))]))


def nearest(rng: Generator, agents: int, count: int) -> tuple[int, Array, Array]:
    """Scatter both sides over a unit square: the controller count, distances and neighbours."""
    controllers = agents + agents // 2
    tree = cKDTree(rng.random((controllers, 2)))
    distances, neighbours = tree.query(rng.random((agents, 2)), k=count)
    return controllers, distances, neighbours


def radio(rng: Generator, links: int) -> Matrix:
    """Each agent reaches its 16 nearest controllers."""
    controllers, _, neighbours = nearest(rng, links // 16, 16)
    return from_choices(controllers, neighbours)


def band(rng: Generator, links: int) -> Matrix:
    """A square band of width 9: augmenting paths are very long."""
    n = links // 9
    whole = from_choices(n, np.arange(n)[:, None] + np.arange(-4, 5))
    inside = (whole.columns >= 0) & (whole.columns < n)
    return Matrix(n, n, whole.rows[inside], whole.columns[inside])


def hubs(rng: Generator, links: int) -> Matrix:
    """The controllers' popularity follows a power law."""
    n = links // 20
    return from_choices(2 * n, (2 * n * rng.random((n, 20)) ** 4).astype(np.int64))


def dense(rng: Generator, links: int) -> Matrix:
    """Square and half full: resilience is in the hundreds."""
    n = int((2 * links) ** 0.5)
    return Matrix(n, n, *np.nonzero(rng.random((n, n)) < 0.5))


def choke(rng: Generator, links: int) -> Matrix:
    """Healthy, but 1% of the agents share too few controllers."""
    n = links // 12
    group = max(n // 100, 20)
    choices = rng.integers(2 * n, size=(n, 12))
    choices[:group, 2:] = rng.integers(group // 2, size=(group, 10))
    return from_choices(2 * n, choices)


FAMILIES: dict[str, Callable[[Generator, int], Matrix]] = {
    family.__name__: family for family in (uniform, tight, radio, band, hubs, dense, choke)
}


def build(family: str, links: int) -> Matrix:
    rng = np.random.default_rng(SEED)
    return FAMILIES[family](rng, links).shuffled(rng)


def family_file(family: str, links: int) -> Path:
    """A Matrix Market file of a family, with about this many links."""
    return cached(f"{family}-{links}-{SEED}.mtx", lambda path: build(family, links).write(path))
