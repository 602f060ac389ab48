// What OpenCL's loader calls, and what the parts have in common.

#include "layer.h"

#include <stdlib.h>
#include <string.h>

bool variable_is(const char *name, const char *value) {
    const char *given = getenv(name);
    return given && strcmp(given, value) == 0;
}

cl_int answer(const void *value, size_t value_size, size_t room, void *out, size_t *needed) {
    if (out && room < value_size) {
        return CL_INVALID_VALUE;
    }
    if (out) {
        memcpy(out, value, value_size);
    }
    if (needed) {
        *needed = value_size;
    }
    return CL_SUCCESS;
}

cl_int clGetLayerInfo(cl_layer_info what, size_t room, void *out, size_t *needed) {
    if (what != CL_LAYER_API_VERSION) {
        return CL_INVALID_VALUE;
    }
    cl_layer_api_version version = CL_LAYER_API_VERSION_100;
    return answer(&version, sizeof version, room, out, needed);
}

cl_int clInitLayer(
    cl_uint entries,
    const cl_icd_dispatch *target,
    cl_uint *own_entries,
    const cl_icd_dispatch **own
) {
    static cl_icd_dispatch table;
    cl_uint known_entries = sizeof table / sizeof(void *);
    *own_entries = entries < known_entries ? entries : known_entries;
    memcpy(&table, target, *own_entries * sizeof(void *));
    // The last part is the first to see a call, so the log holds none of the others' own waits.
    if (getenv("LAYER_GPU")) {
        add_broken_gpu(&table);
    }
    if (getenv("LAYER_SHARING")) {
        add_sharing(&table);
    }
    add_wait_log(&table);
    *own = &table;
    return CL_SUCCESS;
}
