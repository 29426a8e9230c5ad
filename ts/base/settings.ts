/** What `Global` sets for every operation of this JavaScript thread. 0 leaves the choice to the system. */
export const settings = { maxThreads: 0, ansiCodePage: 0 };

/** The lower of an operation's own limit and the global one; 0 means every core. */
export function threadLimit(requested = 0): number {
  const { maxThreads } = settings;
  return requested > 0 && maxThreads > 0 ? Math.min(requested, maxThreads) : requested || maxThreads;
}

/** For tar. A ZIP can have no more, whatever the caller allows. */
export const DEFAULT_MAX_ENTRIES = 5_000_000;

export const DEFAULT_LEVEL = 6;

/** As in zlib, -1 asks for the default. */
export const levelMeant = (level: number): number => (level === -1 ? DEFAULT_LEVEL : level);
