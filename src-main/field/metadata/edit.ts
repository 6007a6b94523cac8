import type { CubeHeader, MetadataValue } from '../../cube/header.js';
import { CUBE_VARIABLE, VARIABLE_PREFIX } from '../../formats/arrays/names.js';
import { ENVI_UNITS_KEY, editEnviHeader } from './envi-header.js';
import { type CubeFile, openCubeFile, outputFiles, writeCube } from '../../formats/index.js';
import { quoted } from '../../formats/text/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import { findSameFile } from '../../platform/identity.js';
import type { OutputOptions } from '../../platform/output.js';
import type { TaskOptions } from '../../platform/task.js';
import { isNumeric, metadataProblems, type TextAttributes, VARIABLE_FIELDS } from './fields.js';

const MAX_VALUE_CHARACTERS = 100_000;
const ATTRIBUTE_NAME = /^(?!(CLASS|NAME|coordinates|spectrabench_\w+)$)[A-Za-z]\w{0,79}$/;

export interface FileMetadata {
  readonly attributes: TextAttributes;
  /** The cube's own variable first. Units that say how a coordinate is read are left out. */
  readonly variables: Readonly<Record<string, TextAttributes>>;
  /** Otherwise, changes go into a copy. */
  readonly isEditable: boolean;
}

/** An empty text removes an attribute. Those not named stay as they are. */
export interface MetadataEdits {
  readonly attributes?: TextAttributes;
  readonly variables?: Readonly<Record<string, TextAttributes>>;
}

type Stored = Record<string, string | number | null>;

const textOf = (value: MetadataValue | undefined): string => [value ?? []].flat().join(', ');
const isHdf5 = ({ format }: CubeFile): boolean => format === 'netcdf4' || format === 'hdf5';
const ownName = (file: CubeFile): string => file.variable ?? CUBE_VARIABLE;

const variableFields = (
  valueOf: (name: string) => MetadataValue | undefined,
  hasUnits = true,
): TextAttributes =>
  Object.fromEntries(
    VARIABLE_FIELDS.filter(({ name }) => hasUnits || name !== 'units').map(({ name }) => [
      name,
      textOf(valueOf(name)),
    ]),
  );

async function metadataOf(file: CubeFile): Promise<FileMetadata> {
  const { metadata = {}, units } = file.cube.header;
  const variables = {
    [ownName(file)]: variableFields((name) =>
      name === 'units' ? units : metadata[VARIABLE_PREFIX + name],
    ),
  };
  if (isHdf5(file)) {
    const { readHdf5 } = await import('../../formats/hdf5/index.js');
    for (const { name, attributes } of await readHdf5(file.files[0], (reader) => reader.arrays)) {
      const isMeasure = / since |^([nuµμ]m|nanom|microm|micron)/i.test(textOf(attributes.units));
      variables[name] = variableFields(
        (key) => attributes[key],
        name === ownName(file) || !isMeasure,
      );
    }
  }
  const entries = Object.entries(metadata).filter(([key]) => !key.startsWith(VARIABLE_PREFIX));
  return {
    attributes: Object.fromEntries(entries.map(([key, value]) => [key, textOf(value)])),
    variables,
    isEditable: isHdf5(file) || file.format === 'envi',
  };
}

async function withFile<Result>(
  path: string,
  { onWarning }: TaskOptions,
  use: (file: CubeFile) => Promise<Result>,
): Promise<Result> {
  const file = await openCubeFile(path, { onWarning });
  return use(file).finally(() => file.cube.close());
}

export const readMetadata = (path: string, task: TaskOptions = {}): Promise<FileMetadata> =>
  withFile(path, task, metadataOf);

/** The changes as they are stored. Faults that the file had already are no reason to refuse. */
export function checkedAttributes(
  changes: TextAttributes,
  present: TextAttributes = {},
  subject = '',
): Stored {
  const trimmed = Object.fromEntries(
    Object.entries(changes).map(([name, text]) => [name, text.trim()]),
  );
  const [before, after] = [metadataProblems(present), metadataProblems({ ...present, ...trimmed })];
  const refuse = (name: string, problem: string): never => {
    throw new SpectrabenchError('input', subject + problem, { field: name });
  };
  for (const [name, text] of Object.entries(trimmed)) {
    if (!ATTRIBUTE_NAME.test(name))
      refuse(
        name,
        `${quoted(name)} cannot name an attribute: use a letter, then letters, digits and _, and no name that the format keeps for itself`,
      );
    if (text.length > MAX_VALUE_CHARACTERS || text.includes('\0'))
      refuse(
        name,
        `${name} must be text of at most ${MAX_VALUE_CHARACTERS} characters, with no NUL`,
      );
  }
  for (const [name, problem] of Object.entries(after))
    if (problem !== before[name]) refuse(name, `${name}: ${problem}`);
  return Object.fromEntries(
    Object.entries(trimmed).map(([name, text]) => [
      name,
      text === '' ? null : isNumeric(name) ? Number(text) : text,
    ]),
  );
}

function checkedVariables(edits: MetadataEdits, present: FileMetadata): Record<string, Stored> {
  const checked = Object.entries(edits.variables ?? {}).map(
    ([variable, changes]): [string, Stored] => {
      if (!Object.hasOwn(present.variables, variable)) {
        const known = Object.keys(present.variables).join(', ');
        throw new SpectrabenchError(
          'input',
          `There is no variable ${quoted(variable)}; there are ${known}`,
        );
      }
      const own = present.variables[variable];
      const other = Object.keys(changes).find((name) => !Object.hasOwn(own, name));
      if (other !== undefined)
        throw new SpectrabenchError(
          'input',
          `Of ${variable}, ${Object.keys(own).join(', ')} can be changed, but not ${quoted(other)}`,
        );
      return [variable, checkedAttributes(changes, own, `${variable}.`)];
    },
  );
  return Object.fromEntries(checked);
}

const prefixed = (changes: Stored): Stored =>
  Object.fromEntries(
    Object.entries(changes).map(([name, value]) => [VARIABLE_PREFIX + name, value]),
  );

function editedHeader(
  header: CubeHeader,
  changes: Stored,
  units: Stored[string] | undefined,
): Partial<CubeHeader> {
  const kept = Object.entries({ ...header.metadata, ...changes }).filter(
    ([, value]) => value !== null,
  );
  return {
    metadata: Object.fromEntries(kept) as CubeHeader['metadata'],
    units: units === undefined ? header.units : units?.toString(),
  };
}

/** Changes ENVI, NetCDF-4 and HDF5 files in place. With `output`, writes a changed copy of any cube. */
export function writeMetadata(
  path: string,
  edits: MetadataEdits,
  options: TaskOptions & OutputOptions & { output?: string } = {},
): Promise<void> {
  return withFile(path, options, async (file) => {
    const present = await metadataOf(file);
    const attributes = checkedAttributes(edits.attributes ?? {}, present.attributes);
    const variables = checkedVariables(edits, present);
    const { [ownName(file)]: { units, ...own } = {}, ...others } = variables;
    const flat = { ...attributes, ...prefixed(own) };
    const { output } = options;
    if (output !== undefined) {
      if (findSameFile(outputFiles(output), file.files))
        throw new SpectrabenchError(
          'input',
          `${output} is the file that is being read: give the copy another name`,
          { field: 'output' },
        );
      if (Object.keys(others).length > 0)
        throw new SpectrabenchError(
          'input',
          `A copy keeps the attributes of ${ownName(file)} only: change those of ${Object.keys(others).join(', ')} in place`,
        );
      return writeCube(
        file.cube.withHeader(editedHeader(file.cube.header, flat, units)),
        output,
        options,
      );
    }
    if (!present.isEditable)
      throw new SpectrabenchError(
        'input',
        `Only ENVI, NetCDF-4 and HDF5 files are changed in place. Save a copy of ${path}`,
        { field: 'output' },
      );
    if (!isHdf5(file))
      return editEnviHeader(
        file.files[0],
        { ...flat, ...(units !== undefined && { [ENVI_UNITS_KEY]: units }) },
        options,
      );
    const { editHdf5 } = await import('../../formats/hdf5/index.js');
    await editHdf5(file.files[0], (writer) => {
      writer.setAttributes(attributes);
      for (const [name, changes] of Object.entries(variables)) writer.setAttributes(changes, name);
    });
  });
}
