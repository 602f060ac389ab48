// Gives any OpenCL driver cl_khr_gl_sharing, and ends the process if its user breaks the extension's rules.
//
// The one library is loaded twice over: as an OpenCL layer, and in place of libEGL, where it watches OpenGL's side.
// A buffer's contents are poisoned on the side that does not own it.
// SHARING_FAULT makes it a broken driver: `context`, `wrap` or `silent`.

#define CL_TARGET_OPENCL_VERSION 300
#include <CL/cl_layer.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define COPY_READ_BUFFER 0x8F36
#define COPY_WRITE_BUFFER 0x8F37
#define COPY_WRITE_BUFFER_BINDING 0x8F37
#define BUFFER_SIZE 0x8764
#define MOST 256

enum owner { OPENGL, OPENCL, RELEASED };
static struct shared { cl_mem memory; unsigned name; size_t size; enum owner owner; } buffers[MOST];
static struct { cl_kernel kernel; cl_uint index; cl_mem memory; } arguments[4096];
static const cl_icd_dispatch *next;
static cl_icd_dispatch own;
static cl_context sharing_context;
static int unfinished_drawing, acquisitions;

static void require(int condition, const char *rule) {
    if (!condition) {
        fprintf(stderr, "sharing layer: broken rule: %s\n", rule);
        _exit(70);
    }
}

static int fault(const char *name) {
    const char *chosen = getenv("SHARING_FAULT");
    return chosen && !strcmp(chosen, name);
}

static struct shared *find(cl_mem memory) {
    for (int i = 0; i < MOST; i++)
        if (buffers[i].memory == memory) return &buffers[i];
    return NULL;
}

static void *real(const char *name) {
    static void *library;
    if (!library) library = dlopen(REAL_EGL, RTLD_NOW);
    void *symbol = dlsym(library, name);
    return symbol ? symbol : ((void *(*)(const char *))dlsym(library, "eglGetProcAddress"))(name);
}

#define CALL(type, name, ...) ((type(*)())real(name))(__VA_ARGS__)

// OpenGL's side.

static void begin_drawing(void) {
    for (int i = 0; i < MOST; i++)
        require(!buffers[i].memory || buffers[i].owner == OPENGL, "release and finish before drawing");
    unfinished_drawing = 1;
}

static void require_unshared(unsigned name) {
    for (int i = 0; i < MOST; i++)
        require(!buffers[i].memory || buffers[i].name != name, "no reallocation or deletion of a shared buffer");
}

static void draw_arrays(unsigned mode, int first, int count) {
    begin_drawing();
    CALL(void, "glDrawArrays", mode, first, count);
}

static void draw_elements(unsigned mode, int count, unsigned type, void *indices) {
    begin_drawing();
    CALL(void, "glDrawElements", mode, count, type, indices);
}

static void draw_from_base(unsigned mode, int count, unsigned type, void *indices, int base) {
    begin_drawing();
    CALL(void, "glDrawElementsBaseVertex", mode, count, type, indices, base);
}

static void finish_drawing(void) {
    CALL(void, "glFinish");
    unfinished_drawing = 0;
}

static void buffer_data(unsigned target, size_t size, void *data, unsigned usage) {
    int name = 0;
    CALL(void, "glGetIntegerv", COPY_WRITE_BUFFER_BINDING, &name);
    if (target == COPY_WRITE_BUFFER) require_unshared(name);
    CALL(void, "glBufferData", target, size, data, usage);
}

static void delete_buffers(int count, unsigned *names) {
    for (int i = 0; i < count; i++) require_unshared(names[i]);
    CALL(void, "glDeleteBuffers", count, names);
}

void *eglGetProcAddress(const char *name) {
    const struct { const char *name; void *function; } watched[] = {
        {"glDrawArrays", draw_arrays}, {"glDrawElements", draw_elements}, {"glDrawElementsBaseVertex", draw_from_base},
        {"glFinish", finish_drawing},  {"glBufferData", buffer_data},     {"glDeleteBuffers", delete_buffers}};
    for (size_t i = 0; i < sizeof watched / sizeof *watched; i++)
        if (!strcmp(name, watched[i].name)) return watched[i].function;
    return real(name);
}

// OpenCL's side.

static size_t bind(unsigned name) {
    int size = 0;
    CALL(void, "glBindBuffer", COPY_READ_BUFFER, name);
    CALL(void, "glGetBufferParameteriv", COPY_READ_BUFFER, BUFFER_SIZE, &size);
    return size;
}

static void hand_over(cl_command_queue queue, struct shared *buffer, enum owner to) {
    char *contents = malloc(buffer->size), *poison = memset(malloc(buffer->size), 0x7f, buffer->size);
    require(bind(buffer->name) == buffer->size, "no reallocation of a shared buffer");
    if (to == OPENCL) CALL(void, "glGetBufferSubData", COPY_READ_BUFFER, (size_t)0, buffer->size, contents);
    else next->clEnqueueReadBuffer(queue, buffer->memory, CL_TRUE, 0, buffer->size, contents, 0, NULL, NULL);
    next->clEnqueueWriteBuffer(queue, buffer->memory, CL_TRUE, 0, buffer->size, to == OPENCL ? contents : poison, 0, NULL, NULL);
    CALL(void, "glBufferSubData", COPY_READ_BUFFER, (size_t)0, buffer->size, to == OPENCL || fault("silent") ? poison : contents);
    buffer->owner = to;
    free(contents);
    free(poison);
}

static cl_int device_info(cl_device_id device, cl_device_info what, size_t size, void *value, size_t *needed) {
    if (what != CL_DEVICE_EXTENSIONS) return next->clGetDeviceInfo(device, what, size, value, needed);
    char extensions[8192] = "cl_khr_gl_sharing ";
    next->clGetDeviceInfo(device, what, 8000, extensions + strlen(extensions), NULL);
    if (needed) *needed = strlen(extensions) + 1;
    if (value) snprintf(value, size, "%s", extensions);
    return CL_SUCCESS;
}

static cl_platform_id checked_platform(const cl_context_properties *properties) {
    cl_context_properties context = 0, display = 0, platform = 0;
    for (; properties[0]; properties += 2) {
        if (properties[0] == CL_GL_CONTEXT_KHR) context = properties[1];
        else if (properties[0] == CL_EGL_DISPLAY_KHR) display = properties[1];
        else if (properties[0] == CL_CONTEXT_PLATFORM) platform = properties[1];
        else require(0, "no property of another window system");
    }
    require(context && (void *)context == CALL(void *, "eglGetCurrentContext"), "the property names the OpenGL context");
    require(display && (void *)display == CALL(void *, "eglGetCurrentDisplay"), "the property names the EGL display");
    require(platform != 0, "the properties name the platform");
    return (cl_platform_id)platform;
}

static cl_int context_info(const cl_context_properties *properties, cl_gl_context_info what, size_t size, void *value, size_t *needed) {
    require(what == CL_CURRENT_DEVICE_FOR_GL_CONTEXT_KHR && size >= sizeof(cl_device_id), "ask for the context's device");
    if (needed) *needed = sizeof(cl_device_id);
    return next->clGetDeviceIDs(checked_platform(properties), CL_DEVICE_TYPE_ALL, 1, value, NULL);
}

static void *extension_function(cl_platform_id platform, const char *name) {
    return strcmp(name, "clGetGLContextInfoKHR") ? next->clGetExtensionFunctionAddressForPlatform(platform, name) : context_info;
}

static cl_context create_context(const cl_context_properties *properties, cl_uint count, const cl_device_id *devices,
                                 void (*notify)(const char *, const void *, size_t, void *), void *data, cl_int *status) {
    if (!properties || !properties[0]) return next->clCreateContext(properties, count, devices, notify, data, status);
    cl_context_properties plain[] = {CL_CONTEXT_PLATFORM, (cl_context_properties)checked_platform(properties), 0};
    if (fault("context")) return *status = CL_INVALID_GL_SHAREGROUP_REFERENCE_KHR, NULL;
    return sharing_context = next->clCreateContext(plain, count, devices, notify, data, status);
}

static cl_mem wrap(cl_context context, cl_mem_flags flags, cl_GLuint name, int *status) {
    require(context == sharing_context, "wrap buffers only in a sharing context");
    require(CALL(char, "glIsBuffer", name) && bind(name) > 0, "wrap only a buffer that has storage");
    if (fault("wrap")) return *status = CL_INVALID_GL_OBJECT, NULL;
    cl_mem memory = next->clCreateBuffer(context, flags, bind(name), NULL, status);
    *find(NULL) = (struct shared){memory, name, bind(name), OPENGL};
    return memory;
}

static cl_int release_memory(cl_mem memory) {
    if (find(memory)) {
        require(find(memory)->owner == OPENGL, "release and finish before freeing");
        find(memory)->memory = NULL;
    }
    return next->clReleaseMemObject(memory);
}

static cl_int acquire(cl_command_queue queue, cl_uint count, const cl_mem *objects, cl_uint waits, const cl_event *list, cl_event *event) {
    require(!unfinished_drawing, "glFinish before acquiring");
    for (cl_uint i = 0; i < count; i++, acquisitions++) {
        require(find(objects[i]) && find(objects[i])->owner == OPENGL, "acquire only what OpenGL holds");
        hand_over(queue, find(objects[i]), OPENCL);
    }
    return next->clEnqueueMarkerWithWaitList(queue, waits, list, event);
}

static cl_int release(cl_command_queue queue, cl_uint count, const cl_mem *objects, cl_uint waits, const cl_event *list, cl_event *event) {
    for (cl_uint i = 0; i < count; i++) {
        require(find(objects[i]) && find(objects[i])->owner == OPENCL, "release only what was acquired");
        find(objects[i])->owner = RELEASED;
    }
    return next->clEnqueueMarkerWithWaitList(queue, waits, list, event);
}

static cl_int finish(cl_command_queue queue) {
    for (int i = 0; i < MOST; i++)
        if (buffers[i].memory && buffers[i].owner == RELEASED) hand_over(queue, &buffers[i], OPENGL);
    return next->clFinish(queue);
}

static void require_acquired(cl_mem memory) {
    require(!memory || !find(memory) || find(memory)->owner == OPENCL, "acquire before use");
}

static cl_int set_argument(cl_kernel kernel, cl_uint index, size_t size, const void *value) {
    int i = 0;
    while (arguments[i].kernel && (arguments[i].kernel != kernel || arguments[i].index != index)) i++;
    arguments[i].kernel = kernel;
    arguments[i].index = index;
    arguments[i].memory = value && size == sizeof(cl_mem) ? *(const cl_mem *)value : NULL;
    return next->clSetKernelArg(kernel, index, size, value);
}

static cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t *offset, const size_t *global,
                     const size_t *local, cl_uint waits, const cl_event *list, cl_event *event) {
    for (int i = 0; arguments[i].kernel; i++)
        if (arguments[i].kernel == kernel) require_acquired(arguments[i].memory);
    return next->clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, global, local, waits, list, event);
}

static cl_int read_buffer(cl_command_queue queue, cl_mem memory, cl_bool blocking, size_t offset, size_t size, void *to,
                          cl_uint waits, const cl_event *list, cl_event *event) {
    require_acquired(memory);
    return next->clEnqueueReadBuffer(queue, memory, blocking, offset, size, to, waits, list, event);
}

__attribute__((destructor)) static void report(void) {
    if (acquisitions) fprintf(stderr, "sharing layer: %d acquisitions\n", acquisitions);
}

cl_int clGetLayerInfo(cl_layer_info what, size_t size, void *value, size_t *needed) {
    if (what != CL_LAYER_API_VERSION) return CL_INVALID_VALUE;
    if (value && size >= sizeof(cl_layer_api_version)) *(cl_layer_api_version *)value = CL_LAYER_API_VERSION_100;
    if (needed) *needed = sizeof(cl_layer_api_version);
    return CL_SUCCESS;
}

cl_int clInitLayer(cl_uint entries, const cl_icd_dispatch *target, cl_uint *own_entries, const cl_icd_dispatch **table) {
    next = target;
    own.clGetDeviceInfo = device_info;
    own.clGetGLContextInfoKHR = context_info;
    own.clGetExtensionFunctionAddressForPlatform = extension_function;
    own.clCreateContext = create_context;
    own.clCreateFromGLBuffer = wrap;
    own.clReleaseMemObject = release_memory;
    own.clEnqueueAcquireGLObjects = acquire;
    own.clEnqueueReleaseGLObjects = release;
    own.clFinish = finish;
    own.clSetKernelArg = set_argument;
    own.clEnqueueNDRangeKernel = launch;
    own.clEnqueueReadBuffer = read_buffer;
    *own_entries = entries < sizeof own / sizeof(void *) ? entries : sizeof own / sizeof(void *);
    *table = &own;
    return CL_SUCCESS;
}
