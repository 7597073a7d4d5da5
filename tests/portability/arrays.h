/* The kind of header that benchmark suites have: types, sizes and declarators all come from -D. */
#ifndef ROWS
#ifdef SMALL_SET
#define ROWS 3
#define COLUMNS 2
#else
#define ROWS 9
#define COLUMNS 7
#endif
#endif

#ifndef PADDING
#define PADDING 0
#endif

#if defined(DATA_IS_INT)
#define DATA_TYPE int
#define SCALAR_VAL(x) ((int)(x))
#elif defined(DATA_IS_FLOAT)
#define DATA_TYPE float
#define SCALAR_VAL(x) x##f
#elif !defined(DATA_TYPE)
#define DATA_TYPE double
#endif
#ifndef SCALAR_VAL
#define SCALAR_VAL(x) x
#endif

#ifdef VARIABLE_PROTOTYPES
#define SELECT(fixed, variable) variable
#else
#define SELECT(fixed, variable) fixed
#endif

#ifdef FIXED_BOUNDS
#define LOOP_BOUND(fixed, variable) fixed
#else
#define LOOP_BOUND(fixed, variable) variable
#endif

#define ARRAY_1D(name, size, n) name[SELECT(size, n) + PADDING]
#define ARRAY_2D(name, rows, columns, n, m) \
    name[SELECT(rows, n) + PADDING][SELECT(columns, m) + PADDING]
#define BOUND_ROWS LOOP_BOUND(ROWS, n)
#define BOUND_COLUMNS LOOP_BOUND(COLUMNS, m)
