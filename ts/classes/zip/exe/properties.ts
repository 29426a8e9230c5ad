import { LongCallModel } from '../../runtime/long-call-model';

/** The part of a Zip that sets up its self-extractors. */
export abstract class ExeProperties extends LongCallModel {
  AutoRun = '';
  AutoRunParams = '';
  AutoTemp = false;
  ExeDefaultDir = '';
  ExeFinishNotifier = false;
  ExeIconFile = '';
  ExeNoInterface = false;
  ExePlatform = 'win32';
  ExeSilentProgress = false;
  ExeTitle = '';
  ExeUnzipCaption = '';
  ExeUnzipDir = '';
  ExeWaitForSetup = true;
  abstract Encryption: number;
  abstract EncryptKeyLength: number;
}
