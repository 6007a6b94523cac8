import { z } from 'zod';
import { messageOf } from '../../platform/errors.js';
import { statePath } from '../../platform/state.js';
import { pathSchema as path } from '../../schema/path.js';
import { Memory } from '../app/memory.js';
import { defineCommand } from '../define.js';
import { pictureCommands } from './pictures.js';
import { regionCommands } from './regions.js';
import {
  parseWorkspace,
  readWorkspace,
  saveWorkspace,
  storedWorkspace,
  workspaceSchema,
} from '../../analysis/workspace.js';

export type { Workspace } from '../../analysis/workspace.js';

const DRAFT_KEY = 'analyze-draft';

export const commands = {
  ...pictureCommands,
  ...regionCommands,

  example: defineCommand({
    kind: 'job',
    input: z.object({ folder: path.optional() }),
    title: () => 'Scanning the example',
    run: async ({ folder }, task) =>
      (await import('./example.js')).makeExample(folder ?? statePath('example-1'), task),
  }),

  openWorkspace: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: (input, task) => readWorkspace(input.path, task),
  }),

  saveWorkspace: defineCommand({
    kind: 'query',
    input: z.object({ path, workspace: workspaceSchema, overwrite: z.boolean().optional() }),
    run: (input) => saveWorkspace(input.path, input.workspace, input),
  }),

  /** The window keeps its work here after every change, so that a crash loses nothing. */
  saveDraft: defineCommand({
    kind: 'call',
    input: z.object({ workspace: workspaceSchema, file: path.optional(), isSaved: z.boolean() }),
    run: ({ workspace, file, isSaved }, { service }) =>
      service(Memory).save(DRAFT_KEY, { workspace: storedWorkspace(workspace), file, isSaved }),
  }),

  loadDraft: defineCommand({
    kind: 'call',
    input: z.object({}),
    async run(_input, context) {
      const memory = context.service(Memory);
      const draft = (await memory.load(DRAFT_KEY, context)) as
        { workspace: unknown; file?: string; isSaved: boolean } | undefined;
      try {
        return (
          draft && { ...draft, workspace: parseWorkspace(draft.workspace, 'The last workspace') }
        );
      } catch (error) {
        const kept = `${DRAFT_KEY}-${Date.now()}`;
        await memory.save(kept, draft);
        await memory.save(DRAFT_KEY, undefined);
        context.onWarning(`${messageOf(error)}. It was kept as ${statePath(`${kept}.json`)}`);
        return undefined;
      }
    },
  }),
};
