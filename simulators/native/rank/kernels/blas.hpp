// Large matrix products, by an OpenBLAS that is loaded when it is first needed.
#pragma once

#include <string>

#include "rank/kernels/kernel_set.hpp"

namespace feynbench {

// Says where the library of the package scipy-openblas32 is. Nothing is loaded yet.
void locate_blas(std::string path);

// Loads the library, unless that has been done. Throws std::runtime_error if it cannot.
void load_blas();

// Whether the products of this join are large enough for the BLAS.
bool uses_blas(const TiledJoin& join, Precision precision);

// What the BLAS touches in each thread, beside our tiles.
constexpr double kBlasBytesPerThread = 6 << 20;

// As KernelSet::multiply, on the calling thread alone. The library must be loaded.
void blas_multiply(Precision precision, Shape shape, const void* stem, const void* branch,
                   void* result, bool accumulate);

}  // namespace feynbench
