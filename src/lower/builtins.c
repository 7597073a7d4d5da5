/* Calls of builtins: those of control, the stack and integers, and those that the library has. */
#include "src/lower/closed.h"

#include <string.h>

static const char PREFIX[] = "__builtin_";

/* The C library has these, so they become plain calls. Each name has a space on both sides. */
static const char LIBRARY[] =
    " abort exit _exit _Exit malloc calloc realloc free memchr memcmp memcpy memmove mempcpy memset"
    " bcmp bcopy bzero index rindex stpcpy stpncpy strcasecmp strncasecmp strcat strchr strcmp"
    " strcpy strcspn strdup strndup strlen strnlen strncat strncmp strncpy strpbrk strrchr strspn"
    " strstr wcschr wcscmp wcslen wcsncmp wmemchr wmemcmp wmemcpy wmemmove printf fprintf sprintf"
    " snprintf vprintf vfprintf vsprintf vsnprintf scanf fscanf sscanf vscanf vfscanf vsscanf puts"
    " putchar fputs fputc fwrite __clear_cache ";

/* Each also with the suffixes f and l. */
static const char MATH_LIBRARY[] =
    " acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh erf erfc exp exp2 exp10 expm1 fdim"
    " floor fma fmax fmin fmod frexp hypot ilogb ldexp lgamma llrint llround log log10 log1p log2"
    " logb lrint lround modf nan nearbyint nextafter nexttoward pow remainder remquo rint round"
    " roundeven scalbln scalbn sin sinh sqrt tan tanh tgamma trunc cabs cacos cacosh carg casin"
    " casinh catan catanh ccos ccosh cexp clog cpow cproj csin csinh csqrt ctan ctanh ";

/* Compilers take these for builtins even without the prefix, and programs rely on it. */
static const char ALSO_PLAIN[] = " alloca abs labs llabs fabs fabsf fabsl copysign copysignf"
                                 " copysignl creal crealf creall cimag cimagf cimagl conj conjf"
                                 " conjl ";

static bool is_listed(const char *list, const char *name, size_t length)
{
    for (const char *at = list; at[1]; at = strchr(at + 1, ' '))
        if (!strncmp(at + 1, name, length) && at[1 + length] == ' ')
            return true;
    return false;
}

bool is_math_function(const char *name)
{
    size_t length = strlen(name);
    return is_listed(MATH_LIBRARY, name, length) || (length > 1 && strchr("fl", name[length - 1]) &&
                                                     is_listed(MATH_LIBRARY, name, length - 1));
}

static bool is_in_library(const char *name)
{
    return is_listed(LIBRARY, name, strlen(name)) || is_math_function(name) ||
           (g_str_has_prefix(name, "__") && g_str_has_suffix(name, "_chk"));
}

static const Expr *argument(const Expr *call, int index)
{
    return call->operands.at[index + 1];
}

Value lower_argument(Lowering *l, const Expr *call, int index)
{
    const Type *signature = call->operands.at[0]->type;
    Value value = lower_value(l, argument(call, index));
    return index < signature->param_count ? convert(l, value, signature->params[index], &call->node)
                                          : value;
}

static void lower_arguments_from(Lowering *l, const Expr *call, int first)
{
    for (int i = first + 1; i < call->operands.count; i++)
        lower_effects(l, call->operands.at[i]);
}

static Value integer(Lowering *l, int64_t number)
{
    return value_integer(l->function, basic_type(l, TYPE_INT), number);
}

static Value first_argument(Lowering *l, const Expr *call)
{
    Value value = snapshot(l, lower_argument(l, call, 0), &call->node);
    lower_arguments_from(l, call, 1);
    return value;
}

static Value only_arguments(Lowering *l, const Expr *call)
{
    lower_arguments_from(l, call, 0);
    return NO_VALUE;
}

static Value nothing(Lowering *l G_GNUC_UNUSED, const Expr *call G_GNUC_UNUSED)
{
    return NO_VALUE;
}

/* Where clang could not tell that it is constant, it is not. */
static Value constant_p(Lowering *l, const Expr *call G_GNUC_UNUSED)
{
    return integer(l, 0);
}

static Value object_size(Lowering *l, const Expr *call)
{
    int64_t kind = 0;
    value_as_integer(l->function, lower_argument(l, call, 1), &kind);
    return integer(l, kind & 2 ? 0 : -1);
}

static Value trap(Lowering *l, const Expr *call)
{
    emit_end(l, OP_TRAP, NULL, 0, NULL, 0, &call->node);
    return NO_VALUE;
}

static Value address_of(Lowering *l, const Expr *call)
{
    return place_address(l, lower_place(l, argument(call, 0)), &call->node);
}

static Value allocate(Lowering *l, const Expr *call)
{
    enum { USUAL_ALIGNMENT_BITS = 128 };
    int64_t bits = USUAL_ALIGNMENT_BITS;
    Value size =
        convert(l, lower_argument(l, call, 0), type_of(l, size_constant(l, 0)), &call->node);
    if (call->operands.count > 2)
        value_as_integer(l->function, lower_argument(l, call, 1), &bits);
    return emit_binary(l, OP_ALLOCA, type_pointer(l->types, basic_type(l, TYPE_VOID)), size,
                       size_constant(l, (uint64_t)bits / 8), &call->node);
}

static Value frame_query(Lowering *l, const Expr *call, Op op)
{
    int64_t level;
    if (!value_as_integer(l->function, lower_argument(l, call, 0), &level) || level != 0)
        refuse(l, &call->node, "a question about the frame of a caller");
    return emit_value(l, op, call->type->canonical, NULL, 0, &call->node);
}

static Value frame_address(Lowering *l, const Expr *call)
{
    return frame_query(l, call, OP_FRAME_ADDRESS);
}

static Value return_address(Lowering *l, const Expr *call)
{
    return frame_query(l, call, OP_RETURN_ADDRESS);
}

/* Where va_list is an array of one struct, it decays; a parameter of that type has decayed. */
static Value list_address(Lowering *l, const Expr *list)
{
    if (list->type->base && list->type->base->kind == TYPE_RECORD)
        return lower_value(l, list);
    return place_address(l, lower_place(l, list), &list->node);
}

static Value list_start(Lowering *l, const Expr *call)
{
    Value list = list_address(l, argument(call, 0));
    emit(l, OP_VA_START, NO_VALUE, &list, 1, &call->node);
    return NO_VALUE;
}

static Value list_end(Lowering *l, const Expr *call)
{
    list_address(l, argument(call, 0));
    return NO_VALUE;
}

static Value list_copy(Lowering *l, const Expr *call)
{
    Value to = list_address(l, argument(call, 0)), from = list_address(l, argument(call, 1));
    Value size = size_constant(l, type_size(type_of(l, to)->base));
    emit(l, OP_MEMCOPY, NO_VALUE, (Value[]){to, from, size}, 3, &call->node);
    return NO_VALUE;
}

static Value lower_va_arg(Lowering *l, const Expr *expr)
{
    lower_bounds(l, expr->type);
    return emit_unary(l, OP_VA_ARG, expr->type->canonical, list_address(l, expr->operands.at[0]),
                      &expr->node);
}

static Value count_bits(Lowering *l, Op op, Value value, const Node *node)
{
    return emit_unary(l, op, basic_type(l, TYPE_INT), value, node);
}

static Value leading_zeros(Lowering *l, const Expr *call)
{
    return count_bits(l, OP_CLZ, lower_argument(l, call, 0), &call->node);
}

static Value trailing_zeros(Lowering *l, const Expr *call)
{
    return count_bits(l, OP_CTZ, lower_argument(l, call, 0), &call->node);
}

static Value population(Lowering *l, const Expr *call)
{
    return count_bits(l, OP_POPCOUNT, lower_argument(l, call, 0), &call->node);
}

static Value parity(Lowering *l, const Expr *call)
{
    return lower_operator(l, OP_AND, population(l, call), integer(l, 1), &call->node);
}

static Value as_unsigned(Lowering *l, Value value, const Node *node)
{
    return convert(l, value, type_integer_of_size(l->types, type_size(type_of(l, value)), false),
                   node);
}

static int64_t width_of(Lowering *l, Value value)
{
    return (int64_t)type_size(type_of(l, value)) * 8;
}

static Value first_set(Lowering *l, const Expr *call)
{
    const Node *node = &call->node;
    Value value = as_unsigned(l, lower_argument(l, call, 0), node);
    /* The top bit keeps the count defined, and changes it only for zero. */
    Value one = value_integer(l->function, type_of(l, value), 1);
    Value top = lower_operator(l, OP_SHL, one, integer(l, width_of(l, value) - 1), node);
    Value zeros = count_bits(l, OP_CTZ, lower_operator(l, OP_OR, value, top, node), node);
    return emit_choice(l, value, lower_operator(l, OP_ADD, zeros, integer(l, 1), node),
                       integer(l, 0), node);
}

/* All ones if the value is negative, else zero. */
static Value sign_mask(Lowering *l, Value value, const Node *node)
{
    return lower_operator(l, OP_SHR, value, integer(l, width_of(l, value) - 1), node);
}

static Value redundant_sign_bits(Lowering *l, const Expr *call)
{
    const Node *node = &call->node;
    Value value = lower_argument(l, call, 0);
    value = as_unsigned(l, lower_operator(l, OP_XOR, value, sign_mask(l, value, node), node), node);
    value = lower_operator(l, OP_SHL, value, integer(l, 1), node);
    return count_bits(l, OP_CLZ, lower_operator(l, OP_OR, value, integer(l, 1), node), node);
}

static Value absolute(Lowering *l, const Expr *call)
{
    const Node *node = &call->node;
    Value value = lower_argument(l, call, 0), mask = sign_mask(l, value, node);
    Value flipped = as_unsigned(l, lower_operator(l, OP_XOR, value, mask, node), node);
    return lower_operator(l, OP_SUB, flipped, mask, node);
}

static Value swap_bytes(Lowering *l, const Expr *call)
{
    const Node *node = &call->node;
    Value value = lower_argument(l, call, 0);
    if (width_of(l, value) > 16)
        return emit_unary(l, OP_BSWAP, type_of(l, value), value, node);
    Value high = lower_operator(l, OP_SHL, value, integer(l, 8), node);
    return lower_operator(l, OP_OR, high, lower_operator(l, OP_SHR, value, integer(l, 8), node),
                          node);
}

static Value rotate(Lowering *l, const Expr *call, Op forward, Op backward)
{
    const Node *node = &call->node;
    Value value = lower_argument(l, call, 0);
    Value count = convert(l, lower_argument(l, call, 1), basic_type(l, TYPE_UINT), node);
    Value mask = integer(l, width_of(l, value) - 1);
    Value rest = lower_operator(l, OP_SUB, integer(l, 0), count, node);
    Value first =
        lower_operator(l, forward, value, lower_operator(l, OP_AND, count, mask, node), node);
    Value second =
        lower_operator(l, backward, value, lower_operator(l, OP_AND, rest, mask, node), node);
    return lower_operator(l, OP_OR, first, second, node);
}

static Value rotate_left(Lowering *l, const Expr *call)
{
    return rotate(l, call, OP_SHL, OP_SHR);
}

static Value rotate_right(Lowering *l, const Expr *call)
{
    return rotate(l, call, OP_SHR, OP_SHL);
}

static Value write_low_bits(Lowering *l, Place place, Value value, const Node *node)
{
    if (place.type->kind == TYPE_BOOL)
        value = lower_operator(l, OP_AND, value, integer(l, 1), node);
    return place_write(l, place, value, node);
}

/* An integer of any type, from -2^128 on, as its low 128 bits and the int above them: 0 or -1. */
typedef struct {
    Value low, high;
} Extended;

static Extended extended(Lowering *l, Value value, const Node *node)
{
    Value zero = integer(l, 0), is_negative = lower_operator(l, OP_LT, value, zero, node);
    return (Extended){convert(l, value, type_integer_of_size(l->types, 16, false), node),
                      lower_operator(l, OP_SUB, zero, is_negative, node)};
}

static Value magnitude(Lowering *l, Extended value, const Node *node)
{
    Value flipped = lower_operator(l, OP_XOR, value.low, value.high, node);
    return lower_operator(l, OP_SUB, flipped, value.high, node);
}

/* `high` is neither 0 nor -1 if the result is too large for that. */
static Extended extended_result(Lowering *l, Op op, Extended a, Extended b, const Node *node)
{
    Value low = lower_operator(l, op, a.low, b.low, node), zero = integer(l, 0);
    if (op != OP_MUL) {
        Value carry = op == OP_ADD ? lower_operator(l, OP_LT, low, a.low, node)
                                   : lower_operator(l, OP_LT, a.low, b.low, node);
        return (Extended){
            low, lower_operator(l, op, lower_operator(l, op, a.high, b.high, node), carry, node)};
    }
    Value x = magnitude(l, a, node), y = magnitude(l, b, node);
    Value divisor = lower_operator(l, OP_OR, x, lower_operator(l, OP_EQ, x, zero, node), node);
    Value most = lower_operator(l, OP_DIV, integer(l, -1), divisor, node);
    Value is_large = lower_operator(l, OP_GT, y, most, node);
    Value sign = lower_operator(l, OP_MUL, lower_operator(l, OP_XOR, a.high, b.high, node),
                                lower_operator(l, OP_NE, low, zero, node), node);
    return (Extended){low, lower_operator(l, OP_XOR, sign, is_large, node)};
}

static Value check_wide_overflow(Lowering *l, Op op, Value left, Value right, Place result,
                                 const Node *node)
{
    Extended a = extended(l, left, node),
             exact = extended_result(l, op, a, extended(l, right, node), node);
    Extended kept = extended(l, write_low_bits(l, result, exact.low, node), node);
    Value differs = lower_operator(l, OP_NE, kept.low, exact.low, node);
    return lower_operator(l, OP_OR, differs, lower_operator(l, OP_NE, kept.high, exact.high, node),
                          node);
}

/* Computes exactly, in twice the width of the widest type, and sees whether storing loses bits. */
static Value check_overflow(Lowering *l, const Expr *call, Op op)
{
    const Node *node = &call->node;
    Value left = lower_argument(l, call, 0), right = lower_argument(l, call, 1);
    Place result = place_at(l, lower_argument(l, call, 2));
    const Type *a = type_of(l, left), *b = type_of(l, right);
    uint64_t size = MAX(MAX(type_size(a), type_size(b)), MAX(type_size(result.type), 2));
    bool is_signed = a->is_signed || b->is_signed || op != OP_MUL;
    const Type *wide = type_integer_of_size(l->types, 2 * size, is_signed);
    if (!wide)
        return check_wide_overflow(l, op, left, right, result, node);
    left = convert(l, left, wide, node);
    Value exact = lower_operator(l, op, left, convert(l, right, wide, node), node);
    Value kept = convert(l, write_low_bits(l, result, exact, node), wide, node);
    return lower_operator(l, OP_NE, kept, exact, node);
}

/* The operator of add_overflow, smull_overflow and their like, or OP_MOVE for other names. */
static Op overflow_operator(const char *name)
{
    if (!g_str_has_suffix(name, "_overflow"))
        return OP_MOVE;
    if (strstr(name, "add"))
        return OP_ADD;
    return strstr(name, "sub") ? OP_SUB : OP_MUL;
}

static const struct {
    const char *names;
    Value (*lower)(Lowering *l, const Expr *call);
} BUILTINS[] = {
    {" expect expect_with_probability unpredictable assume_aligned extract_return_addr ",
     first_argument},
    {" prefetch ", only_arguments},
    {" assume ", nothing},
    {" constant_p ", constant_p},
    {" object_size dynamic_object_size ", object_size},
    {" trap unreachable debugtrap ", trap},
    {" addressof ", address_of},
    {" alloca alloca_with_align ", allocate},
    {" frame_address ", frame_address},
    {" return_address ", return_address},
    {" va_start stdarg_start ", list_start},
    {" va_end ", list_end},
    {" va_copy ", list_copy},
    {" clz clzl clzll ", leading_zeros},
    {" ctz ctzl ctzll ", trailing_zeros},
    {" popcount popcountl popcountll ", population},
    {" parity parityl parityll ", parity},
    {" ffs ffsl ffsll ", first_set},
    {" clrsb clrsbl clrsbll ", redundant_sign_bits},
    {" abs labs llabs ", absolute},
    {" bswap16 bswap32 bswap64 ", swap_bytes},
    {" rotateleft8 rotateleft16 rotateleft32 rotateleft64 ", rotate_left},
    {" rotateright8 rotateright16 rotateright32 rotateright64 ", rotate_right}};

static bool lower_known(Lowering *l, const Expr *call, const char *name, Value *result)
{
    for (size_t i = 0; i < G_N_ELEMENTS(BUILTINS); i++) {
        if (is_listed(BUILTINS[i].names, name, strlen(name))) {
            *result = BUILTINS[i].lower(l, call);
            return true;
        }
    }
    if (overflow_operator(name) == OP_MOVE)
        return lower_math_builtin(l, call, name, result);
    *result = check_overflow(l, call, overflow_operator(name));
    return true;
}

static Value call_library(Lowering *l, const Expr *call, const char *name)
{
    const Expr *callee = call->operands.at[0];
    Value function = value_symbol(l->function, type_pointer(l->types, callee->type),
                                  library_symbol(l->unit, name, callee->type), 0);
    return lower_call_to(l, call, function);
}

/* A program may give such a name another type or internal linkage, but no other external body.
 */
static bool is_plain_builtin(const Expr *call, const Decl *function)
{
    const Type *type = call->operands.at[0]->type;
    if (!is_listed(ALSO_PLAIN, function->name, strlen(function->name)) ||
        !function->symbol->is_external || function->symbol->may_share_memory)
        return false;
    if (!strcmp(function->name, "alloca"))
        return call->operands.count == 2;
    int count = g_str_has_prefix(function->name, "copysign") ? 2 : 1;
    if (type->param_count != count || type->is_variadic)
        return false;
    const Type *param = type->params[0]->canonical, *result = type->base->canonical;
    if (function->name[0] != 'c')
        return param == result &&
               (function->name[0] == 'f' ? type_is_floating(param) : param->is_signed);
    return count == 2 ? type_is_floating(param) && param == result
                      : param->kind == TYPE_COMPLEX && (param == result || param->base == result);
}

static Value lower_operator_builtin(Lowering *l, const Expr *expr)
{
    Value result = NO_VALUE;
    if (!strcmp(expr->name, "__builtin_va_arg"))
        return lower_va_arg(l, expr);
    if (!strcmp(expr->name, "__builtin_offsetof"))
        return convert(l, lower_value(l, expr->operands.at[0]), expr->type, &expr->node);
    if (!lower_atomic_builtin(l, expr, expr->name, 0, &result))
        refuse(l, &expr->node, expr->name);
    return result;
}

static const Decl *called_function(const Expr *call)
{
    const Expr *callee = call->operands.at[0];
    return callee->kind == EXPR_NAME && callee->decl->kind == DECL_FUNCTION ? callee->decl : NULL;
}

bool lower_builtin(Lowering *l, const Expr *expr, Value *result)
{
    if (expr->kind == EXPR_BUILTIN) {
        *result = lower_operator_builtin(l, expr);
        return true;
    }
    const Decl *function = called_function(expr);
    if (!function || (function->body && !is_plain_builtin(expr, function)))
        return false;
    if (lower_atomic_builtin(l, expr, function->name, 1, result))
        return true;
    bool has_prefix = g_str_has_prefix(function->name, PREFIX);
    if (!has_prefix && !is_plain_builtin(expr, function))
        return false;
    const char *name = function->name + (has_prefix ? strlen(PREFIX) : 0);
    if (lower_known(l, expr, name, result)) {
        if (*result)
            *result = convert(l, *result, expr->type, &expr->node);
    } else if (is_in_library(name)) {
        *result = call_library(l, expr, name);
    } else {
        refuse(l, &expr->node, function->name);
    }
    return true;
}

const Expr *without_expectation(const Lowering *l, const Expr *condition)
{
    const Decl *function = condition->kind == EXPR_CALL ? called_function(condition) : NULL;
    if (!function || strcmp(function->name, "__builtin_expect") != 0)
        return NULL;
    const Expr *value = argument(condition, 0), *expected = argument(condition, 1);
    while (expected->kind == EXPR_PAREN)
        expected = expected->operands.at[0];
    bool fits = type_is_integer(value->type) &&
                type_size(value->type) <= type_size(basic_type(l, TYPE_LONG));
    return fits && expected->kind == EXPR_NUMBER ? value : NULL;
}
