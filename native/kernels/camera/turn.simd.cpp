#include "kernels/camera/turn.h"

#include <cstdint>
#include <cstring>

#include "kernels/cube/rows.h"

namespace sb::SB_ISA {
namespace {

// What a strip this wide becomes stays in the first-level cache until it is complete.
constexpr std::size_t kStripBytes = 128;

// A mirror is a walk from the last row, in the source or in the result.
void transposeFrame(const FrameTurn& turn, const char* from, char* to) {
  const auto [rows, columns, width, transposes, mirrorsRows, mirrorsColumns] = turn;
  const auto stride = [](std::size_t length, bool isBackwards) {
    return static_cast<std::ptrdiff_t>(length) * (isBackwards ? -1 : 1);
  };
  const char* const firstRow = from + (mirrorsColumns ? rows - 1 : 0) * columns * width;
  const std::size_t strip = kStripBytes / width;
  for (std::size_t column = 0; column < columns; column += strip) {
    char* const target = to + (mirrorsRows ? columns - 1 - column : column) * rows * width;
    const std::size_t count = columns - column < strip ? columns - column : strip;
    transposeTile({firstRow + column * width, stride(columns, mirrorsColumns), target,
                   stride(rows, mirrorsRows), rows, count, width});
  }
}

template <typename Word>
void reverseWords(const char* from, char* to, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    Word word;
    std::memcpy(&word, from + (count - 1 - i) * sizeof(Word), sizeof(Word));
    std::memcpy(to + i * sizeof(Word), &word, sizeof(Word));
  }
}

void reverseRow(const char* from, char* to, std::size_t count, std::size_t width) {
  switch (width) {
    case 1: return reverseWords<std::uint8_t>(from, to, count);
    case 2: return reverseWords<std::uint16_t>(from, to, count);
    case 4: return reverseWords<std::uint32_t>(from, to, count);
    default: return reverseWords<std::uint64_t>(from, to, count);
  }
}

}  // namespace

void turnFrame(const FrameTurn& turn, const void* from, void* to) {
  const auto* const source = static_cast<const char*>(from);
  auto* const target = static_cast<char*>(to);
  if (turn.transposes) return transposeFrame(turn, source, target);
  const std::size_t rowBytes = turn.columns * turn.width;
  for (std::size_t row = 0; row < turn.rows; ++row) {
    const char* const line = source + (turn.mirrorsRows ? turn.rows - 1 - row : row) * rowBytes;
    if (turn.mirrorsColumns) {
      reverseRow(line, target + row * rowBytes, turn.columns, turn.width);
    } else {
      std::memcpy(target + row * rowBytes, line, rowBytes);
    }
  }
}

}  // namespace sb::SB_ISA
