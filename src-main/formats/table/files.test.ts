import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  describeWith,
  projectPath,
  referencePath,
  runPython,
  temporaryFolder,
} from '../../../test-support/index.js';
import { numberColumn, Table, textColumn } from '../../table/index.js';
import { makeProvenance, readTable, writeTable } from '../index.js';
import { makeZip } from './zip.js';

const pathOf = (name: string) => join(temporaryFolder(), name);
const plain = ({ columns }: Table) =>
  Object.fromEntries(columns.map((c) => [c.unit ? `${c.name}|${c.unit}` : c.name, [...c.values]]));

async function read(content: string | Buffer, name = 'sheet.csv') {
  const [path, warnings] = [pathOf(name), []];
  writeFileSync(path, content);
  const table = await readTable(path, { onWarning: (text) => warnings.push(text) });
  return { table, columns: plain(table), warnings };
}

const NOTES = ['=1+1', 'a, "b"\nc', '#5', '<&> _x0041_ 麦'];
const awkward = new Table({
  columns: [
    textColumn('id', ['007', '8', '1E3', '']),
    textColumn('note', NOTES),
    numberColumn('L', [0.1 + 0.2, NaN, -1e-300, 1.234], 'W/(m² sr)'),
  ],
  spectra: {
    bands: 2,
    wavelengthsNm: [900.125, 1000],
    values: Float64Array.of(1, 2, NaN, 4, 5, Infinity, 7, NaN),
  },
});

describe('a table in CSV', () => {
  const WANTED = { id: ['007', '012'], 'fat|%': [12.5, NaN] };

  it.each([
    ['commas', 'id,fat (%)\n007,12.5\n012,\n'],
    ['semicolons and decimal commas', 'id;fat [%]\r\n007;12,5\r\n012;n/a\r\n'],
    ['a title', 'Trial 3, spring\n\nid,fat (%)\n007,12.5\n012,\n'],
    ['a row of units', 'id\tfat\n\t%\n007\t12.5\n012\t\n'],
    ['a total', 'id,fat (%)\n007,12.5\n012,NA\nTotal,12.5\n'],
    ['UTF-16', Buffer.from('\ufeffid\tfat (%)\n007\t12.5\n012\t\n', 'utf16le')],
  ])('reads the same with %s', async (_, content) => {
    expect((await read(content)).columns).toEqual(WANTED);
  });

  it('keeps rows that begin with # or hold a remark, and names the remark', async () => {
    const { columns, warnings } = await read(
      '# by Ada\nid,fat\n#1,<0.1\n#2,3\n#3,4\n#4,5\n#5,lost\n',
    );
    expect(columns).toEqual({
      id: ['#1', '#2', '#3', '#4', '#5'],
      fat: ['<0.1', '3', '4', '5', 'lost'],
    });
    expect(warnings).toEqual([expect.stringContaining('line 3: "<0.1" is not a number')]);
  });

  it('keeps codes that a number would change', async () => {
    const { columns } = await read(
      'well,plot,n,y (2023),y (2024)\n1E3,2.1,1,1,2\n2E3,2.10,2,3,4\n',
    );
    expect(columns).toEqual({
      well: ['1E3', '2E3'],
      plot: ['2.1', '2.10'],
      n: [1, 2],
      'y (2023)': [1, 3],
      'y (2024)': [2, 4],
    });
  });

  it.each([
    ['900,950', [900, 950]],
    ['X900.5,X950', [900.5, 950]],
    ['9.005e+02,9.5e+02', [900.5, 950]],
    ['950,"1,000"', [950, 1000]],
    ['900,900.125', [900, 900.125]],
    ['900nm,950nm', [900, 950]],
    ['0.9 (µm),0.95 (µm)', [900, 950]],
    ['10000 cm-1,5000 cm-1', [1000, 2000]],
    ['band 0,band 1', undefined],
  ])('finds bands headed %s', async (titles, wavelengthsNm) => {
    const { table, columns } = await read(`x1,${titles},id\n1,0.25,0.5,a\n2,0.75,,b\n`);
    expect(columns).toEqual({ x1: [1, 2], id: ['a', 'b'] });
    expect(table.spectra).toEqual({
      bands: 2,
      wavelengthsNm,
      values: Float64Array.of(0.25, 0.5, 0.75, NaN),
    });
  });

  it.each([
    ['id,900,950\na,1,x\n', /line 2: "x" in column "950" is not a number/],
    ['id,900,900\na,1,2\n', /the band "900" twice/],
    ['id,fat\n', /no rows of data/],
    ['', /no rows of data/],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as .xlsx/],
  ])('refuses %j', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe.each(['csv', 'xlsx'])('a table written as %s', (extension) => {
  it('comes back exactly, from one file', async () => {
    const path = pathOf(`t.${extension}`);
    await writeTable(awkward, path);
    expect(await readTable(path)).toEqual(awkward);
    expect(existsSync(`${path}.json`)).toBe(false);
    await expect(writeTable(awkward, path)).rejects.toThrow('already exists');
  });

  it('keeps its provenance, the units of its spectra, and rows with no value or no rows', async () => {
    const spectra = { bands: 1, wavelengthsNm: [550], fwhmNm: [5], units: 'reflectance' };
    const provenance = await makeProvenance('test');
    for (const ids of [['1', '', 'Total'], ['1', '2'], []]) {
      const values = Float64Array.from(ids, (id) => (id ? 1.234 : NaN));
      const table = new Table({
        columns: [textColumn('n', ids)],
        spectra: { ...spectra, values },
        provenance,
      });
      const path = pathOf(`t.${extension}`);
      await writeTable(table, path);
      expect(await readTable(path)).toEqual(table);
    }
  });
});

it('believes a table’s notes only until the table is edited', async () => {
  const stored = projectPath('test-support', 'stored', 'table-v1', 'seeds.csv');
  const table = await readTable(stored);
  expect([table.texts('id'), table.spectra.units, table.provenance.operation]).toEqual([
    ['1', '2'],
    'reflectance',
    'recipe',
  ]);
  const [path, warnings] = [pathOf('seeds.csv'), []];
  writeFileSync(`${path}.json`, readFileSync(`${stored}.json`));
  writeFileSync(path, `${readFileSync(stored)}3,1,1,1\n`);
  const edited = await readTable(path, { onWarning: (text) => warnings.push(text) });
  expect([edited.rows, edited.provenance, warnings]).toEqual([
    3,
    undefined,
    [expect.stringContaining('edited')],
  ]);
});

describe('a damaged workbook', () => {
  it('is refused by name, wherever it is cut or changed', async () => {
    const path = pathOf('t.xlsx');
    await writeTable(awkward, path);
    const whole = readFileSync(path);
    for (let at = 4; at < whole.length; at += 29) {
      for (const bytes of [whole.subarray(0, at), Buffer.from(whole).fill(0xff, at, at + 1)]) {
        writeFileSync(path, bytes);
        const outcome = await readTable(path).catch((error) => error);
        if (outcome instanceof Table) expect(outcome).toEqual(awkward);
        else
          expect(outcome).toMatchObject({
            name: 'SpectrabenchError',
            message: expect.stringContaining(path),
          });
      }
    }
  });

  it('is refused before it is unpacked if it claims too much', async () => {
    const zip = await makeZip({ '_rels/.rels': Buffer.alloc(100) });
    zip.writeUInt32LE(2e9, zip.indexOf('PK\x01\x02', 0, 'latin1') + 24);
    await expect(read(zip, 't.xlsx')).rejects.toMatchObject({ kind: 'limit' });
  });
});

describeWith({ python: ['openpyxl'] }, 'a workbook and openpyxl', () => {
  it('reads ours: text as text, and numbers exactly', async () => {
    const path = pathOf('t.xlsx');
    await writeTable(awkward, path);
    const rows = runPython(
      `import json, sys, openpyxl
from openpyxl.utils.escape import unescape
sheet = openpyxl.load_workbook(sys.argv[1]).active
assert not any(cell.data_type == "f" for row in sheet for cell in row)
print(json.dumps([[unescape(v) if isinstance(v, str) else v for v in row] for row in sheet.values]))`,
      path,
    );
    expect(rows).toEqual([
      ['id', 'note', 'L (W/(m² sr))', 900.125, 1000],
      ['007', NOTES[0], 0.1 + 0.2, 1, 2],
      ['8', NOTES[1], null, null, 4],
      ['1E3', NOTES[2], -1e-300, 5, 'Infinity'],
      [null, NOTES[3], 1.234, 7, null],
    ]);
  });

  it('writes one that we read as its user sees it', async () => {
    const path = pathOf('lab.xlsx');
    runPython(
      `import datetime, sys, openpyxl
book = openpyxl.Workbook()
book.active["A1"] = "Read me"
sheet = book.create_sheet("Lab & values")
sheet["B1"] = "Harvest 2024"
rows = [["id", "tag", "day", "fat (%)", "pasted", "ok", "share", "twice", 900, 950.5],
        [7, "1", datetime.date(2024, 3, 1), 1.234, "1,5", True, 0.05, "=E4*2", 0.25, 0.5],
        [12, "2", datetime.datetime(2024, 3, 2, 8, 30), "#DIV/0!", "2,25", False, 0.1, None, 1, 2]]
for line, row in enumerate(rows, 3):
    for column, value in enumerate(row, 2):
        sheet.cell(line, column, value)
sheet["B4"].number_format = sheet["B5"].number_format = "000"
sheet["H4"].number_format = "0%"
book.save(sys.argv[1])`,
      path,
    );
    const warnings = [];
    const table = await readTable(`${path}#lab & values`, {
      onWarning: (text) => warnings.push(text),
    });
    expect(plain(table)).toEqual({
      id: ['007', '012'],
      tag: ['1', '2'],
      day: ['2024-03-01', '2024-03-02T08:30:00'],
      'fat|%': [1.234, NaN],
      pasted: [1.5, 2.25],
      ok: ['TRUE', 'FALSE'],
      share: [0.05, 0.1],
      twice: [NaN, NaN],
    });
    expect([table.spectra.wavelengthsNm, [...table.spectrum(0)]]).toEqual([
      [900, 950.5],
      [0.25, 0.5],
    ]);
    expect(warnings.join('\n')).toMatch(/H4: .*percent.*\n.*I4: a formula.*\n.*E5: an error/);
    await expect(readTable(`${path}#Oil`)).rejects.toThrow('it has "Sheet", "Lab & values"');
  });
});

describeWith({ reference: true }, 'published tables', () => {
  it.each([
    ['tecator.csv', 215, 5, 100, 850],
    ['corn_m5spec.csv', 80, 0, 700, 1100],
    ['corn_propvals.csv', 80, 4, undefined, undefined],
    ['peach_spectra_brix.csv', 50, 1, 600, undefined],
  ])('%s is read whole', async (name, ...wanted) => {
    const { rows, columns, spectra } = await readTable(referencePath('study', name));
    expect([rows, columns.length, spectra?.bands, spectra?.wavelengthsNm?.[0]]).toEqual(wanted);
  });
});
