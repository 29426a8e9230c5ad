// For the command, which shortens its own lines as errors shorten theirs.

export { shortened } from '../error';
