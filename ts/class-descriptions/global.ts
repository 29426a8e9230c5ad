import type { ClassDescription } from './description';

export default {
  name: 'Global',
  doc: 'Settings for every object of this JavaScript thread. All instances share them.',
  module: 'runtime/global',
  properties: {
    "AnsiCodePage: int = the system's on Windows, 65001 (UTF-8) elsewhere":
      'The code page that the charset `ansi` stands for. 0 restores the default.',
    'MaxThreads: int': 'The most threads that one call may use; 0 for every usable core.',
    'readonly UnlockStatus: int': 'Always 2, which means unlocked.',
  },
  methods: {
    'FinalizeThreadPool(): status':
      'Cancels every live task of this thread and waits for them to stop. New tasks can still be run.',
    'UnlockBundle(code: string): status': 'Succeeds with any code: there is nothing to unlock.',
  },
} satisfies ClassDescription;
