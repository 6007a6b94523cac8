// What the machine needs for the plainest form of a job. No program does the job in much less.
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { projectPath } from '../test-support/outside.js';
import { bestSeconds, type Limit, runPeer } from './harness.js';

const RUNS = 3;
const PIECE_BYTES = 2 ** 20;

export interface Floor {
  readonly name: string;
  readonly seconds: number;
}

export const limitOf = ({ name, seconds }: Floor, ourSeconds: number): Limit => ({
  name,
  share: seconds / ourSeconds,
});

/** Writing as many bytes to a new file, from start to end. */
export async function writing(folder: string, bytes: number): Promise<Floor> {
  const [path, piece] = [join(folder, 'plain'), new Uint8Array(PIECE_BYTES).fill(1)];
  let seconds = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const file = openSync(path, 'w');
    const took = await bestSeconds(1, () => {
      for (let done = 0; done < bytes;) done += writeSync(file, piece.subarray(0, bytes - done));
    });
    closeSync(file);
    rmSync(path);
    seconds = Math.min(seconds, took);
  }
  return { name: 'writing alone', seconds };
}

/** Reading a cached file on every core. */
export async function reading(path: string): Promise<Floor> {
  const [file, lanes] = [await open(path), availableParallelism()];
  const readLane = async (_: unknown, lane: number): Promise<void> => {
    // Zen 3 copies slowly to an address just past the source's place in its page.
    const piece = new Uint8Array(PIECE_BYTES + 2048).subarray(2048);
    for (let at = lane; (await file.read(piece, 0, PIECE_BYTES, at * PIECE_BYTES)).bytesRead > 0;)
      at += lanes;
  };
  const all = (): Promise<unknown> => Promise.all(Array.from({ length: lanes }, readLane));
  const seconds = await bestSeconds(RUNS, all).finally(() => file.close());
  return { name: 'reading alone', seconds };
}

/** Copying as many bytes in memory, on one thread. */
export async function copying(bytes: number): Promise<Floor> {
  const [from, to] = [1, 2].map((value) => new Uint8Array(bytes).fill(value));
  return { name: 'one copy in memory', seconds: await bestSeconds(RUNS, () => to.set(from)) };
}

let multiplyAddsPerSecond: number | undefined;

/** As many float32 multiply-adds at the speed of OpenBLAS on large matrices, on every core. */
export function multiplying(count: number): Floor {
  multiplyAddsPerSecond ??= runPeer<number>(projectPath('bench', 'peers', 'multiply_numpy.py'));
  return { name: 'its arithmetic at the peak', seconds: count / multiplyAddsPerSecond };
}
