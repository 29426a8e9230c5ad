const { BinData, StringBuilder } = require('zipwright');

/** A BinData that holds these bytes, or this text as UTF-8. */
function binData(contents = '') {
  const data = new BinData();
  data.LoadBinary(Buffer.from(contents));
  return data;
}

function stringBuilder(text = '') {
  const builder = new StringBuilder();
  builder.SetString(text);
  return builder;
}

module.exports = { binData, stringBuilder };
