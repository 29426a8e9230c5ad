// Drives the Windows self-extractor's dialogs under Wine, on a display of its own. Wine's desktop keeps the
// display that it started with, so `scripts/windows.sh dialogs` runs this apart from the other tests.
// Each dialog's picture is left in build/windows/screenshots/.

const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { after, before, test } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { scratch } = require('../support/files');
const { EXIT, silentZip, wineEnv, writeExe } = require('../support/self-extractors');
const { run } = require('../support/tools');

const screenshots = path.join(__dirname, '../../build/windows/screenshots');
const env = { ...process.env, ...wineEnv };
let display;

before(async () => {
  display = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1024x768x24'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  env.DISPLAY = `:${(await once(display.stdout, 'data')).toString().trim()}`;
  fs.mkdirSync(screenshots, { recursive: true });
});
after(() => display.kill());

const xdotool = (...args) => run('xdotool', args, { env, timeout: 60_000 }).toString().trim();

/** Starts the self-extractor, and gives the promise of its exit code. */
async function start(t, zip, dir, args = []) {
  const child = spawn('wine', [writeExe(zip, dir), ...args], { cwd: dir, env, stdio: 'ignore' });
  t.after(() => child.kill());
  return (await once(child, 'exit'))[0];
}

/** Waits for the window with this title, and gives it the keyboard. */
async function dialog(title, picture) {
  const window = xdotool('search', '--sync', '--onlyvisible', '--name', `^${title}$`);
  await sleep(700);
  xdotool('windowfocus', '--sync', window);
  if (picture) run('import', ['-window', window, path.join(screenshots, `${picture}.png`)], { env });
  await sleep(200);
}

function enter(text) {
  if (text) xdotool('type', text);
  xdotool('key', 'Return');
}

test('the main, password and finish dialogs lead through an extraction', async (t) => {
  const dir = scratch(t);
  const zip = silentZip(
    'win32',
    { 'a.txt': 'a' },
    {
      ExeNoInterface: false,
      ExeFinishNotifier: true,
      ExeTitle: 'Quarterly reports',
      ExeDefaultDir: 'C:\\Reports',
      ExeUnzipCaption: 'Choose a folder for the reports, then click Extract.',
      Encryption: 4,
      EncryptPassword: 'right',
    },
  );
  for (const [name, title] of Object.entries({ PwTitle: 'Password', ErrPwdTitle: 'Wrong', FinTitle: 'Done' }))
    zip.SetExeConfigParam(name, title);
  const exited = start(t, zip, dir);
  await dialog('Quarterly reports', 'main');
  xdotool('key', 'alt+b');
  await dialog('Browse for Folder', 'browse');
  xdotool('key', 'Escape');
  await dialog('Quarterly reports');
  xdotool('key', 'shift+Tab');
  enter('typed');
  await dialog('Password');
  enter('wrong');
  await dialog('Wrong', 'wrong-password');
  enter();
  await dialog('Password', 'password');
  enter('right');
  await dialog('Done', 'finish');
  enter();
  assert.equal(await exited, 0);
  assert.equal(fs.readFileSync(path.join(dir, 'typed/a.txt'), 'utf8'), 'a');
});

test('closing the main dialog extracts nothing', async (t) => {
  const dir = scratch(t);
  const exited = start(
    t,
    silentZip('win32', { 'a.txt': 'a' }, { ExeNoInterface: false, ExeUnzipDir: 'out' }),
    dir,
  );
  await dialog('Self-extracting archive', 'fixed-destination');
  xdotool('key', 'Escape');
  assert.equal(await exited, EXIT.cancelled);
  assert.deepEqual(fs.readdirSync(dir), ['sfx.exe']);
});

test('a failure is shown when someone is watching', async (t) => {
  const zip = silentZip('win32', { 'a.txt': 'a' }, { ExeFinishNotifier: true, ExeTitle: 'Failing' });
  const exited = start(t, zip, scratch(t), ['-unzipDir', 'sfx.exe']);
  await dialog('Failing', 'failure');
  enter();
  assert.equal(await exited, EXIT.writing);
});

test('the progress dialog cancels, and leaves no partial file', { timeout: 300_000 }, async (t) => {
  const dir = scratch(t);
  // Under Wine each of these takes milliseconds, so the dialog stays up.
  const files = Object.fromEntries(
    Array.from({ length: 20_000 }, (_, index) => [`${index % 100}/${index}.txt`, 'whole']),
  );
  const zip = silentZip('win32', files, {
    ExeSilentProgress: true,
    ExeUnzipDir: 'out',
    Encryption: 4,
    EncryptPassword: 'pw',
  });
  zip.SetExeConfigParam('ProgressTitle', 'Working');
  const exited = start(t, zip, dir, ['-pwd', 'pw']);
  while (!fs.existsSync(path.join(dir, 'out/0/2000.txt'))) await sleep(50, undefined, { signal: t.signal });
  await dialog('Working', 'progress');
  xdotool('key', 'Escape');
  assert.equal(await exited, EXIT.cancelled);
  const written = fs
    .readdirSync(path.join(dir, 'out'), { recursive: true })
    .filter((name) => name.includes('.'));
  assert.ok(written.length < 20_000);
  for (const name of written) assert.equal(fs.readFileSync(path.join(dir, 'out', name), 'utf8'), 'whole');
});
