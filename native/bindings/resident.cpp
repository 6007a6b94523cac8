// Keeps code in memory until the process ends, whichever thread loaded it.

#include "bindings/resident.h"

#include "bindings/entry.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace sb {
namespace {

#ifdef _WIN32
bool keepLoaded(const std::string& name) {
  std::wstring wide(name.size() + 1, L'\0');
  MultiByteToWideChar(CP_UTF8, 0, name.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
  HMODULE module = nullptr;
  return GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN, wide.c_str(), &module) != 0;
}
#else
bool keepLoaded(const std::string& name) {
  return dlopen(name.c_str(), RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE) != nullptr;
}
#endif

// `name` is that under which the library has been loaded.
void keepLibraryLoaded(const Arguments& args, const Task& /*task*/) {
  require(keepLoaded(args.text("name")), "The library is not loaded");
}

const Registration kKeepLibraryLoaded("keepLibraryLoaded", keepLibraryLoaded);

}  // namespace

void keepAddonLoaded() {
  const void* const inAddon = &kKeepLibraryLoaded;
#ifdef _WIN32
  HMODULE module = nullptr;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                     static_cast<LPCWSTR>(inAddon), &module);
#else
  Dl_info found{};
  if (dladdr(inAddon, &found) != 0) keepLoaded(found.dli_fname);
#endif
}

}  // namespace sb
