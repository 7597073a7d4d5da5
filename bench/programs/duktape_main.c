/* Evaluates a JavaScript file with Duktape and prints its value. */
#include "duktape.h"
#include "workload.h"

int main(int argc, char **argv)
{
    size_t size;
    require(argc == 2, "one argument, the script");
    char *script = (char *)read_file(argv[1], &size);
    duk_context *context = duk_create_heap_default();
    require(context != NULL, "creating the heap");
    int status = duk_peval_lstring(context, script, size);
    puts(duk_safe_to_string(context, -1));
    duk_destroy_heap(context);
    free(script);
    return status;
}
