// Decides which owner, extended attributes, special bits and time precision each entry is stored with.

import type { Preserve } from '../../engine/jobs/extract';
import type { MetadataRequest } from '../../engine/jobs/files';
import {
  type MetadataFields,
  NO_METADATA,
  type UnixMetadata,
  withFields,
} from '../../engine/metadata/fields';
import { DROPPED_SET_ID, modeUnderOwner, SET_ID_BITS } from '../../engine/metadata/set-id';
import type { SourceEntry } from '../../engine/source-entry';
import * as check from '../options/check';
import { METADATA_KEYS, preserveList } from '../options/metadata-options';
import type { CheckedEntry } from './checked-entry';

/** Which of an entry's metadata fields each format can store. Only tar has hard links and exact times. */
const STORABLE: Record<'tar' | 'ZIP' | '7z', readonly (keyof MetadataFields)[]> = {
  tar: METADATA_KEYS,
  ZIP: ['uid', 'gid'],
  '7z': [],
};
export type WrittenFormat = keyof typeof STORABLE;

const LARGEST_ZIP_ID = 2 ** 32 - 1;

export interface MetadataSettings {
  format: WrittenFormat;
  preserve: Preserve | undefined;
  numericOwner: boolean;
  hardLinks: boolean;
}

export function metadataSettings(options: check.Fields, format: WrittenFormat): MetadataSettings {
  const preserve = options.get('preserve', preserveList);
  if (preserve && format === '7z') throw new TypeError('options.preserve is only for tar and ZIP');
  if (preserve?.xattrs && format === 'ZIP')
    throw new TypeError('options.preserve holds "xattrs", which only a tar archive can store');
  return {
    format,
    preserve,
    numericOwner: options.get('numericOwner', check.boolean) ?? false,
    hardLinks: format === 'tar' && (options.get('hardLinks', check.boolean) ?? true),
  };
}

/** What the caller's options and `map` chose for one entry, in place of its source's own. */
export interface Choices {
  fields: MetadataFields | undefined;
  isTimeChosen: boolean;
  isModeChosen: boolean;
}

export class MetadataPolicy {
  readonly warnings: { name: string; reason: string }[] = [];
  readonly #warnedOf = new Set<string>();

  constructor(private readonly settings: MetadataSettings) {}

  /** What a walk has to read of each file. By default, nothing. */
  get walkRequest(): MetadataRequest | undefined {
    const { format, preserve, numericOwner } = this.settings;
    return (
      preserve && { ownerNames: preserve.owner && format === 'tar' && !numericOwner, xattrs: preserve.xattrs }
    );
  }

  /**
   * The source's own metadata, as far as it is wanted, with the caller's entry's fields over it. `isNamed` is false
   * for a file below the folder that the caller gave, which gets the folder's owner but not its attributes.
   */
  metadataOf(
    { metadata: own }: SourceEntry,
    given: CheckedEntry,
    isNamed: boolean,
  ): UnixMetadata | undefined {
    const { format, preserve, numericOwner } = this.settings;
    const { origin } = given;
    const fields = isNamed || !given.fields ? given.fields : { ...given.fields, xattrs: undefined };
    if (!own) return fields && withFields(NO_METADATA, fields);
    const keepsOwner =
      preserve?.owner || given.copied !== undefined || (origin.kind === 'copy' && format === 'ZIP');
    const wanted = {
      ...own,
      ...(!keepsOwner && { uid: undefined, gid: undefined }),
      ...((!keepsOwner || numericOwner) && { userName: '', groupName: '' }),
    };
    return fields ? withFields(wanted, fields) : wanted;
  }

  /** Sets `planned.metadata`, and drops the bits of its mode that would be unsafe with it. `source` has the real owner. */
  apply(
    planned: SourceEntry,
    source: SourceEntry,
    given: CheckedEntry,
    isNamed: boolean,
    choices: Choices,
  ): void {
    const { format, preserve } = this.settings;
    this.#checkStorable(given.fields, planned.name);
    this.#checkStorable(choices.fields, planned.name);
    let metadata = this.metadataOf(source, given, isNamed);
    if (choices.fields) metadata = withFields(metadata ?? NO_METADATA, choices.fields);
    if (choices.isTimeChosen && (metadata || preserve))
      metadata = { ...(metadata ?? NO_METADATA), extraNanoseconds: preserve && 0 };
    planned.metadata =
      format === 'tar' ? metadata : metadata && this.#withoutUnstorable(metadata, planned.name);

    const mode = planned.permissions ?? 0;
    if ((mode & SET_ID_BITS) === 0 || choices.isModeChosen) return;
    const isRawCopy = given.origin.kind === 'copy' && format === 'ZIP' && !given.fields && !choices.fields;
    if (isRawCopy) return;
    const mayKeep = preserve?.owner || preserve?.specialBits || given.copied !== undefined;
    planned.permissions = modeUnderOwner(mode, mayKeep ? source.metadata : undefined, planned.metadata);
    if (planned.permissions === mode) return;
    // Every folder below a setgid one is setgid too.
    if (planned.type === 'directory')
      this.warnOnce(planned.name, `${DROPPED_SET_ID} (here and in any later folder)`);
    else this.warnings.push({ name: planned.name, reason: DROPPED_SET_ID });
  }

  warnOnce(name: string, reason: string): void {
    if (!this.#warnedOf.has(reason)) this.warnings.push({ name, reason });
    this.#warnedOf.add(reason);
  }

  #checkStorable(fields: MetadataFields | undefined, name: string): void {
    const { format } = this.settings;
    const key =
      fields && METADATA_KEYS.find((each) => fields[each] !== undefined && !STORABLE[format].includes(each));
    if (key) throw new TypeError(`the entry "${name}" has ${key}, which a ${format} archive cannot store`);
  }

  /** For ZIP and 7z. What a copied entry loses is warned of. */
  #withoutUnstorable({ uid, gid, xattrs }: UnixMetadata, name: string): UnixMetadata | undefined {
    const { format } = this.settings;
    const warnOfLoss = (what: string): void =>
      this.warnOnce(
        name,
        `a ${format} archive cannot store the ${what} of this entry, or of any later one like it`,
      );
    if (xattrs.length > 0) warnOfLoss('extended attributes');
    if (uid === undefined && gid === undefined) return undefined;
    if (format === 'ZIP' && Math.max(uid ?? 0, gid ?? 0) <= LARGEST_ZIP_ID)
      return { ...NO_METADATA, uid, gid };
    if (uid || gid) warnOfLoss('owner');
    return undefined;
  }
}
