// The flat, machine-written XML of a workbook. Nothing nests here and no entity is declared, so
// time and memory grow only with the text.

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const LAST_CODE_POINT = 0x10ffff;

export interface Element {
  readonly attributes: string;
  readonly content: string;
}

/** Each element of that name, whatever its namespace's prefix. */
export function* elements(xml: string, name: string): Generator<Element> {
  const opening = new RegExp(`<((?:\\w{1,20}:)?${name})(?=[\\s/>])((?:[^<>"]|"[^"<]*")*)>`, 'g');
  for (let found; (found = opening.exec(xml));) {
    const [, tag, attributes] = found;
    if (attributes.endsWith('/')) {
      yield { attributes, content: '' };
      continue;
    }
    const end = xml.indexOf(`</${tag}>`, opening.lastIndex);
    if (end < 0) throw new SyntaxError(`<${name}> is never closed`);
    yield { attributes, content: xml.slice(opening.lastIndex, end) };
    opening.lastIndex = end;
  }
}

/** With XML's escapes undone, and Office's own, such as `_x000D_`. */
export const unescapeXml = (text: string): string =>
  text
    .replace(/&(?:#x([\da-f]+)|#(\d+)|(amp|lt|gt|quot|apos));/gi, (all, hex, decimal, named) => {
      const point = hex ? parseInt(hex, 16) : Number(decimal);
      if (named) return ENTITIES[named] ?? all;
      return point <= LAST_CODE_POINT ? String.fromCodePoint(point) : all;
    })
    .replace(/_x([\dA-Fa-f]{4})_/g, (_, hex) => String.fromCharCode(parseInt(hex, 16)));

export const escapeXml = (text: string): string =>
  text
    // eslint-disable-next-line no-control-regex -- XML has no way to write these
    .replace(/_(?=x[\dA-Fa-f]{4}_)|[\0-\x08\x0b-\x1f\ufffe\uffff]/g, (letter) => {
      const hex = letter.charCodeAt(0).toString(16).toUpperCase();
      return `_x${hex.padStart(4, '0')}_`;
    })
    .replace(/[&<>"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

const attributePatterns = new Map<string, RegExp>();

export function attribute({ attributes }: Element, name: string): string | undefined {
  if (!attributePatterns.has(name))
    attributePatterns.set(name, new RegExp(`\\s(?:\\w{1,20}:)?${name}=(?:"([^"]*)"|'([^']*)')`));
  const found = attributePatterns.get(name)!.exec(attributes);
  const value = found?.[1] ?? found?.[2];
  return value?.includes('&') ? unescapeXml(value) : value;
}
