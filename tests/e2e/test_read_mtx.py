"""Matrix Market."""
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from reading import assert_refused, read

BANNER = "%%MatrixMarket matrix coordinate {}\n"
PATTERN = BANNER.format("pattern general")
REAL = BANNER.format("real general")
ARRAY = "%%MatrixMarket matrix array real general\n"


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("kind", [int, float, complex])
@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric", "hermitian"])
def test_what_scipy_writes(dense, kind, symmetry):
    rng = np.random.default_rng(1)
    matrix = (rng.integers(-4, 5, (7, 7)) * (rng.random((7, 7)) < 0.3)).astype(kind)
    matrix *= 1j if kind is complex else 1
    mirror = {"symmetric": matrix.T, "skew-symmetric": -matrix.T, "hermitian": matrix.conj().T}
    matrix = matrix + mirror[symmetry] if symmetry in mirror else matrix[:, :5]
    scipy.io.mmwrite("m", matrix if dense else scipy.sparse.coo_matrix(matrix), symmetry=symmetry)
    links = {str(i + 1): {str(j + 1) for j in np.flatnonzero(row)} for i, row in enumerate(matrix)}
    text = open("m.mtx").read()
    if dense and symmetry == "skew-symmetric" and len(text.splitlines()) == 3 + 28:
        # Some versions write a complex diagonal, which the format leaves out.
        assert_refused(text, "21 entries, but the file has 28")
    else:
        assert read(text).links == links


@pytest.mark.parametrize(
    "text",
    [
        "\n% first\n%matrixmarket  MATRIX Coordinate\tReal General \n\n 2  2 2\n\n1 2 1\n%\n2 1 1",
        REAL + "2 2 3\n1 2 1.5D+00\n2 1 -inf % why\n2 2 -0.0E+00\n\x1a",
        REAL + "2.0 2e0 2\n1.0000e+00 2.0000e+00 1e-400\n+2 01 nan\n",
        BANNER.format("pattern symmetric") + "2 2 1\n1 2\n",
        ARRAY + "2 2\n0 1 1 0\n",
    ],
)
def test_spellings(text):
    assert read(text).links == {"1": {"2"}, "2": {"1"}}


def test_nothing_is_dropped_silently():
    text = REAL + "1 3 4\n1 1 0\n1 2 0\n1 3 1\n1 3 1\n"
    assert read(text).links == {"1": {"3"}}
    assert "2 stored zeros" in read(text).warnings and "merged 1" in read(text).warnings
    assert read(text, "--keep-zeros").links == {"1": {"1", "2", "3"}}
    ignored = read(PATTERN + "1 1 1\n1 1 0\n", "--controllers", "x")
    assert ignored.links == {"1": {"1"}}
    assert "values of 1 entry" in ignored.warnings and "--controllers" in ignored.warnings


@pytest.mark.parametrize(
    "text, message",
    [
        (PATTERN + "4 5 17\n1 1\n", ":2: .*17 entries.* has 1;"),
        (PATTERN + "4 5 1\n1 1\n2 2\n3 3\n", "1 entry.* has 3;"),
        (ARRAY + "2 1\n1\n", "2 entries.* has 1;"),
        (ARRAY + "1 1\n1\n1\n", "1 entry.* has 2;"),
        (ARRAY + "2 3\n1 1 0\n0 0 1\n", "column by column"),
        (PATTERN + "4 5 1\n1 6\n", ":3: column 6 .* 5;"),
        (PATTERN + "4 5 1\n4294967297 1\n", "row 4294967297 "),
        (PATTERN + "4 5 1\n0 1\n", "counts from 1"),
        (PATTERN + "4 5 1\n1.5 1\n", '"1.5"'),
        (PATTERN + "4 5 2\n1 1\n2", "cut short"),
        (PATTERN + "2 1\n3 1\n", "no size line"),
        (PATTERN, "before its size line"),
        ("2 2 1\n1 1\n", "banner is missing"),
        (REAL + "1 1 1\n1 1\n", "lacks its value"),
        (REAL + "1 1 1\n1 1 x\n", 'value is "x"'),
        (REAL + "1 1 1\n1 1 0 5\n", "follows the entry's value"),
        (BANNER.format("pattern symmetric") + "2 3 0\n", "2 by 3"),
        (BANNER.format("pattern symetric") + "2 2 0\n", "symetric"),
        (PATTERN + "1 1 0\n%srl max_agents 1 2\n", ":3: .*follows the size line"),
        (PATTERN + "0 0 0\n", "no agent"),
        (PATTERN + '%srl agent 1 "a"\n2 1 0\n', "2 agents, but the comments name 1"),
        (PATTERN + '%srl agent 1 "a"\n%srl agent 2 "a"\n2 1 0\n', "same name"),
    ],
)
def test_refusals(text, message):
    assert_refused(text, message)
