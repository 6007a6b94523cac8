#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/runtime/dtype.h"
#include "kernels/runtime/isa.h"

namespace sb {

class Task;

constexpr std::size_t kTapGroup = 8;
constexpr std::size_t kMaskTaps = 16;

// A linear map from a frame to [sample][band], then a scaling; src-main/correction/plan/kernel.ts
// describes each table. "Row" counts from the first row that is used.
struct Correction {
  std::size_t samples;
  std::size_t bands;
  const std::uint32_t* shifts;
  // Zero: a band is one column. Otherwise a multiple of kTapGroup.
  std::size_t taps;
  // Zero when all rows share one set of starts and weights; otherwise `bands`.
  std::size_t tableStride;
  const std::uint32_t* starts;
  const float* weights;
  // Set by correctFrames where bands are plain sums: kMaskTaps a band, all ones for a pixel in it.
  const std::uint16_t* masks;
  // Zero without keystone.
  std::size_t mixTaps;
  const std::uint32_t* mixFirst;
  const std::uint32_t* mixCount;
  const float* mixWeights;
  // Both or neither.
  const float* offset;
  const float* scale;
  const float* albedo;
  // A count from here up makes its bands NaN; NaN turns that off.
  float saturation;
};

struct Span {
  std::size_t first;
  std::size_t count;
};

// [frame][row][column]; `data` points at the first row that is used.
struct Frames {
  const char* data;
  const char* end;
  DType dtype;
  std::size_t count;
  std::size_t columns;
  std::size_t rowBytes;
  std::size_t frameBytes;
};

// A part of many frames as [column][row][line], the order of OpenHSI's files.
struct Tile {
  const void* data;
  DType dtype;
  Span columns;
  Span rows;
  std::size_t lines;
};

// A part of the result as [band][sample][line], with `bandStride` values from band to band.
struct TileResult {
  float* data;
  Span bands;
  Span samples;
  std::size_t bandStride;
};

// `row` has room for a row and `taps` zeros after it; `binned` for the bands of each of `rows`.
struct FrameScratch {
  float* row;
  float* binned;
};

SB_KERNEL(void correctRows(const Correction& plan, const Frames& frames, std::size_t frame,
                           Span rows, Span samples, FrameScratch scratch, float* result))
SB_KERNEL(void correctTileBand(const Correction& plan, const Tile& tile, const TileResult& result,
                               std::size_t band))

void correctFrames(const Task& task, Correction plan, const Frames& frames, float* result);
void correctTile(const Task& task, const Correction& plan, const Tile& tile,
                 const TileResult& result);

struct DarkFrame {
  const float* counts;
  double time;
};

// A straight line through each pixel's counts against time, leaving out NaN.
void fitDark(const Task& task, std::span<const DarkFrame> frames, std::span<float> bias,
             std::span<float> rate);

// For a plan that only crops and shifts: the values keep their type.
void copyFrames(const Task& task, const Correction& plan, const Frames& frames, char* result);

}  // namespace sb
