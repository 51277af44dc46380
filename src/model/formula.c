#include "model/formula.h"

#include "base/text.h"

#include <math.h>

/* Shared parts are written out each time, which could otherwise take for ever. It also bounds the recursion. */
enum { LENGTH_LIMIT = 20000 };

typedef struct Writer {
    Text text;
    int digits;
} Writer;

static void write_form(Writer *writer, const Form *form, long double gain);

static void write_term(Writer *writer, double coefficient, const char *suffix) {
    if (coefficient != 0)
        text_add(&writer->text, " %c %.*g%s", coefficient < 0 ? '-' : '+', writer->digits, fabs(coefficient), suffix);
}

static void write_power(Writer *writer, double power) {
    if (power != 1)
        text_add(&writer->text, "^%.*g", writer->digits, power);
}

static void write_root(Writer *writer, const Root *root) {
    const double re = creal(root->at), im = cimag(root->at);
    text_add(&writer->text, "%s", root->at == 0 ? "s" : im == 0 ? "(s" : "(s^2");
    write_term(writer, im == 0 ? 0 : -2 * re, "*s");
    write_term(writer, im == 0 ? -re : re * re + im * im, "");
    text_add(&writer->text, "%s", root->at == 0 ? "" : ")");
    write_power(writer, fabs(root->power));
}

static void write_factor(Writer *writer, const Factor *factor) {
    static const char *const NAMES[] = {[ATOM_SUM] = "", [ATOM_EXP] = "exp", [ATOM_LOG] = "log", [ATOM_ATAN] = "atan"};
    const Atom *atom = factor->atom;
    text_add(&writer->text, "%s(", NAMES[atom->kind]);
    write_form(writer, atom->parts[0], atom->parts[0]->rational.gain * (atom->kind == ATOM_EXP ? factor->power : 1));
    for (size_t k = 1; atom->kind == ATOM_SUM && k < atom->count; k++) {
        text_add(&writer->text, " %c ", atom->parts[k]->rational.gain < 0 ? '-' : '+');
        write_form(writer, atom->parts[k], fabsl(atom->parts[k]->rational.gain));
    }
    text_add(&writer->text, ")");
    write_power(writer, atom->kind == ATOM_EXP ? 1 : fabs(factor->power));
}

static bool stands(const Factor *factor, int side) {
    return (factor->atom->kind == ATOM_EXP ? 1 : factor->power) * side > 0;
}

static size_t count_side(const Form *form, int side) {
    size_t count = side > 0 && form->delay != 0;
    for (size_t k = 0; k < form->rational.count; k++)
        count += form->rational.roots[k].power * side > 0;
    for (size_t k = 0; k < form->count; k++)
        count += stands(&form->factors[k], side);
    return count;
}

/* Writes the factors above the line (side 1) or below it (side -1). */
static void write_side(Writer *writer, const Form *form, int side) {
    size_t written = 0;
    for (size_t k = 0; k < form->rational.count; k++)
        if (form->rational.roots[k].power * side > 0) {
            text_add(&writer->text, "%s", written++ > 0 ? "*" : "");
            write_root(writer, &form->rational.roots[k]);
        }
    for (size_t k = 0; k < form->count; k++)
        if (stands(&form->factors[k], side)) {
            text_add(&writer->text, "%s", written++ > 0 ? "*" : "");
            write_factor(writer, &form->factors[k]);
        }
    if (side > 0 && form->delay == 1)
        text_add(&writer->text, "%sexp(-s)", written > 0 ? "*" : "");
    else if (side > 0 && form->delay != 0)
        text_add(&writer->text, "%sexp(%.*g*s)", written > 0 ? "*" : "", writer->digits, -form->delay);
}

static void write_form(Writer *writer, const Form *form, long double gain) {
    if (writer->text.length > LENGTH_LIMIT && form->count > 0) {
        text_add(&writer->text, "...");
        return;
    }
    const size_t above = count_side(form, 1), below = count_side(form, -1);
    if (above == 0 || fabs((double)gain) != 1)
        text_add(&writer->text, "%.*Lg%s", writer->digits, gain, above > 0 ? "*" : "");
    else if (gain < 0)
        text_add(&writer->text, "-");
    write_side(writer, form, 1);
    text_add(&writer->text, "%s", below > 1 ? "/(" : below > 0 ? "/" : "");
    write_side(writer, form, -1);
    text_add(&writer->text, "%s", below > 1 ? ")" : "");
}

const char *form_text(Scope *scope, const Form *form, int digits) {
    Writer writer = {{.scope = scope}, digits};
    write_form(&writer, form, form->rational.gain);
    return text_string(&writer.text);
}
