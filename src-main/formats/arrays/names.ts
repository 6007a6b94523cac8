// The names under which NetCDF and HDF5 files keep what surrounds a cube.
export const CUBE_VARIABLE = 'datacube';
export const NOTES_ATTRIBUTE = 'spectrabench_notes';
export const LOST_VARIABLE = 'lines_lost_before';
/** In a recording: how many lines are known to be whole. */
export const COMPLETE_VARIABLE = 'lines_complete';
/** In a header's metadata, this marks an attribute of the cube's variable, not of the file. */
export const VARIABLE_PREFIX = 'variable:';
/** What a map declares, unless its metadata names conventions. This version added unsigned types. */
export const MAP_CONVENTIONS = 'CF-1.9';
/** What OpenHSI calls every cube. */
export const STOCK_DESCRIPTION = 'hyperspectral datacube';
