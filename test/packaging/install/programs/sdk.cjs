const assert = require('node:assert/strict');
const { createSoat } = require('@turnwise/sdk/soat');
const { validator } = require('@turnwise/sdk/soat/validator');
const { readBatchRows } = require('@turnwise/sdk/velents/csv');

assert.equal(readBatchRows('Phone\n+1 202 555 0143').rows[0].phone, '+12025550143');

const fetch = async () => Response.json({ id: 'conv_1' });
createSoat({ baseUrl: 'http://127.0.0.1', token: 'sk_test', fetch, validator })
  .createConversation()
  .then(({ id }) => console.log(id === 'conv_1' ? 'ok' : id));
