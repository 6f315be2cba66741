// Uninitialised memory for tables, tiles and the buffers of passes.
#pragma once

#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <new>

namespace feynbench {

struct FreeBuffer {
  void operator()(char* data) const { std::free(data); }
};

using Buffer = std::unique_ptr<char, FreeBuffer>;

constexpr std::size_t kHugePage = 2 << 20, kCacheLine = 64;

// Huge pages spare the page faults and TLB misses of a strided walk, and are contiguous in the
// caches. One of them costs less than the small pages of a quarter of its size.
inline std::size_t alignment_for(std::size_t bytes) {
  return bytes >= kHugePage / 8 ? kHugePage : kCacheLine;
}

// What a buffer of `bytes` takes.
inline std::size_t padded(std::size_t bytes) {
  const std::size_t unit = alignment_for(bytes);
  return (bytes + unit - 1) / unit * unit;
}

inline Buffer allocate_buffer(std::size_t bytes) {
  if (bytes == 0) return nullptr;
  Buffer buffer(static_cast<char*>(std::aligned_alloc(alignment_for(bytes), padded(bytes))));
  if (!buffer) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  if (alignment_for(bytes) == kHugePage) madvise(buffer.get(), padded(bytes), MADV_HUGEPAGE);
#endif
  return buffer;
}

}  // namespace feynbench
