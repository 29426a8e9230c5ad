import type { WalkItem } from '../../../engine/walk';
import type { Facts } from '../record';

/**
 * The content and the facts of a file below a walked folder. There may be millions, so it is one small object,
 * and the path is joined only when asked for.
 */
export class FoundFile implements Facts {
  readonly size: number;
  readonly modifiedMs: number;
  readonly permissions: number;
  readonly dosAttributes: number;
  readonly #folder: string;
  readonly #name: string;

  /** The item's path is `folder` and then its name. */
  constructor(folder: string, item: WalkItem) {
    this.size = item.size;
    this.modifiedMs = item.modifiedMs;
    this.permissions = item.permissions;
    this.dosAttributes = item.dosAttributes;
    this.#folder = folder;
    this.#name = item.name;
  }

  get kind(): 'file' {
    return 'file';
  }

  get type(): 'file' {
    return 'file';
  }

  get wasFound(): boolean {
    return true;
  }

  get path(): string {
    return this.#folder + this.#name;
  }
}
