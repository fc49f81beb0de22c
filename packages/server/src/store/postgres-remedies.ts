const UNKNOWN_ISSUER = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT|CERT_UNTRUSTED/;
const UNCHECKED = 'To encrypt without checking who answers, use sslmode=no-verify.';

/** What to do about a failure to open a database, by its SQLSTATE or Node's error code. */
export function remedyFor(code = '', message = ''): string {
  if (code === '3D000') return 'Create it first, with createdb.';
  if (code === '42P07' || code === '42703') return 'Give Turnwise a database of its own.';
  if (code === '42501') return 'Grant its user the right to create tables, and make it the owner of those that exist.';
  if (code === '28000' && /no encryption|SSL off/.test(message)) {
    return 'It may take only encrypted connections: add sslmode=verify-full to the URL in --db, or check pg_hba.conf.';
  }
  if (code.startsWith('28')) return 'Check the user and the password in --db.';
  if (code === 'ERR_INVALID_URL') {
    return 'Write postgres://USER:PASSWORD@HOST:PORT/NAME, with each part percent-encoded.';
  }
  if (UNKNOWN_ISSUER.test(code)) {
    return (
      'Its certificate comes from an authority that Node does not trust, and unlike psql, Turnwise checks it under ' +
      `sslmode=require too. Name that authority in --db, with sslmode=verify-full&sslrootcert=/path/to/ca.pem. ${UNCHECKED}`
    );
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') return `In --db, use a host name that its certificate has. ${UNCHECKED}`;
  if (/^CERT_(HAS_EXPIRED|NOT_YET_VALID)$/.test(code)) return "Renew its certificate, or check this machine's clock.";
  if (/^(ENOENT|EACCES|EISDIR)$/.test(code) && !message.startsWith('connect')) {
    return 'Check the files that sslrootcert, sslcert and sslkey name in --db.';
  }
  if (/does not support SSL/.test(message)) return 'Turn on ssl in its settings, or use sslmode=disable in --db.';
  return 'Check that it is running, and check the URL in --db.';
}
