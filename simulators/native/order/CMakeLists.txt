add_library(ordering STATIC anneal.cpp echelon.cpp graph.cpp search.cpp spectral.cpp)
set_target_properties(ordering PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
target_include_directories(ordering PUBLIC ..)
target_compile_options(ordering PRIVATE -Wall -Wextra)

feynbench_module(_order bindings.cpp)
target_link_libraries(_order PRIVATE ordering)
