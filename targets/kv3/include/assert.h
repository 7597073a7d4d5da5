/* Assertions. It has no guard, since NDEBUG may change between inclusions. */
#undef assert

#ifdef NDEBUG
#define assert(condition) ((void)0)
#else
void __assert_func(const char *, int, const char *, const char *) __attribute__((__noreturn__));
#define assert(condition)                                                                          \
    ((condition) ? (void)0 : __assert_func(__FILE__, __LINE__, __func__, #condition))
#endif

#if __STDC_VERSION__ >= 201112L && __STDC_VERSION__ < 202311L
#define static_assert _Static_assert
#endif
