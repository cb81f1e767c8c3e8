import { InputError } from '../errors.ts';

/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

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

/** Stands for characters in an encoding that cannot be told. They do no harm in a comment or a title. */
export const UNREADABLE = '\ufffd';

/** Western text has its accented letters singly or in pairs; longer runs belong to some other code page. */
function decodeRun(run: Uint8Array): string {
  const utf8 = new TextDecoder().decode(run);
  if (!utf8.includes(UNREADABLE)) return utf8;
  if (run.length > 2) return UNREADABLE;
  return Array.from(run, (byte) => WINDOWS_1252[byte - 0x80] ?? String.fromCharCode(byte)).join('');
}

function decodeBytes(bytes: Uint8Array): string {
  const order = utf16Order(bytes);
  if (order) return new TextDecoder(`utf-16${order}`).decode(bytes);
  const utf8 = new TextDecoder().decode(bytes);
  if (!utf8.includes(UNREADABLE) || bytes.includes(0)) return utf8;
  // Run by run, so that one stray byte does not spoil the UTF-8 around it. Latin-1 gives one character for each byte.
  const runs = new Map<string, string>();
  return new TextDecoder('latin1').decode(bytes).replace(/[\u0080-\uffff]+/g, (run, start: number) => {
    if (!runs.has(run)) runs.set(run, decodeRun(bytes.subarray(start, start + run.length)));
    return runs.get(run) as string;
  });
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
