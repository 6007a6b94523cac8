// Gives each labelled panel its reflectance: as stated, by its name, or by matching a library.
import { meanSpectra } from '../../analysis/learning/train.js';
import { ontoGrid } from '../../analysis/library/align.js';
import { finiteQuantile } from '../../correction/plan/curves.js';
import type { Cube } from '../../cube/index.js';
import type { SpectraSet } from '../../formats/spectra/index.js';
import { foldName, parseNumber, quoted } from '../../formats/text/index.js';
import { radiometricUnitInTitle } from '../../formats/units/index.js';
import { SpectrabenchError } from '../../platform/errors.js';
import type { TaskOptions } from '../../platform/task.js';
import { fitEmpiricalLine, type ReferencePanel } from './empirical-line.js';
import { modelAtmosphere } from './model.js';
import { type LibraryEntry, matchPanels } from './panel-match.js';
import { type BandTerms, clearBands, invertSpectra, termsFor } from './radiance.js';

export interface PanelOptions extends TaskOptions {
  /** By the name of a class: a fraction, a text such as "50 %", or the name of a library entry. */
  readonly reflectances?: Readonly<Record<string, number | string>>;
  readonly library?: readonly SpectraSet[];
}

export interface MeasuredPanel extends ReferencePanel {
  /** Where its reflectance came from, in words. */
  readonly source: string;
}

type Material = Pick<MeasuredPanel, 'reflectance' | 'source'>;

/** Above this, a reflectance is surely in percent. */
const MAX_REFLECTANCE = 1.5;

function refuse(message: string, field = 'reflectances'): never {
  throw new SpectrabenchError('input', message, { field });
}

/** "Dark=0.05; White=Spectralon" */
export function parseReflectances(text: string): Record<string, string> {
  const items = text
    .split(/[;\n]|,(?=\s[^;=,]*=)|,(?=[^\d;=,][^;=,]*=)/)
    .filter((item) => item.trim());
  return Object.fromEntries(
    items.map((item) => {
      const equals = item.lastIndexOf('=');
      if (equals < 0)
        refuse(`${quoted(item.trim())} is not a class and its reflectance, such as Dark=0.05`);
      return [item.slice(0, equals).trim(), item.slice(equals + 1).trim()];
    }),
  );
}

function fractionOf(stated: number | string): number | undefined {
  if (typeof stated === 'number') return stated;
  const digits = stated.replace(/\s*%$/, '');
  const value = parseNumber(digits.replace(',', '.'));
  return value === undefined || digits === stated ? value : value / 100;
}

function fromLibrary({ name, values }: LibraryEntry, how: string): Material {
  if (finiteQuantile(values) > MAX_REFLECTANCE) {
    refuse(`${quoted(name)} in the library is far above 1: is it in percent?`, 'library');
  }
  return { reflectance: values, source: `${name} (${how})` };
}

function materialOf(
  name: string,
  stated: number | string | undefined,
  library: readonly LibraryEntry[],
  bands: number,
): Material | undefined {
  const entryNamed = (wanted: string): LibraryEntry | undefined =>
    library.find((entry) => entry.name === wanted) ??
    library.find((entry) => foldName(entry.name) === foldName(wanted));
  const wanted = stated ?? (entryNamed(name) ? undefined : /\d+([.,]\d+)?\s*%/.exec(name)?.[0]);
  const fraction = wanted === undefined ? undefined : fractionOf(wanted);
  if (fraction !== undefined) {
    if (!(fraction >= 0 && fraction <= MAX_REFLECTANCE)) {
      refuse(
        `The reflectance of ${quoted(name)} is ${wanted}: give a fraction such as 0.5, or 50 %`,
      );
    }
    const source = stated === undefined ? 'its name' : 'stated';
    return { reflectance: new Float64Array(bands).fill(fraction), source };
  }
  const entry = entryNamed(String(stated ?? name));
  if (entry) return fromLibrary(entry, 'library');
  if (stated === undefined) return undefined;
  return refuse(`${quoted(String(stated))} is neither a number nor a name in the library`);
}

/** Good enough to match by: the line of the known panels, or else an everyday clear sky. */
async function roughTerms(cube: Cube, known: readonly ReferencePanel[]): Promise<BandTerms> {
  if (known.length > 0) return { ...fitEmpiricalLine(known), albedo: new Float64Array(cube.bands) };
  if (radiometricUnitInTitle(cube.header.units ?? '')?.quantity !== 'radiance') {
    refuse('To match panels in a cube that is not radiance, give the reflectance of one of them');
  }
  const terms = termsFor(cube.header, await modelAtmosphere({ sun_zenith_deg: 45 }));
  const clear = clearBands(terms);
  return { ...terms, gain: terms.gain.map((gain, band) => (clear[band] ? gain : NaN)) };
}

/** One panel for each class of a label image. */
export async function measurePanels(
  cube: Cube,
  labels: Cube,
  options: PanelOptions = {},
): Promise<MeasuredPanel[]> {
  const { names, values: signals } = await meanSpectra(cube, labels, options);
  const library = (options.library ?? []).flatMap((set) =>
    ontoGrid(set, cube.header).values.map((values, i) => ({ name: set.names[i], values })),
  );
  const nameLike = (wanted: string): string | undefined =>
    names.includes(wanted) ? wanted : names.find((each) => foldName(each) === foldName(wanted));
  const stated = new Map<string, number | string>();
  for (const [key, value] of Object.entries(options.reflectances ?? {})) {
    const name = nameLike(key) ?? nameLike(`Class ${key}`);
    if (name === undefined) {
      refuse(`No panel is called ${quoted(key)}. The panels are ${names.map(quoted).join(', ')}`);
    }
    stated.set(name, value);
  }
  const materials = names.map((name) => materialOf(name, stated.get(name), library, cube.bands));
  const panels = (): MeasuredPanel[] =>
    materials.flatMap((material, i) =>
      material ? [{ name: names[i], signal: signals[i], ...material }] : [],
    );
  const open = [...names.keys()].filter((i) => !materials[i]);
  if (open.length === 0) return panels();
  if (library.length === 0) {
    refuse(`Give the reflectance of ${quoted(names[open[0]])}, or a library to match it in`);
  }
  const known = panels();
  const terms = await roughTerms(cube, known);
  const roughs = open.map((i) => signals[i].slice());
  for (const rough of roughs) invertSpectra(rough, rough, terms);
  matchPanels(roughs, library, known.length > 0).forEach((entry, at) => {
    materials[open[at]] = fromLibrary(entry, 'matched');
    options.onWarning?.(`Took ${quoted(names[open[at]])} to be ${quoted(entry.name)}: check it`);
  });
  return panels();
}
