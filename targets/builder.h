/* Writes legal RTL, for legalization and for the targets' va_arg. */
#ifndef TARGETS_BUILDER_H
#define TARGETS_BUILDER_H

#include "targets/target.h"

struct Builder {
    Function *function;
    const Target *target;
    int block; /* where instructions go */
    const Origin *origin;
    const Type *int32, *uint32, *int64, *uint64, *pointer;
};

Builder builder_for(Function *function, const Target *target);

/* Appends an instruction. The pointer is good until the next one. */
Instr *build_instr(Builder *builder, Op op, Value dest, const Value *args, int arg_count);

/* These return a new register with the result, or an operand if there is nothing to do. */
Value build_unary(Builder *builder, Op op, const Type *result, Value operand);
/* The result has the type of `left`, or is an int for a comparison. */
Value build_binary(Builder *builder, Op op, Value left, Value right);
Value build_with_number(Builder *builder, Op op, Value left, int64_t right);
/* Between integers and pointers, or between float and double. */
Value build_convert(Builder *builder, const Type *type, Value value);
Value build_offset(Builder *builder, Value pointer, int64_t bytes);
/* Rounds a pointer up to a multiple of a power of two. */
Value build_align(Builder *builder, Value pointer, int64_t align);
Value build_load(Builder *builder, const Type *type, Value pointer, int64_t offset);

void build_store(Builder *builder, Value pointer, int64_t offset, Value value);
void build_move(Builder *builder, Value dest, Value value);
/* The address of a new object in the frame. */
Value build_local(Builder *builder, uint64_t size, uint64_t align);
/* Calls a function of libgcc or libc. `dest` may be NO_VALUE. */
void build_library_call(Builder *builder, const char *name, Value dest, const Value *args,
                        int arg_count);

/* These end the present block. Make blocks with function_add_block(), and set builder->block. */
void build_jump(Builder *builder, int target);
void build_branch(Builder *builder, Value condition, int if_true, int if_false);

/* An if statement: call the three in order, and build its two arms in between. */
typedef struct {
    int otherwise, join;
} Choice;

Choice build_if(Builder *builder, Value condition);
void build_else(Builder *builder, Choice choice);
void build_end_if(Builder *builder, Choice choice);

/*
 * Target.next_variadic where the list is one pointer into 8-byte slots. Types larger than
 * `largest_direct` are passed by address, and the others are aligned to at most `largest_align`.
 */
Value builder_va_arg_in_slots(Builder *builder, Value list, const Type *type,
                              uint64_t largest_direct, uint64_t largest_align);

#endif
