feynbench_library(rank
  sum/angle.cpp sum/builder.cpp sum/gate_rules.cpp sum/reduce.cpp sum/split.cpp
  plan/choose_split.cpp plan/contest.cpp plan/fitting.cpp plan/index_annealer.cpp
  plan/index_network.cpp plan/index_search.cpp plan/index_starts.cpp plan/planner.cpp plan/stretches.cpp
  plan/clusters.cpp plan/cut_tree.cpp plan/cuts.cpp plan/plan.cpp plan/rating.cpp
  plan/slicing.cpp plan/starts.cpp plan/tree_search.cpp
  run/pauli_values.cpp run/rounding.cpp run/run.cpp run/slice_sum.cpp
  compile/contraction.cpp compile/emitter.cpp compile/emitter_joins.cpp compile/join_form.cpp
  compile/pairs.cpp compile/passes.cpp compile/program.cpp compile/tiled_join.cpp compile/transfer.cpp
  compile/trellis.cpp
  kernels/blas.cpp kernels/contract.cpp kernels/kernel_set.cpp kernels/worker.cpp
  kernels/double_double_portable.cpp kernels/kernels_portable.cpp)
target_link_libraries(rank PUBLIC ordering ${CMAKE_DL_LIBS})
feynbench_module(_rank bindings.cpp LIBRARIES rank)

# Weights are finite, so complex products need no detour for infinities.
target_compile_options(rank PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)

# A fused multiply-add would break the exact rounding errors that double-double collects. Only the
# kernels of the other precisions allow it.
target_compile_options(rank PUBLIC -ffp-contract=off)
set_source_files_properties(kernels/kernels_portable.cpp
  PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
set_source_files_properties(kernels/double_double_portable.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(x86_kernels kernels/double_double_avx2.cpp kernels/kernels_avx2.cpp kernels/kernels_avx512.cpp)
  target_sources(rank PRIVATE ${x86_kernels})
  set_source_files_properties(kernels/double_double_avx2.cpp
    PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma")
  target_compile_definitions(rank PRIVATE FEYNBENCH_X86_KERNELS)
  set_source_files_properties(kernels/kernels_avx2.cpp
    PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma;-ffp-contract=fast")
  # The kernels use the compiler's vector types and no intrinsics. Without -mavx512f it emulates
  # the wide registers with narrow ones, so the unit tests run these kernels on every processor.
  if(FEYNBENCH_TESTS)
    target_compile_definitions(rank PUBLIC FEYNBENCH_EMULATES_AVX512)
    set_source_files_properties(kernels/kernels_avx512.cpp PROPERTIES COMPILE_OPTIONS -Wno-psabi)
  else()
    set_source_files_properties(kernels/kernels_avx512.cpp
      PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma;-ffp-contract=fast")
  endif()
  # These are the portable kernels' templates again, and take minutes to instrument. They need the
  # optimizer, whose inlining keeps each instruction set's code to itself.
  if(FEYNBENCH_SANITIZE AND FEYNBENCH_TESTS)
    set_property(SOURCE ${x86_kernels}
      APPEND PROPERTY COMPILE_OPTIONS -fno-sanitize=all -g0 -O1)
  endif()
endif()
