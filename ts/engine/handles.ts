import { binding, type Handle } from '../binding';

// Weak, since a handle that is collected cleans up by itself.
const holdingFiles = new Set<WeakRef<Handle<string>>>();
const references = new WeakMap<Handle<string>, WeakRef<Handle<string>>>();

/** Marks a handle that holds a half-written file, which must go even if the process exits first. */
export function unfinished<Kind extends string>(handle: Handle<Kind>): Handle<Kind> {
  const reference = new WeakRef(handle);
  references.set(handle, reference);
  holdingFiles.add(reference);
  return handle;
}

/** Frees the native object, once the jobs that are using it have finished. */
export function release(handle: Handle<string>): void {
  const reference = references.get(handle);
  if (reference) holdingFiles.delete(reference);
  binding().release(handle);
}

export function releaseUnfinished(): void {
  for (const reference of holdingFiles) {
    const handle = reference.deref();
    if (handle) release(handle);
  }
}
