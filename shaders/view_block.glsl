layout(std140) uniform ViewBlock {
    View view;
};
