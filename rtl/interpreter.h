/*
 * Runs closed RTL, portable or legal, that has passed the verifier. It is the tests' oracle: slow,
 * deterministic, and strict about memory. Integers wrap, and a register that was never set is zero.
 */
#ifndef RTL_INTERPRETER_H
#define RTL_INTERPRETER_H

#include "rtl/interpreter_memory.h"

/* A scalar in `bits`, or any other value as the type_size() bytes at `bytes`. */
typedef struct {
    const Type *type;
    Bits bits;
    const uint8_t *bytes;
} Datum;

/* Each may be NULL. */
typedef struct {
    void *context;
    /* Runs a function that has no body; result->type is set. Returns false to stop the run. */
    bool (*call)(void *context, Memory *memory, const Symbol *callee, const Datum *args, int count,
                 Datum *result);
    void (*volatile_access)(void *context, Op op, uint64_t address, const Datum *value);
} InterpreterHooks;

typedef enum { RUN_RETURNED, RUN_OUT_OF_FUEL, RUN_STOPPED, RUN_FAULTED } RunStatus;

typedef struct {
    RunStatus status;
    Datum result;      /* its type is NULL if no value was returned */
    const char *fault; /* what went wrong, and where */
    uint64_t executed[OP_COUNT];
} Run;

/*
 * Calls `function`, which need not be the body that its symbol has. Each block that is entered
 * burns one unit of fuel. What the result points to lives in `arena`.
 */
Run interpret(Arena *arena, Memory *memory, const Function *function, const Datum *args, int count,
              uint64_t fuel, const InterpreterHooks *hooks);

#endif
