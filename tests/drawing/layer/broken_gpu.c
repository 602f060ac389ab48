// Lists a GPU that cannot run the kernels, ahead of the real device. Whatever it does not get wrong
// is done for it by the real one.

#include "layer.h"

#include <stdlib.h>

static const char NAME[] = "Broken GPU";
static const char OLD_VERSION[] = "OpenCL C 1.1 ";
static const char BUILD_LOG[] = "error: the compiler gave up\nnote: this is its second line\n";

static cl_icd_dispatch next;
static cl_device_id real_device;

// Only its address is used.
static char gpu_object;
#define GPU ((cl_device_id)(&gpu_object))

static cl_device_id as_real(cl_device_id device) {
    return device == GPU ? real_device : device;
}

static cl_int list_devices(
    cl_platform_id platform, cl_device_type type, cl_uint room, cl_device_id *out, cl_uint *found
) {
    cl_int status = next.clGetDeviceIDs(platform, type, 1, &real_device, NULL);
    if (status != CL_SUCCESS) {
        return status;
    }
    cl_device_id devices[] = {GPU, real_device};
    cl_uint count = getenv("LAYER_ALONE") ? 1 : 2;
    for (cl_uint i = 0; i < count && i < room; i++) {
        out[i] = devices[i];
    }
    if (found) {
        *found = count;
    }
    return CL_SUCCESS;
}

static cl_int device_info(
    cl_device_id device, cl_device_info what, size_t room, void *out, size_t *needed
) {
    if (device != GPU) {
        return next.clGetDeviceInfo(device, what, room, out, needed);
    }
    cl_device_type type = CL_DEVICE_TYPE_GPU;
    cl_bool no = CL_FALSE;
    if (what == CL_DEVICE_NAME) {
        return answer(NAME, sizeof NAME, room, out, needed);
    }
    if (what == CL_DEVICE_TYPE) {
        return answer(&type, sizeof type, room, out, needed);
    }
    if (what == CL_DEVICE_OPENCL_C_VERSION && variable_is("LAYER_GPU", "old")) {
        return answer(OLD_VERSION, sizeof OLD_VERSION, room, out, needed);
    }
    if (what == CL_DEVICE_COMPILER_AVAILABLE && variable_is("LAYER_GPU", "no-compiler")) {
        return answer(&no, sizeof no, room, out, needed);
    }
    if (what == CL_DEVICE_AVAILABLE && variable_is("LAYER_GPU", "unavailable")) {
        return answer(&no, sizeof no, room, out, needed);
    }
    return next.clGetDeviceInfo(real_device, what, room, out, needed);
}

static cl_context create_context(
    const cl_context_properties *properties,
    cl_uint count,
    const cl_device_id *devices,
    ContextCallback notify,
    void *data,
    cl_int *status
) {
    cl_device_id device = as_real(devices[0]);
    return next.clCreateContext(properties, 1, &device, notify, data, status);
}

static cl_command_queue create_queue(
    cl_context context, cl_device_id device, cl_command_queue_properties properties, cl_int *status
) {
    return next.clCreateCommandQueue(context, as_real(device), properties, status);
}

static cl_int build(
    cl_program program,
    cl_uint count,
    const cl_device_id *devices,
    const char *options,
    void (*notify)(cl_program, void *),
    void *data
) {
    if (count > 0 && devices[0] == GPU) {
        return CL_BUILD_PROGRAM_FAILURE;
    }
    return next.clBuildProgram(program, count, devices, options, notify, data);
}

static cl_int build_info(
    cl_program program,
    cl_device_id device,
    cl_program_build_info what,
    size_t room,
    void *out,
    size_t *needed
) {
    if (device == GPU && what == CL_PROGRAM_BUILD_LOG) {
        return answer(BUILD_LOG, sizeof BUILD_LOG, room, out, needed);
    }
    return next.clGetProgramBuildInfo(program, as_real(device), what, room, out, needed);
}

void add_broken_gpu(cl_icd_dispatch *table) {
    next = *table;
    table->clGetDeviceIDs = list_devices;
    table->clGetDeviceInfo = device_info;
    table->clCreateContext = create_context;
    table->clCreateCommandQueue = create_queue;
    table->clBuildProgram = build;
    table->clGetProgramBuildInfo = build_info;
}
