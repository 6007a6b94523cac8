import { z } from 'zod';
import type { FileDetails } from '../field-description.js';
import {
  dataField,
  defineField,
  type Details,
  type Field,
  numberField,
  optional,
  withDefault,
} from '../field.js';
import type { Section } from '../form.js';

export interface Simulator {
  /** Its name on the command line, its folder in the window, and the key of its stored text. */
  readonly id: string;
  readonly label: string;
  /** The group of all that its YAML may hold. */
  readonly settings: Field;
  /** Its form. A setting that is in no section is edited as YAML. */
  readonly sections: readonly Section[];
  /** Where a file keeps a dotted key, if that is not always at the key itself. */
  placeOf?(file: Readonly<Record<string, unknown>>, key: string): string;
}

/** An empty path counts as none. */
export const optionalFile = (details: FileDetails): Field<string | undefined> =>
  optional(defineField({ kind: 'file', ...details }, z.string()));

/** Text that may be empty. */
export const nameField = (details: Details): Field<string> =>
  defineField({ kind: 'text', ...details }, z.string());

export const seedField = (details: Details): Field<number> =>
  numberField({ ...details, integer: true, min: 0 });

export const formatVersion = withDefault(
  1,
  dataField(
    { label: 'Version of the file' },
    z.literal(1, 'only version 1 is known to this release'),
  ),
);
