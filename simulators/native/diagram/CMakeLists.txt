feynbench_library(diagram counting.cpp levels.cpp row_space.cpp synthesis.cpp)
feynbench_module(_diagram bindings.cpp LIBRARIES diagram)
