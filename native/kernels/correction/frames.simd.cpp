#include <cfloat>
#include <cmath>

#include "kernels/correction/correction.h"
#include "kernels/runtime/simd.h"

namespace sb::SB_ISA {
namespace {

constexpr std::size_t kBandGroup = 8;
constexpr std::size_t kCacheLine = 64;

// Returns whether every value is finite and unsaturated: only then is a zero weight harmless.
template <typename T>
bool widen(const T* __restrict from, std::size_t count, float saturation, float* __restrict to) {
  if (std::is_integral_v<T> && saturation != saturation) {
    for (std::size_t i = 0; i < count; ++i) to[i] = static_cast<float>(from[i]);
    return true;
  }
  unsigned unusual = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const auto value = static_cast<float>(from[i]);
    const float marked = value >= saturation ? NAN : value;
    unusual |= fabsf(marked) <= FLT_MAX ? 0U : 1U;
    to[i] = marked;
  }
  return unusual == 0;
}

// One row's tables and values.
template <typename T, typename Weight = float>
struct Row {
  const T* values;
  std::uint32_t lastStart;
  const std::uint32_t* starts;
  const Weight* weights;

  // The limit keeps a damaged table inside the row and its padding.
  [[nodiscard]] const T* window(std::size_t band) const {
    return values + lesser(starts[band], lastStart);
  }
};

void binCarefully(const Row<float>& row, std::size_t bands, std::size_t taps, float* to) {
  for (std::size_t band = 0; band < bands; ++band) {
    const float* values = row.window(band);
    const float* weights = row.weights + band * taps;
    float sum = 0;
    for (std::size_t i = 0; i < taps; ++i) sum += weights[i] == 0 ? 0 : weights[i] * values[i];
    to[band] = sum;
  }
}

#if defined(SB_AVX2) || defined(SB_AVX512)
constexpr bool kBinsCounts = true;

// Bands are about ten pixels wide, so 512-bit registers would only add padding.
inline __m256 eightOf(const float* values) { return _mm256_loadu_ps(values); }

inline __m256 eightOf(const std::uint16_t* counts) {
  return _mm256_cvtepi32_ps(
      _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(counts))));
}

// Eight numbers that add up to the band.
template <typename T>
inline __m256 partsOf(const T* values, const float* weights, std::size_t taps) {
  __m256 sums = _mm256_mul_ps(eightOf(values), eightOf(weights));
  for (std::size_t i = kTapGroup; i < taps; i += kTapGroup) {
    sums = _mm256_fmadd_ps(eightOf(values + i), eightOf(weights + i), sums);
  }
  return sums;
}

inline __m256 partsOf(const std::uint16_t* counts, const std::uint16_t* mask, std::size_t) {
  const auto load = [](const std::uint16_t* from) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  };
  const __m256i kept = _mm256_and_si256(load(counts), load(mask));
  const __m256i even = _mm256_blend_epi16(kept, _mm256_setzero_si256(), 0xAA);
  return _mm256_cvtepi32_ps(_mm256_add_epi32(even, _mm256_srli_epi32(kept, 16)));
}

template <typename AnyRow>
inline void binGroup(const AnyRow& row, std::size_t first, std::size_t taps, float* to) {
  __m256 sums[kBandGroup];
  for (std::size_t k = 0; k < kBandGroup; ++k) {
    sums[k] = partsOf(row.window(first + k), row.weights + (first + k) * taps, taps);
  }
  // Each step halves the partial sums of a band and interleaves two sets of bands.
  const auto two = [](__m256 a, __m256 b) {
    return _mm256_add_ps(_mm256_shuffle_ps(a, b, 0x4E), _mm256_blend_ps(a, b, 0xCC));
  };
  const auto four = [](__m256 a, __m256 b) {
    return _mm256_add_ps(_mm256_shuffle_ps(a, b, 0x88), _mm256_shuffle_ps(a, b, 0xDD));
  };
  const __m256 a = four(two(sums[0], sums[1]), two(sums[2], sums[3]));
  const __m256 b = four(two(sums[4], sums[5]), two(sums[6], sums[7]));
  _mm256_storeu_ps(to + first,
                   _mm256_add_ps(_mm256_permute2f128_ps(a, b, 0x21), _mm256_blend_ps(a, b, 0xF0)));
}

inline void prefetch(const char* address) { _mm_prefetch(address, _MM_HINT_T0); }
#else
constexpr bool kBinsCounts = false;

inline void binGroup(const Row<float>& row, std::size_t first, std::size_t taps, float* to) {
  for (std::size_t band = first; band < first + kBandGroup; ++band) {
    const float* values = row.window(band);
    const float* weights = row.weights + band * taps;
    Floats sum = Floats::all(0);
    for (std::size_t i = 0; i < taps; i += Floats::kCount) {
      sum = sum.plusProduct(Floats::load(values + i), Floats::load(weights + i));
    }
    to[band] = sumOf(sum);
  }
}

inline void prefetch(const char*) {}
#endif

// Fetches `next` a little at a time meanwhile, so that memory and arithmetic overlap. A kTaps of
// zero leaves the count to run time.
template <std::size_t kTaps, typename AnyRow>
void binWith(AnyRow row, const Correction& plan, const char* next, std::size_t nextBytes,
             float* to) {
  const std::size_t taps = kTaps == 0 ? plan.taps : kTaps;
  const std::size_t bands = plan.bands;
  const std::size_t share = nextBytes * kBandGroup / bands + 1;
  std::size_t fetched = 0;
  for (std::size_t band = 0, due = share; band < bands; band += kBandGroup, due += share) {
    for (; fetched < lesser(due, nextBytes); fetched += kCacheLine) prefetch(next + fetched);
    binGroup(row, lesser(band, bands - kBandGroup), taps, to);
  }
}

template <typename T>
void bin(const Row<T>& row, const Correction& plan, const char* next, std::size_t nextBytes,
         float* to) {
  if (plan.taps == kTapGroup) {
    binWith<kTapGroup>(row, plan, next, nextBytes, to);
  } else if (plan.taps == 2 * kTapGroup) {
    binWith<2 * kTapGroup>(row, plan, next, nextBytes, to);
  } else {
    binWith<0>(row, plan, next, nextBytes, to);
  }
}

template <typename T>
Row<T> rowOf(const Correction& plan, const Frames& frames, std::size_t index, const T* values) {
  const std::size_t shift = plan.shifts[index];
  const std::size_t table = index * plan.tableStride;
  return {values + shift, static_cast<std::uint32_t>(frames.columns - shift), plan.starts + table,
          plan.weights + table * plan.taps};
}

// Sixteen-bit counts are binned where they lie, with what follows the row as its padding. Returns
// false for a row that needs the general way.
template <typename Count>
bool binCounts(const Correction& plan, const Frames& frames, const Count* counts, const char* next,
               std::size_t index, float* to) {
  if constexpr (kBinsCounts) {
    const auto left = static_cast<std::size_t>(reinterpret_cast<const Count*>(frames.end) - counts);
    if (plan.bands < kBandGroup || left < frames.columns + plan.taps + kMaskTaps) return false;
    if (plan.saturation == plan.saturation) {
      Count peak = 0;
      for (std::size_t i = 0; i < frames.columns; ++i) peak = counts[i] > peak ? counts[i] : peak;
      if (static_cast<float>(peak) >= plan.saturation) return false;
    }
    const Row<Count> row = rowOf(plan, frames, index, counts);
    if (plan.masks == nullptr) {
      bin(row, plan, next, frames.rowBytes, to);
    } else {
      const Row<Count, Count> masked{row.values, row.lastStart, row.starts, plan.masks};
      binWith<kMaskTaps>(masked, plan, next, frames.rowBytes, to);
    }
  }
  return kBinsCounts;
}

void binRow(const Correction& plan, const Frames& frames, const char* from, const char* next,
            std::size_t index, float* scratch, float* to) {
  const auto widenInto = [&](std::size_t first, std::size_t count, float* floats) {
    return visitDType(frames.dtype, [&](auto zero) {
      const auto* values = reinterpret_cast<const decltype(zero)*>(from);
      return widen(values + first, count, plan.saturation, floats);
    });
  };
  if (plan.taps == 0) {
    widenInto(plan.shifts[index], plan.bands, to);
    return;
  }
  const auto* counts = reinterpret_cast<const std::uint16_t*>(from);
  if (frames.dtype == DType::U16 && binCounts(plan, frames, counts, next, index, to)) return;
  const bool ordinary = widenInto(0, frames.columns, scratch);
  const Row<float> row = rowOf<float>(plan, frames, index, scratch);
  if (ordinary && plan.bands >= kBandGroup) {
    bin(row, plan, next, frames.rowBytes, to);
  } else {
    binCarefully(row, plan.bands, plan.taps, to);
  }
}

void mixRows(const Correction& plan, std::size_t sample, const float* __restrict binned,
             float* __restrict to) {
  const std::size_t bands = plan.bands;
  const float* __restrict weights = plan.mixWeights + sample * plan.mixTaps * bands;
  for (std::size_t b = 0; b < bands; ++b) to[b] = 0;
  for (std::size_t j = 0; j < plan.mixCount[sample]; ++j, weights += bands, binned += bands) {
    for (std::size_t b = 0; b < bands; ++b) {
      const float part = weights[b] * binned[b];
      to[b] += weights[b] == 0 ? 0 : part;
    }
  }
}

void finish(const Correction& plan, std::size_t sample, float* __restrict values) {
  const std::size_t bands = plan.bands;
  if (plan.scale == nullptr) return;
  const float* __restrict offset = plan.offset + sample * bands;
  const float* __restrict scale = plan.scale + sample * bands;
  for (std::size_t b = 0; b < bands; ++b) values[b] = (values[b] - offset[b]) * scale[b];
  if (plan.albedo == nullptr) return;
  for (std::size_t b = 0; b < bands; ++b) values[b] /= 1 + plan.albedo[b] * values[b];
}

}  // namespace

void correctRows(const Correction& plan, const Frames& frames, std::size_t frame, Span rows,
                 Span samples, FrameScratch scratch, float* result) {
  const bool mixes = plan.mixTaps > 0;
  const char* const top = frames.data + frame * frames.frameBytes + rows.first * frames.rowBytes;
  const char* const nextTop = frame + 1 < frames.count ? top + frames.frameBytes : top;
  for (std::size_t i = 0; i < rows.count; ++i) {
    const std::size_t row = rows.first + i;
    const char* from = top + i * frames.rowBytes;
    const char* next = i + 1 < rows.count ? from + frames.rowBytes : nextTop;
    float* to = mixes ? scratch.binned + i * plan.bands : result + row * plan.bands;
    binRow(plan, frames, from, next, row, scratch.row, to);
    if (!mixes) finish(plan, row, to);
  }
  if (!mixes) return;
  for (std::size_t s = samples.first; s < samples.first + samples.count; ++s) {
    float* to = result + s * plan.bands;
    mixRows(plan, s, scratch.binned + (plan.mixFirst[s] - rows.first) * plan.bands, to);
    finish(plan, s, to);
  }
}

}  // namespace sb::SB_ISA
