import type { InputError, SourceFile } from '@huygens/core';
import { type MeshFile, meshError } from '../meshes/elements.ts';
import { Contents } from './contents.ts';
import { Cursor } from './cursor.ts';
import { VERSION_2, VERSION_4 } from './sections.ts';

/** Comments may come before $MeshFormat. */
const HEAD_BYTES = 1 << 16;

function versionError(file: SourceFile, version: string): InputError {
  const path = /^[\w./-]+$/.test(file.path) ? file.path : JSON.stringify(file.path);
  return meshError(
    file,
    `The file is in version ${version} of Gmsh's format, and only 2.2 and 4.1 are read.`,
    `Export it again: gmsh ${path} -save -format msh41 -o converted.msh`,
  );
}

/** Reads a file of version 2.2 or 4.1, text or binary. */
export function readGmsh(file: SourceFile): MeshFile {
  const { path, bytes } = file;
  const latin = new TextDecoder('latin1');
  const head = latin.decode(bytes.subarray(0, HEAD_BYTES)).replaceAll('\0', '');
  const [, version, encoding] = /\$MeshFormat\s+(\d[\d.]{0,8})\s+(\d)/.exec(head) ?? [];
  if (version === undefined) {
    if (head.includes('$NOD')) throw versionError(file, '1');
    throw meshError(
      file,
      'The file is not a Gmsh mesh: it has no $MeshFormat with a version.',
      'Give a .msh file, as "gmsh -2" or "gmsh -3" writes, or an STL or OBJ file.',
    );
  }
  const sections = { 2.2: VERSION_2, 4.1: VERSION_4 }[Number(version)];
  if (!sections) throw versionError(file, version);

  const cursor = encoding === '0' ? new Cursor(path, file.text()) : new Cursor(path, latin.decode(bytes), bytes);
  const contents = new Contents(cursor);
  while (cursor.openSection()) {
    const read = sections[cursor.section];
    if (read) read(contents);
    else if (cursor.section === '$MeshFormat') {
      const size = Number(cursor.restOfLine().split(/\s+/)[2]);
      cursor.sizeBytes = sections === VERSION_4 && size !== 4 ? 8 : 4;
      if (cursor.binary) cursor.findByteOrder();
    } else {
      cursor.skipSection();
      continue;
    }
    cursor.closeSection();
  }
  return contents.finish(path);
}
