/* Complex numbers: their type and their parts. */
#ifndef _KV3_COMPLEX_H
#define _KV3_COMPLEX_H

#define complex _Complex
#define _Complex_I (__extension__ 1.0iF)
#define I _Complex_I

#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))

#define creal(z) (+__real__(double _Complex)(z))
#define cimag(z) (+__imag__(double _Complex)(z))
#define conj(z) (~(double _Complex)(z))
#define crealf(z) (+__real__(float _Complex)(z))
#define cimagf(z) (+__imag__(float _Complex)(z))
#define conjf(z) (~(float _Complex)(z))
#define creall(z) (+__real__(long double _Complex)(z))
#define cimagl(z) (+__imag__(long double _Complex)(z))
#define conjl(z) (~(long double _Complex)(z))

#endif
