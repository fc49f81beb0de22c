// Loaded into every process of a snippet, so that no address in the manual is ever looked up or called.
const { Socket } = require('node:net');

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [first, second] = args.flat();
  const host = typeof first === 'object' ? first.host : second;
  if (typeof host === 'string' && !['127.0.0.1', '::1', 'localhost'].includes(host)) {
    throw new Error(`A snippet tried to connect to ${host}.`);
  }
  return connect.apply(this, args);
};
