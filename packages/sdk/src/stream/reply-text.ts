/** Far more than a model writes in one reply. Keeping no more holds memory flat however long a stream runs. */
const KEPT_LENGTH = 2 ** 20;

const PIECES_PER_JOIN = 512;

/** The text of a reply, gathered piece by piece. */
export class ReplyText {
  /** Text beyond this length is dropped. */
  limit = KEPT_LENGTH;
  isCut = false;
  length = 0;
  #joined = '';
  // Appending each piece to a string would keep a node for it, many times its size.
  #pieces: string[] = [];

  add(piece: string): void {
    this.length += piece.length;
    if (this.length > this.limit) this.isCut = true;
    if (!this.isCut && this.#pieces.push(piece) === PIECES_PER_JOIN) this.toString();
  }

  toString(): string {
    this.#joined += this.#pieces.join('');
    this.#pieces = [];
    return this.#joined;
  }
}
