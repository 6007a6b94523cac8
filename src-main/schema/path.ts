import { z } from 'zod';

/** How long one may be is for the system to say, which it does at once. */
export const pathSchema = z.string().min(1);
