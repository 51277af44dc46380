/* Whole sources, with the files and the built-in library that they use. */
#include "base/encoding.h"
#include "base/text.h"
#include "language/names.h"
#include "language/script.h"
#include "language/syntax.h"

#include <string.h>
#include <sys/stat.h>

/* Files that use files: the deepest chain, and the longest file in bytes. */
enum { USE_DEPTH_LIMIT = 32, USED_FILE_LIMIT = 64 << 20 };

static const char electrical[] = "connector pin(across v, through i)\n"
                                 "\n"
                                 "element ground() with pin p\n"
                                 "    p.v = 0\n"
                                 "end\n"
                                 "element resistor(R) with pin p, n\n"
                                 "    p.v - n.v = R*p.i\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element capacitor(C, v0 = []) with pin p, n\n"
                                 "    var v = v0\n"
                                 "    v = p.v - n.v\n"
                                 "    p.i = C*v'\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element inductor(L, i0 = []) with pin p, n\n"
                                 "    var p.i = i0\n"
                                 "    p.v - n.v = L*p.i'\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element diode(Is, Vt) with pin p, n\n"
                                 "    p.i = Is*(exp((p.v - n.v)/Vt) - 1)\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element voltage(u) with pin p, n\n"
                                 "    p.v - n.v = u\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element current(u) with pin p, n\n"
                                 "    p.i = -u\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element impedance(Z) with pin p, n\n"
                                 "    p.v - n.v = Z*p.i\n"
                                 "    p.i + n.i = 0\n"
                                 "end\n"
                                 "element opamp(A) with pin p, n, out\n"
                                 "    out.v = A*(p.v - n.v)\n"
                                 "    p.i = 0\n"
                                 "    n.i = 0\n"
                                 "end\n";

typedef enum Loading { LOADING, LOADED } Loading;

typedef struct Loader {
    Scope *scope;
    Names files; /* how far each is loaded */
    LIST(Statement) statements;
    const char *path, *text; /* of the file being read */
} Loader;

static Document *document_of_file(Scope *scope, const char *text, const char *path) {
    const char *slash = path != NULL ? strrchr(path, '/') : NULL;
    const char *folder = slash != NULL ? text_format(scope, "%.*s", (int)(slash - path) + 1, path) : "";
    const char *name = path == NULL ? "model" : strcmp(path, "-") == 0 ? "standard input" : path;
    return document_new(scope, name, folder, text);
}

/* The same text for every path to one file. */
static const char *identity(Scope *scope, const char *path) {
    struct stat status;
    if (stat(path, &status) != 0)
        return text_format(scope, "path %s", path);
    return text_format(scope, "file %ju %ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

static void read_file(void *data) {
    Loader *loader = data;
    loader->text = text_read_file(loader->scope, loader->path, USED_FILE_LIMIT);
}

static Document *used_document(Loader *loader, const Node *name) {
    Scope *scope = loader->scope;
    if (name->kind == NODE_NAME) {
        Document *document = document_new(scope, name->text, "", electrical);
        document->built_in = true;
        return document;
    }
    const bilin_status status = scope_attempt(scope, read_file, loader);
    if (status != BILIN_OK)
        place_raise(scope, status, name->place, scope->message);
    return document_of_file(scope, loader->text, loader->path);
}

static void load_uses(Loader *loader, Statements statements, int depth);

static void load(Loader *loader, const Node *name, int depth) {
    Scope *scope = loader->scope;
    loader->path = place_path(scope, name->place, name->text);
    const char *key = name->kind == NODE_NAME ? name->text : identity(scope, loader->path);
    const size_t progress = names_find(&loader->files, key);
    if (progress == LOADED)
        return;
    if (progress == LOADING)
        place_fail(scope, name->place, "%s uses itself, directly or through other files; remove this line",
                   clipped(scope, name->text));
    if (depth > USE_DEPTH_LIMIT)
        place_raise(scope, BILIN_LIMIT, name->place,
                    text_format(scope, "files use one another past the limit of %d deep", USE_DEPTH_LIMIT));
    names_put(scope, &loader->files, key, LOADING);
    const Statements statements = statements_parse(scope, used_document(loader, name));
    load_uses(loader, statements, depth);
    for (const Statement *statement = statements.items; statement < statements.items + statements.count; statement++) {
        if (statement->kind == STATEMENT_EXPRESSION)
            place_fail(scope, statement->right.place,
                       "a used file cannot end in a bare expression; name it, as in G = ...");
        PUSH(scope, loader->statements, *statement);
    }
    names_put(scope, &loader->files, key, LOADED);
}

static void load_uses(Loader *loader, Statements statements, int depth) {
    for (size_t i = 0; i < statements.count; i++)
        if (statements.items[i].kind == STATEMENT_USE)
            load(loader, &statements.items[i].right, depth + 1);
}

const Source *source_parse(Scope *scope, const char *text, const char *path) {
    Document *document = document_of_file(scope, text, path);
    Source *source = NEW(scope, Source, 1);
    *source = (Source){document, .own = statements_parse(scope, document)};
    if (source->own.count == 0)
        place_fail(scope, (Place){document, 0}, "the model is empty; write a transfer function, as in 1/(s+1)");
    Loader loader = {.scope = scope};
    if (path != NULL)
        names_put(scope, &loader.files, identity(scope, path), LOADING);
    load_uses(&loader, source->own, 0);
    source->used = (Statements){loader.statements.count, loader.statements.items};
    return source;
}
