import mpmath as mp
import numpy as np
import pytest

from erlang_widgets.paper import solve_lemma_12


@pytest.mark.parametrize("as_printed", [False, True])
@pytest.mark.parametrize("size", [1, 2, 7, 60])
def test_matches_a_dense_solve(size, as_printed):
    rng = np.random.default_rng(size)
    w, b = rng.uniform(0.1, 10, size), rng.normal(size=size)
    dense = np.linalg.solve(1 + np.diag(w), b)
    found = solve_lemma_12(w, b, as_printed=as_printed)
    np.testing.assert_allclose(found.y, dense, atol=1e-13)
    assert found.sigma == pytest.approx(dense.sum(), abs=1e-12)
    assert found.residual < 1e-12


@pytest.mark.parametrize("tiny", [4e-18, 1e-200, 1e-320])
def test_a_tiny_w_spoils_only_the_printed_formula(tiny):
    w, b = [0.5, tiny, 2.0], [1.0, -0.7, 3.0]
    with mp.workdps(400):
        right = [float(v) for v in mp.lu_solve(mp.ones(3) + mp.diag(w), b)]
    np.testing.assert_allclose(solve_lemma_12(w, b).y, right, rtol=1e-14)
    assert not solve_lemma_12(w, b, as_printed=True).residual < 0.1
