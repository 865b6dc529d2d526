"""The same workloads on other simulators.

Each module has a function for each workload that it can express. One takes a run length, a seed and
a size, and gives the work done (waits or holds tallied) and the mean of what was tallied.
"""

MACHINES = (3, 2, 4, 3, 1)
MIX = (0.3, 0.5, 0.2)
# For each kind of job, its (station, mean hours) in turn.
ROUTES = (
    ((2, 0.5), (0, 0.6), (1, 0.85), (4, 0.5)),
    ((3, 1.1), (0, 0.8), (2, 0.75)),
    ((1, 1.2), (4, 0.25), (0, 0.7), (3, 0.9), (2, 1.0)),
)
PATIENCE = 10_000
