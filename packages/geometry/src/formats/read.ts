import type { SourceFile } from '@huygens/core';
import { readGmsh } from '../gmsh/read.ts';
import type { MeshFile } from '../meshes/elements.ts';
import { readObj } from './obj.ts';
import { isBinaryStl, readStl } from './stl.ts';

const HEAD_BYTES = 1 << 16;

/** What the file holds decides its format, and its name only where that is unclear. */
export function readMesh(file: SourceFile): MeshFile {
  const { path, bytes } = file;
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, HEAD_BYTES)).replaceAll('\0', '');
  if (/\$MeshFormat|\$NOD/.test(head)) return readGmsh(file);
  if (isBinaryStl(bytes) || /\bouter\s+loop\b/i.test(head)) return readStl(file);
  if (/^[ \t]*v[ \t]+[-+.\d]/m.test(head) || /\.obj$/i.test(path)) return readObj(file);
  return /\.stl$/i.test(path) ? readStl(file) : readGmsh(file);
}
