// The system's lock on one byte far past the end of a file, where it hinders no read or write.
// It belongs to the open file, not to the process, so it also tells threads apart.

#include <fcntl.h>

#include <cerrno>

#ifdef _WIN32
#include <uv.h>
#endif

#ifdef __linux__
#include <linux/magic.h>
#include <sys/file.h>
#include <sys/vfs.h>
#endif

#include "bindings/entry.h"

// macOS has these, but older SDKs do not declare them (xnu, bsd/sys/fcntl.h).
#if defined(__APPLE__) && !defined(F_OFD_SETLK)
#define F_OFD_SETLK 90
#define F_OFD_GETLK 92
#endif

namespace sb {
namespace {

constexpr std::int64_t kLockedByte = std::int64_t{1} << 62;

// In the order of ANSWERS in platform/lock.ts.
enum class Answer : std::uint8_t { Free, Held, Unknown };

#ifdef _WIN32

OVERLAPPED lockedByte() {
  OVERLAPPED place{};
  place.OffsetHigh = static_cast<DWORD>(kLockedByte >> 32);
  return place;
}

Answer tryLock(uv_os_fd_t file, DWORD kind) {
  OVERLAPPED place = lockedByte();
  if (LockFileEx(file, kind | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0, &place)) return Answer::Free;
  return GetLastError() == ERROR_LOCK_VIOLATION ? Answer::Held : Answer::Unknown;
}

Answer release(uv_os_fd_t file) {
  OVERLAPPED place = lockedByte();
  return UnlockFileEx(file, 0, 1, 0, &place) ? Answer::Free : Answer::Unknown;
}

Answer ask(uv_os_fd_t file) {
  const Answer answer = tryLock(file, 0);
  return answer == Answer::Free ? release(file) : answer;
}

// Exclusive, so that HDF5 cannot take its shared lock on the whole file: Windows would then refuse
// the holder's own writes.
Answer take(uv_os_fd_t file) { return tryLock(file, LOCKFILE_EXCLUSIVE_LOCK); }

#elif defined(F_OFD_SETLK)

struct flock lockedByte(short kind) {
  struct flock range {};
  range.l_type = kind;
  range.l_whence = SEEK_SET;
  range.l_start = kLockedByte;
  range.l_len = 1;
  return range;
}

// HDF5 asks for an exclusive flock before it writes, and for a shared one before it reads. Only on
// Linux's local disks is flock apart from other locks, and sure not to stop our own writes.
void flockAgainstHdf5([[maybe_unused]] int file, [[maybe_unused]] bool isWanted) {
#ifdef __linux__
  struct statfs disk {};
  if (fstatfs(file, &disk) != 0) return;
  switch (static_cast<std::uint32_t>(disk.f_type)) {
    case EXT4_SUPER_MAGIC:
    case XFS_SUPER_MAGIC:
    case BTRFS_SUPER_MAGIC:
    case F2FS_SUPER_MAGIC:
    case MSDOS_SUPER_MAGIC:
    case TMPFS_MAGIC:
    case OVERLAYFS_SUPER_MAGIC: flock(file, isWanted ? LOCK_SH | LOCK_NB : LOCK_UN); break;
    default: break;
  }
#endif
}

Answer release(int file) {
  flockAgainstHdf5(file, false);
  struct flock range = lockedByte(F_UNLCK);
  return fcntl(file, F_OFD_SETLK, &range) == 0 ? Answer::Free : Answer::Unknown;
}

Answer ask(int file) {
  struct flock range = lockedByte(F_WRLCK);
  if (fcntl(file, F_OFD_GETLK, &range) != 0) return Answer::Unknown;
  if (range.l_type == F_UNLCK) return Answer::Free;
  // Another program's lock on the whole file may hide one of ours.
  return range.l_start == kLockedByte ? Answer::Held : Answer::Unknown;
}

// Shared, and then checked to be the only one. On macOS and NFS an exclusive lock would clash with
// the flock of every HDF5 reader.
Answer take(int file) {
  struct flock range = lockedByte(F_RDLCK);
  if (fcntl(file, F_OFD_SETLK, &range) != 0)
    return errno == EAGAIN || errno == EACCES ? Answer::Held : Answer::Unknown;
  const Answer answer = ask(file);
  if (answer == Answer::Held) {
    release(file);
  } else {
    flockAgainstHdf5(file, true);
  }
  return answer;
}

#else

Answer ask(int) { return Answer::Unknown; }
Answer take(int) { return Answer::Unknown; }
Answer release(int) { return Answer::Unknown; }

#endif

template <auto Action>
void lockEntry(const Arguments& args, const Task&) {
  const auto descriptor = static_cast<int>(args.integer("descriptor"));
#ifdef _WIN32
  const uv_os_fd_t file = uv_get_osfhandle(descriptor);
#else
  const int file = descriptor;
#endif
  args.array<std::uint8_t>("answer", 1)[0] = static_cast<std::uint8_t>(Action(file));
}

const Registration kTakeLock("takeLock", lockEntry<take>);
const Registration kAskLock("askLock", lockEntry<ask>);
const Registration kReleaseLock("releaseLock", lockEntry<release>);

}  // namespace
}  // namespace sb
