/* The words of RTL text. They are part of a stored format: add to them, and change none. */
#include "rtl/text_words.h"

const char *const BASIC_TYPE_WORDS[TYPE_BASIC_COUNT + 1] = {
    "void", "bool",  "char",  "schar",  "uchar",  "short",   "ushort", "int",    "uint",
    "long", "ulong", "llong", "ullong", "int128", "uint128", "float",  "double", "ldouble"};
const char *const QUALIFIER_WORDS[] = {"const", "volatile", "restrict", "atomic", NULL};
const char *const LONG_DOUBLE_WORDS[] = {"double", "x87", "quad", "other", NULL};
const char *const SYMBOL_KIND_WORDS[] = {"function", "static", "local", "label", NULL};
const char *const VISIBILITY_WORDS[] = {"default", "hidden", "protected", NULL};
const char *const INSTR_FLAG_WORDS[] = {"volatile", "implicit", "decays", NULL};

const Attribute MODULE_ATTRIBUTES[] = {
    {"wraps", ATTRIBUTE_FLAG, offsetof(Module, signed_overflow_wraps)},
    {"strict_aliasing", ATTRIBUTE_FLAG, offsetof(Module, strict_aliasing)},
    {0}};

const Attribute SYMBOL_ATTRIBUTES[] = {
    {"name", ATTRIBUTE_STRING, offsetof(Symbol, name)},
    {"link", ATTRIBUTE_STRING, offsetof(Symbol, link_name)},
    {"size", ATTRIBUTE_SIZE, offsetof(Symbol, size)},
    {"align", ATTRIBUTE_SIZE, offsetof(Symbol, align)},
    {"defined", ATTRIBUTE_FLAG, offsetof(Symbol, is_defined)},
    {"external", ATTRIBUTE_FLAG, offsetof(Symbol, is_external)},
    {"weak", ATTRIBUTE_FLAG, offsetof(Symbol, is_weak)},
    {"thread_local", ATTRIBUTE_FLAG, offsetof(Symbol, is_thread_local)},
    {"read_only", ATTRIBUTE_FLAG, offsetof(Symbol, is_read_only)},
    {"used", ATTRIBUTE_FLAG, offsetof(Symbol, is_used)},
    {"inline_only", ATTRIBUTE_FLAG, offsetof(Symbol, is_inline_only)},
    {"may_share_memory", ATTRIBUTE_FLAG, offsetof(Symbol, may_share_memory)},
    {"returns_twice", ATTRIBUTE_FLAG, offsetof(Symbol, returns_twice)},
    {"never_returns", ATTRIBUTE_FLAG, offsetof(Symbol, never_returns)},
    {"tame", ATTRIBUTE_FLAG, offsetof(Symbol, is_tame)},
    {"writes_errno", ATTRIBUTE_FLAG, offsetof(Symbol, writes_errno)},
    {"writes_arguments", ATTRIBUTE_FLAG, offsetof(Symbol, writes_arguments)},
    {"always_inline", ATTRIBUTE_FLAG, offsetof(Symbol, always_inline)},
    {"never_inline", ATTRIBUTE_FLAG, offsetof(Symbol, never_inline)},
    {"constructor", ATTRIBUTE_FLAG, offsetof(Symbol, is_constructor)},
    {"destructor", ATTRIBUTE_FLAG, offsetof(Symbol, is_destructor)},
    {"constructor_priority", ATTRIBUTE_INT, offsetof(Symbol, constructor_priority)},
    {"destructor_priority", ATTRIBUTE_INT, offsetof(Symbol, destructor_priority)},
    {"section", ATTRIBUTE_STRING, offsetof(Symbol, section)},
    {"alias_of", ATTRIBUTE_STRING, offsetof(Symbol, alias_of)},
    {0}};

const Attribute RECORD_ATTRIBUTES[] = {{"union", ATTRIBUTE_FLAG, offsetof(Record, is_union)},
                                       {"tag", ATTRIBUTE_STRING, offsetof(Record, tag)},
                                       {"complete", ATTRIBUTE_FLAG, offsetof(Record, is_complete)},
                                       {"size", ATTRIBUTE_SIZE, offsetof(Record, size)},
                                       {"align", ATTRIBUTE_SIZE, offsetof(Record, align)},
                                       {0}};

const Attribute FIELD_ATTRIBUTES[] = {{"name", ATTRIBUTE_STRING, offsetof(Field, name)},
                                      {"bit_offset", ATTRIBUTE_SIZE, offsetof(Field, bit_offset)},
                                      {"bit_field", ATTRIBUTE_FLAG, offsetof(Field, is_bit_field)},
                                      {"width", ATTRIBUTE_INT, offsetof(Field, bit_width)},
                                      {0}};

const Attribute ALIAS_ATTRIBUTES[] = {{"name", ATTRIBUTE_STRING, offsetof(Alias, name)},
                                      {"assumes", ATTRIBUTE_STRING, offsetof(Alias, assumption)},
                                      {"identity", ATTRIBUTE_STRING, offsetof(Alias, identity)},
                                      {"varies", ATTRIBUTE_FLAG, offsetof(Alias, varies)},
                                      {"align", ATTRIBUTE_SIZE, offsetof(Alias, align)},
                                      {0}};

const Attribute REGISTER_ATTRIBUTES[] = {
    {"name", ATTRIBUTE_STRING, offsetof(ValueInfo, text)},
    {"pinned", ATTRIBUTE_FLAG, offsetof(ValueInfo, pinned)},
    {"restricted", ATTRIBUTE_FLAG, offsetof(ValueInfo, is_restrict)},
    {0}};
