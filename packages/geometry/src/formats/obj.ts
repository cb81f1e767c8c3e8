import type { SourceFile } from '@huygens/core';
import type { MeshFile } from '../meshes/elements.ts';
import { Polygons } from './polygons.ts';

/** Without comments. A line that ends in a backslash takes the next, which is left empty so that numbers stay. */
function linesOf(text: string): string[] {
  const lines = text.replace(/#.*/g, '').split('\n');
  for (let i = lines.length - 2; i >= 0; i--) {
    const line = lines[i].trimEnd();
    if (line.endsWith('\\')) lines.splice(i, 2, `${line.slice(0, -1)} ${lines[i + 1]}`, '');
  }
  return lines;
}

/** Wavefront's format. A face is named by its groups, and then by its object. */
export function readObj(file: SourceFile): MeshFile {
  const polygons = new Polygons(file.path);
  const indexOf = (word: string): number => {
    const { length } = polygons.points;
    const number = Number(word.split('/')[0]);
    const index = number < 0 ? length + number : number - 1;
    if (Number.isInteger(index) && index >= 0 && index < length) return index;
    throw polygons.error(
      `A face has the vertex "${word.slice(0, 40)}", and those before it are numbered from 1 to ${length}.`,
    );
  };
  let object: string[] = [];
  polygons.eachLine(linesOf(file.text()), ([keyword, ...rest]) => {
    if (keyword === 'v') polygons.addPoint(rest.slice(0, 3));
    else if (keyword === 'f') polygons.addFace(rest.map(indexOf));
    else if (keyword === 'g') polygons.name([...new Set([...rest, ...object])]);
    else if (keyword === 'o') polygons.name((object = rest.length > 0 ? [rest.join(' ')] : []));
    else if (keyword === 'surf') throw polygons.error('The file has a free-form surface.', 'Export it as polygons.');
  });
  return polygons.finish();
}
