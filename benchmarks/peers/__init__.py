"""The same workloads on other simulators."""
