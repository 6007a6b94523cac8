#include "kernels/correction/correction.h"

#include <cmath>

#include "bindings/entry.h"

namespace sb {
namespace {

void readBinning(const Arguments& args, Correction& plan) {
  plan.taps = args.size("taps");
  require(plan.taps > 0 && plan.taps % kTapGroup == 0, "'taps' must be a multiple of 8");
  const bool shared = args.flag("shared");
  const std::size_t cells = product({shared ? 1 : plan.samples, plan.bands});
  plan.tableStride = shared ? 0 : plan.bands;
  plan.starts = args.array<std::uint32_t>("starts", cells).data();
  plan.weights = args.array<float>("weights", product({cells, plan.taps})).data();
}

void readMixing(const Arguments& args, Correction& plan) {
  plan.mixTaps = args.size("taps");
  plan.mixFirst = args.array<std::uint32_t>("firsts", plan.samples).data();
  plan.mixCount = args.array<std::uint32_t>("counts", plan.samples).data();
  plan.mixWeights =
      args.array<float>("weights", product({plan.samples, plan.mixTaps, plan.bands})).data();
  for (std::size_t s = 0; s < plan.samples; ++s) {
    const std::size_t count = plan.mixCount[s];
    require(count > 0 && count <= plan.mixTaps && plan.mixFirst[s] + count <= plan.samples,
            "Keystone reaches outside the rows");
  }
}

Correction readPlan(const Arguments& args) {
  Correction plan{};
  plan.samples = args.size("samples");
  plan.bands = args.size("bands");
  const std::size_t cells = product({plan.samples, plan.bands});
  const std::size_t columns = args.size("columns");
  require(cells > 0 && columns > 0, "A frame must not be empty");
  require(args.size("firstRow") + plan.samples <= args.size("rows"), "The crop leaves the frame");
  plan.shifts = args.array<std::uint32_t>("shifts", plan.samples).data();
  if (args.has("binning")) readBinning(args.object("binning"), plan);
  if (args.has("mixing")) readMixing(args.object("mixing"), plan);
  for (std::size_t row = 0; row < plan.samples; ++row) {
    require(plan.shifts[row] + (plan.taps == 0 ? plan.bands : 0) <= columns,
            "A shift leaves the frame");
  }
  if (args.has("scale")) {
    plan.scale = args.array<float>("scale", cells).data();
    plan.offset = args.array<float>("offset", cells).data();
  }
  if (args.has("albedo")) plan.albedo = args.array<float>("albedo", plan.bands).data();
  plan.saturation = args.has("saturation") ? static_cast<float>(args.number("saturation")) : NAN;
  return plan;
}

Frames readFrames(const Arguments& args) {
  const Arguments& plan = args.object("plan");
  const std::size_t count = args.size("count");
  const std::size_t rows = plan.size("rows");
  const std::size_t columns = plan.size("columns");
  const Buffer frames = args.buffer("frames", product({count, rows, columns}));
  require(count > 0, "There are no frames");
  const std::size_t rowBytes =
      columns * visitDType(frames.dtype, [](auto zero) { return sizeof(zero); });
  const char* start = static_cast<const char*>(frames.data);
  const char* top = start + plan.size("firstRow") * rowBytes;
  const char* end = start + count * rows * rowBytes;
  return {top, end, frames.dtype, count, columns, rowBytes, rows * rowBytes};
}

Span readSpan(const Arguments& args, std::string_view name) {
  const Arguments& range = args.object(name);
  return {range.size("start"), range.size("count")};
}

void correctFramesEntry(const Arguments& args, const Task& task) {
  const Correction plan = readPlan(args.object("plan"));
  const Frames frames = readFrames(args);
  const std::size_t length = product({frames.count, plan.samples, plan.bands});
  correctFrames(task, plan, frames, args.array<float>("result", length).data());
}

void copyFramesEntry(const Arguments& args, const Task& task) {
  const Correction plan = readPlan(args.object("plan"));
  const Frames frames = readFrames(args);
  const Buffer result = args.buffer("result", product({frames.count, plan.samples, plan.bands}));
  require(plan.taps == 0 && result.dtype == frames.dtype, "A copy keeps the values as they are");
  copyFrames(task, plan, frames, static_cast<char*>(result.data));
}

void correctTileEntry(const Arguments& args, const Task& task) {
  const Correction plan = readPlan(args.object("plan"));
  const Span columns = readSpan(args, "columns");
  const Span rows = readSpan(args, "rows");
  const Span bands = readSpan(args, "bands");
  const Span samples = readSpan(args, "samples");
  const std::size_t lines = args.size("lines");
  const std::size_t stride = args.size("bandStride");
  const Buffer tile = args.buffer("tile", product({columns.count, rows.count, lines}));
  const auto result = args.array<float>("result");
  require(bands.count > 0 && bands.first + bands.count <= plan.bands &&
              samples.first + samples.count <= plan.samples,
          "The part asked for is outside the result");
  const std::size_t run = product({samples.count, lines});
  require(run <= stride && run <= result.size() &&
              product({bands.count - 1, stride}) <= result.size() - run,
          "'result' is too short");
  correctTile(task, plan, {tile.data, tile.dtype, columns, rows, lines},
              {result.data(), bands, samples, stride});
}

void fitDarkEntry(const Arguments& args, const Task& task) {
  const auto bias = args.array<float>("bias");
  std::vector<DarkFrame> frames;
  for (const Arguments& frame : args.list("frames")) {
    frames.push_back({frame.array<float>("counts", bias.size()).data(), frame.number("time")});
  }
  fitDark(task, frames, bias, args.array<float>("rate", bias.size()));
}

const Registration kFitDark("fitDark", fitDarkEntry);
const Registration kCorrectFrames("correctFrames", correctFramesEntry);
const Registration kCopyFrames("copyFrames", copyFramesEntry);
const Registration kCorrectTile("correctTile", correctTileEntry);

}  // namespace
}  // namespace sb
