feynbench_library(ordering anneal.cpp echelon.cpp graph.cpp search.cpp spectral.cpp)
feynbench_module(_order bindings.cpp LIBRARIES ordering)
