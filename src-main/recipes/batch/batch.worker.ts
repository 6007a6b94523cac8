import { parentPort, workerData } from 'node:worker_threads';
import { sharingListings } from '../../platform/folders.js';
import type { BatchUnit } from './plan.js';
import type { FromBatchThread, BatchThreadData } from './thread.js';
import { runBatchUnit } from './unit.js';

const { recipe, overwrite } = workerData as BatchThreadData;
const stop = new AbortController();
const withListings = sharingListings();
const send = (message: FromBatchThread): void => parentPort?.postMessage(message);

parentPort?.on('message', (unit: BatchUnit | 'cancel') => {
  if (unit === 'cancel') return stop.abort();
  const onProgress = (fraction: number): void => send({ fraction });
  withListings(() =>
    runBatchUnit(recipe, unit, { overwrite, signal: stop.signal, onProgress }),
  ).then(
    (outcome) => send({ outcome }),
    () => send({ cancelled: true }),
  );
});
