feynbench_module(_rank
  bindings.cpp builder.cpp emitter.cpp kernels_double_double.cpp kernels_portable.cpp passes.cpp
  plan.cpp program.cpp reduce.cpp slicing.cpp starts.cpp sweep.cpp trellis.cpp)
target_link_libraries(_rank PRIVATE ordering)

# Weights are finite, so complex products need no detour for infinities.
target_compile_options(_rank PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)

# A fused multiply-add would break the exact rounding errors that double-double collects.
set_source_files_properties(kernels_double_double.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=off)

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  target_sources(_rank PRIVATE kernels_avx2.cpp kernels_avx512.cpp)
  target_compile_definitions(_rank PRIVATE FEYNBENCH_X86_KERNELS)
  set_source_files_properties(kernels_avx2.cpp
    PROPERTIES COMPILE_OPTIONS "-mavx2;-mfma;-ffp-contract=fast")
  set_source_files_properties(kernels_avx512.cpp
    PROPERTIES COMPILE_OPTIONS "-mavx512f;-mfma;-ffp-contract=fast")
endif()
