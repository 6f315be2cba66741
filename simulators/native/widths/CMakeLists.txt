feynbench_library(widths rank_tree.cpp small_ranks.cpp small_treewidth.cpp)
feynbench_module(_widths bindings.cpp LIBRARIES widths)
