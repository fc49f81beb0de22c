import { readFileSync } from 'node:fs';
import tls from 'node:tls';

/** Node has it from 22.15 on. It knows of the system's store, where Node was told to use that. */
const { getCACertificates } = tls as { getCACertificates?: () => string[] };

/** All that Node trusts, and `ca`. Naming any CA to Node replaces its own list, `NODE_EXTRA_CA_CERTS` included. */
export function trustedCertificates(ca: string, env: NodeJS.ProcessEnv): string[] {
  return [...(getCACertificates?.() ?? tls.rootCertificates), ...extraCertificates(env.NODE_EXTRA_CA_CERTS), ca];
}

function extraCertificates(file: string | undefined): string[] {
  try {
    return file ? [readFileSync(file, 'utf8')] : [];
  } catch {
    // Node has warned of a file that it cannot read, and gone on without it.
    return [];
  }
}
