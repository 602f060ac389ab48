// Logs each call that makes the host wait for a device, or one API for the other.

#include "layer.h"

#include <stdio.h>
#include <stdlib.h>

static cl_icd_dispatch next;

// The file is opened each time, so that a test may read and empty it between frames.
void log_wait(const char *call) {
    const char *path = getenv("LAYER_WAITS");
    if (!path) {
        return;
    }
    FILE *log = fopen(path, "a");
    fprintf(log, "%s\n", call);
    fclose(log);
}

static cl_int finish(cl_command_queue queue) {
    log_wait("clFinish");
    return next.clFinish(queue);
}

static cl_int wait_for_events(cl_uint count, const cl_event *events) {
    log_wait("clWaitForEvents");
    return next.clWaitForEvents(count, events);
}

static cl_int read_buffer(
    cl_command_queue queue,
    cl_mem memory,
    cl_bool blocking,
    size_t offset,
    size_t size,
    void *out,
    EVENT_PARAMETERS
) {
    if (blocking) {
        log_wait("blocking read");
    }
    return next.clEnqueueReadBuffer(queue, memory, blocking, offset, size, out, EVENTS);
}

static cl_int write_buffer(
    cl_command_queue queue,
    cl_mem memory,
    cl_bool blocking,
    size_t offset,
    size_t size,
    const void *contents,
    EVENT_PARAMETERS
) {
    if (blocking) {
        log_wait("blocking write");
    }
    return next.clEnqueueWriteBuffer(queue, memory, blocking, offset, size, contents, EVENTS);
}

static void *map_buffer(
    cl_command_queue queue,
    cl_mem memory,
    cl_bool blocking,
    cl_map_flags flags,
    size_t offset,
    size_t size,
    EVENT_PARAMETERS,
    cl_int *status
) {
    if (blocking) {
        log_wait("blocking map");
    }
    return next.clEnqueueMapBuffer(queue, memory, blocking, flags, offset, size, EVENTS, status);
}

static cl_int acquire(
    cl_command_queue queue, cl_uint count, const cl_mem *objects, EVENT_PARAMETERS
) {
    log_wait("acquire");
    return next.clEnqueueAcquireGLObjects(queue, count, objects, EVENTS);
}

static cl_int release(
    cl_command_queue queue, cl_uint count, const cl_mem *objects, EVENT_PARAMETERS
) {
    log_wait("release");
    return next.clEnqueueReleaseGLObjects(queue, count, objects, EVENTS);
}

void add_wait_log(cl_icd_dispatch *table) {
    next = *table;
    table->clFinish = finish;
    table->clWaitForEvents = wait_for_events;
    table->clEnqueueReadBuffer = read_buffer;
    table->clEnqueueWriteBuffer = write_buffer;
    table->clEnqueueMapBuffer = map_buffer;
    table->clEnqueueAcquireGLObjects = acquire;
    table->clEnqueueReleaseGLObjects = release;
}
