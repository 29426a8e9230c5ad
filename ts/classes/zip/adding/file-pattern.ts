import path from 'node:path';
import { nameForPath } from '../../../base/path-names';
import { invalid } from '../../runtime/failure';
import type { ZipModel } from '../model';
import { hasWildcard, type Matcher, wildcard } from '../wildcard';

/** A path or pattern given to AppendFiles or AddFile, cut at its first component with a wildcard. */
export class FilePattern {
  /** The absolute path of the part without wildcards. */
  readonly root: string;
  readonly #rootAsGiven: string;
  readonly #levels: Matcher[];
  readonly #appendFromDir: string;

  constructor(zip: ZipModel, pattern: string, allowWildcards: boolean) {
    if (pattern === '') throw invalid('the path is empty');
    const prefixLength = path.parse(pattern).root.length;
    const components = pattern
      .slice(prefixLength)
      .split(path.sep === '/' ? '/' : /[\\/]/)
      .filter(Boolean);
    const firstWild = allowWildcards ? components.findIndex(hasWildcard) : -1;
    this.#levels =
      firstWild < 0 ? [] : components.splice(firstWild).map((level) => wildcard(level, zip.CaseSensitive));
    this.#rootAsGiven = pattern.slice(0, prefixLength) + components.join('/');
    this.#appendFromDir = zip.AppendFromDir && path.resolve(zip.AppendFromDir);
    this.root = path.resolve(this.#appendFromDir, this.#rootAsGiven);
  }

  get hasWildcard(): boolean {
    return this.#levels.length > 0;
  }

  /** How many levels a walk must list when it does not recurse. A bare directory means its contents. */
  get depth(): number {
    return Math.max(this.#levels.length, 1);
  }

  /** The stored name of the root. An absolute path is stored as `bare` unless `saveExtraPath`. */
  rootName(saveExtraPath: boolean, bare: string): string {
    if (!path.isAbsolute(this.#rootAsGiven)) return nameForPath(this.#rootAsGiven);
    const relative = this.#appendFromDir ? path.relative(this.#appendFromDir, this.root) : '..';
    if (relative.split(path.sep)[0] !== '..' && !path.isAbsolute(relative)) return nameForPath(relative);
    return saveExtraPath ? nameForPath(this.root) : bare;
  }

  /** Whether the directories on the way to `name`, below the root, fit the pattern's own. */
  leadsThrough(name: string, isDirectory: boolean): boolean {
    if (this.#levels.length < 2) return true;
    const folders = name.split('/').slice(0, isDirectory ? undefined : -1);
    const wanted = this.#levels.slice(0, -1);
    return (
      (isDirectory || folders.length >= wanted.length) &&
      folders.every((folder, i) => wanted[i]?.(folder) ?? true)
    );
  }

  matchesFile(baseName: string): boolean {
    return this.#levels.at(-1)?.(baseName) ?? true;
  }
}
