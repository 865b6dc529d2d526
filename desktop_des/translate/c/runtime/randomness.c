/* Streams of random numbers, and the distributions drawn from them. */

typedef struct {
    uint64_t a, b, c, counter;
} Stream;

static inline uint64_t sfc64(Stream *stream) {
    uint64_t output = stream->a + stream->b + stream->counter++;
    stream->a = stream->b ^ (stream->b >> 11);
    stream->b = stream->c + (stream->c << 3);
    stream->c = ((stream->c << 24) | (stream->c >> 40)) + output;
    return output;
}

static uint32_t scramble(uint32_t word, uint32_t *constant, uint32_t factor) {
    word ^= *constant;
    word *= *constant *= factor;
    return word ^ (word >> 16);
}

/* As NumPy's SeedSequence and SFC64 start, from a seed and a 128-bit key. */
static Stream seeded_sfc64(uint64_t seed, uint64_t high, uint64_t low) {
    const uint64_t entropy[9] = {seed, seed >> 32, 0, 0, 0, low, low >> 32, high, high >> 32};
    uint32_t pool[4], words[6], constant = 0x43b0d7e5;
    for (int k = 0; k < 4; k++) pool[k] = scramble((uint32_t)entropy[k], &constant, 0x931e8875);
    for (int source = 0; source < 9; source++) {
        for (int k = 0; k < 4; k++) {
            if (k == source) continue;
            uint32_t word = source < 4 ? pool[source] : (uint32_t)entropy[source];
            pool[k] = 0xca01f9dd * pool[k] - 0x4973f715 * scramble(word, &constant, 0x931e8875);
            pool[k] ^= pool[k] >> 16;
        }
    }
    constant = 0x8b51f9dd;
    for (int k = 0; k < 6; k++) words[k] = scramble(pool[k % 4], &constant, 0x58f38ded);
    Stream stream = {words[0] | (uint64_t)words[1] << 32, words[2] | (uint64_t)words[3] << 32,
                     words[4] | (uint64_t)words[5] << 32, 1};
    for (int k = 0; k < 12; k++) sfc64(&stream);
    return stream;
}

/* A stream whose substreams are made when first needed, and kept in order of their numbers. */
typedef struct {
    Int number;
    Stream stream;
} Substream;

typedef struct {
    Substream *made;
    size_t count, room;
} Substreams;

static Stream *substream(const Stream *first, Substreams *all, Int number) {
    size_t place = 0;
    for (size_t end = all->count; place < end;) {
        size_t middle = (place + end) / 2;
        if (all->made[middle].number < number) place = middle + 1;
        else end = middle;
    }
    if (place < all->count && all->made[place].number == number) return &all->made[place].stream;
    if (all->count == all->room) {
        Substream *larger = allocate(2.0 * (double)all->room + 8, sizeof(Substream));
        if (all->made) memcpy(larger, all->made, all->count * sizeof(Substream));
        release(all->made);
        all->made = larger, all->room = 2 * all->room + 8;
    }
    Substream *fresh = &all->made[place];
    memmove(fresh + 1, fresh, (all->count++ - place) * sizeof(Substream));
    fresh->number = number, fresh->stream = *first;
    fresh->stream.c ^= (uint64_t)number * 0x2545F4914F6CDD1Du;
    for (int k = 0; k < 18; k++) sfc64(&fresh->stream);
    return &fresh->stream;
}

/* A textbook generator: `leap` takes the seed to this stream's first state. */
static Stream seeded_lehmer(uint64_t seed, uint64_t leap, uint64_t multiplier) {
    if (seed < 1 || seed > 2147483646)
        fail(REFUSED, "this generator needs a seed from 1 to 2147483646");
    Stream stream = {seed * leap % 2147483647, multiplier, 0, 0};
    return stream;
}

static inline double draw_uniform_unit(Stream *stream) {
#if USES_SFC64
    Int bits = (Int)(sfc64(stream) >> 11);
    return (double)(bits ? bits : 1) * 0x1p-53;
#endif
#if USES_LCGRAND
    stream->a = stream->a * stream->b % 2147483647;
    return (double)(stream->a >> 7 | 1) / 0x1p24;
#endif
#if USES_LEHMER || USES_SIGMA
    stream->a = stream->a * stream->b % 2147483647;
    return (double)stream->a / 2147483647;
#endif
}

static inline double survival(Stream *stream) {
    double u = draw_uniform_unit(stream);
#if USES_LEHMER
    u = 1 - u;
#endif
    return u;
}

static inline void require(int valid, const char *needs, double first, double second) {
    if (!valid) fail(FAILED, "%s, but has %g and %g", needs, first, second);
}

/* One draw, shared by the edges that have a chance, so that at most one is picked. */
typedef struct {
    double draw, total;
} Choice;

static inline Int picks(Choice *choice, double chance) {
    double below = choice->total;
    choice->total += chance;
    if (chance < 0 || choice->total > 1 + 1e-9)
        fail(FAILED, "a chance of %g is negative, or takes the total past 1", chance);
    return below <= choice->draw && choice->draw < choice->total;
}

static inline int positive(double number) { return number > 0 && number < INFINITY; }

static inline int in_order(double low, double high) {
    return low > -INFINITY && low <= high && high < INFINITY;
}

static inline double drawn(double value) {
    if (!isfinite(value)) fail(FAILED, "the value drawn overflows");
    return value;
}

static inline double draw_uniform(Stream *stream, double low, double high) {
    require(in_order(low, high), "uniform needs low <= high", low, high);
    return drawn(low + (high - low) * draw_uniform_unit(stream));
}

static inline Int draw_randint(Stream *stream, Int low, Int high) {
    uint64_t width = (uint64_t)high - (uint64_t)low;
    require(low <= high && width < 1e15, "randint needs low <= high", (double)low, (double)high);
    return low + min_int((Int)((double)(width + 1) * draw_uniform_unit(stream)), (Int)width);
}

static inline Int draw_bernoulli(Stream *stream, double p) {
    if (p < 0 || p > 1) fail(FAILED, "bernoulli needs p from 0 to 1, but has %g", p);
    return draw_uniform_unit(stream) < p;
}

static inline double draw_exponential(Stream *stream, double mean) {
    if (!in_order(0, mean)) fail(FAILED, "exponential needs mean >= 0, but has %g", mean);
    return drawn(mean * -log(survival(stream)));
}

static inline double draw_exponential_rate(Stream *stream, double rate) {
    if (!positive(rate)) fail(FAILED, "exponential needs rate > 0, but has %g", rate);
    return drawn(-log(survival(stream)) / rate);
}

static inline double draw_erlang(Stream *stream, Int phases, double mean) {
    int valid = phases >= 1 && phases <= 1000000 && in_order(0, mean);
    require(valid, "erlang needs k from 1 to 1000000 and mean >= 0", (double)phases, mean);
    double total = 0, product = 1;
    for (Int k = 0; k < phases; k++) {
        product *= survival(stream);
        if (product < 1e-280) total -= log(product), product = 1;
    }
    return drawn(mean / (double)phases * (total - log(product)));
}

/* Wichura's rational approximations (Applied Statistics 37, AS 241). */
static double normal_quantile(double u) {
    static const double polynomials[6][8] = {
        {2509.0809287301227, 33430.57558358813, 67265.7709270087, 45921.95393154987,
         13731.69376550946, 1971.5909503065513, 133.14166789178438, 3.3871328727963665},
        {5226.495278852854, 28729.085735721943, 39307.89580009271, 21213.794301586597,
         5394.196021424751, 687.1870074920579, 42.31333070160091, 1.0},
        {0.0007745450142783414, 0.022723844989269184, 0.2417807251774506, 1.2704582524523684,
         3.6478483247632045, 5.769497221460691, 4.630337846156546, 1.4234371107496835},
        {1.0507500716444169e-09, 0.0005475938084995345, 0.015198666563616457, 0.14810397642748008,
         0.6897673349851, 1.6763848301838038, 2.053191626637759, 1.0},
        {2.0103343992922881e-07, 2.7115555687434876e-05, 0.0012426609473880784,
         0.026532189526576124, 0.29656057182850487, 1.7848265399172913, 5.463784911164114,
         6.657904643501103},
        {2.0442631033899397e-15, 1.421511758316446e-07, 1.8463183175100548e-05,
         0.0007868691311456133, 0.014875361290850615, 0.1369298809227358, 0.599832206555888, 1.0},
    };
    double offset = u - 0.5, x = 0.180625 - offset * offset, above = 0, below = 0;
    int row = 0;
    if (fabs(offset) > 0.425) {
        x = sqrt(-log(fmin(u, 1 - u)));
        row = x <= 5 ? 2 : 4;
        x -= x <= 5 ? 1.6 : 5;
    }
    for (int k = 0; k < 8; k++) {
        above = above * x + polynomials[row][k];
        below = below * x + polynomials[row + 1][k];
    }
    return row ? copysign(above / below, offset) : offset * above / below;
}

static double standard_normal(Stream *stream) {
    double u = draw_uniform_unit(stream);
#if USES_SIGMA
    return sqrt(-2 * log(u)) * cos(2 * 3.141592653589793 * draw_uniform_unit(stream));
#endif
#if USES_SFC64 || USES_LCGRAND || USES_LEHMER
    return normal_quantile(u);
#endif
}

static double draw_normal(Stream *stream, double mean, double sd) {
    require(isfinite(mean) && in_order(0, sd), "normal needs sd >= 0", mean, sd);
    return drawn(mean + sd * standard_normal(stream));
}

static double draw_lognormal_log(Stream *stream, double mu, double sigma) {
    require(isfinite(mu) && in_order(0, sigma), "lognormal needs sigma >= 0", mu, sigma);
    return drawn(exp(mu + sigma * standard_normal(stream)));
}

static double draw_lognormal(Stream *stream, double mean, double sd) {
    require(positive(mean) && in_order(0, sd), "lognormal needs mean > 0 and sd >= 0", mean, sd);
    double variance = log1p((sd / mean) * (sd / mean));
    return drawn(mean * exp(sqrt(variance) * standard_normal(stream) - variance / 2));
}

static double draw_triangular(Stream *stream, double low, double mode, double high) {
    require(in_order(low, mode), "triangular needs low <= mode", low, mode);
    require(in_order(mode, high), "triangular needs mode <= high", mode, high);
    double u = draw_uniform_unit(stream), width = high - low;
    if (u * width < mode - low) return drawn(low + sqrt(u * width * (mode - low)));
    return drawn(high - sqrt((1 - u) * width * (high - mode)));
}

static double draw_weibull(Stream *stream, double shape, double scale) {
    require(positive(shape) && positive(scale), "weibull needs both above 0", shape, scale);
    return drawn(scale * pow(-log(survival(stream)), 1 / shape));
}

static double draw_loglogistic(Stream *stream, double shape, double scale) {
    require(positive(shape) && positive(scale), "loglogistic needs both above 0", shape, scale);
    double u = draw_uniform_unit(stream);
    return drawn(scale * pow(u / (1 - u), 1 / shape));
}

/* Marsaglia and Tsang's method. */
static double gamma_from_one(Stream *stream, double shape) {
    for (double d = shape - 1.0 / 3;;) {
        double z = normal_quantile(draw_uniform_unit(stream)), step = z / sqrt(9 * d);
        if (step <= -1) continue;
        double excess = 3 * log1p(step) - step * (3 + step * (3 + step));
        if (log(draw_uniform_unit(stream)) < z * z / 2 + d * excess) {
            return d * (1 + step) * (1 + step) * (1 + step);
        }
    }
}

static double log_of_gamma(Stream *stream, double shape) {
    if (shape >= 1) return log(gamma_from_one(stream, shape));
    double larger = log(gamma_from_one(stream, shape + 1));
    return larger + log(draw_uniform_unit(stream)) / shape;
}

static double draw_gamma(Stream *stream, double shape, double scale) {
    require(positive(shape) && positive(scale), "gamma needs both above 0", shape, scale);
    return drawn(scale * exp(log_of_gamma(stream, shape)));
}

static double draw_beta(Stream *stream, double a, double b) {
    require(positive(a) && positive(b), "beta needs both above 0", a, b);
#if USES_SIGMA
    double both = a + b; /* Cheng's method */
    double spread = fmin(a, b) <= 1 ? 1 / fmin(a, b) : sqrt((both - 2) / (2 * a * b - both));
    for (int tries = 0; tries < 1000000; tries++) {
        double u = draw_uniform_unit(stream), bound = log(u * u * draw_uniform_unit(stream));
        double v = spread * log(u / (1 - u)), w = a * exp(fmin(v, 700));
        double ratio = log(both / (b + w)) - fmax(v - 700, 0);
        if (both * ratio + (a + 1 / spread) * v - log(4) >= bound) return drawn(w / (b + w));
    }
    return drawn(NAN);
#endif
#if USES_SFC64 || USES_LCGRAND || USES_LEHMER
    double first = log_of_gamma(stream, a);
    return drawn(1 / (1 + exp(log_of_gamma(stream, b) - first)));
#endif
}

static double draw_pert(Stream *stream, double low, double mode, double high) {
    require(in_order(low, mode), "pert needs low <= mode", low, mode);
    require(in_order(mode, high), "pert needs mode <= high", mode, high);
    double width = drawn(high - low), lean = width > 0 ? 4 * ((mode - low) / width) : 2;
    return fmin(low + width * draw_beta(stream, 1 + lean, 5 - lean), high);
}

static Int draw_geometric(Stream *stream, double p) {
    if (p <= 0 || p > 1) fail(FAILED, "geometric needs p above 0 and at most 1, but has %g", p);
    return to_int(log1p(-draw_uniform_unit(stream)) / log1p(-p));
}

static Int draw_binomial(Stream *stream, Int n, double p) {
    int valid = n >= 0 && n <= 1000000000000000 && p >= 0 && p <= 1;
    require(valid, "binomial needs n >= 0 and p from 0 to 1", (double)n, p);
    Int count = 0, k = 0;
    while ((double)n * fmin(p, 1 - p) >
           500) { /* split the trials at the median of their uniforms */
        Int half = n / 2 + 1;
        double below = gamma_from_one(stream, (double)half);
        double median = below / (below + gamma_from_one(stream, (double)(n + 1 - half)));
        if (median <= p) count += half, n -= half, p = (p - median) / (1 - median);
        else n = half - 1, p /= median;
    }
    double u = draw_uniform_unit(stream);
    int flipped = p > 0.5;
    if (flipped) u = 1 - u, p = 1 - p;
    double chance = exp((double)n * log1p(-p));
    while (u >= chance && k < n && ((double)k <= (double)n * p || chance > 1e-18)) {
        u -= chance, k++;
        chance *= (double)(n - k + 1) / (double)k * p / (1 - p);
    }
    return count + (flipped ? n - k : k);
}

static Int draw_poisson(Stream *stream, double mean) {
    if (mean < 0 || mean > 1e15)
        fail(FAILED, "poisson needs mean from 0 to 1e15, but has %g", mean);
    Int count = 0, k = 0;
    while (mean > 500) { /* leap to one of the arrivals, most of the way along */
        Int arrivals = (Int)(mean * 0.875);
        double moment = gamma_from_one(stream, (double)arrivals);
        if (moment >= mean) return count + draw_binomial(stream, arrivals - 1, mean / moment);
        count += arrivals, mean -= moment;
    }
    double u = draw_uniform_unit(stream), chance = exp(-mean);
    while (u >= chance && chance > 0 && ((double)k <= mean || chance >= 1e-18)) {
        u -= chance, k++;
        chance *= mean / (double)k;
    }
    return count + k;
}

static Int draw_discrete(Stream *stream, Table weights) {
    double total = 0;
    for (Int k = 0; k < weights.count; k++) {
        total += entry_of(weights, k) >= 0 ? entry_of(weights, k) : NAN;
    }
    if (!positive(total)) fail(FAILED, "discrete needs weights >= 0, at least one of them above 0");
    double u = draw_uniform_unit(stream), cumulative = entry_of(weights, 0);
    Int chosen = 0;
    while (cumulative / total <= u) cumulative += entry_of(weights, ++chosen);
    return chosen;
}

static int compare_reals(const void *one, const void *other) {
    double left = *(const double *)one, right = *(const double *)other;
    return (left > right) - (left < right);
}

static Table sorted_copy(Table values) {
    double *copy = allocate((double)values.count, sizeof(double));
    for (Int k = 0; k < values.count; k++) copy[k] = entry_of(values, k);
    qsort(copy, (size_t)values.count, sizeof(double), compare_reals);
    Table ordered = {copy, values.count, sizeof(double), 'r'};
    return ordered;
}

static double draw_empirical(Stream *stream, Table ordered) {
    double place = (double)(ordered.count - 1) * draw_uniform_unit(stream);
    Int gap = min_int((Int)place, ordered.count - 2);
    double low = entry_of(ordered, gap);
    return drawn(low + (place - (double)gap) * (entry_of(ordered, gap + 1) - low));
}

/* The delay after which the integral of the rate has grown by one exponential. */
static double draw_nhpp(Stream *stream, Table rates, Table lengths, Int repeat) {
    double duration = duration_of(lengths), expected = 0, waited = 0;
    for (Int k = 0; k < rates.count; k++) {
        expected += entry_of(rates, k) >= 0 ? entry_of(rates, k) * entry_of(lengths, k) : NAN;
    }
    if (!isfinite(expected)) fail(FAILED, "nhpp needs rates >= 0");
    double now = repeat ? fmod(sim.clock, duration) : sim.clock, owed = -log(survival(stream));
    while (expected > 0 && waited < INFINITY) {
        double end = 0;
        for (Int k = 0; k < rates.count; k++) {
            double rate = entry_of(rates, k);
            end += entry_of(lengths, k);
            if (end <= now) continue;
            if (owed < rate * (end - now)) return waited + owed / rate;
            owed -= rate * (end - now), waited += end - now, now = end;
        }
        if (!repeat) break;
        double cycles = floor(owed / expected);
        owed = fmax(owed - cycles * expected, 0), waited += cycles * duration, now = 0;
    }
    return INFINITY;
}

static inline int is_outside(double value, double low, double high, int *tries) {
    if (value >= low && value <= high) return 0;
    if (++*tries == 1000000) fail(FAILED, "none of 1,000,000 draws fell from %g to %g", low, high);
    count_turn();
    return 1;
}
