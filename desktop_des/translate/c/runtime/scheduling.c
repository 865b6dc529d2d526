/* The clock and the future event list. Each USES_ block is left out of a model that has no need. */

typedef struct {
    double time, priority;
    Int serial;
#if USES_MICROSTEPS
    Int microstep;
#endif
    int event;
#if USES_ARGUMENTS
    Value arguments[MOST_ARGUMENTS];
#endif
} Pending;

static struct {
    double clock, stop_time, warm_up, resolution, time_step, instant;
    Int events, instant_start, serial, turns, negative_delays;
    Int counts[EVENT_COUNT], pending[EVENT_COUNT];
    const char *stopped;
    Pending current;
    /* A binary heap, counted from 1. An event with no delay that runs next waits in `front`. */
    Pending *heap, front;
    size_t size, room;
    int has_front;
} sim;

static inline int precedes(const Pending *one, const Pending *other) {
    if (one->time != other->time) return one->time < other->time;
#if USES_MICROSTEPS
    if (one->microstep != other->microstep) return one->microstep < other->microstep;
#endif
    if (one->priority != other->priority) return one->priority < other->priority;
    return one->serial < other->serial;
}

static inline void rise(size_t hole, const Pending *entry) {
    for (; hole > 1 && precedes(entry, &sim.heap[hole / 2]); hole /= 2) {
        sim.heap[hole] = sim.heap[hole / 2];
    }
    sim.heap[hole] = *entry;
}

static void enlarge_heap(void) {
    Pending *larger = allocate(2.0 * (double)sim.room + 32, sizeof(Pending));
    if (sim.heap) memcpy(larger, sim.heap, sim.room * sizeof(Pending));
    release(sim.heap);
    sim.heap = larger;
    sim.room = 2 * sim.room + 32;
}

static inline void push(const Pending *entry) {
    if (sim.size + 2 > sim.room) enlarge_heap();
    rise(++sim.size, entry);
}

static inline void remove_from_heap(size_t hole) {
    size_t last = sim.size--;
    if (hole == last) return;
    for (size_t child; (child = 2 * hole) < last; hole = child) {
        child += child + 1 < last && precedes(&sim.heap[child + 1], &sim.heap[child]);
        sim.heap[hole] = sim.heap[child];
    }
    rise(hole, &sim.heap[last]);
}

static inline const Pending *earliest(void) {
    return sim.has_front ? &sim.front : sim.size ? &sim.heap[1] : NULL;
}

static double end_of_step(double steps) { return ceil(steps - fmin(steps * 1e-14, 0.25)); }

/* Worked with the spacing as a fraction, so that three tenths is exactly 0.3. */
static double multiple_of(double spacing, double moment, double (*rounding)(double)) {
    double above = spacing, below = 1;
    for (double power = 1; power <= 1e15; power *= 10) {
        if (rint(spacing * power) / power == spacing && spacing * power <= 1e15) {
            double one = above = rint(spacing * power), other = below = power;
            while (other) {
                double rest = fmod(one, other);
                one = other, other = rest;
            }
            above /= one, below /= one;
            break;
        }
    }
    double steps = moment * below / above;
    return steps >= 0x1p52 ? moment : fmax(rounding(steps) * above / below, sim.clock);
}

static inline void schedule(int event, double delay, double priority, const Value *arguments) {
#if USES_FORGIVING
    if (delay < 0) sim.negative_delays++, delay = 0;
#endif
    if (delay < 0) fail(FAILED, "the delay is %g, and a delay cannot be negative", delay);
    if (delay == INFINITY) return;
    Pending entry = {0};
    entry.time = add_real(sim.clock, delay);
    entry.priority = priority;
    entry.event = event;
    entry.serial = ++sim.serial;
#if USES_LIFO
    entry.serial = -entry.serial;
#endif
#if USES_ARGUMENTS
    for (size_t k = 0; EVENT_TYPES[event][k]; k++) entry.arguments[k] = arguments[k];
#endif
    (void)arguments;
#if USES_RESOLUTION
    entry.time = multiple_of(sim.resolution, entry.time, rint);
#endif
    sim.pending[event]++;
    if (entry.time == sim.clock) {
#if USES_MICROSTEPS
        entry.microstep = sim.events ? sim.current.microstep + 1 : 0;
#endif
#if USES_TIME_STEP
        entry.time = fmin(sim.current.time, sim.clock);
#endif
        const Pending *rival = earliest();
        /* The start event goes first whatever else is due. */
        if (!rival || (sim.events && precedes(&entry, rival))) {
            if (sim.has_front) push(&sim.front);
            sim.front = entry;
            sim.has_front = 1;
            return;
        }
    }
    push(&entry);
}

static int matches(const Pending *entry, int event, const Value *arguments) {
    if (entry->event != event) return 0;
#if USES_ARGUMENTS
    for (size_t k = 0; arguments && EVENT_TYPES[event][k]; k++) {
        Value one = entry->arguments[k], other = arguments[k];
        if (EVENT_TYPES[event][k] == 'r' ? one.r != other.r : one.i != other.i) return 0;
    }
#endif
    (void)arguments;
    return 1;
}

/* Removes the earliest match, or every one. No arguments match any. */
static void cancel(int event, const Value *arguments, int every) {
    do {
        if (sim.has_front && matches(&sim.front, event, arguments)) {
            sim.has_front = 0;
        } else {
            size_t found = 0;
            for (size_t place = 1; place <= sim.size; place++) {
                if (!matches(&sim.heap[place], event, arguments)) continue;
                if (!found || precedes(&sim.heap[place], &sim.heap[found])) found = place;
            }
            if (!found) return;
            remove_from_heap(found);
        }
        sim.pending[event]--;
    } while (every);
}

static void restart_statistics(void);

static inline void move_clock(double moment) {
#if USES_WARM_UP
    if (sim.warm_up > 0 && moment >= sim.warm_up) {
        sim.clock = sim.warm_up;
        sim.warm_up = 0;
        restart_statistics();
    }
#endif
    sim.clock = moment;
}

/* Makes the next event current. Gives 0 when the run is over. */
static inline int next_event(void) {
    if (sim.stopped) return 0;
    const Pending *first = earliest();
    double due = first ? first->time : INFINITY;
#if USES_TIME_STEP
    if (first) due = multiple_of(sim.time_step, due, end_of_step);
#endif
    if (!first || due > sim.stop_time) {
        if (sim.stop_time < INFINITY) move_clock(sim.stop_time);
        sim.stopped = sim.stop_time < INFINITY ? "time" : "empty";
        return 0;
    }
    sim.instant_start = due > sim.instant ? sim.events : sim.instant_start;
    if (sim.events - sim.instant_start >= 10000000) {
        fail(FAILED, "the clock is stuck: 10,000,000 events have run at this instant");
    }
    sim.current = *first;
    if (sim.has_front) sim.has_front = 0;
    else remove_from_heap(1);
    move_clock(sim.instant = due);
    sim.events++;
    sim.turns = 0;
    sim.counts[sim.current.event]++;
    sim.pending[sim.current.event]--;
    return 1;
}

static inline void count_turn(void) {
    if (++sim.turns > 100000000) {
        fail(FAILED, "this loop seems endless: one event may make 100,000,000 turns");
    }
}
