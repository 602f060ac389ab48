// Makes the files of `kernels/common/` GLSL.

#define FUNCTION
#define STRUCT(name) struct name
#define float_from_bits uintBitsToFloat
#define bits_of_float floatBitsToUint
