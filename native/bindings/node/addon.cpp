// The only file that knows Node: copies an argument object, runs an entry, converts its error.

#include <napi.h>

#include <stdexcept>
#include <utility>

#include "bindings/entry.h"
#include "bindings/resident.h"

namespace sb {
namespace {

constexpr int kMaxDepth = 8;

using Pins = std::vector<Napi::ObjectReference>;

DType dtypeOf(napi_typedarray_type type) {
  switch (type) {
    case napi_uint8_array:
    case napi_uint8_clamped_array: return DType::U8;
    case napi_int8_array: return DType::I8;
    case napi_uint16_array: return DType::U16;
    case napi_int16_array: return DType::I16;
    case napi_uint32_array: return DType::U32;
    case napi_int32_array: return DType::I32;
    case napi_biguint64_array: return DType::U64;
    case napi_bigint64_array: return DType::I64;
    case napi_float32_array: return DType::F32;
    case napi_float64_array: return DType::F64;
    default: throw std::invalid_argument("Unsupported kind of typed array");
  }
}

Buffer bufferOf(const Napi::Value& array, Pins& pins) {
  napi_typedarray_type type{};
  Buffer buffer{};
  const napi_status status = napi_get_typedarray_info(array.Env(), array, &type, &buffer.length,
                                                      &buffer.data, nullptr, nullptr);
  require(status == napi_ok, "A typed array was expected");
  buffer.dtype = dtypeOf(type);
  pins.push_back(Napi::Persistent(array.As<Napi::Object>()));
  return buffer;
}

Arguments copyArguments(const Napi::Value& source, Pins& pins, int depth = 0) {
  require(source.IsObject(), "An object was expected; pass a list of numbers as a typed array");
  require(depth < kMaxDepth, "The arguments are nested too deeply");
  const auto object = source.As<Napi::Object>();
  const Napi::Array keys = object.GetPropertyNames();
  Arguments args;
  for (std::uint32_t i = 0; i < keys.Length(); ++i) {
    const Napi::Value key = keys.Get(i);
    const Napi::Value value = object.Get(key);
    std::string name = key.ToString();
    if (value.IsUndefined() || value.IsNull()) continue;
    if (value.IsNumber() || value.IsBoolean()) {
      args.set(std::move(name), value.ToNumber().DoubleValue());
    } else if (value.IsString()) {
      args.set(std::move(name), value.As<Napi::String>().Utf8Value());
    } else if (value.IsTypedArray()) {
      args.set(std::move(name), bufferOf(value, pins));
    } else if (value.IsArray()) {
      const auto array = value.As<Napi::Array>();
      std::vector<Arguments> items;
      for (std::uint32_t j = 0; j < array.Length(); ++j) {
        items.push_back(copyArguments(array.Get(j), pins, depth + 1));
      }
      args.set(std::move(name), std::move(items));
    } else {
      args.set(std::move(name), std::vector<Arguments>{copyArguments(value, pins, depth + 1)});
    }
  }
  return args;
}

class BackgroundCall : public Napi::AsyncWorker {
 public:
  explicit BackgroundCall(const Napi::CallbackInfo& info)
      : AsyncWorker(info.Env()),
        result_(Napi::Promise::Deferred::New(info.Env())),
        entry_(findEntry(info[0].ToString().Utf8Value())),
        args_(copyArguments(info[1], pins_)) {
    const Buffer control = bufferOf(info[2], pins_);
    require(control.dtype == DType::I32 && control.length == 2, "The control block is two int32");
    task_ = Task(static_cast<Task::Control*>(control.data));
  }

  [[nodiscard]] Napi::Promise promise() const { return result_.Promise(); }

 private:
  void Execute() override { entry_(args_, task_); }
  void OnOK() override { result_.Resolve(Env().Undefined()); }
  void OnError(const Napi::Error& error) override { result_.Reject(error.Value()); }

  Napi::Promise::Deferred result_;
  Pins pins_;
  Entry entry_;
  Arguments args_;
  Task task_;
};

Napi::Value call(const Napi::CallbackInfo& info) {
  Pins pins;
  findEntry(info[0].ToString().Utf8Value())(copyArguments(info[1], pins), Task());
  return info.Env().Undefined();
}

Napi::Value start(const Napi::CallbackInfo& info) {
  auto* const work = new BackgroundCall(info);  // Deletes itself once it has finished.
  work->Queue();
  return work->promise();
}

template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
Napi::Value guarded(const Napi::CallbackInfo& info) {
  try {
    return Function(info);
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::exception& error) {
    throw Napi::Error::New(info.Env(), error.what());
  }
}

Napi::Object initialise(Napi::Env env, Napi::Object exports) {
  keepAddonLoaded();
  exports.Set("call", Napi::Function::New<guarded<call>>(env));
  exports.Set("start", Napi::Function::New<guarded<start>>(env));
  return exports;
}

}  // namespace
}  // namespace sb

using sb::initialise;
NODE_API_MODULE(spectrabench, initialise)
