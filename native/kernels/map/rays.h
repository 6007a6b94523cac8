#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>

#include "kernels/runtime/task.h"

namespace sb::map {

// A part of an elevation model. NaN marks a pixel with no data.
struct Terrain {
  std::span<const float> heights;
  std::size_t width;
  std::size_t height;
  double highest;
  // The largest steps in height from one pixel to the next.
  double stepAcross;
  double stepDown;
  // A place on the map, and its pixel from the part's corner.
  double x0, y0, u0, v0;
  // Pixels for each metre east and north.
  double ux, uy, vx, vy;
};

// Without terrain, the ground is flat at its lowest height.
struct Ground {
  double lowest;
  std::optional<Terrain> terrain;
};

// The camera at one moment. The origin is map x, map y and height; directions are x, y and down.
struct Pose {
  std::array<double, 3> origin;
  std::array<double, 3> axis;
  std::array<double, 3> slit;
};

struct Fan {
  // Each ray's direction is the axis plus this much of the slit.
  std::span<const double> tangents;
  // The cosine of the largest angle from straight down at which a ray is followed.
  double leastDescent;
  // Metres of the map for each metre on the ground.
  double scale;
};

// Gives x, y and height of each pose's rays in `points`, NaN where one meets no ground, and the
// ground's height under each pose in `beneath`.
void traceRays(const Task& task, const Ground& ground, std::span<const Pose> poses, const Fan& fan,
               std::span<double> points, std::span<double> beneath);

}  // namespace sb::map
