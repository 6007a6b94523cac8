#include "kernels/correction/correction.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "kernels/runtime/thread_pool.h"

namespace sb {
namespace {

// A strip's tables stay in the second-level cache while a batch of frames passes through them.
constexpr std::size_t kStripSamples = 32;
constexpr std::size_t kBatchFrames = 16;
constexpr std::size_t kFitPixels = 65536;

std::size_t partsOf(std::size_t count, std::size_t size) { return (count + size - 1) / size; }

Span partOf(std::size_t count, std::size_t size, std::size_t index) {
  return {index * size, std::min(size, count - index * size)};
}

Span rowsUnder(const Correction& plan, Span samples) {
  if (plan.mixTaps == 0) return samples;
  std::size_t first = plan.samples;
  std::size_t end = 0;
  for (std::size_t s = samples.first; s < samples.first + samples.count; ++s) {
    first = std::min<std::size_t>(first, plan.mixFirst[s]);
    end = std::max<std::size_t>(end, plan.mixFirst[s] + plan.mixCount[s]);
  }
  return {first, end - first};
}

// Empty unless all rows share their weights, and each is 0 or 1.
std::vector<std::uint16_t> masksOf(const Correction& plan) {
  if (plan.taps == 0 || plan.taps > kMaskTaps || plan.tableStride > 0) return {};
  std::vector<std::uint16_t> masks(plan.bands * kMaskTaps);
  for (std::size_t band = 0; band < plan.bands; ++band) {
    for (std::size_t i = 0; i < plan.taps; ++i) {
      const float weight = plan.weights[band * plan.taps + i];
      if (weight != 0 && weight != 1) return {};
      masks[band * kMaskTaps + i] = weight == 0 ? 0 : UINT16_MAX;
    }
  }
  return masks;
}

}  // namespace

void correctFrames(const Task& task, Correction plan, const Frames& frames, float* result) {
  const std::vector<std::uint16_t> masks = masksOf(plan);
  plan.masks = masks.empty() ? nullptr : masks.data();
  const auto kernel = SB_DISPATCH(correctRows);
  const std::size_t strips = partsOf(plan.samples, kStripSamples);
  const std::size_t parts = strips * partsOf(frames.count, kBatchFrames);
  parallelFor(task, parts, 1, [&](std::size_t begin, std::size_t end) {
    std::vector<float> row(frames.columns + plan.taps);
    std::vector<float> binned;
    for (std::size_t part = begin; part < end; ++part) {
      const Span samples = partOf(plan.samples, kStripSamples, part % strips);
      const Span batch = partOf(frames.count, kBatchFrames, part / strips);
      const Span rows = rowsUnder(plan, samples);
      if (plan.mixTaps > 0) binned.resize(rows.count * plan.bands);
      for (std::size_t frame = batch.first; frame < batch.first + batch.count; ++frame) {
        kernel(plan, frames, frame, rows, samples, {row.data(), binned.data()},
               result + frame * plan.samples * plan.bands);
      }
    }
  });
}

void correctTile(const Task& task, const Correction& plan, const Tile& tile,
                 const TileResult& result) {
  const auto kernel = SB_DISPATCH(correctTileBand);
  parallelFor(task, result.bands.count, 2, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) kernel(plan, tile, result, result.bands.first + i);
  });
}

void fitDark(const Task& task, std::span<const DarkFrame> frames, std::span<float> bias,
             std::span<float> rate) {
  parallelFor(task, bias.size(), kFitPixels, [&](std::size_t begin, std::size_t end) {
    for (std::size_t pixel = begin; pixel < end; ++pixel) {
      double n = 0;
      double t = 0;
      double tt = 0;
      double y = 0;
      double ty = 0;
      for (const auto& [counts, time] : frames) {
        const double count = counts[pixel];
        if (std::isnan(count)) continue;
        ++n;
        t += time;
        tt += time * time;
        y += count;
        ty += time * count;
      }
      const double spread = n * tt - t * t;
      const double slope = spread > 1e-9 * tt ? (n * ty - t * y) / spread : 0;
      rate[pixel] = static_cast<float>(slope);
      bias[pixel] = static_cast<float>((y - slope * t) / n);
    }
  });
}

void copyFrames(const Task& task, const Correction& plan, const Frames& frames, char* result) {
  const std::size_t valueBytes = frames.rowBytes / frames.columns;
  const std::size_t keptBytes = plan.bands * valueBytes;
  parallelFor(task, frames.count * plan.samples, 256, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t row = i % plan.samples;
      const char* from = frames.data + i / plan.samples * frames.frameBytes + row * frames.rowBytes;
      std::memcpy(result + i * keptBytes, from + plan.shifts[row] * valueBytes, keptBytes);
    }
  });
}

}  // namespace sb
