#include <cstring>

#include "kernels/cube/rows.h"
#include "kernels/runtime/prefetch.h"
#include "kernels/runtime/simd.h"

namespace sb::SB_ISA {
namespace {

#if defined(SB_AVX2) || defined(SB_AVX512)
template <std::ptrdiff_t kWidth>
void interleave(__m128i a, __m128i b, __m128i& low, __m128i& high) {
  if constexpr (kWidth == 1) {
    low = _mm_unpacklo_epi8(a, b);
    high = _mm_unpackhi_epi8(a, b);
  } else if constexpr (kWidth == 2) {
    low = _mm_unpacklo_epi16(a, b);
    high = _mm_unpackhi_epi16(a, b);
  } else if constexpr (kWidth == 4) {
    low = _mm_unpacklo_epi32(a, b);
    high = _mm_unpackhi_epi32(a, b);
  } else {
    low = _mm_unpacklo_epi64(a, b);
    high = _mm_unpackhi_epi64(a, b);
  }
}

// Interleaving a square's upper half with its lower half log2(side) times transposes it.
template <std::ptrdiff_t kWidth, std::ptrdiff_t kSide>
void transposeSquare(const char* from, std::ptrdiff_t fromStep, char* to, std::ptrdiff_t toStep) {
  __m128i rows[kSide];
  for (std::ptrdiff_t i = 0; i < kSide; ++i) std::memcpy(&rows[i], from + i * fromStep, 16);
  for (std::ptrdiff_t round = 1; round < kSide; round *= 2) {
    __m128i mixed[kSide];
    for (std::ptrdiff_t i = 0; i < kSide / 2; ++i) {
      interleave<kWidth>(rows[i], rows[i + kSide / 2], mixed[2 * i], mixed[2 * i + 1]);
    }
    for (std::ptrdiff_t i = 0; i < kSide; ++i) rows[i] = mixed[i];
  }
  for (std::ptrdiff_t i = 0; i < kSide; ++i) std::memcpy(to + i * toStep, &rows[i], 16);
}
#else
template <std::ptrdiff_t kWidth, std::ptrdiff_t kSide>
void transposeSquare(const char* from, std::ptrdiff_t fromStep, char* to, std::ptrdiff_t toStep) {
  for (std::ptrdiff_t column = 0; column < kSide; ++column) {
    for (std::ptrdiff_t row = 0; row < kSide; ++row) {
      std::memcpy(to + column * toStep + row * kWidth, from + row * fromStep + column * kWidth,
                  kWidth);
    }
  }
}
#endif

template <std::ptrdiff_t kWidth>
void transpose(const cube::Transposition& tile) {
  constexpr std::ptrdiff_t kSide = 16 / kWidth;
  const auto rows = static_cast<std::ptrdiff_t>(tile.rows);
  const auto columns = static_cast<std::ptrdiff_t>(tile.columns);
  const std::ptrdiff_t fromStep = tile.fromStride * kWidth;
  const std::ptrdiff_t toStep = tile.toStride * kWidth;
  const auto* const from = static_cast<const char*>(tile.from);
  auto* const to = static_cast<char*>(tile.to);
  const std::ptrdiff_t squareRows = rows - rows % kSide;
  const std::ptrdiff_t squareColumns = columns - columns % kSide;
  for (std::ptrdiff_t row = 0; row < squareRows; row += kSide) {
    // The next tile lies beside this one, in too many rows for the processor to follow.
    for (std::ptrdiff_t i = row; i < row + kSide; ++i) {
      prefetch(from + i * fromStep + columns * kWidth, tile.columns * kWidth);
    }
    for (std::ptrdiff_t column = 0; column < squareColumns; column += kSide) {
      transposeSquare<kWidth, kSide>(from + row * fromStep + column * kWidth, fromStep,
                                     to + column * toStep + row * kWidth, toStep);
    }
  }
  for (std::ptrdiff_t column = 0; column < columns; ++column) {
    for (std::ptrdiff_t row = column < squareColumns ? squareRows : 0; row < rows; ++row) {
      std::memcpy(to + column * toStep + row * kWidth, from + row * fromStep + column * kWidth,
                  kWidth);
    }
  }
}

}  // namespace

void transposeTile(const cube::Transposition& tile) {
  switch (tile.width) {
    case 1: return transpose<1>(tile);
    case 2: return transpose<2>(tile);
    case 4: return transpose<4>(tile);
    default: return transpose<8>(tile);
  }
}

}  // namespace sb::SB_ISA
