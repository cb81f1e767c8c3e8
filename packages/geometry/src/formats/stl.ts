import type { SourceFile } from '@huygens/core';
import type { MeshFile } from '../meshes/elements.ts';
import { Polygons } from './polygons.ts';

const HEADER = 84;
const RECORD = 50;

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

/** By its length, since the header of a binary file may start with "solid" too. Some writers add a line end. */
export function isBinaryStl(bytes: Uint8Array): boolean {
  const spare = bytes.length < HEADER ? -1 : bytes.length - HEADER - RECORD * viewOf(bytes).getUint32(HEADER - 4, true);
  return spare >= 0 && spare < RECORD;
}

function readBinary(bytes: Uint8Array, polygons: Polygons): void {
  const view = viewOf(bytes);
  const real = (at: number): number => view.getFloat32(at, true);
  const vertex = (at: number): number => polygons.addPoint([real(at), real(at + 4), real(at + 8)]);
  for (let at = HEADER; at + RECORD <= bytes.length; at += RECORD)
    polygons.addFace([vertex(at + 12), vertex(at + 24), vertex(at + 36)]);
}

function readText(text: string, polygons: Polygons): void {
  let loop: number[] = [];
  polygons.eachLine(text.split('\n'), (words) => {
    // Line ends mean nothing, except after a name.
    for (let i = 0; i < words.length; i++) {
      const word = words[i].toLowerCase();
      if (word === 'solid' || word === 'endsolid')
        return polygons.name(i + 1 < words.length ? [words.slice(i + 1).join(' ')] : []);
      if (word === 'vertex') loop.push(polygons.addPoint(words.slice(i + 1, (i += 3) + 1)));
      if (word !== 'endloop') continue;
      polygons.addFace(loop);
      loop = [];
    }
  });
  if (loop.length > 0) throw polygons.error('The file ends in the middle of a facet.');
}

/** Text or binary. The normals that it states are not read: the order of the vertices tells the same. */
export function readStl(file: SourceFile): MeshFile {
  const { path, bytes } = file;
  const polygons = new Polygons(path);
  const isWide = bytes[0] + bytes[1] === 0xff + 0xfe || (bytes[0] > 0 && bytes[1] === 0 && bytes[2] > 0);
  if (isBinaryStl(bytes)) readBinary(bytes, polygons);
  else if (isWide || !bytes.subarray(0, HEADER + RECORD).includes(0)) readText(file.text(), polygons);
  else
    throw polygons.error(
      `The file is binary, and its ${bytes.length} bytes do not fit the number of triangles that it states.`,
    );
  return polygons.finish();
}
