/* In the patterns here, '@' is the name and '$' the type. The arithmetic is that of fitting/program.c. */
#include "formats/c_source.h"

#include "formats/c_text.h"

typedef struct Writer {
    Text *source;
    const Program *program;
    const char *name;
    bool loops; /* so that paths must also give their output without taking the step */
} Writer;

static const char DECLARATIONS[] = "} @_state;\n"
                                   "\n"
                                   "#ifdef __cplusplus\n"
                                   "extern \"C\" {\n"
                                   "#endif\n"
                                   "\n"
                                   "/* Puts the model at rest. */\n"
                                   "void @_reset(@_state *state);\n"
                                   "\n"
                                   "/* Takes one input sample, and returns the output for the same instant. */\n"
                                   "$ @_step(@_state *state, $ u);\n"
                                   "\n"
                                   "#ifdef __cplusplus\n"
                                   "}\n"
                                   "#endif\n"
                                   "\n"
                                   "#ifndef @_DECLARATIONS_ONLY\n"
                                   "\n";

static const char TABLE_START[] =
    "/* A section gives C x + D u, and its states change by A x + B u. Holding the change, and not the\n"
    " * next state, keeps the digits of poles near z = 1. */\n"
    "typedef struct @_section {\n"
    "    $ A[2][2], B[2], C[2], D;\n"
    "} @_section;\n"
    "\n";

static const char PLAIN_UPDATE[] = "            x[k] += c->A[k][0] * x0 + c->A[k][1] * x1 + c->B[k] * u;\n";

static const char CARRIED_UPDATE[] =
    "            /* What the sum rounds away is carried to the next step. Being volatile, it survives\n"
    "             * fast-math options. */\n"
    "            const $ change = c->A[k][0] * x0 + c->A[k][1] * x1 + c->B[k] * u + state->carry[i][k];\n"
    "            volatile $ sum = x[k] + change;\n"
    "            volatile $ taken = sum - x[k];\n"
    "            state->carry[i][k] = change - taken;\n"
    "            x[k] = sum;\n";

#define PUT(writer, ...) put(writer, text_format((writer)->source->scope, __VA_ARGS__))

static void put(const Writer *writer, const char *pattern) {
    c_expand(writer->source, pattern, writer->name, writer->program->single ? "float" : "double");
}

static const char *number(const Writer *writer, double value) {
    return c_number(writer->source->scope, value, writer->program->single);
}

static void write_state(const Writer *writer) {
    const Program *program = writer->program;
    PUT(writer, "typedef struct @_state {\n    $ x[%zu][2];\n", program->sections.count);
    if (program->single)
        PUT(writer, "    $ carry[%zu][2];\n", program->sections.count);
    for (size_t i = 0; i < program->routes.count; i++)
        if (program->routes.items[i].delay > 0)
            PUT(writer, "    $ line%zu[%zu]; /* a delay's ring buffer */\n    long oldest%zu;\n", i,
                program->routes.items[i].delay, i);
    put(writer, DECLARATIONS);
}

static void write_sections(const Writer *writer) {
    const Program *program = writer->program;
    put(writer, TABLE_START);
    PUT(writer, "static const @_section @_sections[%zu] = {\n", program->sections.count);
    for (const Stage *stage = program->sections.items; stage < program->sections.items + program->sections.count;
         stage++) {
        PUT(writer, "    {{{%s, %s}, {%s, %s}},\n", number(writer, stage->A[0][0]), number(writer, stage->A[0][1]),
            number(writer, stage->A[1][0]), number(writer, stage->A[1][1]));
        PUT(writer, "     {%s, %s}, {%s, %s}, %s},\n", number(writer, stage->B[0]), number(writer, stage->B[1]),
            number(writer, stage->C[0]), number(writer, stage->C[1]), number(writer, stage->D));
    }
    PUT(writer, "};\n\n/* Passes u through the sections from `first` to before `end`.%s */\n",
        writer->loops ? " Without `advance`, nothing changes." : "");
    PUT(writer, "static $ @_run(@_state *state, int first, int end, $ u%s) {\n", writer->loops ? ", int advance" : "");
    put(writer, "    for (int i = first; i < end; i++) {\n"
                "        const @_section *c = &@_sections[i];\n"
                "        $ *x = state->x[i];\n"
                "        const $ x0 = x[0], x1 = x[1];\n");
    PUT(writer, "        for (int k = 0; %sk < 2; k++) {\n", writer->loops ? "advance && " : "");
    put(writer, program->single ? CARRIED_UPDATE : PLAIN_UPDATE);
    put(writer, "        }\n"
                "        u = c->C[0] * x0 + c->C[1] * x1 + c->D * u;\n"
                "    }\n"
                "    return u;\n"
                "}\n\n");
}

static void write_delay(const Writer *writer, size_t index, bool optional) {
    const char *indent = optional ? "    " : "";
    PUT(writer, "    const $ delayed = state->line%zu[state->oldest%zu];\n%s", index, index,
        optional ? "    if (advance) {\n" : "");
    PUT(writer, "%s    state->line%zu[state->oldest%zu] = u;\n", indent, index, index);
    PUT(writer, "%s    if (++state->oldest%zu == %zu)\n", indent, index, writer->program->routes.items[index].delay);
    PUT(writer, "%s        state->oldest%zu = 0;\n%s    u = delayed;\n", indent, index, optional ? "    }\n" : "");
}

/* `advance` is the last argument of each call, with its comma. */
static void write_junction(const Writer *writer, const Junction *junction, const char *advance, bool optional) {
    const size_t end = junction->first + junction->count;
    if (junction->loop)
        put(writer, "    /* A loop, solved exactly: its output is what these paths need for their sum to be u. */\n");
    put(writer, junction->loop ? "    u = (u - (" : "    u = ");
    for (size_t k = junction->first; k < end; k++)
        PUT(writer, "%s@_path%zu(state, %s%s)", k > junction->first ? " +\n        " : "", k,
            junction->loop ? number(writer, 0) : "u", junction->loop ? ", 0" : advance);
    if (!junction->loop) {
        put(writer, ";\n");
        return;
    }
    PUT(writer, ")) * %s;\n%s", number(writer, junction->gain), optional ? "    if (advance) {\n" : "");
    for (size_t k = junction->first; k < end; k++)
        PUT(writer, "%s    @_path%zu(state, u, 1);\n", optional ? "    " : "", k);
    put(writer, optional ? "    }\n" : "");
}

static void write_route(const Writer *writer, size_t index) {
    const Route *route = &writer->program->routes.items[index];
    const bool optional = writer->loops && index > 0;
    const char *advance = optional ? ", advance" : writer->loops ? ", 1" : "";
    if (index == 0)
        put(writer, "$ @_step(@_state *state, $ u) {\n");
    else
        PUT(writer, "static $ @_path%zu(@_state *state, $ u%s) {\n", index, optional ? ", int advance" : "");
    if (route->delay > 0)
        write_delay(writer, index, optional);
    PUT(writer, "    %s @_run(state, %zu, %zu, u%s);\n", route->junction_count > 0 ? "u =" : "return",
        route->first_section, route->first_section + route->section_count, advance);
    for (size_t i = 0; i < route->junction_count; i++)
        write_junction(writer, &route->junctions[i], advance, optional);
    put(writer, route->junction_count > 0 ? "    return u;\n}\n\n" : "}\n\n");
}

static void write_reset(const Writer *writer) {
    const Program *program = writer->program;
    PUT(writer,
        "void @_reset(@_state *state) {\n    for (int i = 0; i < %zu; i++)\n        state->x[i][0] = state->x[i][1] = ",
        program->sections.count);
    PUT(writer, "%s%s;\n", program->single ? "state->carry[i][0] = state->carry[i][1] = " : "", number(writer, 0));
    for (size_t i = 0; i < program->routes.count; i++)
        if (program->routes.items[i].delay > 0)
            PUT(writer,
                "    for (long n = 0; n < %zu; n++)\n        state->line%zu[n] = %s;\n    state->oldest%zu = 0;\n",
                program->routes.items[i].delay, i, number(writer, 0), i);
    put(writer, "}\n\n");
}

void c_write_program(Text *source, const Program *program, const char *name) {
    Writer writer = {source, program, name, false};
    for (const Route *route = program->routes.items; route < program->routes.items + program->routes.count; route++)
        for (size_t i = 0; i < route->junction_count; i++)
            writer.loops |= route->junctions[i].loop;
    write_state(&writer);
    write_sections(&writer);
    write_reset(&writer);
    for (size_t index = program->routes.count; index-- > 0;)
        write_route(&writer, index);
    put(&writer, "#endif\n");
}

void c_write_biquads(Text *source, Biquads biquads, const char *name) {
    text_add(source, "#define %s_STAGES %zu\n\n", name, biquads.count);
    c_expand(source,
             "extern const float @_coefficients[5 * @_STAGES];\n"
             "\n"
             "#ifndef @_DECLARATIONS_ONLY\n"
             "const float @_coefficients[5 * @_STAGES] = {\n",
             name, "");
    for (const Biquad *biquad = biquads.items; biquad < biquads.items + biquads.count; biquad++) {
        const float row[] = {biquad->b[0], biquad->b[1], biquad->b[2], biquad->a[0], biquad->a[1]};
        for (size_t k = 0; k < COUNT_OF(row); k++)
            text_add(source, "%s%s,", k == 0 ? "    " : " ", c_number(source->scope, row[k], true));
        text_add(source, "\n");
    }
    text_add(source, "};\n#endif\n");
}
