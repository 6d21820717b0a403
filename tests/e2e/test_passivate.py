"""srl passivate, against closed forms and NumPy."""
import json
import os
import resource
import subprocess
from math import cos, pi, sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import null_space

from programs import ROOT, SANITIZED, run, run_json

EXAMPLE = ROOT / "examples/passivation.mtx"
TWO_LOST = ("--fail-controller", 1, "--fail-controller", 6)


def save(matrix):
    matrix = np.array(matrix)
    rows, columns = np.nonzero(matrix)
    entries = "".join(f"{row + 1} {column + 1}\n" for row, column in zip(rows, columns))
    Path("m.mtx").write_text(
        "%%MatrixMarket matrix coordinate pattern general\n"
        f"{matrix.shape[0]} {matrix.shape[1]} {len(rows)}\n{entries}"
    )
    return "m.mtx"


def passivate(path, *options):
    done = run("srl", "passivate", path, *options, "--json", status=None)
    assert done.stdout, done.stderr
    answer = json.loads(done.stdout)
    assert done.returncode == (0 if answer["possible"] else 1)
    assert ("gain" in answer, "reason" in answer) == (answer["possible"], not answer["possible"])
    return answer


def with_indices(matrix, indices, *options):
    Path("rho.yaml").write_text("".join(f"{i + 1}: {rho}\n" for i, rho in enumerate(indices)))
    return passivate(save(matrix), "--indices", "rho.yaml", *options)


def band(agents, offsets, controllers):
    return sum(np.eye(agents, controllers, offset, dtype=int) for offset in offsets)


def ring(agents):
    return band(agents, (0, 1, 1 - agents), agents)


@pytest.mark.parametrize(
    "failures, gain, rank",
    [
        ((), 2 + sqrt(2), 4),
        (TWO_LOST, 7 + 3 * sqrt(5), 4),
        ((*TWO_LOST, "--fail-link", "3,3"), None, 3),
    ],
)
def test_the_papers_example(failures, gain, rank):
    answer = passivate(EXAMPLE, "--index", -2, *failures)
    assert answer.get("gain") == pytest.approx(gain, rel=1e-9)
    assert (answer["numerical_rank"], answer["structural_rank"]) == (rank, 4)
    assert any("linearly dependent" in warning for warning in answer["warnings"]) == (rank < 4)


@pytest.mark.parametrize(
    "matrix, indices, gain",
    [
        ([[1, 0], [0, 0]], [1, 2], 0),
        ([[1, 0], [0, 1]], [0, 0], 0),
        ([[1], [1]], [0, 0], None),
        ([[1], [1]], [0, 1], 0),
        ([[1], [1]], [-1, 2], 2),
        ([[1], [1]], [-1, 1], None),
        ([[1], [1]], [-1, 1.00001], 100001),
        ([[1], [0]], [-3, 1], 3),
        ([[1], [0]], [3, 0], None),
        ([[0]], [-1], None),
        ([[1, 1]], [-1e300], 5e299),
        ([[1, 1]], [-1e-300], 5e-301),
        ([[1, 0], [0, 1]], [-1e-6, 1e3], 1e-6),
    ],
)
def test_signs_and_sizes_of_indices(matrix, indices, gain):
    assert with_indices(matrix, indices).get("gain") == pytest.approx(gain, rel=1e-8, abs=0)


def random_network(rng, diffusive):
    agents = rng.integers(1, 30)
    shape = (agents, rng.integers(max(1, agents - 4), agents + 4))
    if not diffusive:
        return (rng.random(shape) < rng.uniform(0.1, 0.6)).astype(float)
    matrix = np.zeros(shape)
    for column in matrix.T:
        first, second = rng.integers(agents, size=2)
        column[first], column[second] = -1, 1
    return matrix


@pytest.mark.parametrize("diffusive", [False, True])
def test_random_networks_turn_passive_just_at_the_gain(diffusive):
    rng = np.random.default_rng([int(os.environ.get("SRL_TEST_SEED", 0)), diffusive])
    for _ in range(30):
        matrix = random_network(rng, diffusive)
        indices = rng.normal(1, 1, len(matrix))
        indices[0] = -0.5
        answer = with_indices(matrix, indices, *["--diffusive"] * diffusive)
        unseen = null_space(matrix.T, rcond=1e-10)
        assert answer["numerical_rank"] == len(matrix) - unseen.shape[1]
        assert answer["possible"] == all(np.linalg.eigvalsh(unseen.T * indices @ unseen) > 0)
        for factor in (1 - 1e-5, 1 + 1e-5) if answer["possible"] else ():
            closed_loop = np.diag(indices) + factor * answer["gain"] * matrix @ matrix.T
            assert (np.linalg.eigvalsh(closed_loop)[0] > 0) == (factor > 1)


def test_a_long_chain_has_a_tiny_but_real_least_eigenvalue():
    answer = passivate(save(band(600, (0, 1), 600)), "--index=-1", "--diffusive")
    assert answer["gain"] == pytest.approx(1 / (2 - 2 * cos(pi / 1201)), rel=1e-8)


def test_eigenvalues_that_crowd_together_are_told_apart():
    matrix = np.hstack([band(400, (0, 1), 401), np.eye(400)])
    gain = passivate(save(matrix), "--index=-1")["gain"]
    assert gain == pytest.approx(1 / (3 - 2 * cos(pi / 401)), rel=1e-9)


def test_a_ring_is_singular_only_when_even_or_diffusive():
    assert passivate(save(ring(401)), "--index=-1")["possible"]
    assert passivate(save(ring(401)), "--index=-1", "--diffusive")["numerical_rank"] == 400
    assert passivate(save(ring(400)), "--index=-1")["numerical_rank"] == 399


def test_a_diffusive_ring_needs_indices_with_a_positive_sum():
    assert not with_indices(ring(400), [-1, 1] * 200, "--diffusive")["possible"]
    assert with_indices(ring(400), [-1, 1.001] * 200, "--diffusive")["possible"]


def test_rows_are_told_from_dependent_down_to_the_tolerance():
    # The inverse of this band grows exponentially with its size.
    near = band(36, (0, 1, 3), 36)
    answer = passivate(save(near), "--index=-1")
    assert answer["gain"] == pytest.approx(np.linalg.svd(near)[1][-1] ** -2, rel=1e-6)
    assert answer["gain"] > 1e11
    assert passivate(save(band(80, (0, 1, 3), 80)), "--index=-1")["numerical_rank"] == 79


def test_index_covers_the_agents_left_out():
    Path("rho.yaml").write_bytes("# measured\r\n'1': -4\r\n".encode("utf-16"))
    assert passivate(save(np.eye(2)), "--indices=rho.yaml", "--index=-1")["gain"] == 4
    assert passivate(save(np.eye(2)), "--indices=rho.yaml", "--index=-5")["gain"] == 5


def test_indices_may_be_json_on_standard_input():
    [answer] = run_json("srl", "passivate", save([[1]]), "--indices", "-", input='{"1": -3}')
    assert answer["gain"] == 3


@pytest.mark.parametrize(
    "content, message",
    [
        ("pump: -1\n", 'rho.yaml: agent "fan" has no index'),
        ("pump: -1\nfam: 2\n", 'rho.yaml:2: the topology has no agent "fam"; did you mean "fan"?'),
        ("pump: -1\nfan: 0,5\n", 'rho.yaml:2: the index of "fan" is "0,5"'),
        ("pump: -1\nfan: .nan\n", "finite"),
        ("pump:\nfan: 1\n", '"pump" has no number'),
        ("pump: [1]\nfan: 1\n", '"pump" has no number'),
        ("pump: 1\nfan: 1\npump: 2\n", "rho.yaml:3:"),
        ("pump: 1\nfan: 1\n---\nfan: -1\n", "second document"),
        ("[1, 2]\n", "no mapping"),
        ("", "empty"),
    ],
)
def test_bad_indices_are_refused(content, message):
    Path("plant.yaml").write_text("links: {pump: [plc1], fan: [plc2]}\n")
    Path("rho.yaml").write_text(content)
    assert message in run("srl", "passivate", "plant.yaml", "--indices=rho.yaml", status=2).stderr


@pytest.mark.parametrize(
    "options, message",
    [
        ((), "--index RHO"),
        (("--index", "nan"), "nan"),
        (("--indices", "absent.yaml"), "absent.yaml"),
        (("--index=-1", "--diffusive"), 'controller "3" has 3 agents'),
        (("--index=-1.7e308",), "beyond double precision"),
    ],
)
def test_bad_requests_are_refused(options, message):
    assert message in run("srl", "passivate", EXAMPLE, *options, status=2).stderr


def test_too_many_agents_are_refused():
    refusal = run("srl", "passivate", save(np.ones((10001, 1))), "--index=-1", status=2)
    assert "limit is 10000" in refusal.stderr


def test_values_and_limits_are_ignored_with_a_warning():
    Path("m.mtx").write_text("%%MatrixMarket matrix array real general\n2 1\n5\n-7\n")
    answer = passivate("m.mtx", "--index=-1", "--max-agents=2")
    assert (answer["numerical_rank"], answer["structural_rank"]) == (1, 1)
    for subject in ("values", "max_agents"):
        assert any(subject in warning for warning in answer["warnings"])


def memory_cap(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)


def with_lapack(source):
    """An environment in which LAPACK is a library built from this C source."""
    build = ["cc", "-shared", "-fPIC", "-xc", "-", "-o", "liblapacke.so.3"]
    subprocess.run(build, input=source, text=True, check=True)
    return {**os.environ, "LD_LIBRARY_PATH": os.getcwd()}


def test_a_broken_lapack_stops_passivation_alone():
    broken = with_lapack("int nothing_of_use;")
    run("srl", "analyze", EXAMPLE, env=broken)
    refusal = run("srl", "passivate", EXAMPLE, "--index=-2", env=broken, status=2)
    assert "install LAPACKE" in refusal.stderr


@pytest.mark.skipif(SANITIZED, reason="the sanitizer needs terabytes of address space")
def test_a_lapack_that_spins_for_want_of_memory_is_given_up():
    greedy = with_lapack(
        "#include <stdlib.h>\n"
        "void *volatile workspace;\n"
        "__attribute__((constructor)) void start(void) { while (!(workspace = malloc(1 << 28))); }"
    )
    capped = {"env": greedy, "preexec_fn": memory_cap(150)}
    run("srl", "analyze", EXAMPLE, **capped)
    refusal = run("srl", "passivate", EXAMPLE, "--index=-2", **capped, status=2)
    assert "cannot start within the memory limit" in refusal.stderr


@pytest.mark.skipif(SANITIZED, reason="the sanitizer needs terabytes of address space")
def test_under_a_memory_cap_only_what_does_not_fit_is_refused():
    capped = {"preexec_fn": memory_cap(500)}
    assert "3.414214" in run("srl", "passivate", EXAMPLE, "--index=-2", **capped).stdout
    refusal = run("srl", "passivate", save(np.ones((10000, 1))), "--index=-1", **capped, status=2)
    assert "memory" in refusal.stderr
