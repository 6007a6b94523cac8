import type { Cube } from '../cube/index.js';
import { foldName } from '../formats/text/index.js';
import { SpectrabenchError } from '../platform/errors.js';
import type { StepDefinition } from './step.js';

interface Result {
  readonly type: string;
  readonly corrects: boolean;
  readonly cube: Cube;
  /** How its step moved the pixels. */
  readonly regrid?: (image: Cube, holds: 'labels' | 'values') => Cube | undefined;
}

/** What each step of a run gave. They go by their steps' names, which outlast a change of order. */
export class EarlierResults {
  readonly #results: Result[];

  constructor(input: Cube) {
    this.#results = [{ type: 'input', corrects: true, cube: input }];
  }

  add(step: StepDefinition, values: Record<string, unknown>, cube: Cube): void {
    this.#results.push({
      type: step.type,
      corrects: step.group === 'Correct',
      cube,
      regrid: (image, holds) => step.regrid?.(image, values, holds),
    });
  }

  /** Moves an image on the input's grid to that of the last result. */
  regrid(image: Cube): Cube {
    return this.#results.reduce((moved, { regrid }) => regrid?.(moved, 'labels') ?? moved, image);
  }

  /**
   * On the last result's grid: `input`, the last step of a type, or `TYPE#N` for the Nth. With no
   * name, the input after its last correction.
   */
  find(name?: string): Cube {
    const found =
      name === undefined ? this.#results.findLast(({ corrects }) => corrects)! : this.#named(name);
    const holds = found.cube.header.classes ? 'labels' : 'values';
    return this.#results
      .slice(this.#results.indexOf(found) + 1)
      .reduce((moved, { regrid }) => regrid?.(moved, holds) ?? moved, found.cube);
  }

  #named(name: string): Result {
    const [, wanted, place] = /^(.*?)(?:#(\d+))?$/s.exec(name)!;
    const alike = this.#results.filter(({ type }) => foldName(type) === foldName(wanted));
    const found = place === undefined ? alike.at(-1) : alike[Number(place) - 1];
    if (found) return found;
    const known = this.#results.map(({ type }) => type).join(', ');
    throw new SpectrabenchError(
      'input',
      `There is no earlier result "${name}"; there are ${known}`,
    );
  }
}
