import { ZipwrightError } from '../../error';
import { escapeXml, fitsXml } from '../../text/xml';
import { note } from '../runtime/method-call';
import type { ZipModel } from './model';

interface Folder {
  folders: Map<string, Folder>;
  files: string[];
}

// An archive decides the depth, so it must not make the text grow with its square.
const DEEPEST_INDENT = 32;
// One name can imply thousands of folders, and a full heap ends the process.
const BASE_FOLDERS = 100_000;
const FOLDERS_PER_ENTRY = 2;

function treeOf(zip: ZipModel): Folder {
  const root: Folder = { folders: new Map(), files: [] };
  const limit = BASE_FOLDERS + FOLDERS_PER_ENTRY * zip.NumEntries;
  let count = 0;
  for (const { name } of zip.records.all) {
    if (!fitsXml(name)) note('warning', `${name}: XML cannot hold this name, so U+FFFD stands in it`);
    const components = name.split('/');
    const file = components.pop();
    let folder = root;
    for (const component of components.filter(Boolean)) {
      if (!folder.folders.has(component) && ++count > limit)
        throw new ZipwrightError(
          'LIMIT_EXCEEDED',
          `the names imply more directories than the limit of ${limit}`,
          { path: zip.archive?.path },
        );
      const child = folder.folders.get(component) ?? { folders: new Map(), files: [] };
      folder.folders.set(component, child);
      folder = child;
    }
    if (file) folder.files.push(file);
  }
  return root;
}

export function GetDirectoryAsXML(zip: ZipModel): string {
  const lines = ['<?xml version="1.0" encoding="utf-8"?>', '<zip_contents>'];
  const root = treeOf(zip);
  const open = [{ folder: root, unvisited: root.folders.entries() }];
  const add = (line: string): number => lines.push('  '.repeat(Math.min(open.length, DEEPEST_INDENT)) + line);
  for (let level = open.at(-1); level; level = open.at(-1)) {
    const next = level.unvisited.next();
    if (next.done) {
      for (const file of level.folder.files) add(`<file>${escapeXml(file)}</file>`);
      open.pop();
      add(open.length > 0 ? '</dir>' : '</zip_contents>');
    } else {
      const [name, folder] = next.value;
      add(`<dir name="${escapeXml(name)}">`);
      open.push({ folder, unvisited: folder.folders.entries() });
    }
  }
  return `${lines.join('\n')}\n`;
}
