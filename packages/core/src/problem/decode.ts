import { InputError } from '../errors.ts';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

function startsWith(bytes: Uint8Array, ...mark: number[]): boolean {
  return mark.every((byte, i) => bytes[i] === byte);
}

/** By its byte-order mark or, with none, by the zeros that ASCII leaves in every other byte. */
function utf16Order(bytes: Uint8Array): 'le' | 'be' | undefined {
  if (startsWith(bytes, 0xff, 0xfe)) return 'le';
  if (startsWith(bytes, 0xfe, 0xff)) return 'be';
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  head.forEach((byte, i) => (zeros[i % 2] += Number(byte === 0)));
  if (Math.max(...zeros) <= head.length / 4) return undefined;
  return zeros[1] > zeros[0] ? 'le' : 'be';
}

function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(`utf-16${order}`).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    const body = startsWith(bytes, 0xef, 0xbb, 0xbf) ? bytes.subarray(3) : bytes;
    return new TextDecoder('latin1').decode(body).replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252[c.charCodeAt(0) - 0x80]);
  }
}

/** Text with "\n" for line ends and plain spaces, from UTF-8, UTF-16 or Windows-1252. */
export function decodeText(content: string | Uint8Array, file?: string): string {
  const decoded = typeof content === 'string' ? content : decodeBytes(content);
  // DOS ends a file with Ctrl-Z.
  const text = (decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded)
    .replace(/[\ufeff\u200b]/g, '')
    .replace(/\r\r?\n|\r/g, '\n')
    .replace(/[\u00a0\u2009\u202f]/g, ' ');
  const control = text.search(/[^\P{Cc}\t\n\f\x7f-\x9f]/u);
  if (control < 0) return text;
  const workbook = text.startsWith('PK\x03\x04');
  throw new InputError(
    `The file is not text: it ${workbook ? 'is a workbook or an archive' : 'has control characters'}.`,
    {
      mend: workbook ? 'Save the sheet as CSV.' : 'Save it as plain text, in UTF-8.',
      file,
      line: lineAt(text, control),
    },
  );
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}
