#pragma once

#include <cstddef>

#include "kernels/runtime/isa.h"

namespace sb {

// How a frame of `rows` x `columns` values of `width` bytes is turned. Mirrors are of the result.
struct FrameTurn {
  std::size_t rows;
  std::size_t columns;
  std::size_t width;
  bool transposes;
  bool mirrorsRows;
  bool mirrorsColumns;
};

// The frames do not overlap.
SB_KERNEL(void turnFrame(const FrameTurn& turn, const void* from, void* to))

}  // namespace sb
