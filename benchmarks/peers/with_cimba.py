"""Cimba, written as its own examples are: for speed: few processes where the model allows."""

import cimba as cb

from benchmarks.peers import MACHINES, PATIENCE, ROUTES


class Tallying(cb.Model):
    tally: cb.Dataset
    work: cb.Output[float]
    mean: cb.Output[float]

    @cb.on_end
    def measure(self):
        self.work = self.tally.sample_count()
        self.mean = self.tally.sample_mean()


class SingleServer(Tallying):
    line: cb.Store[float]

    @cb.process
    def arrivals(self):
        while True:
            self.line.put(cb.now())
            cb.hold(cb.random.exponential(1 / 0.9))

    @cb.process
    def service(self):
        while True:
            arrived = self.line.get()
            self.tally.record(cb.now() - arrived)
            cb.hold(cb.random.exponential(1.0))


class Holds(Tallying):
    size: cb.Param[int] = 1
    length: cb.Param[float] = 1.0

    @cb.on_start
    def fill(self):
        for _ in range(self.size):
            cb.schedule(self.again, cb.random.exponential(1.0))

    @cb.event
    def again(self):
        if cb.now() > self.length:  # the end of the window stops processes, but not events
            cb.end_trial()
            return
        delay = cb.random.exponential(1.0)
        self.tally.record(delay)
        cb.schedule(self.again, delay)


class Job(cb.Model):
    shop: cb.Ref["JobShop"]

    @cb.process
    def travel(self):
        shop, u = self.shop, cb.random.uniform()
        task = 0 if u < 0.3 else 5 if u < 0.8 else 10
        for step in range(task, task + shop.tasks[task // 5]):
            machines, joined = shop.stations[shop.route[step]].machines, cb.now()
            machines.acquire()
            shop.tally.record(cb.now() - joined)
            cb.hold(cb.random.erlang(2, shop.hours[step] / 2))
            machines.release()
        cb.release(self)


class Station(cb.Model):
    machines: cb.Resource

    def __init__(self, machines):
        super().__init__()
        self.machines = cb.Resource(capacity=machines)


_STEPS = [step for route in ROUTES for step in (*route, (0, 0.0), (0, 0.0))[:5]]


class JobShop(Tallying):
    stations: list[Station]
    tasks: cb.Array[int] = cb.Array([len(route) for route in ROUTES])
    route: cb.Array[int] = cb.Array([station for station, _ in _STEPS])
    hours: cb.Array[float] = cb.Array([hours for _, hours in _STEPS])

    @cb.process
    def arrivals(self):
        while True:
            cb.hold(cb.random.exponential(0.25))
            cb.spawn(Job, shop=self)


class Customer(cb.Model):
    desk: cb.Ref["Desk"]

    @cb.process
    def queue(self):
        arrived, me = cb.now(), cb.this_process()
        me.timer_set(cb.random.exponential(float(PATIENCE)), 7)
        if self.desk.server.acquire() == 0:
            me.timers_clear()
            self.desk.tally.record(cb.now() - arrived)
            cb.hold(cb.random.exponential(1.0))
            self.desk.server.release()
        cb.release(self)


class Desk(Tallying):
    server: cb.Resource

    @cb.process
    def arrivals(self):
        while True:
            cb.spawn(Customer, desk=self)
            cb.hold(cb.random.exponential(0.5))


def _run(model, length, seed):
    window = cb.Window(warmup=0, duration=length)
    results = cb.Experiment(model, replications=1, window=window, seed=seed).run(workers=1)[model]
    return float(results.work.values.flat[0]), float(results.mean.values.flat[0])


def mm1(length, seed, _size):
    return _run(SingleServer(), length, seed)


def job_shop(length, seed, _size):
    shop = JobShop()
    shop.stations = [Station(machines) for machines in MACHINES]
    return _run(shop, length, seed)


def reneging(length, seed, _size):
    return _run(Desk(), length, seed)


def hold(length, seed, size):
    holds = Holds()
    holds.size, holds.length = size, float(length)
    return _run(holds, length, seed)
