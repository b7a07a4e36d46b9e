import matplotlib
import pytest

import boxfilt

matplotlib.use("agg")


@pytest.fixture(scope="session")
def circle():
    points = boxfilt.example("noisy-circle", points=60)
    points.flags.writeable = False
    return points
