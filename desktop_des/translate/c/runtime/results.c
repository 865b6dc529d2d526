/* The results: as tables, as JSON, as a trace, or told to a calling program. */

typedef struct {
    char text[48];
} Numeral;

/* With the fewest digits that read back exactly. */
static Numeral exactly(Value value, char type, const char *infinity) {
    Numeral numeral;
    int digits = 0;
#if USES_KINDS
    if (is_kind(type)) {
        snprintf(numeral.text, sizeof numeral.text, "%s", KINDS[type - 'A'][value.i]);
        return numeral;
    }
#endif
    if (type == 'e') {
        sprintf(numeral.text, "#%lld", (long long)value.i);
    } else if (type != 'r') {
        sprintf(numeral.text, "%lld", (long long)value.i);
    } else if (!isfinite(value.r)) {
        sprintf(numeral.text, "%s%s", value.r < 0 ? "-" : "", isnan(value.r) ? "null" : infinity);
    } else {
        do snprintf(numeral.text, sizeof numeral.text, "%.*e", digits++ & 31, value.r);
        while (strtod(numeral.text, NULL) != value.r);
        int exponent = atoi(strchr(numeral.text, 'e') + 1), places = digits - 1 - exponent;
        if (exponent >= -4 && exponent < 16) {
            snprintf(numeral.text, sizeof numeral.text, "%.*f", (places > 1 ? places : 1) & 31,
                     value.r);
        }
    }
    return numeral;
}

static Numeral briefly(Value value, char type, int digits) {
    Numeral numeral = exactly(value, type, "inf");
    if (type == 'b') strcpy(numeral.text, value.i ? "True" : "False");
    if (type != 'r') return numeral;
    int is_large = fabs(value.r) >= pow(10, digits) && fabs(value.r) < 1e15;
    if (isnan(value.r)) strcpy(numeral.text, "no data");
    else if (is_large) sprintf(numeral.text, "%lld", (long long)rint(value.r));
    else snprintf(numeral.text, sizeof numeral.text, "%.*g", digits & 15, value.r + 0.0);
    return numeral;
}

static Numeral grouped(Int count) {
    Numeral numeral, plain = exactly(of_int(count), 'i', "");
    size_t length = strlen(plain.text), end = 0;
    for (size_t k = 0; k <= length; k++) {
        if (k && k < length && (length - k) % 3 == 0) numeral.text[end++] = ',';
        numeral.text[end++] = plain.text[k];
    }
    return numeral;
}

/* Such as A[1,3] or wait[urgent], and then any attribute. */
static char *name_of(const Variable *variable, Int element, const char *attribute) {
    size_t room = strlen(variable->name) + strlen(attribute) + 3;
    char *name = allocate((double)(room + (size_t)variable->rank * sizeof(Numeral)), 1);
    char *end = name + sprintf(name, "%s", variable->name);
    Int stride = variable->count;
    for (int k = 0; k < variable->rank; k++) {
        stride /= variable->shape[k];
        Value index = of_int(element / stride % variable->shape[k]);
        end += sprintf(end, "%c%s", k ? ',' : '[', exactly(index, variable->axes[k], "").text);
    }
    sprintf(end, "%s%s%s", variable->rank ? "]" : "", *attribute ? "." : "", attribute);
    return name;
}

/* One line of the results: an output, an element of a variable, or an event. */
typedef struct {
    const char *name;
    char type;
    Value value;
    int measured;
    double measures[4];
    const Variable *of;
    int is_traced;
} Line;

typedef struct {
    Line *lines;
    Int count;
} Lines;

static Lines variable_lines(void) {
    Lines all = {NULL, 0};
    for (Variable *of = variables.first; of; of = of->next) {
        all.count += of->count;
#if USES_ENTITIES
        if (of->type == 'e') all.count += of->count * ((Int)strlen(ATTRIBUTE_TYPES) - 1);
#endif
    }
    Line *line = all.lines = allocate((double)all.count, sizeof(Line));
    for (Variable *of = variables.first; of; of = of->next) {
        for (Int element = 0; element < of->count; element++) {
            const void *data = of->data + (size_t)element * of->size;
#if USES_ENTITIES
            for (int k = 0; of->type == 'e' && ATTRIBUTE_TYPES[k]; k++, line++) {
                line->of = of;
                line->name = name_of(of, element, ATTRIBUTE_NAMES[k]);
                line->type = ATTRIBUTE_TYPES[k] == 'b' ? 'i' : ATTRIBUTE_TYPES[k];
                line->value = attribute_of(data, k);
            }
            if (of->type == 'e') continue;
#endif
            line->of = of;
            line->name = name_of(of, element, "");
            line->type = of->type == 'b' || of->type == 'q' ? 'i' : of->type;
            line->measured = of->tracked || of->type == 't';
            memcpy(&line->value, data, sizeof(Int));
            for (int which = MEAN; line->measured && which <= MAXIMUM; which++) {
                line->measures[which] = measure(data, of->type, which);
            }
            line++;
        }
    }
    return all;
}

static Lines output_lines(const Reading *outputs) {
    Lines all = {NULL, 0};
    while (outputs[all.count].name) all.count++;
    all.lines = allocate((double)all.count, sizeof(Line));
    for (Int k = 0; k < all.count; k++) {
        int known = has_data(outputs[k].work_out);
        all.lines[k].name = outputs[k].name;
        all.lines[k].type = known ? outputs[k].type : 'r';
        all.lines[k].value = known ? reading : of_real(NAN);
    }
    return all;
}

/* A row of the Traced table. With no `variable`, the watch is some other expression. */
typedef struct {
    const Reading *watch;
    const char *variable;
    const Value *indices;
} Traced;

/* Gives NULL if there is no such element. */
static Line *element_line(Lines state, const Traced *traced) {
    Line *first = state.lines;
    if (!traced->variable) return NULL;
    while (strcmp(first->of->name, traced->variable)) first++;
    Int element = 0;
    for (int k = 0; k < first->of->rank; k++) {
        if (traced->indices[k].i < 0 || traced->indices[k].i >= first->of->shape[k]) return NULL;
        element = element * first->of->shape[k] + traced->indices[k].i;
    }
    return first + element;
}

/* Marks each element of `state` that it lists, and lists it only once. */
static Lines traced_lines(Lines state, const Traced *traced) {
    Lines all = {NULL, 0};
    Int most = 0;
    while (traced[most].watch) most++;
    all.lines = allocate((double)most, sizeof(Line));
    for (; traced->watch; traced++) {
        Line *element = element_line(state, traced);
        if (!element) {
            Line *line = &all.lines[all.count++];
            int known = !attempt(traced->watch->work_out);
            line->name = traced->watch->name;
            line->type = !known ? 'r' : traced->watch->type == 'b' ? 'i' : traced->watch->type;
            line->value = known ? reading : of_real(NAN);
        } else if (!element->is_traced) {
            element->is_traced = 1;
            all.lines[all.count++] = *element;
        }
    }
    return all;
}

/* The tallies, or else the other variables that are not traced. */
static Lines lines_of_kind(Lines state, int tallies) {
    Lines some = {allocate((double)state.count, sizeof(Line)), 0};
    for (const Line *line = state.lines; line < state.lines + state.count; line++) {
        if ((line->type == 't') == tallies && !line->is_traced) some.lines[some.count++] = *line;
    }
    return some;
}

enum { MOST_ROWS = 200 };

/* Every scalar, and the start of each array: the arrays share what rows are left. */
static Lines with_arrays_cut(Lines all) {
    Int at_place[MOST_ROWS] = {0}, share = 1;
    for (Int k = 0, place = 0; k < all.count; k++) {
        place = k && all.lines[k].of == all.lines[k - 1].of ? place + 1 : 0;
        if (place < MOST_ROWS) at_place[place]++;
    }
    for (Int rows = at_place[0]; share < MOST_ROWS && rows + at_place[share] <= MOST_ROWS;) {
        rows += at_place[share++];
    }
    Lines kept = {allocate((double)min_int(all.count, at_place[0] * share), sizeof(Line)), 0};
    for (Int k = 0; k < all.count; k++) {
        if (k < share || all.lines[k - share].of != all.lines[k].of) {
            kept.lines[kept.count++] = all.lines[k];
        }
    }
    return kept;
}

static void print_key(const char *opening, const char *text, const char *closing) {
    printf("%s\"", opening);
    for (; *text; text++) {
        if (*text == '"' || *text == '\\' || (unsigned char)*text < 32) printf("\\u%04x", *text);
        else putchar(*text);
    }
    printf("\"%s", closing);
}

static void print_value(Value value, char type) {
#if USES_ENTITIES
    for (int k = 0; type == 'e' && ATTRIBUTE_TYPES[k]; k++) {
        print_key(k ? ", " : "{", ATTRIBUTE_NAMES[k], ": ");
        print_value(attribute_of(&value, k), ATTRIBUTE_TYPES[k]);
    }
#endif
    if (type == 'e') putchar('}');
    else if (is_kind(type)) print_key("", exactly(value, type, "").text, "");
    else if (type == 'b') fputs(value.i ? "true" : "false", stdout);
    else fputs(exactly(value, type, "1e999").text, stdout);
}

static void print_arguments(const Pending *entry) {
    printf(", \"arguments\": [");
#if USES_ARGUMENTS
    for (size_t k = 0; EVENT_TYPES[entry->event][k]; k++) {
        fputs(k ? ", " : "", stdout);
        print_value(entry->arguments[k], EVENT_TYPES[entry->event][k]);
    }
#endif
    (void)entry;
    printf("]}");
}

#if USES_WAITING
static void print_waiters(void) {
    for (size_t place = 0; place < sim.waiting; place++) {
        const Waiter *waiter = &sim.waiters[place];
        printf("%s\n    {\"since\": ", place ? "," : ",\n  \"waiting\": [");
        print_value(of_real(waiter->entry.time), 'r');
        print_key(", \"event\": ", EVENT_NAMES[waiter->entry.event], "");
        print_key(", \"when\": ", WAITS[waiter->test], "");
        print_arguments(&waiter->entry);
    }
    if (sim.waiting) printf("]");
}
#endif

static void print_pending(void) {
    printf("},\n  \"pending\": [");
    for (int printed = 0; earliest(); printed++) {
        const Pending *entry = earliest();
        printf("%s\n    {\"time\": ", printed ? "," : "");
        print_value(of_real(entry->time), 'r');
        print_key(", \"event\": ", EVENT_NAMES[entry->event], ", \"priority\": ");
        int is_whole = entry->priority == floor(entry->priority) && fabs(entry->priority) < 1e18;
        print_value(is_whole ? of_int((Int)entry->priority) : of_real(entry->priority),
                    "ri"[is_whole]);
        print_arguments(entry);
        if (sim.has_front) sim.has_front = 0;
        else remove_from_heap(1);
    }
    printf("]");
}

static const char *const MEASURES[] = {"mean", "sd", "min", "max"};

static void print_json(Lines state, Lines outputs) {
    printf("{\n  \"clock\": %s,\n", exactly(of_real(sim.clock), 'r', "1e999").text);
    printf("  \"events\": %lld,\n  \"stopped\": \"%s\",\n", (long long)sim.events, sim.stopped);
    printf("  \"counts\": {");
    for (int event = 0; event < EVENT_COUNT; event++) {
        print_key(event ? ", " : "", EVENT_NAMES[event], ": ");
        print_value(of_int(sim.counts[event]), 'i');
    }
    printf("},\n  \"final\": {");
    for (Int k = 0, printed = 0; k < state.count; k++) {
        if (state.lines[k].type == 't') continue;
        print_key(printed++ ? ", " : "", state.lines[k].name, ": ");
        print_value(state.lines[k].value, state.lines[k].type);
    }
    printf("},\n  \"statistics\": {");
    for (Int k = 0, printed = 0; k < state.count; k++) {
        const Line *line = &state.lines[k];
        if (!line->measured) continue;
        print_key(printed++ ? ",\n    " : "\n    ", line->name, ": {\"kind\": ");
        if (line->type == 't') printf("\"tally\", \"n\": %lld", (long long)line->value.i);
        else printf("\"time\"");
        for (int which = MEAN; which <= MAXIMUM; which++) {
            print_key(", ", MEASURES[which], ": ");
            print_value(of_real(line->measures[which]), 'r');
        }
        putchar('}');
    }
    printf("},\n  \"outputs\": {");
    for (Int k = 0; k < outputs.count; k++) {
        print_key(k ? ", " : "", outputs.lines[k].name, ": ");
        print_value(outputs.lines[k].value, outputs.lines[k].type);
    }
    print_pending();
    if (sim.negative_delays)
        printf(",\n  \"negative_delays\": %lld", (long long)sim.negative_delays);
#if USES_WAITING
    print_waiters();
#endif
    printf("\n}\n");
}

/* Prints text, if asked to, with nothing in it that a terminal would obey. Gives its width. */
static int safely(const char *text, FILE *file) {
    int width = 0;
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        int is_late_control = at[0] == 0xc2 && at[1] >= 0x80 && at[1] < 0xa0;
        width += (*at & 0xc0) != 0x80;
        at += is_late_control;
        if (!file) continue;
        if (is_late_control || *at == 127 || (*at < 32 && *at != '\n' && *at != '\t')) {
            fputs("\xef\xbf\xbd", file);
        } else {
            fputc(*at, file);
        }
    }
    return width;
}

typedef struct {
    const char *name;
    Numeral cells[5];
} Row;

/* The rows that are `shown` have been chosen from `count`. */
static void print_table(const char *const *heading, int columns, const Row *rows, Int shown,
                        Int count) {
    int widths[6] = {0}, whole_width = -3;
    for (int k = 0; k < columns; k++) {
        for (Int row = -1; row < shown; row++) {
            const char *text = row < 0 ? heading[k]
                               : k     ? rows[row].cells[k - 1].text
                                       : rows[row].name;
            widths[k] = (int)max_int(widths[k], safely(text, NULL));
        }
        whole_width += widths[k] + 3;
    }
    for (Int row = -1; count && row < shown; row++) {
        fputs(row < 0 ? "\n" : "", stdout);
        printf("%*s", widths[0] - safely(row < 0 ? heading[0] : rows[row].name, stdout), "");
        for (int k = 1; k < columns; k++) {
            printf("   %*s", widths[k], row < 0 ? heading[k] : rows[row].cells[k - 1].text);
        }
        for (int k = 0; row < 0 && k < whole_width; k++)
            fputs(k ? "\xe2\x94\x80" : "\n\xe2\x94\x80", stdout);
        putchar('\n');
    }
    if (count > shown)
        printf("\xe2\x80\xa6 and %s more, which --json lists.\n", grouped(count - shown).text);
}

static void explain_finals_out_of_range(Lines shown) {
    Int beyond = 0;
    for (const Line *line = shown.lines; line < shown.lines + shown.count; line++) {
        long double last = line->type == 'r' ? line->value.r : (long double)line->value.i;
        if (!line->measured || line->type == 't' || is_kind(line->type)) continue;
        if (!(last < line->measures[MINIMUM] || last > line->measures[MAXIMUM])) continue;
        if (++beyond > 3) break;
        fputs(beyond > 1 ? ", "
                         : "Min and Max leave out values held for no time, such as the final ",
              stdout);
        safely(line->name, stdout);
    }
    if (beyond) puts(beyond > 3 ? " and others." : ".");
}

static void print_variables(const char *const *heading, Lines shown, Int count) {
    Row *rows = allocate((double)shown.count, sizeof(Row)), *row = rows;
    for (const Line *line = shown.lines; line < shown.lines + shown.count; line++, row++) {
        row->name = line->name;
        row->cells[0] =
            line->type == 't' ? grouped(line->value.i) : briefly(line->value, line->type, 6);
        for (int which = MEAN; line->measured && which <= MAXIMUM; which++) {
            row->cells[which + 1] = briefly(of_real(line->measures[which]), 'r', 6);
        }
    }
    print_table(heading, 6, rows, shown.count, count);
    explain_finals_out_of_range(shown);
}

#if USES_WAITING
static void print_waits(void) {
    for (int test = 0; test < (int)(sizeof WAITS / sizeof *WAITS); test++) {
        Int count = 0, event = 0;
        for (size_t place = 0; place < sim.waiting; place++) {
            if (sim.waiters[place].test == test) count++, event = sim.waiters[place].entry.event;
        }
        if (!count) continue;
        fputs("Still waiting: ", stdout);
        safely(EVENT_NAMES[event], stdout);
        printf(" (%s), until ", grouped(count).text);
        safely(WAITS[test], stdout);
        puts(".");
    }
    if (sim.waiting && !earliest()) puts("No event is scheduled, so the waiting would never end.");
}
#endif

static void print_tables(Lines state, Lines outputs, const Traced *traced) {
    static const char *const headings[][6] = {
        {"Variable", "Final", "Time mean", "SD", "Min", "Max"},
        {"Tally", "Count", "Mean", "SD", "Min", "Max"},
        {"Output", "Value"},
        {"Event", "Times run"},
        {"Traced", "Final", "Time mean", "SD", "Min", "Max"},
    };
    char ending = *sim.stopped;
    safely(TITLE, stdout);
    printf(", seed %llu\n", (unsigned long long)options.seed);
    printf("Ended at %s%s", briefly(of_real(sim.clock), 'r', 9).text, *TIME_UNIT ? " " : "");
    safely(TIME_UNIT, stdout);
    printf(" after %s events: %s.\n", grouped(sim.events).text,
           ending == 't'   ? "the stop time was reached"
           : ending == 'c' ? "the stop condition held"
           : ending == 'h' ? "an event called halt()"
                           : "no events were left");
#if USES_WAITING
    print_waits();
#endif
    Lines first = traced_lines(state, traced);
    print_variables(headings[4], first, first.count);
    Row *rows = allocate((double)(outputs.count + EVENT_COUNT), sizeof(Row));
    for (Int k = 0; k < outputs.count; k++) {
        rows[k].name = outputs.lines[k].name;
        rows[k].cells[0] = briefly(outputs.lines[k].value, outputs.lines[k].type, 7);
    }
    print_table(headings[2], 2, rows, min_int(outputs.count, MOST_ROWS), outputs.count);
    for (int tallies = 0; tallies < 2; tallies++) {
        Lines some = lines_of_kind(state, tallies);
        print_variables(headings[tallies], with_arrays_cut(some), some.count);
    }
    for (int event = 0; event < EVENT_COUNT; event++) {
        rows[event].name = EVENT_NAMES[event];
        rows[event].cells[0] = grouped(sim.counts[event]);
    }
    print_table(headings[3], 2, rows, min_int(EVENT_COUNT, MOST_ROWS), EVENT_COUNT);
}

static void tell(const char *name, const char *suffix, double value) {
    char *joined = allocate((double)(strlen(name) + strlen(suffix) + 2), 1);
    sprintf(joined, "%s%s%s", name, *suffix ? "." : "", suffix);
    options.report(joined, value, options.context);
    release(joined);
}

static void tell_lines(Lines all) {
    for (const Line *line = all.lines; line < all.lines + all.count; line++) {
        double value = line->type == 'r' ? line->value.r : (double)line->value.i;
        tell(line->name, line->type == 't' ? "n" : "", value);
        for (int which = MEAN; line->measured && which <= MAXIMUM; which++) {
            tell(line->name, MEASURES[which], line->measures[which]);
        }
    }
}

static void give_results(const Reading *readings, const Traced *traced) {
#if USES_WARM_UP
    if (sim.warm_up > 0) restart_statistics();
#endif
    Lines outputs = output_lines(readings), state = variable_lines();
    if (!options.report) {
        if (options.json) print_json(state, outputs);
        else print_tables(state, outputs, traced);
        return;
    }
    tell("clock", "", sim.clock);
    tell("events", "", (double)sim.events);
    for (int k = 0; k < EVENT_COUNT; k++) tell(EVENT_NAMES[k], "count", (double)sim.counts[k]);
    tell_lines(state);
    tell_lines(outputs);
}

/* As a cell of CSV, which no spreadsheet will take for a formula. */
static void write_cell(const char *text) {
    char first = text[strspn(text, " \t\r\n")];
    int quoted = strpbrk(text, ",\"\r\n") != NULL;
    fputs(quoted ? ",\"" : ",", options.trace);
    if ((first && strchr("=+-@", first)) || *text == '\t' || *text == '\r')
        fputc('\'', options.trace);
    for (; *text; text++) fprintf(options.trace, *text == '"' ? "\"%c" : "%c", *text);
    fputs(quoted ? "\"" : "", options.trace);
}

static void write_row(const Reading *watch) {
    fprintf(options.trace, "%lld,%s", (long long)sim.events,
            exactly(of_real(sim.clock), 'r', "").text);
    write_cell(EVENT_NAMES[sim.current.event]);
    fputc(',', options.trace);
#if USES_ARGUMENTS
    const char *types = EVENT_TYPES[sim.current.event];
    for (size_t k = 0; types[k]; k++) {
        Numeral argument = exactly(sim.current.arguments[k], types[k], "inf");
        fprintf(options.trace, "%s%s", k ? " " : "", argument.text);
    }
#endif
    for (; watch->name; watch++) {
        fputc(',', options.trace);
        if (!attempt(watch->work_out))
            fputs(exactly(reading, watch->type, "inf").text, options.trace);
    }
    fputc('\n', options.trace);
}

/* Called once the model has set its own stop time and warm-up. */
static void begin_run(const Reading *watch) {
    if (!isnan(options.until)) sim.stop_time = options.until;
    if (sim.stop_time < 0 || sim.warm_up < 0 || (sim.warm_up > 0 && sim.warm_up >= sim.stop_time)) {
        fail(REFUSED, "the warm-up must end before the stop time, and neither can be negative");
    }
    if (!(sim.resolution > 0 && sim.time_step > 0)) {
        fail(REFUSED, "the resolution and the time step must be above 0");
    }
    if (!options.trace) return;
    fputs("n,time,event,arguments", options.trace);
    for (; watch->name; watch++) write_cell(watch->name);
    fputc('\n', options.trace);
}

static int run_with_options(void (*run)(void), int count, const char *const *words, Report *report,
                            void *context) {
    memset(&sim, 0, sizeof sim);
    memset(&options, 0, sizeof options);
    sim.stop_time = INFINITY, sim.resolution = sim.time_step = 1;
    options.count = count, options.words = words, options.report = report,
    options.context = context;
    options.seed = SEED, options.until = NAN;
    variables.first = NULL, variables.end = &variables.first;
    failure.where = "the start";
    int kind = attempt(run);
    if (kind && kind != REFUSED) {
        fprintf(stderr, "The run failed. At time %.12g (event number %lld), ", sim.clock,
                (long long)sim.events);
        safely(failure.where, stderr);
        fputs(": ", stderr);
    }
    if (kind) safely(failure.message, stderr), fputs(".\n", stderr);
    if (options.trace && fclose(options.trace) && !kind) {
        kind = REFUSED, fputs("The trace could not be written in full.\n", stderr);
    }
    while (memory.newest) release(memory.newest + 1);
    return kind == NO_DATA ? FAILED : kind;
}
