import type { Block } from '../../base/block-list';
import { nameToBytes } from '../../engine/raw-names';
import { Archive, type ZipRecord } from '../../engine/zip/archive';
import { type Content, NO_CONTENT } from '../../engine/zip/content';
import type { ReadItem } from '../../engine/zip/read';
import { decodeTextLeniently } from '../../text/charsets';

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
export interface Facts extends Pick<ZipRecord, 'type' | 'size' | 'modifiedMs'> {
  permissions?: number | undefined;
  dosAttributes?: number;
}

const NO_EDITS: Edits = {};

/** One entry of a Zip. Any number of ZipEntry objects may point at it, and it outlives its place in the list. */
export class EntryRecord {
  id = 0;
  /** For RecordList: the block that holds it or, once it is removed, the record that followed it. */
  place: Block<EntryRecord> | EntryRecord | undefined;
  edits: Readonly<Edits> = NO_EDITS;

  // An archive may have millions of entries, so each is only the archive and an index until it is looked at.
  #name: string | undefined;
  #source: Archive | Content;
  #indexOrFacts: number | Facts;

  constructor(name: undefined, archive: Archive, index: number);
  constructor(name: string, content: Content, facts: Facts);
  constructor(name: string | undefined, source: Archive | Content, indexOrFacts: number | Facts) {
    this.#name = name;
    this.#source = source;
    this.#indexOrFacts = indexOrFacts;
  }

  static inArchive(archive: Archive, index: number): EntryRecord {
    return new EntryRecord(undefined, archive, index);
  }

  get name(): string {
    return this.keepName();
  }

  set name(name: string) {
    this.#name = name;
  }

  /** Reads the name now, since it cannot be read once the record has left its archive. */
  keepName(): string {
    this.#name ??= this.original?.name ?? '';
    return this.#name;
  }

  rereadName(): void {
    if (this.#name !== undefined && !this.edits.renamed) this.#name = this.original?.name ?? this.#name;
  }

  get removed(): boolean {
    return this.#indexOrFacts === REMOVED;
  }

  get content(): Content {
    const source = this.#source;
    return source instanceof Archive
      ? { kind: 'archived', archive: source, index: this.#indexOrFacts as number }
      : source;
  }

  /** Its record in the archive, while its content is there. */
  get original(): ZipRecord | undefined {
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
    const { type, permissions, dosAttributes = 0 } = this.facts;
    const { original } = this;
    if (original) {
      const { comment, isText, method } = original;
      this.edits = { comment, isText, ...(method === 0 && original.size > 0 && { method }), ...this.edits };
    }
    this.#source = content;
    this.#indexOrFacts = { type, size, modifiedMs: Date.now(), permissions, dosAttributes };
  }

  /** Points it at the archive that it has just been written to, which now holds its edits. */
  moveTo(archive: Archive, index: number): void {
    this.#source = archive;
    this.#indexOrFacts = index;
    this.edits = this.edits.level === undefined ? NO_EDITS : { level: this.edits.level };
  }

  remove(next: EntryRecord | undefined): void {
    this.place = next;
    this.#source = NO_CONTENT;
    this.#indexOrFacts = REMOVED;
  }
}

const REMOVED: Facts = { type: 'file', size: 0, modifiedMs: 0 };

export function emptyRecord(): EntryRecord {
  return new EntryRecord('', NO_CONTENT, REMOVED);
}

/** As a program sees a name: bytes that are not UTF-8 read as code page 437, as in a name that is not marked. */
export function shownName(name: string): string {
  return name.replace(/[\udc80-\udcff]+/gu, (escapes) =>
    decodeTextLeniently(nameToBytes(escapes) as Buffer, 437),
  );
}
