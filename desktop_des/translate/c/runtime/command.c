/* Options, and the tables that tie the model to them. */

typedef struct {
    const char *name;
    char type;
    int rank;
    void *number;         /* where a single number goes */
    const Value **values; /* or where a list's values go, with its `shape` */
    Int *shape;
} Parameter;

/* An output or a watch. `work_out` leaves its value in `reading`. */
typedef struct {
    const char *name;
    char type;
    void (*work_out)(void);
} Reading;

static Value reading;

/* Is told each result by name, such as "clock", "wait.mean" or an output's. No data is NaN. */
typedef void Report(const char *name, double value, void *context);

static struct {
    int count, json;
    const char *const *words;
    uint64_t seed;
    double until;
    FILE *trace;
    Report *report;
    void *context;
} options;

static int is_kind(char type) { return type >= 'A' && type <= 'Z'; }

/* Reads a word of one kind, or with `type` 0 of any. Gives the rest of the text, or NULL. */
static const char *read_word(const char *text, char type, Value *value) {
#if USES_KINDS
    text += strspn(text, " ");
    size_t length = strcspn(text, ",] ");
    for (int kind = 0; KINDS[kind]; kind++) {
        for (int k = 0; (!type || type == 'A' + kind) && KINDS[kind][k]; k++) {
            if (strlen(KINDS[kind][k]) != length || strncmp(KINDS[kind][k], text, length)) continue;
            value->i = k;
            return text + length + strspn(text + length, " ");
        }
    }
#endif
    (void)text, (void)type, (void)value;
    return NULL;
}

static const char *read_number(const char *text, char type, Value *value) {
    if (is_kind(type)) return read_word(text, type, value);
    char *end;
    double number = strtod(text, &end);
    const char *rest = end;
    text += strspn(text, " ");
    if (!strncmp(text, "true", 4) || !strncmp(text, "True", 4)) number = 1, rest = text + 4;
    else if (!strncmp(text, "false", 5) || !strncmp(text, "False", 5)) number = 0, rest = text + 5;
    if (rest <= text || isnan(number)) return NULL;
    if (type == 'r') {
        value->r = number;
    } else {
        if (number != floor(number) || fabs(number) >= 0x1p63) return NULL;
        if (type == 'b' && number != 0 && number != 1) return NULL;
        value->i = strtoll(text, &end, 10);
        if (end != rest) value->i = (Int)number;
    }
    return rest + strspn(rest, " ");
}

/* Reads a rectangular list, `rank` deep, to `*next` onward. Gives the rest of the text, or NULL. */
static const char *read_list(const char *text, char type, int rank, Int *shape, Value **next) {
    if (!rank) return read_number(text, type, (*next)++);
    text += strspn(text, " ");
    Int length = 0;
    for (char wanted = '['; text && *text == wanted; wanted = ',', length++) {
        text = read_list(text + 1, type, rank - 1, shape + 1, next);
    }
    if (!text || !length || *text != ']' || (*shape && *shape != length)) return NULL;
    *shape = length;
    return text + 1 + strspn(text + 1, " ");
}

/* Such as staff[2]=3, where `text` is at the first bracket. */
static void set_element(const Parameter *parameter, const char *setting, const char *text) {
    Int place = 0, count = 1;
    for (int k = 0; k < parameter->rank && text; k++) {
        Value index = {0};
        const char *start = text + (k && !strncmp(text, "][", 2) ? 2 : 1);
        if (*text == '=' || !*text) start = "";
        if (!(text = read_word(start, 0, &index))) text = read_number(start, 'i', &index);
        if (index.i < 0 || index.i >= parameter->shape[k]) text = NULL;
        else place = place * parameter->shape[k] + index.i, count *= parameter->shape[k];
    }
    if (!text || !parameter->rank || strncmp(text, "]=", 2))
        fail(REFUSED, "--set %s names no element", setting);
    Value *values = allocate((double)count, sizeof(Value));
    memcpy(values, *parameter->values, (size_t)count * sizeof(Value));
    text = read_number(text + 2, parameter->type, &values[place]);
    if (!text || *text) fail(REFUSED, "--set %s: the value is of the wrong type", setting);
    *parameter->values = values;
}

static void set_parameter(const Parameter *parameter, const char *setting) {
    size_t length = strcspn(setting, "=[");
    for (; parameter->name; parameter++) {
        if (strlen(parameter->name) == length && !strncmp(parameter->name, setting, length)) break;
    }
    if (!parameter->name || !setting[length]) fail(REFUSED, "--set %s names no parameter", setting);
    if (setting[length] == '[') {
        set_element(parameter, setting, setting + length);
        return;
    }
    Value *values = allocate((double)strlen(setting), sizeof(Value)), *next = values;
    for (int k = 0; k < parameter->rank; k++) parameter->shape[k] = 0;
    const char *rest =
        read_list(setting + length + 1, parameter->type, parameter->rank, parameter->shape, &next);
    if (!rest || *rest) {
        const char *kind = is_kind(parameter->type) ? "word, of its own kind"
                           : parameter->type == 'r' ? "real"
                           : parameter->type == 'i' ? "int"
                                                    : "bool";
        fail(REFUSED, "--set %s: the value must be %s%s", setting,
             parameter->rank ? "a list, nested as in the model, of type " : "of type ", kind);
    }
    if (parameter->rank) *parameter->values = values;
    else memcpy(parameter->number, values, sizeof(Int));
}

static void read_options(const Parameter *parameters) {
    for (int k = 0; k < options.count; k++) {
        const char *word = options.words[k], *text = strchr(word, '=');
        if (!strcmp(word, "--json")) {
            options.json = 1;
            continue;
        }
        size_t length = strcspn(word, "=");
        text = text ? text + 1 : k + 1 < options.count ? options.words[++k] : "";
        char *end;
        if (length == 5 && !strncmp(word, "--set", length)) {
            set_parameter(parameters, text);
        } else if (length == 6 && !strncmp(word, "--seed", length)) {
            options.seed = strtoull(text, &end, 10);
            if (*end || *text < '0' || *text > '9' || options.seed == UINT64_MAX) {
                fail(REFUSED, "--seed needs a whole number from 0, of up to 64 bits");
            }
        } else if (length == 7 && !strncmp(word, "--until", length)) {
            options.until = strtod(text, &end);
            if (*end || !*text || !(options.until >= 0))
                fail(REFUSED, "--until needs a time from 0");
        } else if (length == 7 && !strncmp(word, "--trace", length) && !options.trace) {
            if (!(options.trace = fopen(text, "wb"))) fail(REFUSED, "cannot write %s", text);
        } else {
            fail(REFUSED, "the options are --set NAME=VALUE, --seed N, --until T, --trace OUT.csv "
                          "and --json");
        }
    }
}
