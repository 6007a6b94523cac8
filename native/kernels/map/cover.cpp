#include "kernels/map/cover.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

namespace sb::map {
namespace {

// In map pixels, whose centres lie at whole numbers.
struct Point {
  double x;
  double y;
};

// A side that two quadrilaterals share runs the same way in both, so that both round alike and
// nothing falls between them.
using Sides = std::array<std::array<Point, 2>, 4>;

std::size_t firstFrom(double position, std::size_t size) {
  return static_cast<std::size_t>(std::clamp(std::ceil(position), 0., static_cast<double>(size)));
}

class Hits {
 public:
  Hits(const Grid& grid, std::size_t room) : grid_(grid), room_(room) { keys.reserve(room); }

  // False, with nothing added, if there is no room for the whole swath.
  bool add(const Swath& swath) {
    const std::size_t keysBefore = keys.size();
    const std::size_t missedBefore = missed;
    Point a = pointOf(swath.from, 0);
    Point c = pointOf(swath.to, 0);
    for (std::size_t pixel = 0; 3 * (pixel + 1) < swath.from.size(); ++pixel) {
      const Point b = pointOf(swath.from, pixel + 1);
      const Point d = pointOf(swath.to, pixel + 1);
      if (!std::isfinite(a.x + a.y + b.x + b.y + c.x + c.y + d.x + d.y)) {
        ++missed;
      } else if (!fill({{{a, b}, {c, d}, {a, c}, {b, d}}}, swath.firstSource + pixel)) {
        keys.resize(keysBefore);
        missed = missedBefore;
        return false;
      }
      a = b;
      c = d;
    }
    return true;
  }

  std::vector<std::uint64_t> keys;
  std::size_t missed = 0;

 private:
  [[nodiscard]] Point pointOf(std::span<const double> edge, std::size_t border) const {
    return {(edge[3 * border] - grid_.west) / grid_.pixelSize - 0.5,
            (grid_.north - edge[3 * border + 1]) / grid_.pixelSize - 0.5};
  }

  bool fill(const Sides& sides, std::size_t source) {
    const auto [top, bottom] =
        std::minmax({sides[0][0].y, sides[0][1].y, sides[1][0].y, sides[1][1].y});
    const std::size_t endRow = firstFrom(bottom, grid_.height);
    for (std::size_t row = firstFrom(top, grid_.height); row < endRow; ++row) {
      const auto y = static_cast<double>(row);
      double left = std::numeric_limits<double>::infinity();
      double right = -left;
      for (const auto& [start, end] : sides) {
        if ((start.y <= y) == (end.y <= y)) continue;
        const double x = start.x + (y - start.y) * (end.x - start.x) / (end.y - start.y);
        left = std::min(left, x);
        right = std::max(right, x);
      }
      const std::size_t endColumn = firstFrom(right, grid_.width);
      for (std::size_t column = firstFrom(left, grid_.width); column < endColumn; ++column) {
        if (keys.size() == room_) return false;
        keys.push_back((std::uint64_t{row} * grid_.width + column) << kSourceBits | source);
      }
    }
    return true;
  }

  const Grid& grid_;
  std::size_t room_;
};

}  // namespace

Coverage coverCells(const Task& task, const Grid& grid, std::span<const Swath> swaths,
                    std::span<double> cells, std::span<std::uint32_t> sources) {
  Hits hits(grid, cells.size());
  std::size_t taken = 0;
  while (taken < swaths.size() && hits.add(swaths[taken])) ++taken;
  task.throwIfCancelled();
  std::vector<std::uint64_t>& keys = hits.keys;
  // A merge sort, since the keys come in long ordered runs.
  std::stable_sort(keys.begin(), keys.end());
  std::size_t count = 0;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::uint64_t cell = keys[i] >> kSourceBits;
    if (i + 1 < keys.size() && keys[i + 1] >> kSourceBits == cell) continue;
    cells[count] = static_cast<double>(cell);
    sources[count++] = static_cast<std::uint32_t>(keys[i] - (cell << kSourceBits));
  }
  return {taken, count, hits.missed};
}

}  // namespace sb::map
