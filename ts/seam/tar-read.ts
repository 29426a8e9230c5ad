// Reading the entries of a tar in any order, once it has been listed.

import { session as codecSession } from './codec';
import { array, count, handle, heldAs, job, optional, record } from './description';
import { session } from './extract';

export const headers = ['jobs/codec_session.h', 'jobs/untar.h'];

const checkpoints = handle('checkpoints', 'const codec::Checkpoints');
export const CheckpointPosition = record({ input: count, output: count }, 'codec::Checkpoints::Position');
export const TarCheckpoints = record({ handle: checkpoints, positions: array(CheckpointPosition) });
/** Gives nothing for a tar that is not compressed. */
export const checkpointsOfTar = job({ session }, optional(TarCheckpoints));
export const resumeCodec = job({ checkpoints, index: heldAs('size_t', count) }, codecSession);
