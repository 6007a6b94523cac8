// Edits of the list of boxes, which keep the list of active crystals in step.
import type { Config } from '../frame/index.js';
import { ACTIVE, BOXES, listAt } from './keys.js';

/** x0, x1, y0, y1, z0, z1, id, mu */
export type Box = readonly number[];
export const [ID, MU] = [6, 7];

/** Without the rounding error of a sum, which would litter the YAML. */
export const tidy = (mm: number): number => Number(mm.toFixed(6));

export const boxAt = (config: Config, row: number): Box => listAt(config, `${BOXES}.${row}`);

export function setActive(config: Config, id: number, isActive: boolean): void {
  const others = listAt(config, ACTIVE).filter((each) => each !== id);
  config.set(ACTIVE, isActive ? [...others, id] : others);
}

export function setBox(config: Config, row: number, box: Box): void {
  const [before, active] = [boxAt(config, row), listAt(config, ACTIVE)];
  for (const [at, value] of box.entries()) {
    if (value !== before[at]) config.set(`${BOXES}.${row}.${at}`, value);
  }
  if (box[ID] === before[ID] || !active.includes(before[ID])) return;
  const renamed = active.map((id) => (id === before[ID] ? box[ID] : id));
  config.set(ACTIVE, renamed.filter(Boolean));
}

/** Puts a copy beside a box, with a new id if it is a crystal, and gives the copy's row. */
export function copyBox(config: Config, row: number): number {
  const [boxes, box] = [listAt<Box>(config, BOXES), [...boxAt(config, row)]];
  [box[2], box[3]] = [box[3], tidy(2 * box[3] - box[2])];
  if (box[ID]) box[ID] = boxes.reduce((most, each) => Math.max(most, each[ID]), 0) + 1;
  config.set(`${BOXES}.${boxes.length}`, box);
  if (box[ID]) setActive(config, box[ID], true);
  return boxes.length;
}

export function removeBox(config: Config, row: number): void {
  const id = boxAt(config, row)[ID];
  config.set(`${BOXES}.${row}`, undefined);
  if (id) setActive(config, id, false);
}
