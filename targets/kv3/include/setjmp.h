/* Non-local jumps. */
#ifndef _KV3_SETJMP_H
#define _KV3_SETJMP_H

typedef unsigned long jmp_buf[32];

int setjmp(jmp_buf) __attribute__((__returns_twice__));
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
void longjmp(jmp_buf, int) __attribute__((__noreturn__));
void _longjmp(jmp_buf, int) __attribute__((__noreturn__));

#endif
