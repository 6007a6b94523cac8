#include "kernels/cube/rows.h"

#include <cmath>

#include "kernels/runtime/prefetch.h"
#include "kernels/runtime/simd.h"

namespace sb::SB_ISA {
namespace {

using cube::Operation;
using cube::Row;
using cube::RowStep;

constexpr std::size_t kStripRegisters = 8;

template <typename To, typename From>
To converted(From value) {
  if constexpr (std::is_floating_point_v<To>) {
    return static_cast<To>(value);
  } else {
    constexpr To kHighest = static_cast<To>(~std::uint64_t{0} >>
                                            (64 - 8 * sizeof(To) + (std::is_signed_v<To> ? 1 : 0)));
    constexpr To kLowest = static_cast<To>(~kHighest);
    const From number = greater(value == value ? value : From{0}, static_cast<From>(kLowest));
    if constexpr (sizeof(To) <= 2) {
      const From bounded = lesser(number, static_cast<From>(kHighest));
      return static_cast<To>(static_cast<std::int32_t>(bounded));
    } else {
      // As a float, the highest value may round up to one that does not fit.
      return number >= static_cast<From>(kHighest) ? kHighest : static_cast<To>(number);
    }
  }
}

template <typename From, typename To>
void convert(Row from, Row to, std::size_t count) {
  const auto* __restrict source = static_cast<const From*>(from.data);
  auto* __restrict target = static_cast<To*>(to.data);
  if (from.stride == 1 && to.stride == 1) {
    for (std::size_t i = 0; i < count; ++i) target[i] = converted<To>(source[i]);
    return;
  }
  for (std::ptrdiff_t i = 0; i < static_cast<std::ptrdiff_t>(count); ++i) {
    target[i * to.stride] = converted<To>(source[i * from.stride]);
  }
}

// One value with the arithmetic of a register, for the end of a row.
template <typename T>
struct Single {
  static constexpr std::size_t kCount = 1;
  T value;
  static Single all(T x) { return {x}; }
  static Single load(const T* from) { return {*from}; }
  void store(T* to) const { *to = value; }
  Single operator+(Single b) const { return {value + b.value}; }
  Single operator-(Single b) const { return {value - b.value}; }
  Single operator*(Single b) const { return {value * b.value}; }
  Single operator/(Single b) const { return {value / b.value}; }
  [[nodiscard]] Single min(Single b) const { return {lesser(value, b.value)}; }
  [[nodiscard]] Single max(Single b) const { return {greater(value, b.value)}; }
};

// Takes kWidth registers through every step, so that values stay out of memory between steps.
// `at` is their place in the row.
template <typename T, typename Register, std::size_t kWidth>
SB_ALWAYS_INLINE void operateOnStrip(T* values, std::size_t at, const RowStep* first,
                                     const RowStep* last) {
  constexpr std::size_t kLanes = Register::kCount;
  Register strip[kWidth];
  for (std::size_t i = 0; i < kWidth; ++i) strip[i] = Register::load(values + i * kLanes);
  for (const RowStep* step = first; step != last; ++step) {
    const auto* const operand = static_cast<const T*>(step->operand.data);
    const auto each = [&](auto function) {
      if (step->operand.stride == 0) {
        const Register other = Register::all(*operand);
        for (Register& x : strip) x = function(x, other);
      } else {
        const T* const others = operand + at;
        for (std::size_t i = 0; i < kWidth; ++i) {
          strip[i] = function(strip[i], Register::load(others + i * kLanes));
        }
      }
    };
    switch (step->operation) {
      case Operation::Add: each([](Register x, Register y) { return x + y; }); break;
      case Operation::Subtract: each([](Register x, Register y) { return x - y; }); break;
      case Operation::Multiply: each([](Register x, Register y) { return x * y; }); break;
      case Operation::Divide: each([](Register x, Register y) { return x / y; }); break;
      case Operation::SubtractFrom: each([](Register x, Register y) { return y - x; }); break;
      case Operation::DivideInto: each([](Register x, Register y) { return y / x; }); break;
      case Operation::AtLeast: each([](Register x, Register y) { return y.max(x); }); break;
      default: each([](Register x, Register y) { return y.min(x); }); break;
    }
  }
  for (std::size_t i = 0; i < kWidth; ++i) strip[i].store(values + i * kLanes);
}

// Returns where it stopped.
template <typename T, typename Register, std::size_t kWidth>
std::size_t operateOnStrips(T* values, std::size_t at, std::size_t count, const RowStep* first,
                            const RowStep* last) {
  for (; at + kWidth * Register::kCount <= count; at += kWidth * Register::kCount) {
    operateOnStrip<T, Register, kWidth>(values + at, at, first, last);
  }
  return at;
}

template <typename From>
std::size_t addStripsToSums(const cube::RowSum& row) {
  constexpr std::size_t kStrip = kStripRegisters * Floats::kCount;
  const auto* const from = static_cast<const From*>(row.from.data);
  double* __restrict sums = row.sums;
  std::size_t at = 0;
  for (; at + kStrip <= row.count; at += kStrip) {
    prefetch(static_cast<const From*>(row.next) + at, kStrip * sizeof(From));
    alignas(64) float strip[kStrip];
    for (std::size_t i = 0; i < kStrip; ++i) strip[i] = static_cast<float>(from[at + i]);
    operateOnStrip<float, Floats, kStripRegisters>(strip, at, row.steps, row.steps + row.stepCount);
    for (std::size_t i = 0; i < kStrip; ++i) sums[at + i] += strip[i];
  }
  return at;
}

bool concernsNan(const RowStep& step) { return step.operation >= Operation::ReplaceNan; }

template <typename T>
void operateOnNan(T* values, std::size_t count, const RowStep& step) {
  const T other = *static_cast<const T*>(step.operand.data);
  if (step.operation == Operation::ReplaceNan) {
    for (std::size_t i = 0; i < count; ++i) values[i] = values[i] == values[i] ? values[i] : other;
  } else {
    for (std::size_t i = 0; i < count; ++i) values[i] = values[i] == other ? T{NAN} : values[i];
  }
}

template <typename T>
void operate(T* values, std::size_t count, const RowStep* step, const RowStep* end) {
  while (step != end) {
    if (concernsNan(*step)) {
      operateOnNan(values, count, *step++);
      continue;
    }
    const RowStep* const first = step;
    while (step != end && !concernsNan(*step)) ++step;
    std::size_t at = operateOnStrips<T, Lanes<T>, kStripRegisters>(values, 0, count, first, step);
    at = operateOnStrips<T, Lanes<T>, 1>(values, at, count, first, step);
    operateOnStrips<T, Single<T>, 1>(values, at, count, first, step);
  }
}

}  // namespace

void loadRow(Row from, Row working, std::size_t count) {
  visitDType(from.dtype, [&](auto zero) {
    if (working.dtype == DType::F32) {
      convert<decltype(zero), float>(from, working, count);
    } else {
      convert<decltype(zero), double>(from, working, count);
    }
  });
}

void storeRow(Row working, Row to, std::size_t count) {
  visitDType(to.dtype, [&](auto zero) {
    if (working.dtype == DType::F32) {
      convert<float, decltype(zero)>(working, to, count);
    } else {
      convert<double, decltype(zero)>(working, to, count);
    }
  });
}

std::size_t addToSums(const cube::RowSum& row) {
  switch (row.from.dtype) {
    case DType::U8: return addStripsToSums<std::uint8_t>(row);
    case DType::U16: return addStripsToSums<std::uint16_t>(row);
    case DType::I16: return addStripsToSums<std::int16_t>(row);
    case DType::F32: return addStripsToSums<float>(row);
    default: return 0;
  }
}

void operateOnRow(Row working, std::size_t count, const RowStep* steps, std::size_t stepCount) {
  if (working.dtype == DType::F32) {
    operate(static_cast<float*>(working.data), count, steps, steps + stepCount);
  } else {
    operate(static_cast<double*>(working.data), count, steps, steps + stepCount);
  }
}

}  // namespace sb::SB_ISA
