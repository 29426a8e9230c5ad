const warned = new Set<string>();

export function warnOnce(message: string): void {
  if (!warned.has(message)) process.emitWarning(message, 'ZipwrightWarning');
  warned.add(message);
}

/** One process warning for each key that `owner` does not know. The call goes on, since the key may be harmless. */
export function warnOfUnknownKeys(owner: string, options: object, known: readonly string[]): void {
  for (const key of Object.keys(options)) {
    if (known.includes(key) || Reflect.get(options, key) === undefined) continue;
    warnOnce(`${owner} ignores the option "${key}": it takes ${known.join(', ')}`);
  }
}
