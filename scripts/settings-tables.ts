// The manual's tables of settings, made from the fields that the engine checks with.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { describeSteps, findStep } from '../src-main/recipes/registry.js';
import { describeMeaning, describeValues } from '../src-main/schema/field-words.js';
import type { Field, Fields } from '../src-main/schema/field.js';
import { SIMULATORS } from '../src-main/schema/simulators/index.js';
import { EFFICIENCY_FIELDS, SNR_FIELDS } from '../src-main/schema/snr.js';

const DOCS = join(import.meta.dirname, '..', 'docs');
const GENERATED = /<!-- npm run docs: (\S+) -->[^]*?<!-- end -->/g;

const code = (word: string): string => `\`${word}\``;

/** As it would be typed in YAML. */
function typed(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(typed).join(', ')}]`;
  if (typeof value === 'number') return String(Number(value.toPrecision(6)));
  if (typeof value !== 'object' || value === null) return String(value);
  return Object.entries(value)
    .map(([key, each]) => `${key}: ${typed(each)}`)
    .join(', ');
}

function defaultOf({ description, implied }: Field): string {
  const usual = description.initial ?? (typeof implied === 'function' ? undefined : implied);
  if (usual !== undefined) return typed(usual) && code(typed(usual));
  return description.placeholder ?? (description.required ? 'required' : '');
}

function rowsOf(fields: Fields, prefix = ''): string[][] {
  return Object.entries(fields).flatMap(([name, field]) => {
    const { description, members } = field;
    const [meaning, usual] = [describeMeaning(description, code), defaultOf(field)];
    const row = [code(prefix + name), meaning, describeValues(description, code), usual];
    if (!members) return [row];
    const [key] = row;
    const ifLeftOut = usual.startsWith('`') && [
      key,
      `${meaning} If it is all left out:`,
      '',
      usual,
    ];
    const own = ifLeftOut || (meaning && row);
    return [...(own ? [own] : []), ...rowsOf(members, `${prefix}${name}.`)];
  });
}

function tableOf(fields: Fields): string {
  const rows = rowsOf(fields);
  if (rows.length === 0) return '';
  return [['key', 'meaning', 'takes', 'default'], ['-', '-', '-', '-'], ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replace(/[|<]/g, '\\$&')).join(' | ')} |`)
    .join('\n');
}

/** The steps by their groups, each under its own heading. */
export function stepsText(steps = describeSteps().map(({ type }) => findStep(type))): string {
  return [...new Set(steps.map(({ group }) => group))]
    .flatMap((heading) => [
      `## ${heading}`,
      ...steps
        .filter(({ group }) => group === heading)
        .flatMap(({ type, title, summary, fields }) => [
          `### ${code(type)}`,
          `**${title}.** ${summary}`,
          tableOf(fields),
        ]),
    ])
    .join('\n\n');
}

function snrText(): string {
  const fields = Object.values({ ...SNR_FIELDS, ...EFFICIENCY_FIELDS });
  return tableOf(
    Object.fromEntries(fields.map((each) => [each.description.flag?.split(' ')[0], each])),
  );
}

/** What goes between each pair of markers, by the name in the first. */
export const TABLES: Readonly<Record<string, () => string>> = {
  steps: stepsText,
  snr: snrText,
  ...Object.fromEntries(
    SIMULATORS.map(({ id, settings }) => [id, () => tableOf(settings.members ?? {})]),
  ),
};

export interface Page {
  readonly path: string;
  readonly tables: readonly string[];
  readonly written: string;
  readonly wanted: string;
}

/** Each page that has markers, as it is and as it should be. */
export async function generatedPages(): Promise<Page[]> {
  const pages: Page[] = [];
  for (const name of readdirSync(DOCS).filter((each) => each.endsWith('.md'))) {
    const path = join(DOCS, name);
    const written = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
    const tables = [...written.matchAll(GENERATED)].map(([, table]) => table);
    if (tables.length === 0) continue;
    const unknown = tables.find((table) => !Object.hasOwn(TABLES, table));
    if (unknown) throw new Error(`${name} asks for a table "${unknown}", and there is none`);
    const filled = written.replace(
      GENERATED,
      (_, table: string) => `<!-- npm run docs: ${table} -->\n\n${TABLES[table]()}\n\n<!-- end -->`,
    );
    const wanted = await format(filled, { ...(await resolveConfig(path)), filepath: path });
    pages.push({ path, tables, written, wanted });
  }
  return pages;
}
