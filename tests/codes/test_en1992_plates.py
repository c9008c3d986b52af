import numpy as np
from pytest import approx

from ifcbridge.codes import en1992_plates as clauses


def test_layers_carry_the_force_and_the_moment():
    bottom, top = clauses.layer_forces(n=-300e3, m=120e3, y_bottom=0.15, y_top=0.18)
    # Statics.
    assert bottom + top == approx(-300e3)
    assert 0.15 * bottom - 0.18 * top == approx(120e3)


def test_membrane_design_in_each_of_its_cases():
    n_x, n_y, n_xy = np.array([(0, 0, 10), (5, 2, -3), (-20, 4, 10), (-20, -20, 10)], float).T
    t_x, t_y, concrete = clauses.membrane_design(n_x=n_x, n_y=n_y, n_xy=n_xy)
    # By hand: pure shear; both in tension; 4 + 100 / 20 and 20 (1 + 0.5²); the principal compression.
    assert t_x == approx([10, 8, 0, 0])
    assert t_y == approx([10, 5, 9, 0])
    assert concrete == approx([20, 6, 25, 30])


def test_the_least_bars_are_just_enough():
    n_x, n_y, n_xy = np.random.default_rng(1).normal(size=(3, 200))
    t_x, t_y, _ = clauses.membrane_design(n_x=n_x, n_y=n_y, n_xy=n_xy)
    share = clauses.steel_share(n_x=n_x, n_y=n_y, n_xy=n_xy, t_x=t_x + 1e-9, t_y=t_y + 1e-9, t_xy=0.0)
    # Identity: (F.2) to (F.7) lie on the yield condition.
    assert share[t_x + t_y > 0.01] == approx(1, abs=1e-3)


def test_steel_share_is_the_greatest_eigenvalue_for_bars_in_any_directions():
    random = np.random.default_rng(2)
    for _ in range(20):
        angles, (x, y, xy) = random.uniform(0, np.pi, 3), random.normal(size=3)
        ways = np.column_stack([np.cos(angles), np.sin(angles)])
        t = ways.T * random.uniform(1, 3, 3) @ ways
        # Peer: numpy's eigenvalues of T⁻¹ N.
        expected = max(np.linalg.eigvals(np.linalg.solve(t, [[x, xy], [xy, y]])).real.max(), 0)
        found = clauses.steel_share(n_x=x, n_y=y, n_xy=xy, t_x=t[0, 0], t_y=t[1, 1], t_xy=t[0, 1])
        assert found == approx(expected)


def test_only_a_slender_wall_has_a_second_order_eccentricity():
    found = clauses.strip_eccentricity(
        n=np.array(1e6),
        h=np.array([0.3, 1.5]),
        l_0=10.0,
        d=np.array(0.24),
        f_ck=30e6,
        f_cd=20e6,
        eps_yd=0.002,
    )
    # By hand: λ = 115 > 26, K_φ = 1, so 0.002 / (0.45 × 0.24) × 10² / 10; and λ = 23 < 59.
    assert found == approx([0.1852, 0], abs=1e-4)
