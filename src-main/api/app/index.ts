import { sep } from 'node:path';
import { z } from 'zod';
import { VERSION } from '../../platform/package.js';
import { confinedRoot } from '../../platform/root.js';
import { defaultDataFolder, statePath } from '../../platform/state.js';
import { pathSchema } from '../../schema/path.js';
import { defineCommand, untilCancelled, type CommandContext } from '../define.js';
import { JobList, type JobStatus } from '../job-list.js';
import { describeFolder } from './folder.js';
import { Launch } from './launch.js';
import { Memory } from './memory.js';
import { MAX_UPLOAD_CHUNK_BYTES, storeUploadChunk } from './upload.js';

const nothing = z.object({});
const stateKey = z.string().regex(/^[a-z][a-z0-9-]{0,63}$/i, 'use letters, digits and hyphens');

export const commands = {
  about: defineCommand({
    kind: 'call',
    input: nothing,
    run: (_input, { service }) => ({
      version: VERSION,
      platform: process.platform as string,
      pathSeparator: sep as string,
      dataFolder: defaultDataFolder(),
      stateFolder: statePath(),
      root: confinedRoot(),
      fileToOpen: service(Launch).file,
    }),
  }),

  jobs: defineCommand({
    kind: 'stream',
    input: nothing,
    async run(_input, context: CommandContext<JobStatus[]>) {
      const stopWatching = context.service(JobList).watch(context.publish);
      await untilCancelled(context);
      stopWatching();
    },
  }),

  cancelJob: defineCommand({
    kind: 'call',
    input: z.object({ id: z.int() }),
    run: ({ id }, { service }) => service(JobList).cancel(id),
  }),

  /** Without a path, or when that folder does not exist yet, the nearest one that does. */
  listFolder: defineCommand({
    kind: 'call',
    input: z.object({ path: z.string().optional() }),
    run: ({ path }) => describeFolder(path || defaultDataFolder()),
  }),

  recentFiles: defineCommand({
    kind: 'call',
    input: nothing,
    run: (_input, { service }) => service(Memory).recentFiles(),
  }),

  rememberFile: defineCommand({
    kind: 'call',
    input: z.object({ path: pathSchema }),
    run: ({ path }, { service }) => service(Memory).rememberFile(path),
  }),

  /** The JSON value last saved under `key`, or `undefined`. */
  loadState: defineCommand({
    kind: 'call',
    input: z.object({ key: stateKey }),
    run: ({ key }, context) => context.service(Memory).load(key, context),
  }),

  saveState: defineCommand({
    kind: 'call',
    input: z.object({ key: stateKey, value: z.unknown().optional() }),
    run: ({ key, value }, { service }) => service(Memory).save(key, value),
  }),

  /** A browser cannot tell where a dropped file lies, so it sends the file. One batch shares a folder. */
  upload: defineCommand({
    kind: 'call',
    input: z.object({
      batch: z.string().regex(/^[\w-]{1,64}$/),
      name: z.string().min(1).max(255),
      offset: z.int().min(0),
      bytes: z
        .instanceof(Uint8Array)
        .refine((bytes) => bytes.length <= MAX_UPLOAD_CHUNK_BYTES, 'a chunk holds at most 16 MiB'),
    }),
    run: async (chunk) => ({ path: await storeUploadChunk(chunk) }),
  }),
};
