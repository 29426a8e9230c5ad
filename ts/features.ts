import { binding, type Features } from './binding';

/** What this build of the addon holds. Reading a property loads the addon. */
export const features: Features = Object.freeze({
  get libdeflate() {
    return binding().features.libdeflate;
  },
  get bzip2() {
    return binding().features.bzip2;
  },
  get lzma() {
    return binding().features.lzma;
  },
  get zstd() {
    return binding().features.zstd;
  },
});
