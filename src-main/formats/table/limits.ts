/** Of a CSV file: the most cells that are read, at the 25 letters that a double may take. */
export const MAX_CSV_BYTES = 500_000_000;
/** Of a workbook, and of each of its parts once unpacked. */
export const MAX_SHEET_BYTES = 300_000_000;
export const MAX_SHEET_CELLS = 5_000_000;
// Excel's own limits.
export const MAX_SHEET_ROWS = 1_048_576;
export const MAX_SHEET_COLUMNS = 16_384;
export const MAX_CELL_LETTERS = 32_767;
