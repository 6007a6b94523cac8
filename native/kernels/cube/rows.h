#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/runtime/dtype.h"
#include "kernels/runtime/isa.h"

// The inner loops of the cube's kernels. A "working row" is float or double, without gaps.
namespace sb::cube {

// Evenly spaced values. The stride counts values, and may be zero or negative.
struct Row {
  void* data;
  std::ptrdiff_t stride;
  DType dtype;
};

// In the order of OPERATIONS in src-main/cube/kernels.ts.
enum class Operation : std::uint8_t {
  Add,
  Subtract,
  Multiply,
  Divide,
  SubtractFrom,
  DivideInto,
  AtLeast,
  AtMost,
  ReplaceNan,
  EqualToNan,
};

// The operand has the working row's dtype, and a stride of 0 or 1; of 0 for the last two
// operations.
struct RowStep {
  Operation operation;
  Row operand;
};

// In the order of ACCUMULATORS in src-main/cube/kernels.ts.
enum class Accumulator : std::uint8_t { Sum, Moments, Minimum, Maximum };

// Sum: `value` is the sum and `extra` what rounding took from it; only skipNan keeps `count`.
// Moments: `value` is the mean and `extra` the sum of squared deviations from it.
// Minimum, Maximum: only `value`, which starts as NaN with skipNan and as an infinity without.
struct Totals {
  double* value;
  double* extra;
  double* count;
};

struct Reduction {
  Accumulator accumulator;
  bool skipNan;
};

// A row without gaps, and arithmetic steps in float. `next` is the row that will follow it.
struct RowSum {
  Row from;
  const void* next;
  const RowStep* steps;
  std::size_t stepCount;
  double* sums;
  std::size_t count;
};

// to[column][row] = from[row][column]. Strides count values of `width` bytes.
struct Transposition {
  const void* from;
  std::ptrdiff_t fromStride;
  void* to;
  std::ptrdiff_t toStride;
  std::size_t rows;
  std::size_t columns;
  std::size_t width;
};

}  // namespace sb::cube

namespace sb {

SB_KERNEL(void loadRow(cube::Row from, cube::Row working, std::size_t count))
// Integers are truncated and saturated, and NaN becomes 0.
SB_KERNEL(void storeRow(cube::Row working, cube::Row to, std::size_t count))
SB_KERNEL(void operateOnRow(cube::Row working, std::size_t count, const cube::RowStep* steps,
                            std::size_t stepCount))
// Adds each value to its own totals.
SB_KERNEL(void accumulateEach(cube::Reduction reduction, cube::Row working, cube::Totals totals,
                              std::size_t count))
// Adds all values to one set of totals.
SB_KERNEL(void accumulateAll(cube::Reduction reduction, cube::Row working, cube::Totals totals,
                             std::size_t count))
// What loadRow, operateOnRow and accumulateEach do for a sum, in one pass. Returns how many values
// it took, which may be none.
SB_KERNEL(std::size_t addToSums(const cube::RowSum& row))
SB_KERNEL(void transposeTile(const cube::Transposition& tile))

}  // namespace sb
