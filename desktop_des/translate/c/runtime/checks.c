/* Failing, memory, and arithmetic that never wraps or gives a NaN. */

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* A fused multiply-add would change the last digit of results. */
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif

#if defined(__GNUC__)
#define NEVER_RETURNS __attribute__((noreturn, cold))
#else
#define NEVER_RETURNS
#endif

typedef int64_t Int;

typedef union {
    Int i;
    double r;
#if USES_ENTITIES
    Entity e;
#endif
} Value;

#if USES_ENTITIES
/* Every attribute is an Int or a double, and they are side by side. */
static inline Value attribute_of(const void *entity, int place) {
    Value value = {0};
    memcpy(&value, (const char *)entity + (size_t)place * sizeof(Int), sizeof(Int));
    return value;
}
#endif

enum { FAILED = 1, REFUSED = 2, NO_DATA = 3 };

static struct {
    jmp_buf *escape;
    int kind;
    const char *where;
    char message[400];
} failure;

static NEVER_RETURNS void fail(int kind, const char *format, ...) {
    va_list values;
    va_start(values, format);
    vsnprintf(failure.message, sizeof failure.message, format, values);
    va_end(values);
    failure.kind = kind;
    longjmp(*failure.escape, 1);
}

/* Gives 0, or how the work failed. */
static int attempt(void (*work)(void)) {
    jmp_buf here, *outer = failure.escape;
    failure.escape = &here;
    failure.kind = 0;
    if (!setjmp(here)) {
        work();
        failure.kind = 0;
    }
    failure.escape = outer;
    return failure.kind;
}

/* Gives whether the work was done. A lack of data is excused, and nothing else. */
static int has_data(void (*work)(void)) {
    int kind = attempt(work);
    if (kind && kind != NO_DATA) longjmp(*failure.escape, 1);
    return !kind;
}

typedef union Block {
    struct {
        union Block *previous, *next;
        size_t bytes;
    } link;
    Value aligned;
} Block;

static struct {
    Block *newest;
    double bytes;
} memory;

/* Zeroed, and kept on a list so that a run that fails still gives everything back. */
static void *allocate(double count, size_t size) {
    Block *block = NULL;
    if (memory.bytes + count * (double)size < 4e9) {
        block = calloc(1, sizeof(Block) + (size_t)count * size);
    }
    if (!block) fail(FAILED, "memory has run out; look for something that grows without end");
    block->link.bytes = (size_t)count * size;
    block->link.previous = memory.newest;
    if (memory.newest) memory.newest->link.next = block;
    memory.newest = block;
    memory.bytes += (double)block->link.bytes;
    return block + 1;
}

static void release(void *data) {
    if (!data) return;
    Block *block = (Block *)data - 1;
    if (block->link.previous) block->link.previous->link.next = block->link.next;
    if (block->link.next) block->link.next->link.previous = block->link.previous;
    else memory.newest = block->link.previous;
    memory.bytes -= (double)block->link.bytes;
    free(block);
}

static inline Value of_int(Int number) {
    Value value;
    value.i = number;
    return value;
}

static inline Value of_real(double number) {
    Value value;
    value.r = number;
    return value;
}

/* Hides a truth value or a repeated operand from the compiler's warnings about comparisons. */
static inline Int as_number(Int number) { return number; }

static inline Int within(Int place, Int extent) {
    if (place < 0 || place >= extent) {
        fail(FAILED, "index %lld is outside 0 to %lld", (long long)place, (long long)extent - 1);
    }
    return place;
}

static NEVER_RETURNS void overflow(Int left, const char *sign, Int right) {
    fail(FAILED, "%lld %s %lld overflows", (long long)left, sign, (long long)right);
}

static inline Int add_int(Int left, Int right) {
    if (right > 0 ? left > INT64_MAX - right : left < INT64_MIN - right) overflow(left, "+", right);
    return left + right;
}

static inline Int subtract_int(Int left, Int right) {
    if (right < 0 ? left > INT64_MAX + right : left < INT64_MIN + right) overflow(left, "-", right);
    return left - right;
}

static inline Int multiply_int(Int left, Int right) {
    if (fabs((double)left * (double)right) > 9e18) {
        uint64_t one = left < 0 ? 0 - (uint64_t)left : (uint64_t)left;
        uint64_t other = right < 0 ? 0 - (uint64_t)right : (uint64_t)right;
        uint64_t most = (uint64_t)INT64_MAX + ((left < 0) != (right < 0));
        if (one > most / other) overflow(left, "*", right);
    }
    return left * right;
}

static inline Int modulo_int(Int left, Int right) {
    if (right == 0) fail(FAILED, "division of %lld by zero", (long long)left);
    Int rest = right == -1 ? 0 : left % right;
    return rest && (rest < 0) != (right < 0) ? rest + right : rest;
}

static inline Int floor_divide_int(Int left, Int right) {
    if (right == 0) fail(FAILED, "division of %lld by zero", (long long)left);
    if (right == -1) return subtract_int(0, left);
    return left / right - (left % right && (left < 0) != (right < 0));
}

static Int power_int(Int base, Int exponent) {
    Int product = 1;
    if (exponent < 0) {
        fail(FAILED, "%lld ** %lld is not a whole number", (long long)base, (long long)exponent);
    }
    if (base >= -1 && base <= 1 && exponent > 2) exponent = 2 - exponent % 2;
    while (exponent--) product = multiply_int(product, base);
    return product;
}

static inline Int abs_int(Int number) { return number < 0 ? subtract_int(0, number) : number; }

static inline Int min_int(Int left, Int right) { return right < left ? right : left; }

static inline Int max_int(Int left, Int right) { return right > left ? right : left; }

static inline double min_real(double left, double right) { return right < left ? right : left; }

static inline double max_real(double left, double right) { return right > left ? right : left; }

/* Infinity may be passed on, but not made out of finite operands. */
static inline double checked(double result, double left, double right) {
    if (!isfinite(result) && (isnan(result) || (isfinite(left) && isfinite(right)))) {
        const char *what = isnan(result) ? "is undefined" : "overflows";
        fail(FAILED, "the result %s, with %g and %g", what, left, right);
    }
    return result;
}

static inline double add_real(double left, double right) {
    return checked(left + right, left, right);
}

static inline double subtract_real(double left, double right) {
    return checked(left - right, left, right);
}

static inline double multiply_real(double left, double right) {
    return checked(left * right, left, right);
}

static inline double divide_real(double left, double right) {
    if (right == 0) fail(FAILED, "division of %g by zero", left);
    return checked(left / right, left, right);
}

static double modulo_real(double left, double right) {
    if (right == 0) fail(FAILED, "division of %g by zero", left);
    double rest = fmod(left, right);
    if (rest == 0) return copysign(0, right);
    return checked((rest < 0) != (right < 0) ? rest + right : rest, left, right);
}

static double floor_divide_real(double left, double right) {
    if (right == 0) fail(FAILED, "division of %g by zero", left);
    double rest = fmod(left, right);
    double quotient = (left - rest) / right - (rest != 0 && (rest < 0) != (right < 0));
    if (quotient == 0) return copysign(0, left / right);
    return checked(floor(quotient) + (quotient - floor(quotient) > 0.5), left, right);
}

static double power_real(double left, double right) {
    return checked(pow(left, right), left, right);
}

static inline double apply(double (*function)(double), double number) {
    return checked(function(number), number, number);
}

static inline Int to_int(double number) {
    if (!(number >= -0x1p63 && number < 0x1p63)) fail(FAILED, "%g overflows an int", number);
    return (Int)number;
}

typedef struct {
    Int next, stop, step, value;
} Range;

static inline int goes_on(Range *range) {
    if (range->step == 0) fail(FAILED, "the step of range() is 0");
    if (range->step > 0 ? range->next >= range->stop : range->next <= range->stop) return 0;
    range->value = range->next;
    int overflows = range->step > 0 ? range->next > INT64_MAX - range->step
                                    : range->next < INT64_MIN - range->step;
    range->next = overflows ? range->stop : range->next + range->step;
    return 1;
}
