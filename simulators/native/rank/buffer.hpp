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

// `bytes` is a power of two.
inline Buffer allocate_buffer(std::size_t bytes) {
  // Huge pages spare the page faults and TLB misses of a strided walk, and are contiguous in the
  // caches. One of them costs less than the small pages of a quarter of its size.
  constexpr std::size_t kHugePage = 2 << 20, kLine = 64;
  const std::size_t alignment = bytes >= kHugePage / 8 ? kHugePage : kLine;
  bytes = std::max(bytes, alignment);
  Buffer buffer(std::aligned_alloc(alignment, bytes));
  if (!buffer) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment == kHugePage) madvise(buffer.get(), bytes, MADV_HUGEPAGE);
#endif
  return buffer;
}

}  // namespace feynbench
