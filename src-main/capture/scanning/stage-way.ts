// Where a stage is at each line of a scan. It follows from the commanded motion, not from an encoder.
import type { MetadataValue } from '../../cube/header.js';
import { STAGE_FROM_KEY, STAGE_PLANNED_KEY, STAGE_TO_KEY } from '../../formats/recording-state.js';

/** Positions are rounded to 0.1 µm. */
const DECIMALS = 4;

/** The stretch that is planned at a steady speed, in mm and mm/s. */
export interface StageWay {
  readonly fromMm: number;
  readonly toMm: number;
  readonly speed: number;
  /** When the stage passes `fromMm`, on the lines' clock. */
  readonly fromMs: number;
}

/** The reason with which a scan cancels its recording when the stage has stopped first. */
export class StageHalt {
  constructor(
    readonly state: 'stopped' | 'stage_failed',
    /** As the controller last reported it. */
    readonly positionMm: number,
  ) {}
}

/** A stage that halted at `haltMm` went no further, whatever the time. */
export function positionAt(way: StageWay, timeMs: number, haltMm = way.toMm): number {
  const { fromMm, toMm, speed, fromMs } = way;
  const direction = Math.sign(toMm - fromMm);
  const [byTime, byHalt] = [(speed * (timeMs - fromMs)) / 1000, direction * (haltMm - fromMm)];
  const travelMm = Math.max(0, Math.min(byTime, byHalt));
  if (travelMm >= Math.abs(toMm - fromMm)) return toMm;
  return Number((fromMm + direction * travelMm).toFixed(DECIMALS));
}

/** For a file that has no line yet. A later part of a split scan begins at `firstMs`. */
export function stageMetadata(way: StageWay, firstMs?: number): Record<string, MetadataValue> {
  const fromMm = firstMs === undefined ? way.fromMm : positionAt(way, firstMs);
  return {
    [STAGE_FROM_KEY]: fromMm,
    [STAGE_TO_KEY]: fromMm,
    [STAGE_PLANNED_KEY]: way.toMm,
    stage_speed_mm_per_s: way.speed,
    stage_from_time: new Date(firstMs ?? way.fromMs).toISOString(),
  };
}
