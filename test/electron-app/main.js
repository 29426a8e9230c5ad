// Uses the package from inside an asar, in the main process and in a utility process. It opens no window.

const { once } = require('node:events');
const { useEveryPart } = require('./every-part');

async function useInBothProcesses() {
  const { app, utilityProcess } = require('electron');
  await app.whenReady();
  await useEveryPart(require('zipwright'));
  const [status] = await once(utilityProcess.fork(__filename), 'exit');
  if (status !== 0) throw new Error(`the utility process ended with ${status}`);
}

(process.type === 'utility' ? useEveryPart(require('zipwright')) : useInBothProcesses()).then(
  () => process.exit(0),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
