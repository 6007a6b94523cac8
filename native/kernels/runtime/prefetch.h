#pragma once

#include <cstddef>

namespace sb {

// Asks for memory that the processor cannot foresee the need of. Static, so that each instruction
// set's build has its own copy.
static inline void prefetch([[maybe_unused]] const void* start,
                            [[maybe_unused]] std::size_t bytes) {
#ifdef __GNUC__
  constexpr std::size_t kCacheLine = 64;
  for (std::size_t at = 0; at < bytes; at += kCacheLine) {
    __builtin_prefetch(static_cast<const char*>(start) + at, 0, 2);
  }
#endif
}

}  // namespace sb
