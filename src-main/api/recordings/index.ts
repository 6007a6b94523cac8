import { z } from 'zod';
import { forgetUnfinished, listUnfinished } from '../../capture/recording/unfinished.js';
import { pathSchema } from '../../schema/path.js';
import { defineCommand } from '../define.js';

/** More would push each other off the screen. The others wait for the next start. */
const MOST_NAMED = 3;

export const commands = {
  /** The newest recordings that ended early, until they are forgotten. */
  unfinished: defineCommand({
    kind: 'query',
    input: z.object({}),
    run: () => listUnfinished(MOST_NAMED),
  }),
  /** Leaves the recording itself as it is. */
  forget: defineCommand({
    kind: 'call',
    input: z.object({ path: pathSchema }),
    run: ({ path }) => forgetUnfinished(path),
  }),
};
