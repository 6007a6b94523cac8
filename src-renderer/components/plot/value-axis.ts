import type { Axis } from '../../../src-main/schema/chart.js';

/** The axis for a cube's values, named by what its header's units say they are. */
export function valueAxis(units: string | undefined): Axis {
  if (units === 'digital number') return { label: 'Counts' };
  if (units?.toLowerCase() === 'reflectance') return { label: 'Reflectance' };
  return { label: units && /W.*sr/.test(units) ? 'Radiance' : 'Value', unit: units };
}
