export { about, ApiError, call, connected, isCancelled, messageOf } from './client.js';
export type { CommandName, InputOf, ResultOf, UpdateOf } from './client.js';
export { awaitOnClosing, keeper } from './keep.js';
export {
  baseName,
  folderOf,
  isAbsolutePath,
  isResult,
  joinPath,
  pathBeside,
  stemOf,
} from './paths.js';
export { remember } from './remember.js';
export { type Query, useQuery } from './use-query.js';
export { useStream } from './use-stream.js';
export { type Task, type TaskHooks, useTask } from './use-task.js';
