// Uninitialised memory for the sweep's array and its cache buffers.
#pragma once

#include <sys/mman.h>

#include <cstdlib>
#include <memory>
#include <new>

namespace feynbench {

struct FreeBuffer {
  void operator()(void* data) const { std::free(data); }
};

using Buffer = std::unique_ptr<void, FreeBuffer>;

constexpr std::size_t kHugePage = 2 << 20, kCacheLine = 64;

// What a buffer of `bytes`, a power of two, takes. Huge pages spare the page faults and TLB misses
// of a strided walk, and are contiguous in the caches. One of them costs less than the small pages
// of a quarter of its size.
inline std::size_t padded(std::size_t bytes) {
  return std::max(bytes, bytes >= kHugePage / 8 ? kHugePage : kCacheLine);
}

inline Buffer allocate_buffer(std::size_t bytes) {
  bytes = padded(bytes);
  const std::size_t alignment = bytes >= kHugePage ? kHugePage : kCacheLine;
  Buffer buffer(std::aligned_alloc(alignment, bytes));
  if (!buffer) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(buffer.get(), bytes, MADV_HUGEPAGE);
#endif
  return buffer;
}

}  // namespace feynbench
