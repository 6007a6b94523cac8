import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SpectrabenchError } from '../../platform/errors.js';
import { decodeText, formatCsv, parseJson, parseTextTable, parseYaml } from './index.js';
import { MAX_TABLE_CELLS } from './records.js';

describe('decoding', () => {
  const text = 'µm – café\nnext';
  it.each([
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['UTF-16 with no mark', Buffer.from(text, 'utf16le').swap16()],
    ['Windows', Buffer.from('\xb5m \x96 caf\xe9\r\nnext\x1a', 'latin1')],
    ['UTF-8 with a stray byte', Buffer.from('\xc2\xb5m \xe2\x80\x93 caf\xe9\nnext', 'latin1')],
    ['old Mac line ends', Buffer.from(text.replace('\n', '\r'))],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes, 'f')).toBe(text));

  // The bytes are from Python's codecs.
  it.each([
    ['小麦', 'gbk', 'd0a1c2f3'],
    ['叶片', 'gbk', 'd2b6c6ac'],
    ['水', 'gbk', 'cbae'],
    ['土壤', 'gbk', 'cdc1c8c0'],
    ['소나무', 'euc-kr', 'bcd2b3aab9ab'],
    ['잔디', 'euc-kr', 'c0dcb5f0'],
    ['토양', 'euc-kr', 'c5e4bee7'],
    ['表面', 'shift_jis', '955c96ca'],
    ['水田', 'shift_jis', '90859363'],
    ['イネ', 'shift_jis', '8343836c'],
    ['土壤樣本', 'big5', 'a467c45bbccba5bb'],
    ['вода', 'windows-1251', 'e2eee4e0'],
    ['Größe', 'windows-1252', '4772f6df65'],
    ['µm °C', 'windows-1252', 'b56d20b043'],
  ])('reads the name %s in %s, and says that it guessed', (word, page, hex) => {
    const warnings: string[] = [];
    const bytes = Buffer.concat([Buffer.from('name: '), Buffer.from(hex, 'hex')]);
    expect(decodeText(bytes, 'f', { onWarning: (line) => warnings.push(line) })).toBe(
      `name: ${word}`,
    );
    expect(warnings).toEqual([expect.stringContaining(`read as ${page}`)]);
  });

  it.each(['°С', 'λ²', 'күн', 'Hawaiʻi', 'μ', 'Việt', '叶片'])('keeps %s in UTF-8', (word) => {
    expect(decodeText(Buffer.from(word), 'f', { onWarning: expect.unreachable })).toBe(word);
  });

  it('reports a guessed code page, and refuses binary data', () => {
    const warnings: string[] = [];
    decodeText(Buffer.from([0x61, 0xe9]), 'f', { onWarning: (line) => warnings.push(line) });
    expect(warnings[0]).toContain('windows-1252');
    expect(() => decodeText(Buffer.from([1, 0, 0, 2, 3, 4, 5, 6]), 'f')).toThrow('not a text file');
  });
});

describe('tables', () => {
  it.each([
    ['commas', 'Wavelength,Leaf\n400.5,0.25\n1410,-3\n'],
    ['semicolons and decimal commas', 'WAVELENGTH;leaf;\n400,5;0,25;\n;;\n1.410;−3;\n'],
    ['quoted decimal commas', 'wavelength,leaf\n"400,5","0,25"\n1410,-3'],
    ['titles', 'My scan, day 2\nDate,2024\n\nwavelength,leaf\n400.5,0.25\n1410,-3\nEnd of data'],
    ['a row of totals', 'wavelength,leaf\n400.5,0.25\n1410,-3\nTotal,-2.75'],
    ['a row of units', 'wavelength\tleaf\nnm\t%\n400.5\t.25\n1410\t-3'],
    ['spaces and decimal commas', 'wavelength (nm) leaf\n 400,5  0,25\n1410,0 -3,0'],
    ['a commented header', '# made today\n# wavelength leaf\n4.005e2 2.5D-1\n1410 -3'],
    ['a declared separator', 'sep=|\nwavelength|leaf\n400.5|0.25\n1410|-3'],
    ['dashes for units', 'wavelength,leaf\n-,-\n400.5,0.25\n1410,-3'],
    ['a margin', ',,\n,wavelength,leaf\n,400.5,0.25\n,1410,-3'],
  ])('reads %s', (_, text) => {
    const table = parseTextTable(text, 'f');
    expect([...table.numbers(table.requireColumn('wavelength'))]).toEqual([400.5, 1410]);
    expect([...table.numbers(table.requireColumn('leaf'))]).toEqual([0.25, -3]);
  });

  it.each([
    ['wavelength,element\nÅ,\n4046,Hg\n4358,Hg', ['wavelength (Å)', 'element']],
    ['element;wavelength\n;[nm]\nHg;404,6\nHg;435,8', ['element', 'wavelength (nm)']],
    ['wavelength,element\n-,\n404.6,Hg\n435.8,Hg', ['wavelength', 'element']],
  ])('keeps a unit that is alone in its row: %j', (text, header) => {
    const table = parseTextTable(text, 'f');
    expect([table.header, table.rows.length]).toEqual([header, 2]);
  });

  it.each([['band,1,2'], [',1,2']])('takes %s as a header', (header) => {
    expect(parseTextTable(`${header}\n0,3,4\n1,5,6`, 'f').header).toEqual(header.split(','));
  });

  it('warns when a damaged row could be the header', () => {
    const warnings: string[] = [];
    parseTextTable('a,b\nx,2\n3,4\n5,6', 'f', { onWarning: (text) => warnings.push(text) });
    expect(warnings).toEqual(['f, line 2: taken as the header, though it holds numbers']);
  });

  it.each([
    ['nm\n404,656\n546\n435,83', [404.656, 546, 435.83]],
    ['nm,strength\n404,656\n435,83', [404, 435]],
  ])('tells a list with decimal commas from two columns: %j', (text, expected) => {
    expect([...parseTextTable(text, 'f', { mayBeOneColumn: true }).numbers(0)]).toEqual(expected);
  });

  it('keeps the first row of a table with no header', () => {
    const table = parseTextTable('1,2\n3,4', 'f');
    expect([table.header, ...table.numbers(1)]).toEqual([undefined, 2, 4]);
  });

  it.each([
    ['a,b\n1,2\n\n3,x\n4,5\n6,7', 'line 4: "x" in column "b" is not a number'],
    ['1,2x\n3,4\n5,6', 'line 1: "2x"'],
    ['a,b\n1,2x\n3,4\n5,6', 'line 2: "2x"'],
    ['a,b\n1,2\n3,\n4,5', 'line 3: column "b" is empty'],
    ['a,b\n1,2\n3,4,5\n6,7', 'line 3: 3 cells'],
    ['a\tb\n1\t1,234\n2\t2,345', 'decimals or thousands'],
    ['a,b\n1,"2\n3,4', 'line 2: a quotation mark'],
    ['\n\n', 'no rows'],
  ])('refuses %j', (text, message) => {
    expect(() => parseTextTable(text, 'f').numbers(1)).toThrow(message);
  });

  it('counts lines through quoted line ends, comments and empty cells', () => {
    const table = parseTextTable('a,b,,\n"x\n\ny",1,,,\n# note\n,,\n"z""",oops\nw,3\nv,4', 'f');
    expect(table.texts(0)).toEqual(['x\n\ny', 'z"', 'w', 'v']);
    expect(() => table.numbers(1)).toThrow('line 7: "oops"');
  });

  it.each([
    ['tall', '1,2,3,4\n'],
    ['wide', '1,2,3,4,'],
  ])('refuses a %s table past the limit before it makes room for a cell', (_, cells) => {
    const text = cells.repeat(MAX_TABLE_CELLS / 4 + 1);
    const before = process.memoryUsage.rss();
    expect(() => parseTextTable(text, 'f')).toThrow(`f has more than ${MAX_TABLE_CELLS} cells`);
    expect(process.memoryUsage.rss() - before).toBeLessThan(3 * text.length);
  });

  it('writes text that a spreadsheet will not run, and reads it back', () => {
    const names = ['band', '=1+1', '-a, "b"', "'@x", 'two\nlines'];
    const text = formatCsv([names, [0, -1, 2, 3, NaN], [1, 1, 2, 3, 4]]);
    expect(text).toContain(`band,'=1+1,"'-a, ""b""",''@x,`);
    expect(text).toContain('0,-1,2');
    expect(parseTextTable(text, 'f').header).toEqual(names);
  });
});

describe('JSON and YAML', () => {
  it('agrees with JSON.parse', () => {
    const agrees = (text: string) => void expect(parseJson(text, 'f')).toEqual(JSON.parse(text));
    fc.assert(fc.property(fc.json({ maxDepth: 6 }), agrees), { seed: 1 });
  });

  it("takes comments, trailing commas and Python's NaN", () => {
    expect(parseJson('{"a": [NaN, 1,], // note\n}', 'f')).toEqual({ a: [NaN, 1] });
  });

  it.each([
    [parseJson, '{\n"a": 1\n"b": 2}', 'line 3'],
    [parseJson, '{"a": 1,\n"a": 2}', 'line 2: "a" is given twice'],
    [parseJson, '['.repeat(1e5), 'nested more than 64'],
    [parseYaml, 'a: 1\nb: 2\na: 3', 'line 3'],
    [parseYaml, 'a: &x\n  b: *x', 'contains itself'],
    [parseYaml, '- '.repeat(1e4), 'nested more than 64'],
  ])('refuses bad text by its line (%#)', (parse, text, message) => {
    expect(() => parse(text, 'f')).toThrow(message);
  });
});

it('answers any text with a result or a clear error', () => {
  const pieces = fc.constantFrom(...'01,;."\t\n\n  -e#a[]{}:*&');
  const answers = (text: string) => {
    for (const parse of [parseJson, parseYaml, (t: string) => parseTextTable(t, 'f').numbers(0)]) {
      try {
        parse(text, 'f');
      } catch (error) {
        expect(error).toBeInstanceOf(SpectrabenchError);
      }
    }
  };
  fc.assert(fc.property(fc.string({ unit: pieces, maxLength: 40, size: 'max' }), answers), {
    seed: 2,
    numRuns: 1000,
  });
});
