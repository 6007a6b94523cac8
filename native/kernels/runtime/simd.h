#pragma once

// For *.simd.cpp files only. The linker keeps one copy of each inline function or template, and it
// could be the AVX-512 one, so these files use nothing inline from outside their own namespace: no
// std::vector, std::min or std::span; raw pointers, C's maths functions and the helpers below.

#include <cstddef>
#include <cstdint>

#if defined(SB_AVX2) || defined(SB_AVX512)
// GCC 12 reports the intrinsics' deliberately undefined registers as uninitialised.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic pop
#endif
#endif

#ifdef __GNUC__
#define SB_ALWAYS_INLINE [[gnu::always_inline]] inline
#else
#define SB_ALWAYS_INLINE __forceinline
#endif

namespace sb::SB_ISA {

// Like the processor's own minimum and maximum, these give b when either is NaN.
template <typename T>
inline T lesser(T a, T b) {
  return a < b ? a : b;
}
template <typename T>
inline T greater(T a, T b) {
  return a > b ? a : b;
}

// One register of T, for loops that the compiler will not vectorise by itself, such as sums.
template <typename T>
struct Lanes;

#if defined(SB_AVX2) || defined(SB_AVX512)
#define SB_DEFINE_LANES(T, Register, prefix, suffix)                                   \
  template <>                                                                          \
  struct Lanes<T> {                                                                    \
    static constexpr std::size_t kCount = sizeof(Register) / sizeof(T);                \
    Register value;                                                                    \
    static Lanes all(T x) { return {prefix##_set1_##suffix(x)}; }                      \
    static Lanes load(const T* from) { return {prefix##_loadu_##suffix(from)}; }       \
    void store(T* to) const { prefix##_storeu_##suffix(to, value); }                   \
    Lanes operator+(Lanes b) const { return {prefix##_add_##suffix(value, b.value)}; } \
    Lanes operator-(Lanes b) const { return {prefix##_sub_##suffix(value, b.value)}; } \
    Lanes operator*(Lanes b) const { return {prefix##_mul_##suffix(value, b.value)}; } \
    Lanes operator/(Lanes b) const { return {prefix##_div_##suffix(value, b.value)}; } \
    Lanes min(Lanes b) const { return {prefix##_min_##suffix(value, b.value)}; }       \
    Lanes max(Lanes b) const { return {prefix##_max_##suffix(value, b.value)}; }       \
    Lanes plusProduct(Lanes a, Lanes b) const {                                        \
      return {prefix##_fmadd_##suffix(a.value, b.value, value)};                       \
    }                                                                                  \
  };
// NOLINTBEGIN(bugprone-macro-parentheses)
#ifdef SB_AVX512
SB_DEFINE_LANES(float, __m512, _mm512, ps)
SB_DEFINE_LANES(double, __m512d, _mm512, pd)
#else
SB_DEFINE_LANES(float, __m256, _mm256, ps)
SB_DEFINE_LANES(double, __m256d, _mm256, pd)
#endif
// NOLINTEND(bugprone-macro-parentheses)
#undef SB_DEFINE_LANES
#else
template <typename T>
struct Lanes {
  static constexpr std::size_t kCount = 16 / sizeof(T);
  T value[kCount];
  template <typename Lane>
  static Lanes each(Lane lane) {
    Lanes result;
    for (std::size_t i = 0; i < kCount; ++i) result.value[i] = lane(i);
    return result;
  }
  static Lanes all(T x) {
    return each([&](std::size_t) { return x; });
  }
  static Lanes load(const T* from) {
    return each([&](std::size_t i) { return from[i]; });
  }
  void store(T* to) const {
    for (std::size_t i = 0; i < kCount; ++i) to[i] = value[i];
  }
  Lanes operator+(Lanes b) const {
    return each([&](std::size_t i) { return value[i] + b.value[i]; });
  }
  Lanes operator-(Lanes b) const {
    return each([&](std::size_t i) { return value[i] - b.value[i]; });
  }
  Lanes operator*(Lanes b) const {
    return each([&](std::size_t i) { return value[i] * b.value[i]; });
  }
  Lanes operator/(Lanes b) const {
    return each([&](std::size_t i) { return value[i] / b.value[i]; });
  }
  Lanes min(Lanes b) const {
    return each([&](std::size_t i) { return lesser(value[i], b.value[i]); });
  }
  Lanes max(Lanes b) const {
    return each([&](std::size_t i) { return greater(value[i], b.value[i]); });
  }
  Lanes plusProduct(Lanes a, Lanes b) const { return *this + a * b; }
};
#endif

using Floats = Lanes<float>;
using Doubles = Lanes<double>;

template <typename T>
inline T sumOf(Lanes<T> lanes) {
  T values[Lanes<T>::kCount];
  lanes.store(values);
  for (std::size_t half = Lanes<T>::kCount / 2; half > 0; half /= 2) {
    for (std::size_t i = 0; i < half; ++i) values[i] += values[i + half];
  }
  return values[0];
}

}  // namespace sb::SB_ISA
