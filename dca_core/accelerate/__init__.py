"""What the kernels are made of: JIT options, vectors and threads."""
