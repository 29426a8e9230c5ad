const path = require('node:path');
const zipwright = require('zipwright');

/** Where record-members.js leaves the names of the members that the tests used. */
const usageFolder = path.join(__dirname, '../../build/members-used');

/** Every public member, as `{ id, prototype, name, descriptor }`. A shared member is listed once. */
function publicMembers() {
  const prototypes = new Set();
  for (const [name, exported] of Object.entries(zipwright)) {
    if (!name.startsWith('Ck')) continue;
    for (let at = exported.prototype; at !== Object.prototype; at = Object.getPrototypeOf(at))
      prototypes.add(at);
  }
  return [...prototypes].flatMap((prototype) =>
    Object.entries(Object.getOwnPropertyDescriptors(prototype))
      .filter(([name]) => name !== 'constructor')
      .map(([name, descriptor]) => ({
        id: `${prototype.constructor.name}.${name}`,
        prototype,
        name,
        descriptor,
      })),
  );
}

module.exports = { publicMembers, usageFolder };
