#include "rank/kernels/blas.hpp"

#include <dlfcn.h>

#include <mutex>
#include <optional>
#include <stdexcept>

namespace feynbench {
namespace {

// The signature of cblas_cgemm and cblas_zgemm.
using Gemm = void (*)(int layout, int transpose_a, int transpose_b, int rows, int columns,
                      int inner, const void* alpha, const void* a, int a_stride, const void* b,
                      int b_stride, const void* beta, void* c, int c_stride);
constexpr int kColumnMajor = 102, kNoTranspose = 111;

std::mutex loading;
std::string library_path;
Gemm single_gemm = nullptr;
Gemm double_gemm = nullptr;

// Our threads share out the tiles, so OpenBLAS must start none. It reads this variable as it loads.
void* open_without_threads(const std::string& path) {
  constexpr char kVariable[] = "OPENBLAS_NUM_THREADS";
  std::optional<std::string> before;
  if (const char* value = std::getenv(kVariable)) before = value;
  setenv(kVariable, "1", 1);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (before) {
    setenv(kVariable, before->c_str(), 1);
  } else {
    unsetenv(kVariable);
  }
  return library;
}

template <class Real>
void multiply_with(Gemm gemm, Shape shape, const void* stem, const void* branch, void* result,
                   bool accumulate) {
  using Entry = std::complex<Real>;
  const int rows = 1 << shape.rows;
  const int inner = 1 << shape.inner;
  const int columns = 1 << shape.columns;
  const Entry alpha = 1;
  const Entry beta = accumulate;
  for (long g = 0; g < 1L << shape.batch; ++g) {
    gemm(kColumnMajor, kNoTranspose, kNoTranspose, rows, columns, inner, &alpha,
         static_cast<const Entry*>(stem) + g * rows * inner, rows,
         static_cast<const Entry*>(branch) + g * inner * columns, inner, &beta,
         static_cast<Entry*>(result) + g * rows * columns, rows);
  }
}

}  // namespace

void locate_blas(std::string path) {
  const std::scoped_lock lock(loading);
  library_path = std::move(path);
}

void load_blas() {
  const std::scoped_lock lock(loading);
  if (double_gemm) return;
  void* library = library_path.empty() ? nullptr : open_without_threads(library_path);
  const auto find = [&](const char* name) {
    void* symbol = library ? dlsym(library, name) : nullptr;
    if (symbol) return symbol;
    const char* cause = dlerror();
    throw std::runtime_error(std::string("feynrank cannot load its BLAS (") +
                             (cause ? cause : "not found") + "). Reinstall scipy-openblas32.");
  };
  reinterpret_cast<void (*)(int)>(find("scipy_openblas_set_num_threads"))(1);
  single_gemm = reinterpret_cast<Gemm>(find("scipy_cblas_cgemm"));
  double_gemm = reinterpret_cast<Gemm>(find("scipy_cblas_zgemm"));
}

bool uses_blas(const TiledJoin& join, Precision precision) {
  constexpr int kSmallestProduct = 9, kSmallestJoin = 19;
  const Shape tile = join.tile;
  return precision != Precision::kDoubleDouble && tile.rows >= 2 && tile.columns >= 1 &&
         tile.total() - tile.batch >= kSmallestProduct &&
         tile.total() + join.outer.total() >= kSmallestJoin;
}

void blas_multiply(Precision precision, Shape shape, const void* stem, const void* branch,
                   void* result, bool accumulate) {
  if (precision == Precision::kSingle) {
    multiply_with<float>(single_gemm, shape, stem, branch, result, accumulate);
  } else {
    multiply_with<double>(double_gemm, shape, stem, branch, result, accumulate);
  }
}

}  // namespace feynbench
