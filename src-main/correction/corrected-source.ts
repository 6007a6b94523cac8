// A corrected cube as a source. It reads the raw cube in the order that its file is stored in.
import { allocateValues, copyView, subview, viewOf } from '../cube/block.js';
import type { Cube } from '../cube/cube.js';
import { type AxisOrder, type CubeHeader, INTERLEAVES } from '../cube/header.js';
import { composeRanges, range, shapeOf, wholeRegion } from '../cube/region.js';
import type { Block, CubeSource, Range, ReadOptions, Region } from '../cube/source.js';
import { runNative } from '../numerics/addon.js';
import { allocate, bytesPerValue, type DType, type NumberArray } from '../numerics/dtype.js';
import type { KernelPlan } from './plan/kernel.js';
import type { CompiledCorrection } from './plan/plan.js';
import { runsOf } from './files/runs.js';

/** OpenHSI's datacube(wavelength, x, y). */
const LINES_FASTEST: AxisOrder = ['bands', 'samples', 'lines'];
/** Small enough to be still in the processor's cache when the kernel reads it. */
const PIECE_BYTES = 2 ** 22;

/** Fresh memory costs more than the correction does, so it is used again. */
class Spares {
  readonly #free: NumberArray[] = [];
  readonly #dtype: DType;

  constructor(dtype: DType) {
    this.#dtype = dtype;
  }

  async lend(length: number, use: (memory: NumberArray) => Promise<unknown>): Promise<void> {
    const spare = this.#free.pop();
    const memory =
      spare && spare.length >= length ? spare : (allocate(this.#dtype, length) as NumberArray);
    await use(memory.subarray(0, length));
    this.#free.push(memory);
  }
}

/** Works on two items at a time, so that one is read while the other is corrected. */
async function inPairs<Item>(
  items: readonly Item[],
  work: (item: Item) => Promise<void>,
): Promise<void> {
  const queue = items.values();
  const drain = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  for (const outcome of await Promise.allSettled([drain(), drain()])) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
}

/** The rows, counted from the plan's first, and the columns that a part of the result is made of. */
function footprint(
  plan: KernelPlan,
  samples: Range,
  bands: Range,
): { rows: Range; columns: Range } {
  let [top, bottom, left, right] = [Infinity, 0, Infinity, 0];
  const { mixing, binning, shifts } = plan;
  for (let sample = samples.start; sample < samples.start + samples.count; sample++) {
    top = Math.min(top, mixing?.firsts[sample] ?? sample);
    bottom = Math.max(bottom, mixing ? mixing.firsts[sample] + mixing.counts[sample] : sample + 1);
  }
  for (let row = top; row < bottom; row++) {
    const table = binning?.shared ? 0 : row * plan.bands;
    for (let band = bands.start; band < bands.start + bands.count; band++) {
      const start = shifts[row] + (binning?.starts[table + band] ?? band);
      let width = binning?.taps ?? 1;
      while (width > 1 && binning?.weights[(table + band) * binning.taps + width - 1] === 0)
        width--;
      left = Math.min(left, start);
      right = Math.max(right, start + width);
    }
  }
  return { rows: range(top, bottom - top), columns: range(left, right - left) };
}

export class CorrectedSource implements CubeSource {
  readonly header: CubeHeader;
  readonly #raw: Cube;
  readonly #plan: CompiledCorrection;
  readonly #tilePass: KernelPlan | undefined;
  readonly #inputs: Spares;
  readonly #outputs: Spares;

  constructor(raw: Cube, plan: CompiledCorrection, header: Omit<CubeHeader, 'order'>) {
    // Tiles are summed as float32, which holds every 16-bit count.
    const exact = header.dtype === 'float32' || bytesPerValue(header.dtype) <= 2;
    this.#tilePass = exact && raw.header.order[2] === 'lines' ? plan.onlyPass : undefined;
    this.header = { ...header, order: this.#tilePass ? LINES_FASTEST : INTERLEAVES.bip };
    this.#raw = raw;
    this.#plan = plan;
    this.#inputs = new Spares(plan.input.dtype);
    this.#outputs = new Spares(header.dtype);
  }

  async read(region: Region, { into, signal }: ReadOptions): Promise<Block> {
    const shape = shapeOf(region);
    const data = (into ?? allocateValues(this.header.dtype, shape)) as NumberArray;
    const block = { data, shape, order: this.header.order };
    if (this.#tilePass) {
      const floats = data instanceof Float32Array ? data : new Float32Array(data.length);
      await this.#readTiles(this.#tilePass, region, floats, signal);
      if (floats !== data) data.set(floats);
    } else {
      await this.#readFrames(region, block, signal);
    }
    return block;
  }

  close(): Promise<void> {
    return this.#raw.close();
  }

  #readFrames(region: Region, block: Block<NumberArray>, signal?: AbortSignal): Promise<void> {
    const { rows, columns, dtype } = this.#plan.input;
    const { samples, bands } = this.header;
    const isWhole = region.samples.count === samples && region.bands.count === bands;
    const batch = Math.ceil((2 * PIECE_BYTES) / (rows * columns * bytesPerValue(dtype)));
    return inPairs(runsOf(region.lines.count, batch), ({ start, count }) =>
      this.#inputs.lend(count * rows * columns, async (frames) => {
        const lines = range(start, count);
        await this.#raw.read(
          { lines: composeRanges(region.lines, lines) },
          { dtype, order: 'bip', into: frames, signal },
        );
        const size = samples * bands;
        if (isWhole)
          return this.#plan.run(frames, block.data.subarray(start * size, (start + count) * size), {
            signal,
          });
        return this.#outputs.lend(count * size, async (data) => {
          await this.#plan.run(frames, data, { signal });
          const made = viewOf({
            data,
            shape: { lines: count, samples, bands },
            order: block.order,
          });
          copyView(
            subview(made, { ...region, lines: range(0, count) }),
            subview(viewOf(block), { ...wholeRegion(block.shape), lines }),
          );
        });
      }),
    );
  }

  #readTiles(
    plan: KernelPlan,
    region: Region,
    result: Float32Array,
    signal?: AbortSignal,
  ): Promise<void> {
    const { dtype } = this.#plan.input;
    const lines = region.lines.count;
    const bandStride = region.samples.count * lines;
    const bandRun = region.bands.step === 1 ? region.bands.count : 1;
    const sampleBytes = ((bandRun * plan.columns) / plan.bands) * lines * bytesPerValue(dtype);
    const sampleRun = region.samples.step === 1 ? Math.ceil(PIECE_BYTES / sampleBytes) : 1;
    const pieces = runsOf(region.bands.count, bandRun).flatMap((bands) =>
      runsOf(region.samples.count, sampleRun).map((samples) => ({ bands, samples })),
    );
    return inPairs(pieces, (piece) => {
      const bands = composeRanges(region.bands, piece.bands);
      const samples = composeRanges(region.samples, piece.samples);
      const { rows, columns } = footprint(plan, samples, bands);
      return this.#inputs.lend(rows.count * columns.count * lines, async (tile) => {
        const wanted = {
          lines: region.lines,
          samples: range(plan.firstRow + rows.start, rows.count),
          bands: columns,
        };
        await this.#raw.read(wanted, { dtype, order: LINES_FASTEST, into: tile, signal });
        const part = result.subarray(piece.bands.start * bandStride + piece.samples.start * lines);
        await runNative(
          'correctTile',
          { plan, tile, rows, columns, lines, bands, samples, bandStride, result: part },
          { signal },
        );
      });
    });
  }
}
