import { z } from 'zod';
import type { SideRecording } from '../../capture/recording/recording-types.js';
import { CaptureSession } from '../../capture/session.js';
import { VARIABLE_FIELDS } from '../../field/metadata/fields.js';
import * as metadata from '../../field/metadata/index.js';
import { pathSchema as path } from '../../schema/path.js';
import { defineCommand, type Service } from '../define.js';

const attributes = z.record(z.string(), z.string());
const overwrite = z.boolean().optional();

class ExtentFiller implements Service {
  readonly side: SideRecording = metadata.fillExtentAfterRecording();
  dispose(): void {}
}

export const commands = {
  fields: defineCommand({
    kind: 'call',
    input: z.object({}),
    run: () => ({ groups: metadata.METADATA_GROUPS, variable: VARIABLE_FIELDS }),
  }),
  problems: defineCommand({
    kind: 'call',
    input: z.object({ attributes }),
    run: (input) => metadata.metadataProblems(input.attributes),
  }),
  read: defineCommand({
    kind: 'query',
    input: z.object({ path }),
    run: (input, task) => metadata.readMetadata(input.path, task),
  }),
  fromData: defineCommand({
    kind: 'query',
    input: z.object({ path, navigation: path.optional() }),
    run: ({ path, navigation }, { onWarning }) =>
      metadata.metadataFromData(path, { navigation, onWarning }),
  }),
  write: defineCommand({
    kind: 'job',
    title: () => 'Saving metadata',
    input: z.object({
      path,
      attributes: attributes.optional(),
      variables: z.record(z.string(), attributes).optional(),
      output: path.optional(),
      overwrite,
    }),
    run: ({ path, output, overwrite, ...edits }, task) =>
      metadata.writeMetadata(path, edits, { ...task, output, overwrite }),
  }),
  readTemplate: defineCommand({
    kind: 'call',
    input: z.object({ path }),
    run: (input, task) => metadata.readMetadataTemplate(input.path, task),
  }),
  writeTemplate: defineCommand({
    kind: 'call',
    input: z.object({ path, attributes, overwrite }),
    run: (input) => metadata.writeMetadataTemplate(input.path, input.attributes, input),
  }),
  /** Whether each recording gets its time and place filled in when it ends. */
  fillRecordings: defineCommand({
    kind: 'call',
    input: z.object({ isOn: z.boolean() }),
    run({ isOn }, { service }) {
      service(CaptureSession).sideRecordings[isOn ? 'add' : 'delete'](service(ExtentFiller).side);
    },
  }),
};
