const FRAMING = /^(host|content-length|transfer-encoding|connection|keep-alive|upgrade|te|trailer|expect|proxy-.*)$/i;

/** Whether HTTP allows this as a header's name. */
export const isHeaderName = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name);

/** Whether this stays within its header: it has no control character but the tab. */
export const isHeaderValue = (value: string): boolean => !/[^\t\P{Cc}]/u.test(value);

/** Whether the header steers the connection or the framing, which only the HTTP client may do. */
export const isFramingHeader = (name: string): boolean => FRAMING.test(name);
