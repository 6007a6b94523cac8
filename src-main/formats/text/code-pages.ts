// Guesses the encoding of text that does not state one. Detectors that count characters need a
// paragraph, and our files hold a name or two, so each reading is scored by how surprising its
// letters are: the sum of their -ln(probability), which is called their cost here.
import { createRequire } from 'node:module';

const ASCII = 3;
const RARE = 8;
const IMPOSSIBLE = 16;
/** For a letter of another script that touches a Latin one. */
const GLUED = 4;
const SAMPLE_BYTES = 20_000;
/** From this many bytes outside ASCII, chardet can tell the pages that are not scored here. */
const PARAGRAPH_BYTES = 100;

/** The cost of `letter`, which is outside ASCII and is stored as the number `code`. */
type LetterCost = (letter: string, before: string, code: number) => number;

const isLatin = (letter = ''): boolean => /[a-z]/i.test(letter);
const within = (code: number, from: number, to: number): boolean => code >= from && code <= to;

const western: LetterCost = (letter, before) => {
  const cost = /[àáâãäåæçèéêíîñóôõöøùúüßÄÅÉÖØÜµ°²³±×·–—‘’“”…€£©®\u00a0]/.test(letter) ? 3.5 : RARE;
  const isUsualPair = /ç[ãõ]|[öü]ß|ää|öö|é[eé]/.test(before + letter);
  return before > '\x7f' && !isUsualPair ? cost + 3 : cost;
};

const cyrillic: LetterCost = (letter, before) => {
  if (/[оеаинтсрвлкмдпуя]/.test(letter)) return 2.8;
  if (/[а-яёіїє]/.test(letter)) return 4.3;
  if (!/[А-ЯЁІЇЄ]/.test(letter)) return /[µ°±–—«»№…\u00a0]/.test(letter) ? 4 : RARE + 2;
  return /[а-яё]/.test(before) ? RARE + 3 : 4.5;
};

/** Everyday characters, and those of land cover, crops, materials, colours and laboratories. */
const USUAL_HAN = new Set(
  '的一二三四五六七八九十百千万不是有无在和与大小中上下前后左右内外东西南北高低长短新老年月日时分秒号第个人国市省区' +
    '水土木石火金山川河湖海江田地林森草花叶根茎果子种树植被农作物麦稻米玉豆棉茶菜苗竹松瓜肉油糖粉壤沙砂泥岩矿冰雪云天空气' +
    '路道桥房屋顶建筑城村墙砖瓦钢铁铜铝塑料玻璃纸布漆沥青混凝盐煤红橙黄绿蓝紫黑白灰色明暗阴影干湿裸病健康' +
    '光谱波段反射率辐亮度吸收透过强量测试实验室样本品标准参考板定校正数据图像相机镜头灯源名称类别目背景平均值温面表体点线' +
    '行列组文件说备注位置经纬方向角速曝增益学院研究所公司工程理化生产成出入用原始结对照处单元合重心部全主场野外飞',
);

const han = (letter: string, isFirstLevel: boolean): number =>
  USUAL_HAN.has(letter) ? 6.3 : isFirstLevel ? 8.8 : 12;

const chinese: LetterCost = (letter, _, code) => {
  if ((code & 0xff) < 0xa1 || code < 0xa1a1) return IMPOSSIBLE;
  if (/\p{sc=Han}/u.test(letter)) return han(letter, code < 0xd800);
  if (/\p{sc=Latin}/u.test(letter)) return RARE;
  return /[\u3000-\u3011\uff01-\uff5e℃°μ±×]/.test(letter) ? RARE : IMPOSSIBLE;
};

const traditional: LetterCost = (letter, _, code) =>
  code < 0xa1c0 ? RARE : within(code, 0xa440, 0xc67e) ? han(letter, true) : IMPOSSIBLE;

const japanese: LetterCost = (letter, _, code) => {
  if (/[\u3041-\u30fc]/.test(letter)) return 5;
  if (code < 0x100) return 6.5;
  if (/\p{sc=Han}/u.test(letter)) return han(letter, code < 0x9873);
  return code < 0x8440 ? RARE + 1 : IMPOSSIBLE;
};

/** Rough percentages of a syllable's first consonant, vowel and last consonant, in Unicode's order. */
const JAMO = [
  [13, 0.6, 6, 8, 0.6, 7, 6, 5, 0.2, 9, 0.3, 21, 8, 0.2, 3, 1.5, 2, 2, 7],
  [21, 5, 0.8, 0.02, 10, 4, 5, 0.5, 10, 2, 0.1, 1, 1, 7, 0.7, 0.1, 0.6, 0.7, 12, 1.5, 16],
  [
    55, 6, 0.1, 0, 14, 0, 0.1, 0.1, 9, 0.05, 0, 0, 0, 0, 0, 0, 3, 2, 0.1, 1, 1, 9, 0.1, 0.1, 0, 0.1,
    0.1, 0.1,
  ],
];

const korean: LetterCost = (letter) => {
  const syllable = letter.charCodeAt(0) - 0xac00;
  if (!within(syllable, 0, 11_171)) return /[℃°μ±×·㎚㎛]/.test(letter) ? RARE + 1 : IMPOSSIBLE;
  const parts = [Math.floor(syllable / 588), Math.floor(syllable / 28) % 21, syllable % 28];
  return parts.reduce((sum, part, at) => sum - Math.log((JAMO[at][part] + 0.01) / 100), 0);
};

interface CodePage {
  readonly label: string;
  readonly cost: LetterCost;
  /** What choosing it costs. */
  readonly handicap: number;
  readonly startsPair?: (byte: number) => boolean;
}

const anyHigh = (): boolean => true;
const PAGES: readonly CodePage[] = [
  { label: 'windows-1252', cost: western, handicap: 0 },
  { label: 'windows-1251', cost: cyrillic, handicap: 3 },
  { label: 'gbk', cost: chinese, handicap: 1.5, startsPair: anyHigh },
  {
    label: 'shift_jis',
    cost: japanese,
    handicap: 2,
    startsPair: (byte) => !within(byte, 0xa0, 0xdf),
  },
  { label: 'euc-kr', cost: korean, handicap: 3, startsPair: anyHigh },
  { label: 'big5', cost: traditional, handicap: 4, startsPair: anyHigh },
];

export function decodeStrictly(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Streaming avoids a shortcut in some Node versions that reads windows-1252 as ISO 8859-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function costOf(word: Buffer, page: CodePage): number {
  const text = decodeStrictly(word, page.label);
  if (text === undefined) return Infinity;
  let [total, byte] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const isPair = word[byte] > 0x7f && page.startsPair?.(word[byte]);
    const code = isPair ? 256 * word[byte] + word[byte + 1] : word[byte];
    byte += isPair ? 2 : 1;
    if (code < 0x80) total += ASCII;
    else total += page.cost(text[at], text[at - 1] ?? '', code);
    const isForeign =
      code > 0x7f && page.cost !== western && /[^\P{L}\p{sc=Latin}µμ]/u.test(text[at]);
    if (isForeign && (isLatin(text[at - 1]) || isLatin(text[at + 1]))) total += GLUED;
  }
  return total;
}

/** Each different word that has a byte outside ASCII, with the letter before it. */
function wordsOf(bytes: Uint8Array): Buffer[] {
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1');
  const words = new Set<string>();
  let size = 0;
  for (const [word] of text.matchAll(/[A-Za-z]?[\x80-\xff][\x40-\xff]{0,2000}/g)) {
    words.add(word);
    if ((size += word.length) > SAMPLE_BYTES) break;
  }
  return Array.from(words, (word) => Buffer.from(word, 'latin1'));
}

/** Greek, Hebrew, Arabic, KOI8 or EUC-JP, if chardet is sure enough of one. */
function detectedPages(words: readonly Buffer[]): string[] {
  const sample = Buffer.concat(words.flatMap((word) => [word, Buffer.from(' ')]));
  if (sample.filter((byte) => byte > 0x7f).length < PARAGRAPH_BYTES) return [];
  const chardet = createRequire(import.meta.url)('chardet') as typeof import('chardet');
  const { name = '', confidence = 0 } = chardet.analyse(sample).at(0) ?? {};
  return confidence >= 20 && /8859-[5-8]|125[356]|KOI8|EUC-JP/.test(name) ? [name] : [];
}

/** Labels for `TextDecoder`, likeliest first. */
export function likelyCodePages(bytes: Uint8Array): string[] {
  const words = wordsOf(bytes);
  const scored = PAGES.map((page) => ({
    label: page.label,
    cost: words.reduce((sum, word) => sum + costOf(word, page), page.handicap),
  }));
  scored.sort((a, b) => a.cost - b.cost || 0);
  return [...detectedPages(words), ...scored.map(({ label }) => label)];
}

/** Letters that UTF-8 stores in two bytes, as the words of one language have them. */
const WORDS_OF_TWO_BYTE_LETTERS = [
  /^[\u00a0-\u017f\u0370-\u03ff]+$/,
  /^(?=.*[\u0400-\u045f])[\u00a0-\u00ff\u0400-\u04ff]+$/,
  /^([\u0530-\u058f]+|[\u0590-\u05ff]+|[\u0600-\u06ff]+)$/,
];

/** A tenth of GBK's and CP949's characters are valid UTF-8 too: 叶片 reads as "ҶƬ". */
export function isUtf8ByChance(text: string): boolean {
  if (/[\u0800-\uffff]|[a-z][\u0080-\u07ff]|[\u0080-\u07ff][a-z]/i.test(text)) return false;
  const words = text.match(/[\u0080-\u07ff]+/g) ?? [];
  // The second byte of a common character is A1 or more.
  const fits = (letter: string): boolean => (letter.charCodeAt(0) & 0x3f) > 0x20;
  return (
    words.every((word) => [...word].every(fits)) &&
    words.some((word) => !WORDS_OF_TWO_BYTE_LETTERS.some((known) => known.test(word)))
  );
}
