#include <algorithm>
#include <cstring>

#include "bindings/entry.h"
#include "kernels/map/cover.h"
#include "kernels/map/rays.h"
#include "kernels/runtime/thread_pool.h"

namespace sb {
namespace {

constexpr std::size_t kPoseFields = 9;
constexpr std::size_t kGatherJobBytes = std::size_t{1} << 18;

map::Terrain terrainOf(const Arguments& args) {
  const std::size_t width = args.size("width");
  const std::size_t height = args.size("height");
  return {.heights = args.array<const float>("heights", product({width, height})),
          .width = width,
          .height = height,
          .highest = args.number("highest"),
          .stepAcross = args.number("stepAcross"),
          .stepDown = args.number("stepDown"),
          .x0 = args.number("x0"),
          .y0 = args.number("y0"),
          .u0 = args.number("u0"),
          .v0 = args.number("v0"),
          .ux = args.number("ux"),
          .uy = args.number("uy"),
          .vx = args.number("vx"),
          .vy = args.number("vy")};
}

void traceRaysEntry(const Arguments& args, const Task& task) {
  const auto beneath = args.array<double>("beneath");
  const auto fields = args.array<const double>("poses", product({beneath.size(), kPoseFields}));
  std::vector<map::Pose> poses;
  for (const double* at = fields.data(); poses.size() < beneath.size(); at += kPoseFields) {
    poses.push_back({{at[0], at[1], at[2]}, {at[3], at[4], at[5]}, {at[6], at[7], at[8]}});
  }
  const map::Fan fan{args.array<const double>("tangents"), args.number("leastDescent"),
                     args.number("scale")};
  map::Ground ground{args.number("lowestM"), std::nullopt};
  if (args.has("terrain")) ground.terrain = terrainOf(args.object("terrain"));
  const auto points = args.array<double>("points", product({3, poses.size(), fan.tangents.size()}));
  map::traceRays(task, ground, poses, fan, points, beneath);
}

// `counts` receives the swaths taken, the cells listed and the scan pixels that met no ground.
void coverCellsEntry(const Arguments& args, const Task& task) {
  const map::Grid grid{args.number("west"), args.number("north"), args.number("pixelSize"),
                       args.size("width"), args.size("height")};
  require(product({grid.width, grid.height}) <= std::uint64_t{1} << (64 - map::kSourceBits),
          "The map has too many pixels");
  std::vector<map::Swath> swaths;
  for (const Arguments& swath : args.list("swaths")) {
    const auto from = swath.array<const double>("from");
    const std::size_t firstSource = swath.size("firstSource");
    require(!from.empty() && from.size() % 3 == 0, "An edge is a list of x, y and height");
    require(firstSource + from.size() < std::size_t{1} << map::kSourceBits,
            "The block is too long");
    swaths.push_back({from, swath.array<const double>("to", from.size()), firstSource});
  }
  const auto cells = args.array<double>("cells");
  const auto sources = args.array<std::uint32_t>("sources", cells.size());
  const auto counts = args.array<double>("counts", 3);
  const map::Coverage coverage = map::coverCells(task, grid, swaths, cells, sources);
  counts[0] = static_cast<double>(coverage.swaths);
  counts[1] = static_cast<double>(coverage.cells);
  counts[2] = static_cast<double>(coverage.missed);
}

// Pixel i of `to` becomes pixel sources[i] of `from`.
void gatherPixelsEntry(const Arguments& args, const Task& task) {
  const std::size_t width = args.size("pixelBytes");
  require(width > 0, "A pixel has no bytes");
  const auto sources = args.array<const std::uint32_t>("sources");
  const auto from = args.array<const std::uint8_t>("from");
  const auto to = args.array<std::uint8_t>("to", product({sources.size(), width}));
  require(
      sources.empty() || *std::max_element(sources.begin(), sources.end()) < from.size() / width,
      "A pixel lies outside 'from'");
  parallelFor(task, sources.size(), kGatherJobBytes / width,
              [&](std::size_t begin, std::size_t end) {
                for (std::size_t i = begin; i < end; ++i) {
                  std::memcpy(&to[i * width], &from[sources[i] * width], width);
                }
              });
}

const Registration kTraceRays("traceRays", traceRaysEntry);
const Registration kCoverCells("coverCells", coverCellsEntry);
const Registration kGatherPixels("gatherPixels", gatherPixelsEntry);

}  // namespace
}  // namespace sb
