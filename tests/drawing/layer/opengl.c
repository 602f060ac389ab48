// Stands in for libEGL, and hands out functions that tell the other parts what OpenGL is doing.

#include "layer.h"

#include <dlfcn.h>
#include <stdint.h>
#include <string.h>

#define COPY_WRITE_BUFFER 0x8F37
#define COPY_WRITE_BUFFER_BINDING 0x8F37

void *real_function(const char *name) {
    static void *library;
    if (!library) {
        library = dlopen(REAL_EGL, RTLD_NOW);
    }
    void *exported = dlsym(library, name);
    if (exported) {
        return exported;
    }
    void *(*get_address)(const char *) = dlsym(library, "eglGetProcAddress");
    return get_address(name);
}

static void draw_arrays(unsigned mode, int first, int count) {
    note_drawing();
    CALL_REAL(void, "glDrawArrays", mode, first, count);
}

static void draw_elements(unsigned mode, int count, unsigned type, void *indices) {
    note_drawing();
    CALL_REAL(void, "glDrawElements", mode, count, type, indices);
}

static void draw_from_base(unsigned mode, int count, unsigned type, void *indices, int base) {
    note_drawing();
    CALL_REAL(void, "glDrawElementsBaseVertex", mode, count, type, indices, base);
}

static void finish(void) {
    log_wait("glFinish");
    CALL_REAL(void, "glFinish");
    note_drawing_finished();
}

static void buffer_data(unsigned target, size_t size, void *data, unsigned usage) {
    if (target == COPY_WRITE_BUFFER) {
        int name = 0;
        CALL_REAL(void, "glGetIntegerv", COPY_WRITE_BUFFER_BINDING, &name);
        require_unshared(name);
    }
    CALL_REAL(void, "glBufferData", target, size, data, usage);
}

static void delete_buffers(int count, unsigned *names) {
    for (int i = 0; i < count; i++) {
        require_unshared(names[i]);
    }
    CALL_REAL(void, "glDeleteBuffers", count, names);
}

static void read_buffer(unsigned target, size_t offset, size_t size, void *out) {
    log_wait("glGetBufferSubData");
    CALL_REAL(void, "glGetBufferSubData", target, offset, size, out);
}

static void read_pixels(
    int x, int y, int width, int height, unsigned format, unsigned type, void *out
) {
    log_wait("glReadPixels");
    CALL_REAL(void, "glReadPixels", x, y, width, height, format, type, out);
}

static void read_query(unsigned query, unsigned what, uint32_t *out) {
    log_wait("glGetQueryObject");
    CALL_REAL(void, "glGetQueryObjectuiv", query, what, out);
}

static void read_long_query(unsigned query, unsigned what, uint64_t *out) {
    log_wait("glGetQueryObject");
    CALL_REAL(void, "glGetQueryObjectui64v", query, what, out);
}

static const struct {
    const char *name;
    void *function;
} WATCHED[] = {
    {"glDrawArrays", draw_arrays},
    {"glDrawElements", draw_elements},
    {"glDrawElementsBaseVertex", draw_from_base},
    {"glFinish", finish},
    {"glBufferData", buffer_data},
    {"glDeleteBuffers", delete_buffers},
    {"glGetBufferSubData", read_buffer},
    {"glReadPixels", read_pixels},
    {"glGetQueryObjectuiv", read_query},
    {"glGetQueryObjectui64v", read_long_query},
};

// glutin finds all the rest of EGL through this.
void *eglGetProcAddress(const char *name) {
    for (size_t i = 0; i < sizeof WATCHED / sizeof *WATCHED; i++) {
        if (strcmp(name, WATCHED[i].name) == 0) {
            return WATCHED[i].function;
        }
    }
    return real_function(name);
}
