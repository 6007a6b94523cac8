#include "kernels/map/rays.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/runtime/thread_pool.h"

namespace sb::map {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
constexpr double kToleranceM = 1e-3;
constexpr int kMaxRefinements = 24;
// Under this rise of the ground for each metre that a ray falls, they meet only once.
constexpr double kGentle = 0.9;
constexpr std::size_t kRaysPerJob = 4096;

// After falling by d metres it is at x + d dx, y + d dy, z - d.
struct Ray {
  double x, y, z, dx, dy;
};

Ray inPixels(const Terrain& terrain, const Ray& ray) {
  const double east = ray.x - terrain.x0;
  const double north = ray.y - terrain.y0;
  return {terrain.u0 + terrain.ux * east + terrain.uy * north,
          terrain.v0 + terrain.vx * east + terrain.vy * north, ray.z,
          terrain.ux * ray.dx + terrain.uy * ray.dy, terrain.vx * ray.dx + terrain.vy * ray.dy};
}

// Bilinear between pixel centres; NaN outside, and beside a pixel with no data.
double heightAt(const Terrain& terrain, double u, double v) {
  const bool isInside = u >= 0 && u < static_cast<double>(terrain.width) && v >= 0 &&
                        v < static_cast<double>(terrain.height);
  if (!isInside) return kNan;
  const double x = std::max(0., u - 0.5);
  const double y = std::max(0., v - 0.5);
  const auto column = static_cast<std::size_t>(x);
  const auto row = static_cast<std::size_t>(y);
  const auto alongRow = [&](std::size_t which) {
    const float* const heights = &terrain.heights[which * terrain.width];
    const double left = heights[column];
    const double right = heights[std::min(column + 1, terrain.width - 1)];
    return left + (x - static_cast<double>(column)) * (right - left);
  };
  const double upper = alongRow(row);
  const double lower = alongRow(std::min(row + 1, terrain.height - 1));
  return upper + (y - static_cast<double>(row)) * (lower - upper);
}

// Finds how far each of a run of neighbouring rays, given in pixels, falls to the ground.
class Sounder {
 public:
  explicit Sounder(const Terrain& terrain, double lowest) : terrain_(terrain), lowest_(lowest) {}

  double fall(const Ray& ray) {
    const double rise =
        terrain_.stepAcross * std::abs(ray.dx) + terrain_.stepDown * std::abs(ray.dy);
    double found = rise < kGentle ? bySecant(ray) : kNan;
    change_ = found - last_;
    if (std::isnan(found)) {
      found = byMarching(ray, rise);
      change_ = 0;
    }
    if (found > 0) last_ = found;
    return found;
  }

 private:
  [[nodiscard]] double clearance(const Ray& ray, double fall) const {
    return ray.z - fall - heightAt(terrain_, ray.x + fall * ray.dx, ray.y + fall * ray.dy);
  }

  // Started from the rays before, this mostly needs only one height.
  double bySecant(const Ray& ray) {
    double fall = last_ + change_;
    double step = 0;
    double before = 0;
    for (int round = 0; round < kMaxRefinements; ++round) {
      const double left = clearance(ray, fall);
      if (std::isnan(left)) break;
      if (round > 0) slope_ = (before - left) / step;
      step = left / slope_;
      fall += step;
      before = left;
      if (std::abs(left) < kToleranceM) return fall;
    }
    slope_ = 1;
    return kNan;
  }

  // Follows the ray down in steps that cannot pass through a ridge.
  [[nodiscard]] double byMarching(const Ray& ray, double rise) const {
    const double shortest = 0.25 / std::max(std::abs(ray.dx), std::abs(ray.dy));
    const double end = ray.z - lowest_ + 1;
    double high = std::max(0., ray.z - terrain_.highest - 1);
    double above = clearance(ray, high);
    while (high < end) {
      const double low = std::min(end, high + std::fmax(shortest, above / (1 + rise)));
      const double below = clearance(ray, low);
      // After a hole in the model, where the ray met the ground is unknown.
      if (below <= 0) return above > 0 ? bisected(ray, {high, above}, {low, below}) : kNan;
      if (!(low > high)) break;
      high = low;
      above = below;
    }
    return kNan;
  }

  struct Probe {
    double fall;
    double clearance;
  };

  [[nodiscard]] double bisected(const Ray& ray, Probe high, Probe low) const {
    for (int round = 0; round < kMaxRefinements && low.fall - high.fall > 10 * kToleranceM;
         ++round) {
      const double fall = (high.fall + low.fall) / 2;
      const Probe middle{fall, clearance(ray, fall)};
      (middle.clearance > 0 ? high : low) = middle;
    }
    return high.fall + (low.fall - high.fall) * high.clearance / (high.clearance - low.clearance);
  }

  const Terrain& terrain_;
  double lowest_;
  // Of the ray before: its fall, how that differed from its neighbour's, and the secant's slope.
  double last_ = 0;
  double change_ = 0;
  double slope_ = 1;
};

template <typename Fall>
void traceFan(const Pose& pose, const Fan& fan, double* points, Fall fallOf) {
  const auto& [origin, axis, slit] = pose;
  for (const double tangent : fan.tangents) {
    const double down = axis[2] + tangent * slit[2];
    const double reach = fan.scale / down;
    const Ray ray{origin[0], origin[1], origin[2], (axis[0] + tangent * slit[0]) * reach,
                  (axis[1] + tangent * slit[1]) * reach};
    const bool descends = down >= fan.leastDescent * std::sqrt(1 + tangent * tangent);
    const double fall = descends ? fallOf(ray) : kNan;
    *points++ = ray.x + fall * ray.dx;
    *points++ = ray.y + fall * ray.dy;
    *points++ = ray.z - fall;
  }
}

// Returns the ground's height under the camera.
double tracePose(const Ground& ground, const Pose& pose, const Fan& fan, double* points) {
  if (!ground.terrain) {
    traceFan(pose, fan, points, [&](const Ray& ray) { return ray.z - ground.lowest; });
    return ground.lowest;
  }
  const Terrain& terrain = *ground.terrain;
  Sounder sounder(terrain, ground.lowest);
  traceFan(pose, fan, points, [&](const Ray& ray) { return sounder.fall(inPixels(terrain, ray)); });
  const Ray plumb = inPixels(terrain, {pose.origin[0], pose.origin[1], 0, 0, 0});
  return heightAt(terrain, plumb.x, plumb.y);
}

}  // namespace

void traceRays(const Task& task, const Ground& ground, std::span<const Pose> poses, const Fan& fan,
               std::span<double> points, std::span<double> beneath) {
  const std::size_t rays = fan.tangents.size();
  parallelFor(task, poses.size(), kRaysPerJob / (rays + 1),
              [&](std::size_t begin, std::size_t end) {
                for (std::size_t i = begin; i < end; ++i) {
                  beneath[i] = tracePose(ground, poses[i], fan, points.data() + 3 * rays * i);
                }
              });
}

}  // namespace sb::map
