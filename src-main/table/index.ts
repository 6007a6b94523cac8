export {
  type Column,
  type NumberColumn,
  numberColumn,
  type TextColumn,
  textColumn,
} from './columns.js';
export { type JoinOptions, type JoinReport, joinTables } from './join.js';
export { type RowSpectra, Table, type TableData } from './table.js';
