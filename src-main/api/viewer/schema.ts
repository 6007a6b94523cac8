import { z } from 'zod';

export const WORKSPACE_EXTENSION = '.sbworkspace';
/** The most pixels along a side of one tile or overview. */
export const MAX_TILE_SIDE = 2048;

const band = z.int().min(0);
export const channelsSchema = z.union([z.literal('true-colour'), z.array(band).min(1).max(3)]);

export type Channels = z.infer<typeof channelsSchema>;
export type { Display } from '../../analysis/workspace.js';
