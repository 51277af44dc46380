#include "models.h"

#include "commands.h"
#include "values.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { LONGEST_TITLE = 60 };

static bool is_extension(const char *text) {
    size_t length = 0;
    while (isalnum((unsigned char)text[length]))
        length++;
    return !text[length] && isalpha((unsigned char)text[0]);
}

bool file_exists(const char *path) {
    return strcmp(path, "-") == 0 || access(path, F_OK) == 0;
}

const char *file_title(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool names_a_file(const char *word) {
    if (file_exists(word))
        return true;
    if (strpbrk(word, "#%\n"))
        return false;
    if (word[0] == '/' || strncmp(word, "./", 2) == 0 || strncmp(word, "../", 3) == 0)
        return true;
    const char *dot = strrchr(word, '.');
    if (!dot || !is_extension(dot + 1))
        return false;
    /* The dot may also end a number, as in 2.s or 1.e3. */
    const bool ends_a_number = dot[1] == 'e' || dot[2] == '\0';
    if (ends_a_number && dot > word && isdigit((unsigned char)dot[-1]) && !isalpha((unsigned char)word[0]))
        return false;
    return strcasecmp(dot, ".tf") == 0 || strcasecmp(dot, ".csv") == 0 || !strpbrk(word, "=(*+^;");
}

static const char *one_short_line(const char *text) {
    char *title = format_text("%s", text);
    for (char *at = title; *at; at++)
        if (iscntrl((unsigned char)*at))
            *at = ' ';
    if (strlen(title) <= LONGEST_TITLE)
        return title;
    int length = LONGEST_TITLE;
    while (length > 0 && ((unsigned char)title[length] & 0xC0) == 0x80) /* inside a UTF-8 character */
        length--;
    return format_text("%.*s...", length, title);
}

const char *model_title(const char *model) {
    const char *slash = strrchr(model, '/');
    return one_short_line(slash && names_a_file(model) ? slash + 1 : file_title(model));
}

const char *subject_title(const Arguments *arguments) {
    if (!arguments->model)
        return NULL;
    const char *title = model_title(arguments->model);
    if (given(arguments, OPTION_OF))
        title = format_text("%s in %s", one_short_line(value_of(arguments, OPTION_OF)), title);
    const Words *settings = &arguments->values[OPTION_SET];
    for (size_t index = 0; index < settings->count; index++)
        if (read_setting(settings->items[index]).count == 1)
            title = format_text("%s, %s", title, one_short_line(settings->items[index]));
    return title;
}

void claim_standard_input(const char *path) {
    static bool claimed;
    if (strcmp(path, "-") != 0)
        return;
    if (claimed)
        fail(EXIT_REFUSED, "standard input (-) is asked for twice, and can be read only once");
    claimed = true;
}

const bilin_source *read_source(const char *word) {
    bilin_source *source;
    claim_standard_input(word);
    check(names_a_file(word) ? bilin_source_read(word, &source, messages())
                             : bilin_source_parse(word, &source, messages()));
    keep(source);
    return source;
}

const bilin_model *build_model(const bilin_source *source, const bilin_choices *choices) {
    bilin_model *model;
    check(bilin_model_build(source, choices, &model, messages()));
    keep(model);
    return model;
}

Words read_setting(const char *text) {
    const char *list;
    const char *name = split_name(text, &list);
    if (!name)
        refuse_value(OPTION_SET, text, "expected NAME=VALUE, as in K=0.5");
    Words settings = split(list, ',');
    for (size_t index = 0; index < settings.count; index++) {
        const char *rest;
        if (!*settings.items[index])
            refuse_value(OPTION_SET, text, "a value is missing");
        if (split_name(settings.items[index], &rest))
            refuse_value(OPTION_SET, text, "give each name a --set of its own");
        settings.items[index] = format_text("%s=%s", name, settings.items[index]);
    }
    return settings;
}

void require_single(const Arguments *arguments, Option option, const char *text, size_t count) {
    if (count > 1)
        refuse_value(option, text, "%s takes one value; a list overlays curves in the commands that have --with",
                     arguments->command->name);
}

bilin_choices read_signal_choices(const Arguments *arguments) {
    return (bilin_choices){.from = value_of(arguments, OPTION_FROM),
                           .to = value_of(arguments, OPTION_TO),
                           .break_at = value_of(arguments, OPTION_BREAK)};
}

bilin_choices read_choices(const Arguments *arguments) {
    const Words *settings = &arguments->values[OPTION_SET];
    for (size_t index = 0; index < settings->count; index++)
        require_single(arguments, OPTION_SET, settings->items[index], read_setting(settings->items[index]).count);
    bilin_choices choices = read_signal_choices(arguments);
    choices.settings = settings->items;
    choices.setting_count = settings->count;
    choices.of = value_of(arguments, OPTION_OF);
    return choices;
}

const bilin_model *read_model(const Arguments *arguments) {
    const bilin_choices choices = read_choices(arguments);
    return build_model(read_source(arguments->model), &choices);
}

const bilin_model *loop_gain(const Arguments *arguments, const bilin_model *model) {
    refuse_together(arguments, OPTION_AS_LOOP, OPTION_BREAK);
    if (given(arguments, OPTION_AS_LOOP))
        return model;
    bilin_model *loop;
    check(bilin_model_loop_gain(model, &loop, messages()));
    keep(loop);
    return loop;
}
