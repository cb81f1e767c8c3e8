const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Full-width characters and typeset minus signs, as ASCII. */
function narrow(text: string): string {
  return text.replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC')).replace(/[\u2010-\u2013\u2212]/g, '-');
}

/** Rewrites what people type, or paste from Fortran, Python and typeset text, as mathjs spells it. */
export function respell(text: string): string {
  return narrow(text)
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[×·⋅∗]/g, '*')
    .replace(/÷/g, '/')
    .replace(/\*\*/g, '^')
    .replace(/≤/g, '<=')
    .replace(/≥/g, '>=')
    .replace(/≠/g, '!=')
    .replace(/&&/g, ' and ')
    .replace(/\|\|/g, ' or ')
    .replace(/π/g, ' pi ')
    .replace(/[°º]/g, ' deg ')
    .replace(
      /⁻?[⁰¹²³⁴-⁹]+/g,
      (power) => `^(${[...power].map((c) => (c === '⁻' ? '-' : SUPERSCRIPTS.indexOf(c))).join('')})`,
    )
    .replace(/(?<![\p{L}\d_.])(\d+(?:\.\d*)?|\.\d+)[dD]([+-]?\d+)(?![\p{L}\d_.])/gu, '$1e$2')
    .replace(/\s+/g, ' ')
    .trim();
}

/** The value of a text that is just a decimal number. */
export function plainNumber(text: string): number | undefined {
  if (NUMBER.test(text)) return Number(text);
  const respelt = narrow(text).trim().replace(/d/i, 'e');
  return NUMBER.test(respelt) ? Number(respelt) : undefined;
}
