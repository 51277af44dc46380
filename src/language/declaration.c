/* The statements that start with a word: input, output, var, part, connector, element and use. */
#include "language/parser.h"

#include <string.h>

static bool at_word(const Parser *parser, const char *word) {
    return parser->token.kind == TOKEN_NAME && span_is(parser->token.text, word);
}

static bool accept_word(Parser *parser, const char *word) {
    return at_word(parser, word) && parser_accept(parser, TOKEN_NAME);
}

static bool accept_bracket(Parser *parser) {
    return parser->token.bracket == '(' && parser->token.gap < GAP_LINE && parser_accept(parser, TOKEN_OPEN);
}

static _Noreturn void refuse_token(Parser *parser, const char *wanted) {
    const bool next_line = parser->token.gap >= GAP_LINE;
    const Place after = {parser->previous.place.document, parser->previous.end};
    place_fail(parser->scope, next_line ? after : parser->token.place, "expected %s", wanted);
}

/* A name with no dots. */
static Node parse_new_name(Parser *parser, const char *wanted) {
    const Token token = parser->token;
    if (token.kind != TOKEN_NAME || memchr(token.text.bytes, '.', token.text.length) != NULL ||
        (token.gap >= GAP_LINE && parser->previous.kind == TOKEN_NAME))
        refuse_token(parser, wanted);
    parser_advance(parser);
    return (Node){.kind = NODE_NAME, .place = token.place, .text = span_string(parser->scope, token.text)};
}

/* Reads the "= value" that may follow. */
static Statement with_value(Parser *parser, StatementKind kind, Node left) {
    Statement statement = {.kind = kind, .left = left, .valued = parser_accept(parser, TOKEN_EQUALS)};
    if (statement.valued)
        statement.right = parse_expression(parser);
    return statement;
}

static void parse_input(Parser *parser) {
    const Node name = parse_new_name(parser, "the name of an input, as in input r, d");
    if (parser->token.kind == TOKEN_EQUALS)
        place_fail(parser->scope, parser->token.place,
                   "an input has no value in the model; give it one with sim --input, or leave out the word input");
    if (parser_at_factor(parser))
        refuse_token(parser, "a comma between the names of inputs, as in input r, d");
    parser_add(parser, (Statement){.kind = STATEMENT_INPUT, .left = name});
}

static void parse_output(Parser *parser) {
    const Node output = parse_expression(parser);
    if (output.unwritten && !output.bracketed && output.parts[0].kind == NODE_NAME &&
        output.parts[1].kind == NODE_NAME && !output.parts[1].bracketed)
        place_fail(parser->scope, output.parts[1].place, "put a comma between outputs, or * for their product");
    if (output.kind == NODE_NAME && !node_is_dotted(&output) && parser->token.kind == TOKEN_EQUALS)
        parser_add(parser, with_value(parser, STATEMENT_DEFINITION, output));
    parser_add(parser, (Statement){.kind = STATEMENT_OUTPUT, .right = output});
}

static void parse_variable(Parser *parser) {
    const Node left = parse_power(parser);
    const Node *name = left.kind == NODE_PRIME ? left.parts : &left;
    if (name->kind != NODE_NAME)
        place_fail(parser->scope, left.place, "expected the name of an unknown, as in var x = 1, v");
    if (parser_at_factor(parser))
        refuse_token(parser, "a comma or an initial value, as in var x = 1, v");
    const bool declares = left.kind == NODE_NAME && !node_is_dotted(&left);
    if (!declares && parser->token.kind != TOKEN_EQUALS)
        refuse_token(parser, "an initial value, as in var x = 1, x' = 2");
    parser_add(parser, with_value(parser, declares ? STATEMENT_VARIABLE : STATEMENT_START, left));
}

/* Reads the list in round brackets that may follow, with `parse_item` adding each item. */
static Statements parse_bracketed(Parser *parser, void (*parse_item)(Parser *parser)) {
    const size_t base = parser->statements.count;
    if (!accept_bracket(parser))
        return (Statements){0};
    parser->layout = LAYOUT_BRACKETS;
    for (bool more = parser->token.kind != TOKEN_CLOSE; more; more = parser_accept(parser, TOKEN_COMMA))
        parse_item(parser);
    if (!parser_accept(parser, TOKEN_CLOSE))
        refuse_token(parser, "a comma or a closing bracket");
    parser->layout = LAYOUT_STATEMENT;
    return parser_take(parser, base);
}

static void parse_argument(Parser *parser) {
    if (parser->token.kind == TOKEN_NAME && parser_peek(parser).kind == TOKEN_EQUALS)
        parser_add(parser, with_value(parser, STATEMENT_DEFINITION, parse_new_name(parser, "a parameter's name")));
    else
        parser_add(parser, (Statement){.kind = STATEMENT_EXPRESSION, .right = parse_expression(parser)});
}

static void parse_part(Parser *parser) {
    static const char form[] = "a part in the form part R1 = resistor(10) at a, b";
    Statement part = {.kind = STATEMENT_PART, .left = parse_new_name(parser, form)};
    if (!parser_accept(parser, TOKEN_EQUALS))
        refuse_token(parser, form);
    part.right = parse_new_name(parser, form);
    part.parameters = parse_bracketed(parser, parse_argument);
    const size_t base = parser->statements.count;
    const bool continued = parser->token.gap < GAP_LINE || parser_peek(parser).kind == TOKEN_NAME;
    for (bool more = continued && accept_word(parser, "at"); more; more = parser_accept(parser, TOKEN_COMMA))
        parser_add(parser, (Statement){.left = parse_new_name(parser, "the name of a node, such as a, n1 or gnd")});
    if (parser_at_factor(parser))
        refuse_token(parser, form);
    part.terminals = parser_take(parser, base);
    parser_add(parser, part);
}

/* One of "across v" and "through i", or a further name of the same kind as the last. */
static void parse_connector_variable(Parser *parser) {
    static const char wanted[] = "a variable after across or through, as in connector pin(across v, through i)";
    Statement variable = {.kind = STATEMENT_VARIABLE};
    if (at_word(parser, "across") || at_word(parser, "through"))
        variable.right = parse_new_name(parser, wanted);
    else if (parser->previous.kind == TOKEN_COMMA && parser_peek(parser).kind != TOKEN_NAME)
        variable.right = parser->statements.items[parser->statements.count - 1].right;
    else
        refuse_token(parser, wanted);
    variable.left = parse_new_name(parser, wanted);
    parser_add(parser, variable);
}

static void parse_connector(Parser *parser) {
    static const char form[] = "a connector in the form connector pin(across v, through i)";
    Statement connector = {.kind = STATEMENT_CONNECTOR, .left = parse_new_name(parser, form)};
    connector.parameters = parse_bracketed(parser, parse_connector_variable);
    if (connector.parameters.count == 0)
        refuse_token(parser, form);
    parser_add(parser, connector);
}

static void parse_parameter(Parser *parser) {
    parser_add(parser, with_value(parser, STATEMENT_DEFINITION, parse_new_name(parser, "a parameter's name")));
}

/* with pin p, n, face f */
static Statements parse_terminals(Parser *parser) {
    static const char wanted[] = "a connector and its terminals, as in with pin p, n";
    const size_t base = parser->statements.count;
    Node connector = {.text = NULL};
    bool more = parser_peek(parser).kind == TOKEN_NAME && accept_word(parser, "with");
    while (more) {
        Node name = parse_new_name(parser, wanted);
        if (connector.text == NULL ||
            (parser_at_factor(parser) && !at_word(parser, "with") && !at_word(parser, "and"))) {
            connector = name;
            name = parse_new_name(parser, wanted);
        }
        parser_add(parser, (Statement){.left = name, .right = connector});
        more = parser_accept(parser, TOKEN_COMMA) ||
               (parser_at_factor(parser) && (accept_word(parser, "with") || accept_word(parser, "and")));
    }
    if (parser_at_factor(parser))
        refuse_token(parser, wanted);
    return parser_take(parser, base);
}

static bool at_end(const Parser *parser) {
    if (!at_word(parser, "end"))
        return false;
    const Token next = parser_peek(parser);
    return next.kind == TOKEN_END || next.kind == TOKEN_SEMICOLON || next.gap >= GAP_LINE;
}

static void parse_element(Parser *parser) {
    Statement element = {.kind = STATEMENT_ELEMENT, .left = parse_new_name(parser, "the name of the element")};
    element.parameters = parse_bracketed(parser, parse_parameter);
    element.terminals = parse_terminals(parser);
    const size_t base = parser->statements.count;
    parser->element = &element.left;
    while (!at_end(parser)) {
        if (parser->token.kind == TOKEN_END)
            place_fail(parser->scope, element.left.place, "element %s is never closed; add a line with the word end",
                       clipped(parser->scope, element.left.text));
        if (!parser_accept(parser, TOKEN_SEMICOLON))
            parser->parse_statement(parser);
    }
    parser->element = NULL;
    parser_advance(parser);
    element.body = parser_take(parser, base);
    parser_add(parser, element);
}

static void parse_use(Parser *parser) {
    if (parser->token.kind != TOKEN_STRING && (parser->token.kind != TOKEN_NAME || !at_word(parser, "electrical")))
        refuse_token(parser, "use electrical, or a file's name in quotes, as in use \"file.tf\"");
    parser_add(parser, (Statement){.kind = STATEMENT_USE, .right = parse_operand(parser)});
}

typedef struct Keyword {
    const char *word;
    void (*parse)(Parser *parser);
    bool listed, in_elements; /* it takes a list; it may stand in an element */
} Keyword;

static const Keyword keywords[] = {{"input", parse_input, true, false},
                                   {"output", parse_output, true, false},
                                   {"var", parse_variable, true, true},
                                   {"part", parse_part, false, true},
                                   {"connector", parse_connector, false, false},
                                   {"element", parse_element, false, false},
                                   {"use", parse_use, true, false}};

/* A keyword is an ordinary name unless an operand follows it on its line. */
static bool introduces(const Parser *parser) {
    const Token next = parser_peek(parser);
    if (next.kind == TOKEN_MINUS)
        return next.gap == GAP_SPACE && token_after(parser->scope, &next).gap == GAP_NONE;
    return (next.gap == GAP_SPACE &&
            (next.kind == TOKEN_NAME || next.kind == TOKEN_NUMBER || next.kind == TOKEN_OPEN)) ||
           (next.gap <= GAP_SPACE && next.kind == TOKEN_STRING);
}

bool parse_declaration(Parser *parser) {
    const Keyword *keyword = keywords;
    while (keyword < keywords + COUNT_OF(keywords) && !at_word(parser, keyword->word))
        keyword++;
    if (keyword == keywords + COUNT_OF(keywords) || !introduces(parser))
        return false;
    if (parser->element != NULL && !keyword->in_elements)
        place_fail(parser->scope, parser->token.place, "%s cannot stand inside element %s; is its end missing?",
                   keyword->word, clipped(parser->scope, parser->element->text));
    parser_advance(parser);
    do
        keyword->parse(parser);
    while (keyword->listed && parser_accept(parser, TOKEN_COMMA));
    return true;
}
