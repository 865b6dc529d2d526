"""The statistics that our engine keeps, for peers that have none of their own."""

import math


class Tally:
    def __init__(self):
        self.count = self.weight = self.total = self.squares = 0
        self.least, self.greatest = math.inf, -math.inf

    def record(self, value, weight=1):
        self.count += 1
        self.weight += weight
        self.total += value * weight
        self.squares += value * value * weight
        if value < self.least:
            self.least = value
        if value > self.greatest:
            self.greatest = value

    @property
    def mean(self):
        return self.total / self.weight


class Level(Tally):
    def __init__(self, value):
        super().__init__()
        self.value, self.since = value, 0.0

    def change(self, now, step):
        if now > self.since:
            self.record(self.value, now - self.since)
            self.since = now
        self.value += step
