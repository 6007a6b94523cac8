#include "bindings/entry.h"
#include "kernels/camera/readout.h"
#include "kernels/camera/summary.h"
#include "kernels/camera/turn.h"
#include "kernels/camera/twin.h"
#include "kernels/runtime/thread_pool.h"

namespace sb {
namespace {

constexpr std::size_t kRowsPerChunk = 128;
constexpr std::size_t kRunsPerChunk = 512;
constexpr std::size_t kPixelsPerChunk = std::size_t{1} << 18;

// Mixes `spectra` by each row of `weights` into `table`: the light along the slit.
void twinMix(const Arguments& args, const Task& task) {
  const std::size_t rows = args.size("rows");
  const std::size_t width = args.size("width");
  const std::size_t count = args.size("count");
  const auto support = args.array<const std::uint32_t>("support", product({count, 2}));
  for (const std::uint32_t column : support) require(column <= width, "A spectrum is too wide");
  const TwinSpectra spectra{args.array<const float>("spectra", product({count, width})).data(),
                            support.data(), count, width};
  const float* weights = args.array<const float>("weights", product({rows, count})).data();
  float* table = args.array<float>("table", product({rows, width})).data();
  const auto mix = SB_DISPATCH(mixSpectra);
  parallelFor(task, rows, kRowsPerChunk, [&](std::size_t begin, std::size_t end) {
    for (std::size_t row = begin; row < end; ++row) {
      mix(spectra, weights + row * count, table + row * width);
    }
  });
}

// Images `table` on the sensor. A run is (first pixel, pixel count, first table entry),
// with four `fractions` as in TwinRun.
void twinProject(const Arguments& args, const Task& task) {
  const auto table = args.array<const float>("table");
  const auto radiance = args.array<float>("radiance");
  const auto runs = args.array<const std::uint32_t>("runs");
  const float* fractions = args.array<const float>("fractions", runs.size() / 3 * 4).data();
  const std::size_t width = args.size("width");
  require(width <= table.size(), "The table has no whole row");
  const auto project = SB_DISPATCH(projectRun);
  parallelFor(task, runs.size() / 3, kRunsPerChunk, [&](std::size_t begin, std::size_t end) {
    for (std::size_t run = begin; run < end; ++run) {
      const std::size_t pixel = runs[3 * run];
      const std::size_t count = runs[3 * run + 1];
      const std::size_t entry = runs[3 * run + 2];
      require(pixel + count <= radiance.size() && entry + width + count < table.size(),
              "A run leaves the sensor or the table");
      const float* at = fractions + 4 * run;
      project({&table[entry], width, at[0], at[1], at[2], at[3], static_cast<std::int32_t>(count)},
              radiance.data() + pixel);
    }
  });
}

void twinExpose(const Arguments& args, const Task& task) {
  const auto counts = args.array<std::uint16_t>("counts");
  const auto map = [&](const char* name) {
    return args.array<const float>(name, counts.size()).data();
  };
  const auto value = [&](const char* name) { return static_cast<float>(args.number(name)); };
  const TwinExposure exposure{map("radiance"),
                              map("response"),
                              map("darkRate"),
                              map("bias"),
                              value("exposureMs"),
                              value("countsPerElectron"),
                              value("readVariance"),
                              args.flag("noise") ? 1.F : 0.F,
                              value("compression"),
                              value("fullScale"),
                              static_cast<std::uint32_t>(args.size("key"))};
  require(exposure.fullScale >= 1 && exposure.fullScale <= 65535, "Full scale is out of range");
  const auto expose = SB_DISPATCH(exposePixels);
  parallelFor(task, counts.size(), kPixelsPerChunk, [&](std::size_t begin, std::size_t end) {
    expose(exposure, begin, end, counts.data());
  });
}

void cameraReadOut(const Arguments& args, const Task& /*task*/) {
  const Readout readout{args.size("sensorColumns"), args.size("firstRow"),
                        args.size("rows"),          args.array<const std::uint32_t>("columns"),
                        args.size("binRows"),       args.size("binColumns"),
                        args.number("scale"),       args.number("ceiling")};
  const std::size_t sensorRows = args.size("sensorRows");
  const Buffer sensor = args.buffer("sensor", product({sensorRows, readout.sensorColumns}));
  const Buffer frame = args.buffer("frame", product({readout.rows, readout.columns.size()}));
  require(readout.binRows > 0 && readout.binColumns > 0, "A bin is empty");
  require(readout.scale > 0 && readout.scale <= 1, "The scale is out of range");
  require(readout.firstRow <= sensorRows &&
              product({readout.rows, readout.binRows}) <= sensorRows - readout.firstRow,
          "The rows leave the sensor");
  for (const std::uint32_t first : readout.columns) {
    require(first + readout.binColumns <= readout.sensorColumns, "A column leaves the sensor");
  }
  const bool narrows = sensor.dtype == DType::U16 && frame.dtype == DType::U8;
  require(frame.dtype == sensor.dtype || (narrows && readout.ceiling <= 255),
          "The frame has the wrong element type");
  readOut(readout, sensor, frame);
}

void cameraTurn(const Arguments& args, const Task& /*task*/) {
  const std::size_t rows = args.size("rows");
  const std::size_t columns = args.size("columns");
  const Buffer from = args.buffer("from", product({rows, columns}));
  const Buffer to = args.buffer("to", from.length);
  require(from.length > 0 && from.data != to.data, "The frames are empty, or one and the same");
  require(from.dtype == to.dtype, "The frames differ in their element type");
  const FrameTurn turn{rows,
                       columns,
                       visitDType(from.dtype, [](auto zero) { return sizeof(zero); }),
                       args.flag("transposes"),
                       args.flag("mirrorsRows"),
                       args.flag("mirrorsColumns")};
  SB_DISPATCH(turnFrame)(turn, from.data, to.data);
}

void cameraAccumulate(const Arguments& args, const Task& /*task*/) {
  const Buffer frame = args.buffer("frame");
  accumulateFrame(frame, args.array<const float>("origin", frame.length).data(),
                  args.array<double>("sums", frame.length).data(),
                  args.array<double>("squares", frame.length).data(),
                  args.array<float>("peak", frame.length).data());
}

void cameraSummarise(const Arguments& args, const Task& /*task*/) {
  const std::size_t rows = args.size("rows");
  const std::size_t columns = args.size("columns");
  const std::size_t step = args.size("step");
  const auto histogram = args.array<std::uint32_t>("histogram");
  require(rows > 0 && columns > 0 && step > 0 && !histogram.empty(), "A size is zero");
  const std::size_t blocks = product({(rows - 1) / step + 1, (columns - 1) / step + 1});
  const auto out = args.array<double>("figures", 3);
  const FrameFigures figures = summariseFrame(
      args.buffer("frame", product({rows, columns})),
      {step, static_cast<float>(args.number("fullScale")),
       args.array<float>("picture", blocks).data(), args.array<float>("rowMeans", rows),
       args.array<float>("columnMeans", columns), histogram});
  out[0] = figures.peak;
  out[1] = figures.saturated;
  out[2] = figures.histogramTop;
}

const Registration kCameraSummarise("cameraSummarise", cameraSummarise);
const Registration kTwinMix("twinMix", twinMix);
const Registration kTwinProject("twinProject", twinProject);
const Registration kTwinExpose("twinExpose", twinExpose);
const Registration kCameraReadOut("cameraReadOut", cameraReadOut);
const Registration kCameraTurn("cameraTurn", cameraTurn);
const Registration kCameraAccumulate("cameraAccumulate", cameraAccumulate);

}  // namespace
}  // namespace sb
