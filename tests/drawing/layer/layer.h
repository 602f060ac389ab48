// A stand-in for drivers that the test machine does not have. The one library is loaded twice over:
// as an OpenCL layer, and in place of libEGL, where it watches OpenGL's side.
//
// Variables turn its parts on:
//   LAYER_SHARING  `works`, or a fault: `context`, `wrap` or `silent`             sharing.c
//   LAYER_GPU      `old`, `no-compiler`, `unavailable` or `unbuildable`           broken_gpu.c
//   LAYER_ALONE    if set, that GPU is the only device                            broken_gpu.c
//   LAYER_WAITS    a file that gets a line for each call that waits for a device  waits.c

#define CL_TARGET_OPENCL_VERSION 300
#include <CL/cl_layer.h>
#include <stdbool.h>

// The last parameters of every command that is queued, and the same as arguments.
#define EVENT_PARAMETERS cl_uint wait_count, const cl_event *wait_list, cl_event *event
#define EVENTS wait_count, wait_list, event

typedef void (*ContextCallback)(const char *, const void *, size_t, void *);

#pragma GCC visibility push(hidden)

// Each part keeps a copy of `table` to pass calls on to, and then puts its own functions in it.
void add_sharing(cl_icd_dispatch *table);
void add_broken_gpu(cl_icd_dispatch *table);
void add_wait_log(cl_icd_dispatch *table);

bool variable_is(const char *name, const char *value);

// Answers a query in the way that all of OpenCL's do.
cl_int answer(const void *value, size_t value_size, size_t room, void *out, size_t *needed);

// A function of the real EGL or OpenGL.
void *real_function(const char *name);
#define CALL_REAL(type, name, ...) ((type(*)())real_function(name))(__VA_ARGS__)

// What `opengl.c` tells the other parts.
void note_drawing(void);
void note_drawing_finished(void);
void require_unshared(unsigned buffer_name);
void log_wait(const char *call);

#pragma GCC visibility pop
