// Makes the files of `kernels/common/`, and the declarations that the host writes, GLSL.

#define FUNCTION
#define STRUCT(name) struct name
#define float_from_bits uintBitsToFloat
#define bits_of_float floatBitsToUint
#define float_of float
