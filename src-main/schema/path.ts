import { z } from 'zod';

/** The longest that Windows allows, and longer than other systems do. */
export const MAX_PATH_LENGTH = 32_767;

export const pathSchema = z.string().min(1).max(MAX_PATH_LENGTH);
