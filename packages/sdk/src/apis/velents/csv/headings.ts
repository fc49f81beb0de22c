const TEMPLATE_HEADINGS = ['phone', 'phonenumber'];
const OTHER_HEADINGS = [
  /^(phone|mobile|mobilephone|cell|cellphone|tel|telephone|whatsapp|msisdn)(number|no)?$/,
  /^(رقم)?(ال)?(جوال|هاتف|موبايل|محمول|تليفون|تلفون|واتساب)$/,
];

/** Says how surely a heading names the phone: 0 is surest, and -1 is not at all. */
export type PhoneRank = (heading: string) => number;

export function phoneRank(phoneColumn: string | undefined): PhoneRank {
  if (phoneColumn !== undefined) {
    return (heading) => (heading && (plain(heading) || heading) === (plain(phoneColumn) || phoneColumn) ? 0 : -1);
  }
  return (heading) => {
    const name = plain(heading);
    return OTHER_HEADINGS.some((other) => other.test(name)) && !TEMPLATE_HEADINGS.includes(name)
      ? TEMPLATE_HEADINGS.length
      : TEMPLATE_HEADINGS.indexOf(name);
  };
}

/** A heading without what people vary: case, spacing, punctuation, and the width or stretch of letters. */
export function plain(heading: string): string {
  return heading
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]|\u0640/gu, '');
}
