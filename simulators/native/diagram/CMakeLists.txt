feynbench_module(_diagram bindings.cpp counting.cpp levels.cpp row_space.cpp synthesis.cpp)
