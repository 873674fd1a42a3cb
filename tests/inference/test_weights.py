import numpy as np
import pytest

from dca_core.inference.weights import sequence_weights
from dca_core.types.progress import ignore_progress
from tests import oracle


@pytest.mark.parametrize(("rows", "columns"), [(1, 5), (63, 1), (700, 37), (130, 100), (90, 700)])
@pytest.mark.parametrize("percent", [1, 30, 55, 80, 90, 100])
def test_weights_are_exact(workers, rows, columns, percent):
    states = oracle.related_sequences(rows, columns, 21)
    found = sequence_weights(states, percent / 100, workers, ignore_progress)
    np.testing.assert_array_equal(found, oracle.weights(states, percent))


@pytest.mark.parametrize("percent", [7, 55, 90])
def test_the_threshold_itself_makes_neighbours(workers, percent):
    def weights(shared):
        states = np.zeros((2, 100), np.uint8)
        states[1, shared:] = 1
        return sequence_weights(states, percent / 100, workers, ignore_progress).tolist()

    assert weights(percent) == [0.5, 0.5]
    assert weights(percent - 1) == [1, 1]
