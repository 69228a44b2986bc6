import time

import numpy as np

from frontlab import Problem


def two_bowls(x):
    return [x @ x, (x - 1) @ (x - 1)]


def bowls(objectives=two_bowls, n=3, **keywords):
    return Problem(objectives, [-2] * n, [3] * n, **keywords)


class Counted:
    """A function that remembers where it was called, and may raise at one call."""

    def __init__(self, function=two_bowls, raises=None, at_call=None):
        self.function, self.raises, self.at_call, self.calls = function, raises, at_call, []

    def __call__(self, x):
        if len(self.calls) + 1 == self.at_call:
            self.at_call = None
            raise self.raises
        self.calls.append(tuple(x))
        return self.function(x)


def assert_same_run(one, other):
    for column in ("x", "f", "c", "failed", "noise", "parent", "step", "cost"):
        np.testing.assert_array_equal(one.log[column], other.log[column], err_msg=column)
    for table in ("steps", "trials", "changes", "scalars"):
        np.testing.assert_array_equal(one.record[table].rows, other.record[table].rows)
    assert one.evaluations == other.evaluations
    assert one.notes == other.notes


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return result
