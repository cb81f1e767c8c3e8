// From the repository's root: node scripts/run.js examples/particles/measure.ts bending|tilt|stretching [NAME=VALUE]...
import { bending, stretching, tilt } from './moduli.ts';

const [name, ...settings] = process.argv.slice(2);
const parameters = Object.fromEntries(
  settings.map((setting) => setting.split('=')).map(([key, value]) => [key, Number(value)]),
);

if (name === 'bending') console.log(`Bending modulus: ${(await bending(parameters)).modulus.toPrecision(3)} kT`);
else if (name === 'tilt') console.log(`Tilt decay length: ${(await tilt(parameters)).toPrecision(3)} nm`);
else if (name === 'stretching')
  console.log(`Stretching modulus: ${(await stretching(parameters)).modulus.toPrecision(3)} kT/nm²`);
else throw new Error('Name bending, tilt or stretching.');
