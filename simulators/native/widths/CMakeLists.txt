feynbench_module(_widths bindings.cpp rank_tree.cpp small_ranks.cpp small_treewidth.cpp)
