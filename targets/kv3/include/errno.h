/* Error numbers. The accessor has newlib's name. */
#ifndef _KV3_ERRNO_H
#define _KV3_ERRNO_H

int *__errno(void);
#define errno (*__errno())

#define EPERM 1
#define ENOENT 2
#define EINTR 4
#define EIO 5
#define EBADF 9
#define ENOMEM 12
#define EACCES 13
#define EEXIST 17
#define EINVAL 22
#define EDOM 33
#define ERANGE 34

#endif
