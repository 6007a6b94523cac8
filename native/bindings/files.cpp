#include <fcntl.h>

// Elsewhere Node may come without this header, as conda-forge's does.
#ifdef _WIN32
#include <uv.h>
#else
#include <unistd.h>
#endif

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "bindings/entry.h"
#include "kernels/runtime/thread_pool.h"

namespace sb {
namespace {

constexpr std::size_t kRunFields = 3;
constexpr std::size_t kParts = 16;
constexpr double kMaxRunBytes = 1 << 30;
constexpr double kMaxPosition = 0x1p53;

constexpr std::uintptr_t kPageBytes = 4096;
constexpr std::size_t kAliasingBytes = 32;
constexpr std::size_t kDetourBytes = 64;
// Stays in the second-level cache between the read and the move.
constexpr std::size_t kPieceBytes = std::size_t{128} << 10;

struct Run {
  std::int64_t position;
  std::span<char> bytes;
};

// `runs` holds a position in the file, a length and a place in `bytes` for each run.
std::vector<Run> runsOf(const Arguments& args) {
  const auto table = args.array<double>("runs");
  const auto bytes = args.array<std::uint8_t>("bytes");
  std::vector<Run> runs;
  for (std::size_t at = 0; at + kRunFields <= table.size(); at += kRunFields) {
    const double position = table[at];
    const double length = table[at + 1];
    const double place = table[at + 2];
    require(position >= 0 && position <= kMaxPosition && length >= 0 && length <= kMaxRunBytes &&
                place >= 0 && place + length <= static_cast<double>(bytes.size()),
            "A run lies outside 'bytes'");
    char* const start = reinterpret_cast<char*>(bytes.data()) + static_cast<std::size_t>(place);
    runs.push_back(
        {static_cast<std::int64_t>(position), {start, static_cast<std::size_t>(length)}});
  }
  return runs;
}

enum class Direction : std::uint8_t { Read, Write };

// The number of bytes moved, which may be fewer than asked, or a negative one on failure.
std::ptrdiff_t transferPart(Direction direction, int file, Run run) {
#ifdef _WIN32
  // Only libuv knows what Node's descriptors stand for.
  uv_fs_t request;
  const uv_buf_t buffer = uv_buf_init(run.bytes.data(), static_cast<unsigned>(run.bytes.size()));
  const auto move = direction == Direction::Read ? uv_fs_read : uv_fs_write;
  const int count = move(nullptr, &request, file, &buffer, 1, run.position, nullptr);
  uv_fs_req_cleanup(&request);
#else
  ssize_t count = 0;
  do {
    count = direction == Direction::Read
                ? pread(file, run.bytes.data(), run.bytes.size(), run.position)
                : pwrite(file, run.bytes.data(), run.bytes.size(), run.position);
  } while (count < 0 && errno == EINTR);
#endif
  return count;
}

void transfer(Direction direction, int file, Run run) {
  while (!run.bytes.empty()) {
    const std::ptrdiff_t count = transferPart(direction, file, run);
    require(count > 0, "A run could not be transferred");
    run = {run.position + count, run.bytes.subspan(static_cast<std::size_t>(count))};
  }
}

// On AMD's Zen 3 the system copies five times as slowly to an address that lies 1 to 31 bytes
// further into its page than the source does (glibc bug 30994). That is where malloc puts a large
// array, so such a run is read a little further on, and moved back.
void readRun(int file, Run run) {
  const auto address = reinterpret_cast<std::uintptr_t>(run.bytes.data());
  const auto lead = (address - static_cast<std::uintptr_t>(run.position)) % kPageBytes;
  while (lead > 0 && lead < kAliasingBytes && run.bytes.size() > kPageBytes) {
    const auto piece =
        run.bytes.subspan(kDetourBytes, std::min(kPieceBytes, run.bytes.size() - kDetourBytes));
    transfer(Direction::Read, file, {run.position, piece});
    std::memmove(run.bytes.data(), piece.data(), piece.size());
    run = {run.position + static_cast<std::int64_t>(piece.size()), run.bytes.subspan(piece.size())};
  }
  transfer(Direction::Read, file, run);
}

void readRunsEntry(const Arguments& args, const Task& task) {
  const auto file = static_cast<int>(args.integer("descriptor"));
  const std::vector<Run> runs = runsOf(args);
  parallelFor(task, runs.size(), runs.size() / kParts, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) readRun(file, runs[i]);
  });
}

// On one thread, since file systems let one at a time write to a file.
void writeRunsEntry(const Arguments& args, const Task&) {
  const auto file = static_cast<int>(args.integer("descriptor"));
  for (const Run& run : runsOf(args)) transfer(Direction::Write, file, run);
}

// Starts writing a part of a file out, and frees the cached pages that are written already.
void releaseCacheEntry([[maybe_unused]] const Arguments& args, const Task&) {
#ifdef __linux__
  posix_fadvise(static_cast<int>(args.integer("descriptor")), args.integer("start"),
                args.integer("length"), POSIX_FADV_DONTNEED);
#endif
}

void reserveRoomEntry([[maybe_unused]] const Arguments& args, const Task&) {
#ifdef __linux__
  const auto file = static_cast<int>(args.integer("descriptor"));
  const bool isFull = fallocate(file, 0, 0, args.integer("length")) != 0 && errno == ENOSPC;
  args.array<std::uint8_t>("isFull", 1)[0] = isFull ? 1 : 0;
#endif
}

const Registration kReserveRoom("reserveRoom", reserveRoomEntry);
const Registration kReleaseCache("releaseCache", releaseCacheEntry);
const Registration kReadRuns("readRuns", readRunsEntry);
const Registration kWriteRuns("writeRuns", writeRunsEntry);

}  // namespace
}  // namespace sb
