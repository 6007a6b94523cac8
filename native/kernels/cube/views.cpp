#include "kernels/cube/views.h"

#include <algorithm>
#include <cstring>
#include <limits>
#include <utility>

#include "kernels/runtime/prefetch.h"
#include "kernels/runtime/thread_pool.h"

namespace sb::cube {
namespace {

// A working row, its operands and its totals fit in the first-level cache.
constexpr std::size_t kRowLength = 1024;
// A transposed tile has this many bytes of each of this many rows of its source.
constexpr std::size_t kTileBytes = 128;
constexpr std::size_t kTileRows = 256;
constexpr std::size_t kStepsAtOnce = 8;
constexpr std::size_t kValuesPerJob = std::size_t{1} << 16;
constexpr std::size_t kInner = kAxes - 1;

std::size_t widthOf(DType dtype) {
  return visitDType(dtype, [](auto zero) { return sizeof(zero); });
}

template <std::size_t kLength>
struct Scratch {
  alignas(64) std::array<std::byte, kLength * sizeof(double)> bytes;

  Row row(DType dtype) { return {bytes.data(), 1, dtype}; }
};

// Cuts `sizes` into boxes of at most `box`, and calls body(corner, size) for each on all threads.
template <typename Body>
void forEachBox(const Task& task, const Index& sizes, const Index& box, Body body) {
  Index counts{};
  std::size_t total = 1;
  std::size_t valuesPerBox = 1;
  for (std::size_t axis = 0; axis < kAxes; ++axis) {
    counts[axis] = (sizes[axis] + box[axis] - 1) / box[axis];
    total *= counts[axis];
    valuesPerBox *= std::min(box[axis], sizes[axis]);
  }
  parallelFor(task, total, kValuesPerJob / valuesPerBox, [&](std::size_t begin, std::size_t end) {
    Index corner{};
    for (std::size_t axis = kAxes, rest = begin; axis-- > 0; rest /= counts[axis]) {
      corner[axis] = rest % counts[axis] * box[axis];
    }
    for (std::size_t i = begin; i < end; ++i) {
      Index size{};
      for (std::size_t axis = 0; axis < kAxes; ++axis) {
        size[axis] = std::min(box[axis], sizes[axis] - corner[axis]);
      }
      body(corner, size);
      for (std::size_t axis = kAxes; axis-- > 0; corner[axis] = 0) {
        corner[axis] += box[axis];
        if (corner[axis] < sizes[axis]) break;
      }
    }
  });
}

// `limit` guards copies between int64 and uint64, which no float holds exactly.
template <typename Word>
void copyWords(Row from, Row to, std::size_t count, Word (*limit)(Word) = nullptr) {
  const auto* source = static_cast<const std::byte*>(from.data);
  auto* target = static_cast<std::byte*>(to.data);
  constexpr auto kWidth = static_cast<std::ptrdiff_t>(sizeof(Word));
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); ++i) {
    Word word;
    std::memcpy(&word, source + i * from.stride * kWidth, kWidth);
    if (limit != nullptr) word = limit(word);
    std::memcpy(target + i * to.stride * kWidth, &word, kWidth);
  }
}

void copySameDType(Row from, Row to, std::size_t count) {
  const std::size_t width = widthOf(from.dtype);
  if (from.stride == 1 && to.stride == 1) {
    std::memmove(to.data, from.data, count * width);
    return;
  }
  switch (width) {
    case 1: return copyWords<std::uint8_t>(from, to, count);
    case 2: return copyWords<std::uint16_t>(from, to, count);
    case 4: return copyWords<std::uint32_t>(from, to, count);
    default: return copyWords<std::uint64_t>(from, to, count);
  }
}

bool isWorkingRow(Row row) {
  return row.stride == 1 && (row.dtype == DType::F32 || row.dtype == DType::F64);
}

void copyRow(Row from, Row to, std::size_t count) {
  if (from.dtype == to.dtype) return copySameDType(from, to, count);
  if (isWorkingRow(to)) return SB_DISPATCH(loadRow)(from, to, count);
  if (isWorkingRow(from)) return SB_DISPATCH(storeRow)(from, to, count);
  if (from.dtype == DType::I64 && to.dtype == DType::U64) {
    return copyWords<std::int64_t>(from, to, count, [](std::int64_t x) { return x < 0 ? 0 : x; });
  }
  if (from.dtype == DType::U64 && to.dtype == DType::I64) {
    return copyWords<std::uint64_t>(from, to, count, [](std::uint64_t x) {
      return std::min<std::uint64_t>(x, std::numeric_limits<std::int64_t>::max());
    });
  }
  Scratch<kRowLength> scratch;
  const bool fitsFloat = to.dtype == DType::F32 || widthOf(from.dtype) <= 2;
  const Row working = scratch.row(fitsFloat ? DType::F32 : DType::F64);
  SB_DISPATCH(loadRow)(from, working, count);
  SB_DISPATCH(storeRow)(working, to, count);
}

// `from` is contiguous along the last axis but one, and `to` along the last.
void transposeView(const Task& task, const Index& sizes, const View& from, const View& to) {
  const std::size_t width = widthOf(from.buffer.dtype);
  // The tile is padded, because rows a power of two apart evict each other from the cache.
  const std::size_t pitch = kTileRows + 16 / width;
  const auto transposeBox = [&](const Index& corner, const Index& size) {
    Scratch<kTileBytes*(kTileRows + 16) / sizeof(double)> tile;
    SB_DISPATCH(transposeTile)
    ({from.rowAt(corner).data, from.strides[kInner], tile.bytes.data(),
      static_cast<std::ptrdiff_t>(pitch), size[kInner], size[kInner - 1], width});
    Index at = corner;
    for (std::size_t i = 0; i < size[kInner - 1]; ++i, ++at[kInner - 1]) {
      copyRow({&tile.bytes[i * pitch * width], 1, from.buffer.dtype}, to.rowAt(at), size[kInner]);
    }
  };
  forEachBox(task, sizes, {1, 1, kTileBytes / width, kTileRows}, transposeBox);
}

void evaluateRow(const Program& program, const Index& at, Row working, std::size_t count) {
  SB_DISPATCH(loadRow)(program.input.rowAt(at), working, count);
  Scratch<kRowLength> scratch;
  std::array<RowStep, kStepsAtOnce> waiting;
  std::size_t waitingCount = 0;
  for (const Step& step : program.steps) {
    Row operand = step.operand.rowAt(at);
    const bool isConstant = operand.stride == 0;
    const bool needsScratch =
        operand.dtype != working.dtype || !(isConstant || operand.stride == 1);
    if (needsScratch) {
      SB_DISPATCH(loadRow)(operand, scratch.row(working.dtype), isConstant ? 1 : count);
      operand = {scratch.bytes.data(), isConstant ? 0 : 1, working.dtype};
    }
    waiting[waitingCount++] = {step.operation, operand};
    if (needsScratch || waitingCount == kStepsAtOnce || &step == &program.steps.back()) {
      SB_DISPATCH(operateOnRow)(working, count, waiting.data(), std::exchange(waitingCount, 0));
    }
  }
}

void accumulateRow(Reduction reduction, Row working, Totals totals, std::ptrdiff_t offset,
                   std::ptrdiff_t stride, std::size_t count) {
  const auto totalsAt = [&](std::ptrdiff_t at) {
    return Totals{totals.value + at, totals.extra + at, totals.count + at};
  };
  if (stride == 0) return SB_DISPATCH(accumulateAll)(reduction, working, totalsAt(offset), count);
  if (stride == 1) return SB_DISPATCH(accumulateEach)(reduction, working, totalsAt(offset), count);
  for (std::size_t i = 0; i < count; ++i, offset += stride) {
    SB_DISPATCH(accumulateEach)(reduction, working, totalsAt(offset), 1);
    working.data = static_cast<std::byte*>(working.data) + widthOf(working.dtype);
  }
}

bool sumsInOnePass(const Program& program, Reduction reduction, const View& layout) {
  const auto isPlain = [](const Step& step) {
    const std::ptrdiff_t stride = step.operand.strides[kInner];
    return step.operation < Operation::ReplaceNan && step.operand.buffer.dtype == DType::F32 &&
           (stride == 0 || stride == 1);
  };
  return reduction.accumulator == Accumulator::Sum && !reduction.skipNan &&
         layout.strides[kInner] == 1 && program.input.strides[kInner] == 1 &&
         program.precision == DType::F32 && program.steps.size() <= kStepsAtOnce &&
         std::all_of(program.steps.begin(), program.steps.end(), isPlain);
}

class RowReducer {
 public:
  RowReducer(const Program& program, Reduction reduction, const View& layout, Totals totals)
      : program_(program),
        reduction_(reduction),
        layout_(layout),
        totals_(totals),
        isOnePass_(sumsInOnePass(program, reduction, layout)) {}

  // `next` is where the row after this one starts.
  void add(Index at, const Index& next, std::size_t count) const {
    const Row ahead = program_.input.rowAt(next);
    const std::size_t done = isOnePass_ ? addInOnePass(at, ahead, count) : 0;
    if (done == count) return;
    if (done == 0 && ahead.stride == 1) prefetch(ahead.data, count * widthOf(ahead.dtype));
    at[kInner] += done;
    Scratch<kRowLength> scratch;
    const Row working = scratch.row(program_.precision);
    evaluateRow(program_, at, working, count - done);
    accumulateRow(reduction_, working, totals_, layout_.offsetOf(at), layout_.strides[kInner],
                  count - done);
  }

 private:
  [[nodiscard]] std::size_t addInOnePass(const Index& at, Row ahead, std::size_t count) const {
    std::array<RowStep, kStepsAtOnce> steps;
    std::size_t stepCount = 0;
    for (const Step& step : program_.steps) {
      steps[stepCount++] = {step.operation, step.operand.rowAt(at)};
    }
    double* const sums = totals_.value + layout_.offsetOf(at);
    const RowSum row{program_.input.rowAt(at), ahead.data, steps.data(), stepCount, sums, count};
    return SB_DISPATCH(addToSums)(row);
  }

  const Program& program_;
  Reduction reduction_;
  const View& layout_;
  Totals totals_;
  bool isOnePass_;
};

}  // namespace

std::ptrdiff_t View::offsetOf(const Index& at) const {
  std::ptrdiff_t position = offset;
  for (std::size_t axis = 0; axis < kAxes; ++axis) {
    position += static_cast<std::ptrdiff_t>(at[axis]) * strides[axis];
  }
  return position;
}

Row View::rowAt(const Index& at) const {
  const auto width = static_cast<std::ptrdiff_t>(widthOf(buffer.dtype));
  return {static_cast<std::byte*>(buffer.data) + offsetOf(at) * width, strides[kInner],
          buffer.dtype};
}

void copyView(const Task& task, const Index& sizes, const View& from, const View& to) {
  if (from.strides[kInner] != 1 && from.strides[kInner - 1] == 1 && to.strides[kInner] == 1) {
    return transposeView(task, sizes, from, to);
  }
  const std::size_t length = from.buffer.dtype == to.buffer.dtype ? kValuesPerJob : kRowLength;
  forEachBox(task, sizes, {1, 1, 1, length}, [&](const Index& corner, const Index& size) {
    copyRow(from.rowAt(corner), to.rowAt(corner), size[kInner]);
  });
}

void runProgram(const Task& task, const Index& sizes, const Program& program, const View& to) {
  forEachBox(task, sizes, {1, 1, 1, kRowLength}, [&](const Index& corner, const Index& size) {
    Scratch<kRowLength> scratch;
    const Row working = scratch.row(program.precision);
    evaluateRow(program, corner, working, size[kInner]);
    copyRow(working, to.rowAt(corner), size[kInner]);
  });
}

void reduceProgram(const Task& task, const Index& sizes, const Program& program,
                   Reduction reduction, const View& layout, Totals totals) {
  // A box spans every reduced axis, so no two threads share a total.
  Index box{1, 1, 1, kRowLength};
  for (std::size_t axis = 0; axis < kAxes; ++axis) {
    if (layout.strides[axis] == 0) box[axis] = sizes[axis];
  }
  const RowReducer reducer(program, reduction, layout, totals);
  forEachBox(task, sizes, box, [&](const Index& corner, const Index& size) {
    const std::size_t end = corner[kInner] + size[kInner];
    const std::size_t last = corner[2] + size[2] - 1;
    Index at{};
    for (at[0] = corner[0]; at[0] < corner[0] + size[0]; ++at[0]) {
      for (at[1] = corner[1]; at[1] < corner[1] + size[1]; ++at[1]) {
        for (at[2] = corner[2]; at[2] <= last; ++at[2]) {
          for (at[kInner] = corner[kInner]; at[kInner] < end; at[kInner] += kRowLength) {
            const Index next{at[0], at[1], std::min(at[2] + 1, last), at[kInner]};
            reducer.add(at, next, std::min(kRowLength, end - at[kInner]));
          }
        }
      }
    }
  });
}

}  // namespace sb::cube
