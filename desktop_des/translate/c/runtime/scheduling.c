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

#if USES_WAITING
/* The time of its entry is when it began to wait. */
typedef struct {
    Pending entry;
    double delay;
    int test;
} Waiter;
#endif

static struct {
    double clock, stop_time, warm_up, resolution, time_step, instant;
    Int events, instant_start, serial, turns, negative_delays, entities;
    Int counts[EVENT_COUNT], pending[EVENT_COUNT];
    const char *stopped;
    Pending current;
    /* A binary heap, counted from 1. An event with no delay that runs next waits in `front`. */
    Pending *heap, front;
    size_t size, room;
    int has_front;
#if USES_WAITING
    Waiter *waiters; /* the longest-waiting first */
    size_t waiting, waiting_room;
#endif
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

/* What the clock will read at the next event. */
static inline double next_due(void) {
    const Pending *first = earliest();
#if USES_TIME_STEP
    if (first) return multiple_of(sim.time_step, first->time, end_of_step);
#endif
    return first ? first->time : INFINITY;
}

static inline double valid_delay(double delay) {
#if USES_FORGIVING
    if (delay < 0) sim.negative_delays++, delay = 0;
#endif
    if (delay < 0) fail(FAILED, "the delay is %g, and a delay cannot be negative", delay);
    return delay;
}

static inline void schedule(int event, double delay, double priority, const Value *arguments) {
    if ((delay = valid_delay(delay)) == INFINITY) return;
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

/* No arguments match any, and so does each that has its bit set in `ignored`. */
static int matches(const Pending *entry, int event, const Value *arguments, uint64_t ignored) {
    if (entry->event != event) return 0;
#if USES_ARGUMENTS
    for (size_t k = 0; arguments && EVENT_TYPES[event][k]; k++) {
        if (ignored >> k & 1) continue;
        Value one = entry->arguments[k], other = arguments[k];
        /* An entity's id is its first member, and so is `i`. */
        if (EVENT_TYPES[event][k] == 'r' ? one.r != other.r : one.i != other.i) return 0;
    }
#endif
    (void)arguments, (void)ignored;
    return 1;
}

/* The earliest match among the scheduled events, or NULL. */
static const Pending *find(int event, const Value *arguments, uint64_t ignored) {
    const Pending *found = NULL;
    if (sim.has_front && matches(&sim.front, event, arguments, ignored)) return &sim.front;
    for (size_t place = 1; place <= sim.size; place++) {
        if (!matches(&sim.heap[place], event, arguments, ignored)) continue;
        if (!found || precedes(&sim.heap[place], found)) found = &sim.heap[place];
    }
    return found;
}

static double remaining(int event, const Value *arguments, uint64_t ignored) {
    const Pending *found = find(event, arguments, ignored);
    return found ? fmax(found->time - sim.clock, 0) : INFINITY;
}

#if USES_WAITING
static void wait_until(int test, int event, double delay, double priority, const Value *arguments) {
    if ((delay = valid_delay(delay)) == INFINITY) return;
    if (sim.waiting == sim.waiting_room) {
        Waiter *larger = allocate(2.0 * (double)sim.waiting + 32, sizeof(Waiter));
        if (sim.waiters) memcpy(larger, sim.waiters, sim.waiting * sizeof(Waiter));
        release(sim.waiters);
        sim.waiters = larger;
        sim.waiting_room = 2 * sim.waiting + 32;
    }
    Waiter *waiter = &sim.waiters[sim.waiting++];
    *waiter = (Waiter){{.time = sim.clock, .priority = priority, .event = event}, delay, test};
#if USES_ARGUMENTS
    for (size_t k = 0; EVENT_TYPES[event][k]; k++) waiter->entry.arguments[k] = arguments[k];
#endif
    (void)arguments;
    sim.pending[event]++;
}

static void remove_waiter(size_t place) {
    sim.pending[sim.waiters[place].entry.event]--;
    sim.waiting--;
    memmove(&sim.waiters[place], &sim.waiters[place + 1], (sim.waiting - place) * sizeof(Waiter));
}

/* While no event is left at this instant, schedules the longest waiter whose test holds. */
static void release_waiters(Int (*holds)(const Waiter *)) {
    while (sim.waiting && next_due() > sim.clock) {
        size_t place = 0;
        while (place < sim.waiting && !holds(&sim.waiters[place])) place++;
        if (place == sim.waiting) return;
        const Waiter *waiter = &sim.waiters[place];
        const Value *arguments = NULL;
#if USES_ARGUMENTS
        arguments = waiter->entry.arguments;
#endif
        schedule(waiter->entry.event, waiter->delay, waiter->entry.priority, arguments);
        remove_waiter(place);
    }
}
#endif

/* Removes the earliest match, or every one. A waiter is the last to be chosen. */
static void cancel(int event, const Value *arguments, uint64_t ignored, int every) {
    for (const Pending *found; (found = find(event, arguments, ignored));) {
        if (found == &sim.front) sim.has_front = 0;
        else remove_from_heap((size_t)(found - sim.heap));
        sim.pending[event]--;
        if (!every) return;
    }
#if USES_WAITING
    for (size_t place = 0; place < sim.waiting; place++) {
        if (!matches(&sim.waiters[place].entry, event, arguments, ignored)) continue;
        remove_waiter(place--);
        if (!every) return;
    }
#endif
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
    double due = next_due();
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
