/* The interpreter's memory: separate objects, at addresses that are never used again. */
#ifndef RTL_INTERPRETER_MEMORY_H
#define RTL_INTERPRETER_MEMORY_H

#include "rtl/rtl.h"

typedef struct Memory Memory;

/* Holds the module's static objects, with their initial data. */
Memory *memory_new(Arena *arena, const Module *module);

/* The address of a new object full of zeroes, or 0 if there is no room. */
uint64_t memory_allocate(Memory *memory, uint64_t size, uint64_t align);
/* Returns false unless a live object starts at the address. */
bool memory_free(Memory *memory, uint64_t address);

/* The bytes at an address, or NULL unless they lie in one live object that allows the access. */
uint8_t *memory_bytes(Memory *memory, uint64_t address, uint64_t size, bool for_writing);

/* For any symbol but a local one; 0 if its object is too large. */
uint64_t memory_address_of(const Memory *memory, const Symbol *symbol);
/* The function or label at an address, or NULL. */
const Symbol *memory_code_at(Memory *memory, uint64_t address);

#endif
