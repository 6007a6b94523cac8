#include "bindings/entry.h"
#include "kernels/runtime/built_for.h"
#include "kernels/runtime/thread_pool.h"

namespace sb {
namespace {

// Applies `isa` and `threads` where given, then reports [best isa, active isa, threads].
void configureRuntime(const Arguments& args, const Task& /*task*/) {
  if (args.has("isa")) {
    const std::size_t isa = args.size("isa");
    require(isa <= static_cast<std::size_t>(Isa::Avx512), "Unknown instruction set");
    setActiveIsa(static_cast<Isa>(isa));
  }
  if (args.has("threads")) setThreadCount(args.size("threads"));
  const auto state = args.array<std::int32_t>("state", 3);
  state[0] = static_cast<std::int32_t>(bestIsa());
  state[1] = static_cast<std::int32_t>(SB_DISPATCH(builtFor)());
  state[2] = static_cast<std::int32_t>(threadCount());
}

// JavaScript cannot see addresses: `low` receives the lowest byte of that of `array`.
void lowAddressEntry(const Arguments& args, const Task&) {
  const auto address = reinterpret_cast<std::uintptr_t>(args.buffer("array").data);
  args.array<std::uint8_t>("low", 1)[0] = static_cast<std::uint8_t>(address);
}

const Registration kLowAddress("lowAddress", lowAddressEntry);
const Registration kConfigureRuntime("configureRuntime", configureRuntime);

}  // namespace
}  // namespace sb
