#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/runtime/task.h"

namespace sb::map {

// A map pixel's index and a scan pixel's share one 64-bit number, which sorts by place on the map.
constexpr unsigned kSourceBits = 31;

// North-up square pixels.
struct Grid {
  double west;
  double north;
  double pixelSize;
  std::size_t width;
  std::size_t height;
};

// A scan line's two edges on the ground: x, y and height at each border between its pixels.
struct Swath {
  std::span<const double> from;
  std::span<const double> to;
  std::size_t firstSource;
};

struct Coverage {
  std::size_t swaths;
  std::size_t cells;
  // Scan pixels that met no ground.
  std::size_t missed;
};

// Each scan pixel is a quadrilateral, and covers the map pixels whose centres lie inside it. Lists
// those in the map's order, each with the last scan pixel that covers it. Takes as many whole
// swaths as the lists have room for.
Coverage coverCells(const Task& task, const Grid& grid, std::span<const Swath> swaths,
                    std::span<double> cells, std::span<std::uint32_t> sources);

}  // namespace sb::map
