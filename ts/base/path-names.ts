import path from 'node:path';

/** The name for a path on disk, as Info-ZIP stores it: relative, and with nothing that climbs. */
export function nameForPath(given: string): string {
  const rooted = path.normalize(path.sep + given.slice(path.parse(given).root.length));
  return rooted.split(path.sep).filter(Boolean).join('/');
}
