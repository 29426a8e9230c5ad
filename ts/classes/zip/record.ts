import { Archive, type ArchiveEntry } from '../../engine/zip/archive';
import { type Content, NO_CONTENT } from '../../engine/zip/content';
import type { ReadItem } from '../../engine/zip/read';

/** What a program has set on an entry. It overrides the file's or the archive's value. */
export interface Edits {
  renamed?: boolean;
  comment?: string;
  modifiedMs?: number;
  isText?: boolean;
  method?: number;
  level?: number;
}

/** What is known of content that is not in an archive. */
export interface Facts extends Pick<ArchiveEntry, 'type' | 'size' | 'modifiedMs'> {
  permissions?: number | undefined;
  dosAttributes?: number;
  /** The name's bytes, for a file whose name on disk is not UTF-8. */
  rawName?: Buffer | undefined;
}

const NO_EDITS: Edits = {};

/** One entry of a Zip. Any number of ZipEntry objects may point at it, and it outlives its place in the list. */
export class EntryRecord {
  id = 0;
  /** Rises along the list. */
  order = 0;
  removed = false;
  edits: Readonly<Edits> = NO_EDITS;

  // An archive may have millions of entries, so each is only the archive and an index until it is looked at.
  #source: Archive | Content;
  #indexOrFacts: number | Facts;

  constructor(name: string, archive: Archive, index: number);
  constructor(name: string, content: Content, facts: Facts);
  constructor(
    public name: string,
    source: Archive | Content,
    indexOrFacts: number | Facts,
  ) {
    this.#source = source;
    this.#indexOrFacts = indexOrFacts;
  }

  static inArchive(archive: Archive, index: number): EntryRecord {
    return new EntryRecord(archive.entry(index).name, archive, index);
  }

  get content(): Content {
    const source = this.#source;
    return source instanceof Archive
      ? { kind: 'archived', archive: source, index: this.#indexOrFacts as number }
      : source;
  }

  /** Its record in the archive, while its content is there. */
  get original(): ArchiveEntry | undefined {
    return this.#source instanceof Archive ? this.#source.entry(this.#indexOrFacts as number) : undefined;
  }

  get facts(): Facts {
    return this.original ?? (this.#indexOrFacts as Facts);
  }

  get isDirectory(): boolean {
    return this.name.endsWith('/');
  }

  get comment(): string {
    return this.edits.comment ?? this.original?.comment ?? '';
  }

  get modifiedMs(): number {
    return this.edits.modifiedMs ?? this.facts.modifiedMs;
  }

  edit(edits: Edits): void {
    this.edits = { ...this.edits, ...edits };
  }

  toReadItem(name = this.name): ReadItem {
    const { type, size, modifiedMs, permissions, dosAttributes = 0 } = this.facts;
    return {
      content: this.content,
      name,
      type,
      size,
      modifiedMs: this.edits.modifiedMs ?? modifiedMs,
      permissions,
      dosAttributes,
    };
  }

  /** New content, changed now. The name, comment, permissions and whether it was stored stay. */
  replaceContent(content: Content, size: number): void {
    const { type, permissions, dosAttributes = 0, rawName } = this.facts;
    const { original } = this;
    if (original) {
      const { comment, isText, method } = original;
      this.edits = { comment, isText, ...(method === 0 && original.size > 0 && { method }), ...this.edits };
    }
    this.#source = content;
    this.#indexOrFacts = { type, size, modifiedMs: Date.now(), permissions, dosAttributes, rawName };
  }

  /** Points it at the archive that it has just been written to, which now holds its edits. */
  moveTo(archive: Archive, index: number): void {
    this.#source = archive;
    this.#indexOrFacts = index;
    this.edits = this.edits.level === undefined ? NO_EDITS : { level: this.edits.level };
  }

  remove(): void {
    this.removed = true;
    this.#source = NO_CONTENT;
    this.#indexOrFacts = REMOVED;
  }
}

const REMOVED: Facts = { type: 'file', size: 0, modifiedMs: 0 };

export function emptyRecord(): EntryRecord {
  const record = new EntryRecord('', NO_CONTENT, REMOVED);
  record.remove();
  return record;
}
