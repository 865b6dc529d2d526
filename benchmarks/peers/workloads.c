/* The workloads written straight in C, with no checks and no zero-delay events: the limit.
   Usage: workloads NAME LENGTH SEED [SIZE]. Prints work done, its mean statistic, and seconds. */
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint64_t a, b, c, counter = 1;

static inline double uniform(void) { /* SFC64 */
    uint64_t output = a + b + counter++;
    a = b ^ (b >> 11);
    b = c + (c << 3);
    c = ((c << 24) | (c >> 40)) + output;
    return ((output >> 11) + 0.5) * 0x1p-53;
}

static inline double exponential(double mean) { return -mean * log(uniform()); }

/* Not static, so that the compiler cannot drop the statistics that are never printed. */
typedef struct { double weight, sum, squares, least, greatest, since; long value; } Statistic;
Statistic waits[5], lines[5], servers[5];
static double now;

static inline void record(Statistic *s, double value, double weight) {
    s->weight += weight;
    s->sum += value * weight;
    s->squares += value * value * weight;
    if (value < s->least) s->least = value;
    if (value > s->greatest) s->greatest = value;
}

static inline void change(Statistic *s, long step) {
    if (now > s->since) record(s, (double)s->value, now - s->since);
    s->since = now;
    s->value += step;
}

typedef struct { double time; int kind, who; } Event;
static Event *heap;
static int size, *position; /* by `who`, for the workload that cancels */

static inline void place(int at, Event event, int tracked) {
    heap[at] = event;
    if (tracked) position[event.who] = at;
}

static inline void rise(int at, Event event, int tracked) {
    for (; at > 1 && heap[at / 2].time > event.time; at /= 2) place(at, heap[at / 2], tracked);
    place(at, event, tracked);
}

static inline void schedule(double delay, int kind, int who, int tracked) {
    rise(++size, (Event){now + delay, kind, who}, tracked);
}

static inline Event take(int at, int tracked) {
    Event taken = heap[at], last = heap[size--];
    if (at > size) return taken;
    for (int child; (child = 2 * at) <= size; at = child) {
        child += child < size && heap[child + 1].time < heap[child].time;
        place(at, heap[child], tracked);
    }
    rise(at, last, tracked);
    return taken;
}

static inline int next_event(Event *event, double length, int tracked) {
    if (heap[1].time > length) return 0;
    *event = take(1, tracked);
    now = event->time;
    return 1;
}

enum { ARRIVE, LEAVE, RENEGE, RING = 1 << 16 };
typedef struct { double joined; int who; } Item;
typedef struct { Item items[RING]; unsigned head, tail; } Queue;
static Queue queues[5];

static inline void put(int station, int who) {
    Queue *queue = &queues[station];
    queue->items[queue->tail++ % RING] = (Item){now, who};
    change(&lines[station], 1);
}

static inline int serve(int station) {
    Queue *queue = &queues[station];
    Item item = queue->items[queue->head++ % RING];
    change(&lines[station], -1);
    change(&servers[station], -1);
    record(&waits[station], now - item.joined, 1);
    return item.who;
}

static void mm1(double length) {
    servers[0].value = 1;
    schedule(0, ARRIVE, 0, 0);
    for (Event event; next_event(&event, length, 0);) {
        if (event.kind == ARRIVE) {
            put(0, 0);
            schedule(exponential(1 / 0.9), ARRIVE, 0, 0);
        } else {
            change(&servers[0], 1);
        }
        if (servers[0].value && lines[0].value) schedule(exponential(1), LEAVE, serve(0), 0);
    }
}

/* A job is five times its kind, plus the number of tasks that it has done. */
static const int route[15] = {2, 0, 1, 4, 0, 3, 0, 2, 0, 0, 1, 4, 0, 3, 2}, tasks[3] = {4, 3, 5};
static const double hours[15] = {.5, .6, .85, .5, 0, 1.1, .8, .75, 0, 0, 1.2, .25, .7, .9, 1};

static inline void start_task(int station) {
    if (!servers[station].value || !lines[station].value) return;
    int job = serve(station);
    schedule(-hours[job] / 2 * log(uniform() * uniform()), LEAVE, job, 0);
}

static void job_shop(double length) {
    const int machines[5] = {3, 2, 4, 3, 1};
    for (int station = 0; station < 5; station++) servers[station].value = machines[station];
    schedule(exponential(0.25), ARRIVE, 0, 0);
    for (Event event; next_event(&event, length, 0);) {
        int job = event.who;
        if (event.kind == ARRIVE) {
            double u = uniform();
            job = 5 * ((u >= 0.3) + (u >= 0.8));
            schedule(exponential(0.25), ARRIVE, 0, 0);
        } else {
            change(&servers[route[job]], 1);
            start_task(route[job]);
            if (job % 5 + 1 == tasks[job / 5]) continue;
            job++;
        }
        put(route[job], job);
        start_task(route[job]);
    }
}

/* Arrivals at twice the service rate, with a patience that keeps about 10,000 waiting.
   A customer who reneges is marked, and dropped on reaching the head of the line. */
static void reneging(double length) {
    static char gone[RING];
    Queue *queue = &queues[0];
    position = calloc(RING + 1, sizeof *position);
    servers[0].value = 1;
    schedule(0, ARRIVE, RING, 1);
    for (Event event; next_event(&event, length, 1);) {
        if (event.kind == ARRIVE) {
            int who = queue->tail % RING;
            gone[who] = 0;
            put(0, who);
            schedule(exponential(0.5), ARRIVE, RING, 1);
            schedule(exponential(10000), RENEGE, who, 1);
        } else if (event.kind == RENEGE) {
            gone[event.who] = 1;
            change(&lines[0], -1);
        } else {
            change(&servers[0], 1);
        }
        if (servers[0].value && lines[0].value) {
            while (gone[queue->head % RING]) queue->head++;
            take(position[serve(0)], 1);
            schedule(exponential(1), LEAVE, RING, 1);
        }
    }
}

static void hold(double length, int pending) {
    for (int i = 0; i < pending; i++) schedule(exponential(1), 0, 0, 0);
    for (Event event; next_event(&event, length, 0);) {
        double delay = exponential(1);
        record(&waits[0], delay, 1);
        schedule(delay, 0, 0, 0);
    }
}

static double seconds_now(void) {
    struct timespec time;
    timespec_get(&time, TIME_UTC);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

int main(int count, char **words) {
    if (count < 4) return 2;
    double length = atof(words[2]), work = 0, total = 0;
    int pending = count > 4 ? atoi(words[4]) : 0;
    a = b = c = strtoull(words[3], NULL, 10);
    for (int i = 0; i < 12; i++) uniform();
    for (int i = 0; i < 5; i++) waits[i].least = lines[i].least = servers[i].least = INFINITY;
    heap = malloc((pending + RING + 8) * sizeof *heap);
    double started = seconds_now();
    if (!strcmp(words[1], "mm1")) mm1(length);
    else if (!strcmp(words[1], "job_shop")) job_shop(length);
    else if (!strcmp(words[1], "reneging")) reneging(length);
    else hold(length, pending);
    double seconds = seconds_now() - started;
    for (int i = 0; i < 5; i++) work += waits[i].weight, total += waits[i].sum;
    printf("%.0f %.17g %.6f\n", work, total / work, seconds);
    return 0;
}
