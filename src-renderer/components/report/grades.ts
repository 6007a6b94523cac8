import type { Grade } from '../../../src-main/schema/report.js';

export const GRADE_NAMES: Readonly<Record<Grade, string>> = {
  good: 'Good',
  fair: 'Fair',
  poor: 'Not usable',
};
