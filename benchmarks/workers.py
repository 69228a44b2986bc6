"""Four workers against one, with `dms` on a function of 10 variables that sleeps for 50 ms.

python benchmarks/workers.py
"""

import time

import numpy as np

import frontlab


def sleepy(x: np.ndarray) -> list[float]:
    time.sleep(0.05)
    return [x @ x, (x - 1) @ (x - 1)]


def main() -> None:
    problem = frontlab.Problem(sleepy, [-2] * 10, [3] * 10)
    one, four = (frontlab.solve(problem, "dms", max_evals=300, workers=n) for n in (1, 4))
    print(f"one worker {one.seconds:.1f} s, four {four.seconds:.1f} s")
    print(f"{one.seconds / four.seconds:.2f} times as fast")
    print("the same run:", np.array_equal(one.log["x"], four.log["x"]))


if __name__ == "__main__":
    main()
