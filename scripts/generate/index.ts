// Writes ts/generated/. `--docs folder` also writes the reference there.

import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { emitClasses, emitImplementations, emitIndex } from './classes';
import { emitDocs } from './docs';
import { emitFunctionDocs } from './function-docs';
import { ROOT, readApi } from './parse';

function write(file: string, text: string): void {
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

async function writeDocs(folder: string): Promise<void> {
  for (const [name, text] of emitDocs(api)) write(path.join(folder, name), text);
  for (const [name, text] of await emitFunctionDocs()) write(path.join(folder, 'functions', name), text);
}

const { values } = parseArgs({ options: { docs: { type: 'string' } } });
const api = readApi();
write(path.join(ROOT, 'ts', 'generated', 'classes.ts'), emitClasses(api));
write(path.join(ROOT, 'ts', 'generated', 'index.ts'), emitIndex(api));
write(path.join(ROOT, 'ts', 'generated', 'implementations.ts'), emitImplementations(api));
if (values.docs) void writeDocs(values.docs);
