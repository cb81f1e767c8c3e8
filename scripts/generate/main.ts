// Rewrites the reference page, the page of combinations and the types of the stock plugins' options: npm run generate
import fs from 'node:fs';
import { combinationsPage } from './combinations/page.ts';
import { CHOICES_LINE, generatedFiles } from './files.ts';

for (const [file, text] of generatedFiles()) {
  fs.writeFileSync(file, text);
  const index = file.replace(/choices\.ts$/, 'index.ts');
  if (index !== file && !fs.readFileSync(index, 'utf8').includes(CHOICES_LINE))
    fs.appendFileSync(index, `\n${CHOICES_LINE}`);
}
fs.writeFileSync('docs/combinations.md', await combinationsPage());
