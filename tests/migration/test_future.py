import numpy as np
import pytest

from prospects.migration.future import labour_with_returns, recent_average
from prospects.migration.patterns import distribute, formula_pattern


def test_the_recent_average_keeps_its_change_of_direction():
    past = np.zeros((11, 2, 131))
    past[:, :, 20:30], past[:, :, 60:70] = -10, 5
    migrants = recent_average(past, np.array([-100.0, 0, 50]))
    assert migrants.sum(axis=(1, 2)) == pytest.approx([-100, 0, 50])
    assert (migrants[:, :, 25] < 0).all()
    assert (migrants[:, :, 65] > 0).all()


@pytest.mark.parametrize("total", [0, 500, -2e4])
def test_workers_leave_as_they_age_and_the_net_total_holds(total):
    arrivals = formula_pattern("male_labour")
    past = distribute(np.full(30, 1e4), arrivals)
    everyone = np.full((2, 131), 1e5)
    net = labour_with_returns(
        past, everyone, np.full((2, 131), 0.995), arrivals, np.full(40, total)
    )
    assert net.sum(axis=(1, 2)) == pytest.approx(total, abs=1e-6)
    assert (net[:, 1, 45:65] < 0).any(axis=1)[:5].all()
    assert (net[:, 1, 22] > 0).all() == (total >= 0)
