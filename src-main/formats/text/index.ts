// The one reader for users' text. `read…` takes a path; `parse…` takes text and a name for errors.
export { decodeText, foldName, lineError, quoted, readText, textLines } from './decode.js';
export { looksNumeric, parseNumber, provenDecimalMark } from './numbers.js';
export { parseJson, parseYaml, readJson, readJsonOrYaml, readYaml } from './structured.js';
export { parseTextTable, readTextTable, TextTable } from './table.js';
export { type Cell, formatCsv } from './write.js';
