// A workbook of one sheet, whose first row is a header that stays in sight.
import { SpectrabenchError } from '../../platform/errors.js';
import { checkUnpackedSize } from '../limits.js';
import { MAX_CELL_LETTERS, MAX_SHEET_BYTES } from './limits.js';
import { escapeXml } from './xml.js';
import { makeZip } from './zip.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const LINKS = `${SCHEMAS}/officeDocument/2006/relationships`;
const TYPES = 'application/vnd.openxmlformats';
/** In letters. */
const [MIN_WIDTH, MAX_WIDTH] = [10, 40];

const links = (targets: Record<string, string>): string =>
  `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${Object.entries(targets)
    .map(
      ([type, to], at) =>
        `<Relationship Id="rId${at + 1}" Type="${LINKS}/${type}" Target="${to}"/>`,
    )
    .join('')}</Relationships>`;

const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="${TYPES}-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="${TYPES}-officedocument.spreadsheetml.sheet.main+xml"/>
<Override PartName="/xl/worksheets/sheet1.xml" ContentType="${TYPES}-officedocument.spreadsheetml.worksheet+xml"/>
<Override PartName="/xl/styles.xml" ContentType="${TYPES}-officedocument.spreadsheetml.styles+xml"/>
</Types>`,
  '_rels/.rels': links({ officeDocument: 'xl/workbook.xml' }),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}">
<bookViews><workbookView/></bookViews>
<sheets><sheet name="Table" sheetId="1" r:id="rId1"/></sheets>
</workbook>`,
  'xl/_rels/workbook.xml.rels': links({ worksheet: 'worksheets/sheet1.xml', styles: 'styles.xml' }),
  // Style 1 is the header's bold. Style 2 is the format "text", under which 007 outlasts an edit.
  'xl/styles.xml': `<styleSheet xmlns="${MAIN}">
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`,
};

const lettersOf = (column: number): string =>
  (column >= 26 ? lettersOf(Math.floor(column / 26) - 1) : '') +
  String.fromCharCode(65 + (column % 26));

function cellXml(value: string | number, reference: string, isHeader: boolean): string {
  if (value === '') return '';
  if (Number.isFinite(value))
    return `<c r="${reference}"${isHeader ? ' s="1"' : ''}><v>${value}</v></c>`;
  const text = String(value);
  if (text.length > MAX_CELL_LETTERS) {
    const problem = `has ${text.length} letters; a workbook's cell holds ${MAX_CELL_LETTERS}`;
    throw new SpectrabenchError('limit', `The text for ${reference} ${problem}. Write CSV.`);
  }
  const content = `<is><t xml:space="preserve">${escapeXml(text)}</t></is>`;
  return `<c r="${reference}" s="${isHeader ? 1 : 2}" t="inlineStr">${content}</c>`;
}

/** Text is stored as text, so none of it is ever a formula. */
export function formatWorkbook(
  header: readonly (string | number)[],
  rows: Iterable<readonly (string | number)[]>,
): Promise<Buffer> {
  const letters = header.map((_, column) => lettersOf(column));
  const widths = header.map((title, column) => {
    const width = Math.min(MAX_WIDTH, Math.max(MIN_WIDTH, String(title).length + 2));
    return `<col min="${column + 1}" max="${column + 1}" width="${width}" customWidth="1"/>`;
  });
  const pieces = [
    Buffer.from(`${DECLARATION}<worksheet xmlns="${MAIN}"><sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>
</sheetView></sheetViews><cols>${widths.join('')}</cols><sheetData>`),
  ];
  const addRow = (cells: readonly (string | number)[]): void => {
    const row = pieces.length;
    const xml = cells.map((cell, column) => cellXml(cell, letters[column] + row, row === 1));
    pieces.push(Buffer.from(`<row r="${row}">${xml.join('')}</row>`));
  };
  addRow(header);
  for (const cells of rows) addRow(cells);
  const sheet = Buffer.concat([...pieces, Buffer.from('</sheetData></worksheet>')]);
  checkUnpackedSize('As a workbook, this table', sheet.length, MAX_SHEET_BYTES);
  const fixed = Object.entries(FIXED_PARTS).map(([name, xml]) => [
    name,
    Buffer.from(DECLARATION + xml),
  ]);
  return makeZip({ ...Object.fromEntries(fixed), 'xl/worksheets/sheet1.xml': sheet });
}
