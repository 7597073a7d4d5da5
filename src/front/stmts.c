/* Converts statements. */
#include "src/front/printed.h"

static Stmt *new_stmt(Converter *c, CXCursor cursor, StmtKind kind)
{
    Stmt *stmt = ARENA_NEW(c->code, Stmt);
    place_node(c, &stmt->node, NODE_STMT, cursor);
    stmt->kind = kind;
    return stmt;
}

/* For a statement that ends with another: libclang would walk down a long chain for each link. */
static Stmt *new_enclosing_stmt(Converter *c, CXCursor cursor, StmtKind kind, const Stmt *last)
{
    Stmt *stmt = ARENA_NEW(c->code, Stmt);
    Node start = {0};
    place_point(c, &start, clang_getCursorLocation(cursor));
    place_node_between(&stmt->node, NODE_STMT, &start, &last->node);
    stmt->kind = kind;
    return stmt;
}

static Stmt *unsupported_stmt(Converter *c, CXCursor cursor, const char *what)
{
    Stmt *stmt = new_stmt(c, cursor, STMT_UNSUPPORTED);
    stmt->text = what;
    mark_all_named(c, cursor);
    return stmt;
}

static Stmt *convert_block(Converter *c, CXCursor cursor, const Cursors *children)
{
    Stmt *block = new_stmt(c, cursor, STMT_BLOCK);
    int outer_types = c->local_types.count;
    block->children.at = ARENA_ARRAY(c->code, Stmt *, children->count + 1);
    block->children.count = block->children.capacity = children->count;
    for (int i = 0; i < children->count; i++)
        block->children.at[i] = convert_stmt(c, children->at[i]);
    c->local_types.count = outer_types;
    return block;
}

static Stmt *convert_declarations(Converter *c, CXCursor cursor, const Cursors *children)
{
    Stmt *stmt = new_stmt(c, cursor, STMT_DECL);
    VEC_EACH (const CXCursor, child, *children) {
        Decl *decl = clang_isDeclaration(child->kind) ? convert_decl(c, *child) : NULL;
        if (!decl)
            continue;
        VEC_PUSH(c->arena, stmt->decls, decl);
        if (!decl->is_local) {
            apply_attributes(c, decl, *child);
            continue;
        }
        if (decl->kind == DECL_TYPEDEF || decl->kind == DECL_TAG)
            VEC_PUSH(c->scratch, c->local_types, decl);
        if (decl->kind != DECL_TAG && decl->node.range.file == stmt->node.range.file)
            decl->node.range.begin = stmt->node.range.begin;
        initialize_variable(c, decl, *child);
    }
    return stmt;
}

static Stmt *convert_if(Converter *c, CXCursor cursor, const Cursors *children)
{
    Expr *condition = convert_value(c, children->at[0]);
    Stmt *body = convert_stmt(c, children->at[1]);
    Stmt *otherwise = children->count > 2 ? convert_stmt(c, children->at[2]) : NULL;
    Stmt *stmt = new_enclosing_stmt(c, cursor, STMT_IF, otherwise ? otherwise : body);
    stmt->expr = condition;
    stmt->body = body;
    stmt->otherwise = otherwise;
    return stmt;
}

static Stmt *convert_controlled(Converter *c, CXCursor cursor, StmtKind kind, CXCursor control,
                                CXCursor body)
{
    Stmt *stmt = new_stmt(c, cursor, kind);
    stmt->expr = convert_value(c, control);
    stmt->body = convert_stmt(c, body);
    return stmt;
}

static bool is_for(Converter *c G_GNUC_UNUSED, CXCursor cursor)
{
    return cursor.kind == CXCursor_ForStmt;
}

static bool is_printed_for(const Word *word)
{
    return word_is(word, "for");
}

/* libclang lists the parts of the header that are there, but does not say which they are. */
static bool find_header_parts(Converter *c, CXCursor cursor, int count, bool present[3])
{
    static const Construct FOR = {is_for, is_printed_for};
    present[0] = present[1] = present[2] = count == 3;
    if (count == 0 || count == 3)
        return true;
    const Word *word = printed_construct(c, &FOR, cursor);
    if (!word)
        return false;
    word++;
    for (int i = 0; i < 3; i++) {
        const Word *end = word_find(word + 1, ";");
        present[i] = end != word + 1;
        word = end;
    }
    return present[0] + present[1] + present[2] == count;
}

static Stmt *convert_for(Converter *c, CXCursor cursor, const Cursors *children)
{
    bool present[3];
    if (!find_header_parts(c, cursor, children->count - 1, present))
        return unsupported_stmt(c, cursor, "an unusual loop header");
    Stmt *stmt = new_stmt(c, cursor, STMT_FOR);
    const CXCursor *next = children->at;
    stmt->init = present[0] ? convert_stmt(c, *next++) : NULL;
    stmt->expr = present[1] ? convert_value(c, *next++) : NULL;
    stmt->step = present[2] ? convert_value(c, *next++) : NULL;
    stmt->body = convert_stmt(c, *next);
    return stmt;
}

/* The constant has been converted to the selector's type, but libclang gives only 64 bits of it. */
static bool case_value(Converter *c, CXCursor cursor, Bits *value)
{
    const Type *type = convert_type(c, clang_getCursorType(cursor));
    if (cursor_evaluate(cursor, c->model, type, value))
        return true;
    g_auto(Cursors) children = cursor_children(cursor);
    return cursor_is_wrapper(cursor, &children) && case_value(c, children.at[0], value);
}

static Stmt *convert_case(Converter *c, CXCursor cursor, const Cursors *children)
{
    Bits low, high;
    bool is_range = children->count == 3;
    if (!case_value(c, children->at[0], &low) || !case_value(c, children->at[is_range], &high))
        return unsupported_stmt(c, cursor, "a case label of more than 64 bits");
    Stmt *body = convert_stmt(c, VEC_LAST(*children));
    Stmt *stmt = new_enclosing_stmt(c, cursor, STMT_CASE, body);
    stmt->expr = convert_expr(c, children->at[0]);
    stmt->step = is_range ? convert_expr(c, children->at[1]) : NULL;
    stmt->low = low;
    stmt->high = high;
    stmt->body = body;
    return stmt;
}

static Stmt *convert_labelled(Converter *c, CXCursor cursor, StmtKind kind, CXCursor child)
{
    Stmt *body = convert_stmt(c, child);
    Stmt *stmt = new_enclosing_stmt(c, cursor, kind, body);
    stmt->label = kind == STMT_LABEL ? convert_label(c, cursor) : NULL;
    stmt->body = body;
    return stmt;
}

static Stmt *convert_jump(Converter *c, CXCursor cursor, StmtKind kind, const Cursors *children)
{
    Stmt *stmt = new_stmt(c, cursor, kind);
    if (children->count > 0 && clang_isExpression(children->at[0].kind))
        stmt->expr = convert_value(c, children->at[0]);
    else if (children->count > 0)
        stmt->label = convert_label(c, clang_getCursorReferenced(children->at[0]));
    return stmt;
}

static bool is_asm(Converter *c G_GNUC_UNUSED, CXCursor cursor)
{
    return cursor.kind == CXCursor_GCCAsmStmt;
}

/* The asm label of a declaration has no space before its parenthesis. */
static bool is_printed_asm(const Word *word)
{
    return word_is(word, "asm") && word[1].space_before;
}

/* Reads what follows the template: outputs, inputs and clobbers, each after a colon. */
static bool read_asm_operands(Converter *c, Assembly *assembly, const Word *word,
                              const Cursors *children)
{
    for (; *word->text && !word_is(word, ")"); word = word_after(word)) {
        if (word->text[0] != '"')
            continue;
        const char *text = decode_printed_string(c->arena, word->text);
        if (!word_is(word + 1, "(")) {
            VEC_PUSH(c->arena, assembly->clobbers, text);
            continue;
        }
        if (assembly->operands.count == children->count)
            return false;
        Expr *expr = convert_value(c, children->at[assembly->operands.count]);
        mark_address_taken(expr);
        VEC_PUSH(c->arena, assembly->operands, (AsmOperand){text, expr});
    }
    return assembly->operands.count == children->count;
}

static Stmt *convert_asm(Converter *c, CXCursor cursor, const Cursors *children)
{
    static const Construct ASM = {is_asm, is_printed_asm};
    const Word *word = printed_construct(c, &ASM, cursor);
    if (!word || word_is(word_find(word, "(") - 1, "goto"))
        return unsupported_stmt(c, cursor, word ? "asm goto" : "an unusual asm statement");
    word = word_find(word, "(") + 1;
    Assembly *assembly = ARENA_NEW(c->arena, Assembly);
    assembly->template = decode_printed_string(c->arena, word->text);
    if (!read_asm_operands(c, assembly, word + 1, children))
        return unsupported_stmt(c, cursor, "an unusual asm statement");
    Stmt *stmt = new_stmt(c, cursor, STMT_ASM);
    stmt->assembly = assembly;
    stmt->text = children->count ? NULL : assembly->template;
    return stmt;
}

/* A statement with attributes, such as fallthrough or those of #pragma clang loop. */
static Stmt *convert_attributed(Converter *c, CXCursor cursor, const Cursors *children)
{
    CXCursor inner = children->count ? VEC_LAST(*children) : clang_getNullCursor();
    if (inner.kind == CXCursor_NullStmt)
        return new_stmt(c, cursor, STMT_EMPTY);
    if (inner.kind == CXCursor_ReturnStmt || !clang_isStatement(inner.kind))
        return unsupported_stmt(c, cursor, "a statement with an attribute");
    return convert_stmt(c, inner);
}

static Stmt *convert_expression_stmt(Converter *c, CXCursor cursor)
{
    Stmt *stmt = ARENA_NEW(c->code, Stmt);
    stmt->kind = STMT_EXPR;
    stmt->expr = convert_value(c, cursor);
    place_node_between(&stmt->node, NODE_STMT, &stmt->expr->node, &stmt->expr->node);
    return stmt;
}

Stmt *convert_stmt(Converter *c, CXCursor cursor)
{
    if (clang_isExpression(cursor.kind))
        return convert_expression_stmt(c, cursor);
    g_auto(Cursors) children = cursor_children(cursor);
    switch (cursor.kind) {
    case CXCursor_NullStmt:
        return new_stmt(c, cursor, STMT_EMPTY);
    case CXCursor_CompoundStmt:
        return convert_block(c, cursor, &children);
    case CXCursor_DeclStmt:
        return convert_declarations(c, cursor, &children);
    case CXCursor_IfStmt:
        return convert_if(c, cursor, &children);
    case CXCursor_WhileStmt:
        return convert_controlled(c, cursor, STMT_WHILE, children.at[0], children.at[1]);
    case CXCursor_DoStmt:
        return convert_controlled(c, cursor, STMT_DO, children.at[1], children.at[0]);
    case CXCursor_SwitchStmt:
        return convert_controlled(c, cursor, STMT_SWITCH, children.at[0], children.at[1]);
    case CXCursor_ForStmt:
        return convert_for(c, cursor, &children);
    case CXCursor_CaseStmt:
        return convert_case(c, cursor, &children);
    case CXCursor_DefaultStmt:
        return convert_labelled(c, cursor, STMT_DEFAULT, children.at[0]);
    case CXCursor_LabelStmt:
        return convert_labelled(c, cursor, STMT_LABEL, children.at[0]);
    case CXCursor_GotoStmt:
    case CXCursor_IndirectGotoStmt:
        return convert_jump(c, cursor, STMT_GOTO, &children);
    case CXCursor_BreakStmt:
        return convert_jump(c, cursor, STMT_BREAK, &children);
    case CXCursor_ContinueStmt:
        return convert_jump(c, cursor, STMT_CONTINUE, &children);
    case CXCursor_ReturnStmt:
        return convert_jump(c, cursor, STMT_RETURN, &children);
    case CXCursor_GCCAsmStmt:
        return convert_asm(c, cursor, &children);
    case CXCursor_UnexposedStmt:
        return convert_attributed(c, cursor, &children);
    default:
        return unsupported_stmt(c, cursor,
                                take_string(c->arena, clang_getCursorKindSpelling(cursor.kind)));
    }
}
