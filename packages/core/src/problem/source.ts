import { InputError, isInputError } from '../errors.ts';
import { decodeText } from './decode.ts';
import type { Document } from './document.ts';
import { parseJson } from './json.ts';
import { describeBytes, LIMITS } from './limits.ts';

/** Text that is JSON is read as JSON whatever the file is called; the YAML library is loaded only for other text. */
export async function parseText(text: string, file = ''): Promise<Document> {
  let jsonFault: InputError | undefined;
  if (/^\s*(?:[{[]|\/[/*])/.test(text)) {
    try {
      return parseJson(text);
    } catch (error) {
      if (!isInputError(error) || /\.json[c5]?$/i.test(file) || /^\s*\//.test(text)) throw error;
      jsonFault = error;
    }
  }
  const { parseYaml } = await import('./yaml.ts');
  try {
    return parseYaml(text);
  } catch (error) {
    throw jsonFault && /^\s*\{\s*"/.test(text) ? jsonFault : error;
  }
}

export function parseProblemFile(content: string | Uint8Array, file?: string): Promise<Document> {
  if (content.length > LIMITS.problemBytes) {
    throw new InputError(`The problem file is larger than the limit of ${describeBytes(LIMITS.problemBytes)}.`, {
      mend: 'Put long lists of points in a CSV file, and name that in the problem.',
    });
  }
  // A problem that is copied from a page of Markdown may bring its fence along.
  const text = decodeText(content, file).replace(/^```\w* *$/gm, '');
  if (text.trim() === '') {
    throw new InputError('The problem file is empty.', {
      mend: 'Give it "equation", "bodies" and "outputs".',
      line: 1,
    });
  }
  return parseText(text, file);
}
