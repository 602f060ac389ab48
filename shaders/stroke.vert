layout(location = 0) in vec4 corner;

void main() {
    pass_through(corner);
}
