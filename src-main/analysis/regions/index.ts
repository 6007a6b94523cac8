export { exportRegions, type RegionExportOptions } from './export.js';
export { labelCube, regionIdCube } from './labels.js';
export { type DrawnRegion, type RegionSet, regionSetSchema, type RegionShape } from './model.js';
export { type BandLimits, growRegion, thresholdRegion } from './select.js';
export { type ClassStatistics, classStatistics } from './statistics.js';
export { measureLabels, type MeasureOptions } from './measure.js';
