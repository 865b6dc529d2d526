/* What a model's variables are made of. */

/* A tally, or a level whose values are weighted by the time for which they are held. Sums are
   of differences from the first value, which keeps their precision. */
typedef struct {
    Value value; /* a tally's count, or a queue's length */
    double since, began, total, shift, sum, squares, least, greatest;
} Statistic;

enum { MEAN, SD, MINIMUM, MAXIMUM };

static inline void weigh(Statistic *of, double value, double weight) {
    if (value < of->least) {
        if (of->least == INFINITY && value > -INFINITY) of->shift = value;
        of->least = value;
    }
    if (value > of->greatest) of->greatest = value;
    of->sum += (value - of->shift) * weight;
    of->squares += (value - of->shift) * (value - of->shift) * weight;
}

static inline void leave_value(Statistic *level, double value) {
    if (sim.clock > level->since) {
        weigh(level, value, sim.clock - level->since);
        level->since = sim.clock;
    }
}

static inline void set_int(Statistic *level, Int value) {
    leave_value(level, (double)level->value.i);
    level->value.i = value;
}

static inline void set_real(Statistic *level, double value) {
    leave_value(level, level->value.r);
    level->value.r = value;
}

static inline void record(Statistic *tally, double value) {
    tally->total = add_real(tally->total, value);
    tally->value.i++;
    weigh(tally, value, 1);
}

/* `type` is 't' for a tally and 'r' for a real. Gives NaN where there is no data. */
static double measure(const Statistic *of, char type, int which) {
    Statistic now = *of;
    if (type != 't') leave_value(&now, type == 'r' ? now.value.r : (double)now.value.i);
    double weight = type == 't' ? (double)now.value.i : sim.clock - now.began;
    double freedom = weight - (type == 't');
    if (weight <= 0 || (which == SD && freedom <= 0)) return NAN;
    if (which == SD) {
        double variance = (now.squares - now.sum * now.sum / weight) / freedom;
        return variance < 0 ? 0 : sqrt(variance);
    }
    if (which == MEAN) return type == 't' ? now.total / weight : now.shift + now.sum / weight;
    return which == MINIMUM ? now.least : now.greatest;
}

static double statistic(const Statistic *of, char type, int which) {
    double value = measure(of, type, which);
    if (isnan(value)) fail(NO_DATA, "there is no data for this statistic yet");
    return value;
}

/* A ring of items, each of `width` fields. */
typedef struct {
    Statistic length;
    Value *fields;
    Int head, room;
} Queue;

static inline Value *item_of(const Queue *queue, int width, Int place) {
    return queue->fields + ((queue->head + place) & (queue->room - 1)) * width;
}

static inline void copy_item(Value *to, const Value *from, int width) {
    for (int k = 0; k < width; k++) to[k] = from[k];
}

static void enlarge_queue(Queue *queue, int width) {
    Int room = queue->room ? 2 * queue->room : 8;
    Value *fields = allocate((double)room * width, sizeof(Value));
    for (Int place = 0; place < queue->room; place++) {
        copy_item(fields + place * width, item_of(queue, width, place), width);
    }
    release(queue->fields);
    queue->fields = fields, queue->head = 0, queue->room = room;
}

static inline void put_last(Queue *queue, int width, const Value *fields) {
    if (queue->length.value.i == queue->room) enlarge_queue(queue, width);
    copy_item(item_of(queue, width, queue->length.value.i), fields, width);
    set_int(&queue->length, queue->length.value.i + 1);
}

static inline void put_first(Queue *queue, int width, const Value *fields) {
    put_last(queue, width, fields);
    queue->head = (queue->head + queue->room - 1) & (queue->room - 1);
    copy_item(item_of(queue, width, 0), fields, width);
}

/* One field of an item, or one attribute of the entity there. */
typedef struct {
    int field;
    char type;
    int attribute;
} Key;

/* Below 0 if `one` is the smaller, and above 0 if it is the larger. */
static inline int compare(Value one, Value other, char type) {
    if (type == 'r') return (one.r > other.r) - (one.r < other.r);
    return (one.i > other.i) - (one.i < other.i);
}

static inline Value key_of(const Value *item, Key key) {
#if USES_ENTITIES
    if (key.attribute) return attribute_of(&item[key.field], key.attribute);
#endif
    return item[key.field];
}

/* In order of the keys, rising if `sign` is 1 and falling if it is -1. Equals keep their turn. */
static void put_ranked(Queue *queue, int width, const Value *fields, const Key *keys, int count,
                       int sign) {
    put_last(queue, width, fields);
    Int place = queue->length.value.i - 1;
    for (; place > 0; place--) {
        const Value *ahead = item_of(queue, width, place - 1);
        int order = 0;
        for (int k = 0; k < count && !order; k++) {
            order = compare(key_of(ahead, keys[k]), key_of(fields, keys[k]), keys[k].type);
        }
        if (order * sign <= 0) break;
        copy_item(item_of(queue, width, place), ahead, width);
    }
    copy_item(item_of(queue, width, place), fields, width);
}

/* These give fields that stay good until the next put. */
static inline const Value *peek(Queue *queue, int width) {
    if (!queue->length.value.i) fail(FAILED, "the queue is empty");
    return item_of(queue, width, 0);
}

static inline const Value *take(Queue *queue, int width) {
    const Value *fields = peek(queue, width);
    queue->head = (queue->head + 1) & (queue->room - 1);
    set_int(&queue->length, queue->length.value.i - 1);
    return fields;
}

static inline const Value *take_last(Queue *queue, int width) {
    peek(queue, width);
    set_int(&queue->length, queue->length.value.i - 1);
    return item_of(queue, width, queue->length.value.i);
}

static inline const Value *item_at(Queue *queue, int width, Int place) {
    return item_of(queue, width, within(place, queue->length.value.i));
}

/* Takes the first item whose key is `wanted`. Gives NULL if there is none. */
static const Value *remove_match(Queue *queue, int width, Key key, Value wanted) {
    for (Int place = 0; place < queue->length.value.i; place++) {
        if (compare(key_of(item_of(queue, width, place), key), wanted, key.type)) continue;
        for (; place > 0; place--) {
            Value *later = item_of(queue, width, place), *earlier = item_of(queue, width, place - 1);
            for (int k = 0; k < width; k++) {
                Value kept = later[k];
                later[k] = earlier[k], earlier[k] = kept;
            }
        }
        return take(queue, width);
    }
    return NULL;
}

static const Value *take_match(Queue *queue, int width, Key key, Value wanted) {
    const Value *fields = remove_match(queue, width, key, wanted);
    if (!fields) fail(FAILED, "no item of the queue matches");
    return fields;
}

static inline Int read_next(Int *position, Int count) {
    if (*position >= count)
        fail(FAILED, "all %lld values of the input have been read", (long long)count);
    return (*position)++;
}

/* `type` is 'i', 'b' or 'r' for a number, 'q' for a queue, 't' for a tally, 'e' for an entity, and
 * from 'A' on for the kinds. `axes` has a type for each index. */
typedef struct Variable {
    struct Variable *next;
    const char *name, *axes;
    char type, *data;
    int tracked, rank;
    Int shape[8], count;
    size_t size;
} Variable;

static struct { Variable *first, **end; } variables;

static void forget(const Variable *variable) {
    if (variable->type == 'e') return;
    for (Int k = 0; variable->size >= sizeof(Statistic) && k < variable->count; k++) {
        Statistic *of = (Statistic *)(variable->data + (size_t)k * variable->size);
        if (variable->type == 't') of->value.i = 0;
        of->total = of->shift = of->sum = of->squares = 0;
        of->since = of->began = sim.clock;
        of->least = INFINITY, of->greatest = -INFINITY;
    }
}

static void restart_statistics(void) {
    for (Variable *variable = variables.first; variable; variable = variable->next)
        forget(variable);
}

/* Has a variable appear in the results. An array has no `data` yet, and is given some. */
static void *declare(const char *name, char type, int tracked, void *data, size_t size, int rank,
                     const Int *shape, const char *axes) {
    Variable *variable = allocate(1, sizeof(Variable));
    double count = 1;
    for (int k = 0; k < rank; k++) {
        if (shape[k] < 1) fail(REFUSED, "%s cannot have a size of %lld", name, (long long)shape[k]);
        count *= (double)(variable->shape[k] = shape[k]);
    }
    variable->data = data ? memset(data, 0, size) : allocate(count, size);
    variable->name = name, variable->type = type, variable->tracked = tracked;
    variable->axes = axes;
    variable->rank = rank, variable->count = (Int)count, variable->size = size;
    *variables.end = variable;
    variables.end = &variable->next;
    forget(variable);
    return variable->data;
}

/* Numbers `stride` bytes apart, which a variate reads. */
typedef struct {
    const void *first;
    Int count;
    size_t stride;
    char type;
} Table;

static inline double entry_of(Table table, Int place) {
    const void *cell =
        (const char *)table.first + (size_t)within(place, table.count) * table.stride;
    return table.type == 'r' ? *(const double *)cell : (double)*(const Int *)cell;
}

static double duration_of(Table lengths) {
    double duration = 0;
    for (Int k = 0; k < lengths.count; k++) {
        duration += entry_of(lengths, k) > 0 ? entry_of(lengths, k) : NAN;
    }
    if (!isfinite(duration)) fail(FAILED, "each period needs a length above 0");
    return duration;
}

/* Without `repeat`, the last period goes on for ever. */
static Int period_now(Table lengths, Int repeat) {
    double duration = duration_of(lengths), now = repeat ? fmod(sim.clock, duration) : sim.clock;
    Int period = 0;
    for (double end = entry_of(lengths, 0); now >= end && period < lengths.count - 1;) {
        end += entry_of(lengths, ++period);
    }
    return period;
}
