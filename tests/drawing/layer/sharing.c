// Gives any OpenCL driver cl_khr_gl_sharing, and ends the process if its user breaks the
// extension's rules. A buffer's contents are poisoned on the side that does not own it.

#include "layer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COPY_READ_BUFFER 0x8F36
#define BUFFER_SIZE 0x8764

#define MOST_BUFFERS 256
#define MOST_ARGUMENTS 4096
#define LONGEST_EXTENSION_LIST 8192
#define POISON 0x7f
#define BROKEN_RULE_STATUS 70

// A released buffer becomes OpenGL's when the queue has finished.
typedef enum { OPENGL, OPENCL, RELEASED } Owner;

typedef struct {
    cl_mem memory; // null in a free entry
    unsigned name;
    size_t size;
    Owner owner;
} SharedBuffer;

typedef struct {
    cl_kernel kernel; // null in a free entry
    cl_uint index;
    cl_mem memory;
} Argument;

static cl_icd_dispatch next;
static SharedBuffer buffers[MOST_BUFFERS];
static Argument arguments[MOST_ARGUMENTS];
static cl_context sharing_context;
static bool is_drawing;
static int acquisitions;

#define FOR_EACH(buffer) \
    for (SharedBuffer *buffer = buffers; buffer < buffers + MOST_BUFFERS; buffer++)

static void require(bool condition, const char *rule) {
    if (!condition) {
        fprintf(stderr, "sharing layer: broken rule: %s\n", rule);
        _exit(BROKEN_RULE_STATUS);
    }
}

static bool has_fault(const char *name) {
    return variable_is("LAYER_SHARING", name);
}

// Null finds a free entry.
static SharedBuffer *find(cl_mem memory) {
    FOR_EACH(buffer) {
        if (buffer->memory == memory) {
            return buffer;
        }
    }
    return NULL;
}

void note_drawing(void) {
    FOR_EACH(buffer) {
        require(!buffer->memory || buffer->owner == OPENGL, "release and finish before drawing");
    }
    is_drawing = true;
}

void note_drawing_finished(void) {
    is_drawing = false;
}

void require_unshared(unsigned name) {
    FOR_EACH(buffer) {
        bool is_shared = buffer->memory && buffer->name == name;
        require(!is_shared, "no reallocation or deletion of a shared buffer");
    }
}

static void require_acquired(cl_mem memory) {
    SharedBuffer *buffer = memory ? find(memory) : NULL;
    require(!buffer || buffer->owner == OPENCL, "acquire before use");
}

// Binds an OpenGL buffer, and gives its size.
static size_t bind_buffer(unsigned name) {
    int size = 0;
    CALL_REAL(void, "glBindBuffer", COPY_READ_BUFFER, name);
    CALL_REAL(void, "glGetBufferParameteriv", COPY_READ_BUFFER, BUFFER_SIZE, &size);
    return size;
}

static void hand_over(cl_command_queue queue, SharedBuffer *buffer, Owner new_owner) {
    size_t size = buffer->size;
    size_t start = 0;
    require(bind_buffer(buffer->name) == size, "no reallocation of a shared buffer");
    char *for_opencl = memset(malloc(size), POISON, size);
    char *for_opengl = memset(malloc(size), POISON, size);
    if (new_owner == OPENCL) {
        CALL_REAL(void, "glGetBufferSubData", COPY_READ_BUFFER, start, size, for_opencl);
    } else if (!has_fault("silent")) {
        next.clEnqueueReadBuffer(
            queue, buffer->memory, CL_TRUE, start, size, for_opengl, 0, NULL, NULL
        );
    }
    next.clEnqueueWriteBuffer(
        queue, buffer->memory, CL_TRUE, start, size, for_opencl, 0, NULL, NULL
    );
    CALL_REAL(void, "glBufferSubData", COPY_READ_BUFFER, start, size, for_opengl);
    buffer->owner = new_owner;
    free(for_opencl);
    free(for_opengl);
}

static cl_int device_info(
    cl_device_id device, cl_device_info what, size_t room, void *out, size_t *needed
) {
    if (what != CL_DEVICE_EXTENSIONS) {
        return next.clGetDeviceInfo(device, what, room, out, needed);
    }
    char extensions[LONGEST_EXTENSION_LIST] = "cl_khr_gl_sharing ";
    size_t used = strlen(extensions);
    next.clGetDeviceInfo(device, what, sizeof extensions - used, extensions + used, NULL);
    return answer(extensions, strlen(extensions) + 1, room, out, needed);
}

static cl_platform_id checked_platform(const cl_context_properties *properties) {
    void *context = NULL;
    void *display = NULL;
    cl_platform_id platform = NULL;
    for (const cl_context_properties *pair = properties; pair[0]; pair += 2) {
        void *value = (void *)pair[1];
        if (pair[0] == CL_GL_CONTEXT_KHR) {
            context = value;
        } else if (pair[0] == CL_EGL_DISPLAY_KHR) {
            display = value;
        } else {
            require(pair[0] == CL_CONTEXT_PLATFORM, "no property of another window system");
            platform = value;
        }
    }
    void *current_context = CALL_REAL(void *, "eglGetCurrentContext");
    void *current_display = CALL_REAL(void *, "eglGetCurrentDisplay");
    require(context && context == current_context, "the property names the OpenGL context");
    require(display && display == current_display, "the property names the EGL display");
    require(platform, "the properties name the platform");
    return platform;
}

// The platform's first device is the one that runs OpenGL.
static cl_int context_info(
    const cl_context_properties *properties,
    cl_gl_context_info what,
    size_t room,
    void *out,
    size_t *needed
) {
    require(what == CL_CURRENT_DEVICE_FOR_GL_CONTEXT_KHR, "ask for the context's device");
    cl_device_id device = NULL;
    next.clGetDeviceIDs(checked_platform(properties), CL_DEVICE_TYPE_ALL, 1, &device, NULL);
    return answer(&device, sizeof device, room, out, needed);
}

static void *extension_function(cl_platform_id platform, const char *name) {
    if (strcmp(name, "clGetGLContextInfoKHR") == 0) {
        return context_info;
    }
    return next.clGetExtensionFunctionAddressForPlatform(platform, name);
}

static cl_context create_context(
    const cl_context_properties *properties,
    cl_uint count,
    const cl_device_id *devices,
    ContextCallback notify,
    void *data,
    cl_int *status
) {
    if (!properties || !properties[0]) {
        return next.clCreateContext(properties, count, devices, notify, data, status);
    }
    cl_platform_id platform = checked_platform(properties);
    if (has_fault("context")) {
        *status = CL_INVALID_GL_SHAREGROUP_REFERENCE_KHR;
        return NULL;
    }
    cl_context_properties plain[] = {CL_CONTEXT_PLATFORM, (cl_context_properties)platform, 0};
    sharing_context = next.clCreateContext(plain, count, devices, notify, data, status);
    return sharing_context;
}

static cl_mem wrap(cl_context context, cl_mem_flags flags, cl_GLuint name, int *status) {
    require(context == sharing_context, "wrap buffers only in a sharing context");
    require(CALL_REAL(char, "glIsBuffer", name), "wrap only a buffer");
    size_t size = bind_buffer(name);
    require(size > 0, "wrap only a buffer that has storage");
    if (has_fault("wrap")) {
        *status = CL_INVALID_GL_OBJECT;
        return NULL;
    }
    cl_mem memory = next.clCreateBuffer(context, flags, size, NULL, status);
    SharedBuffer *entry = find(NULL);
    require(entry, "share no more buffers than the layer has room for");
    *entry = (SharedBuffer){memory, name, size, OPENGL};
    return memory;
}

static cl_int release_memory(cl_mem memory) {
    SharedBuffer *buffer = find(memory);
    if (buffer) {
        require(buffer->owner == OPENGL, "release and finish before freeing");
        buffer->memory = NULL;
    }
    return next.clReleaseMemObject(memory);
}

static cl_int acquire(
    cl_command_queue queue, cl_uint count, const cl_mem *objects, EVENT_PARAMETERS
) {
    require(!is_drawing, "glFinish before acquiring");
    for (cl_uint i = 0; i < count; i++) {
        SharedBuffer *buffer = find(objects[i]);
        require(buffer && buffer->owner == OPENGL, "acquire only what OpenGL holds");
        hand_over(queue, buffer, OPENCL);
        acquisitions++;
    }
    return next.clEnqueueMarkerWithWaitList(queue, EVENTS);
}

static cl_int release(
    cl_command_queue queue, cl_uint count, const cl_mem *objects, EVENT_PARAMETERS
) {
    for (cl_uint i = 0; i < count; i++) {
        SharedBuffer *buffer = find(objects[i]);
        require(buffer && buffer->owner == OPENCL, "release only what was acquired");
        buffer->owner = RELEASED;
    }
    return next.clEnqueueMarkerWithWaitList(queue, EVENTS);
}

static cl_int finish(cl_command_queue queue) {
    FOR_EACH(buffer) {
        if (buffer->memory && buffer->owner == RELEASED) {
            hand_over(queue, buffer, OPENGL);
        }
    }
    return next.clFinish(queue);
}

static cl_int set_argument(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    Argument *entry = arguments;
    while (entry->kernel && (entry->kernel != kernel || entry->index != index)) {
        entry++;
    }
    require(entry < arguments + MOST_ARGUMENTS - 1, "set no more arguments than there is room for");
    bool may_be_memory = value && size == sizeof(cl_mem);
    *entry = (Argument){kernel, index, may_be_memory ? *(const cl_mem *)value : NULL};
    return next.clSetKernelArg(kernel, index, size, value);
}

static cl_int launch(
    cl_command_queue queue,
    cl_kernel kernel,
    cl_uint dimensions,
    const size_t *offset,
    const size_t *global,
    const size_t *local,
    EVENT_PARAMETERS
) {
    for (Argument *entry = arguments; entry->kernel; entry++) {
        if (entry->kernel == kernel) {
            require_acquired(entry->memory);
        }
    }
    return next.clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, global, local, EVENTS);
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
    require_acquired(memory);
    return next.clEnqueueReadBuffer(queue, memory, blocking, offset, size, out, EVENTS);
}

__attribute__((destructor)) static void report(void) {
    if (acquisitions) {
        fprintf(stderr, "sharing layer: %d acquisitions\n", acquisitions);
    }
}

void add_sharing(cl_icd_dispatch *table) {
    next = *table;
    table->clGetDeviceInfo = device_info;
    table->clGetGLContextInfoKHR = context_info;
    table->clGetExtensionFunctionAddressForPlatform = extension_function;
    table->clCreateContext = create_context;
    table->clCreateFromGLBuffer = wrap;
    table->clReleaseMemObject = release_memory;
    table->clEnqueueAcquireGLObjects = acquire;
    table->clEnqueueReleaseGLObjects = release;
    table->clFinish = finish;
    table->clSetKernelArg = set_argument;
    table->clEnqueueNDRangeKernel = launch;
    table->clEnqueueReadBuffer = read_buffer;
}
