import { describe, expect, it } from 'vitest';
import { applyOverlay } from '../scripts/overlay.ts';

const document = { pet: { required: ['id'], size: { max: 1 } }, list: [{ old: true }, { old: true }, { old: false }] };
const apply = (...actions: object[]) =>
  applyOverlay(document, { overlay: '1.0.0', actions: actions.map((action) => ({ description: 'Why.', ...action })) });

describe('applyOverlay', () => {
  it('merges objects, appends to lists and leaves its input alone', () => {
    const result = apply({ target: '$.pet', update: { required: ['name'], size: { min: 0 } } });
    expect(result.pet).toEqual({ required: ['id', 'name'], size: { max: 1, min: 0 } });
    expect(document.pet).toEqual({ required: ['id'], size: { max: 1 } });
  });

  it('removes every item that matches', () => {
    expect(apply({ target: '$.list[?@.old == true]', remove: true }).list).toEqual([{ old: false }]);
  });

  it('gives each match its own copy of an update', () => {
    const { list } = apply(
      { target: '$.list[*]', update: { tags: [] } },
      { target: '$.list[0].tags', update: 'first' },
    );
    expect(list).toMatchObject([{ tags: ['first'] }, { tags: [] }, { tags: [] }]);
  });

  it('matches against what earlier actions left', () => {
    const removal = { target: '$.pet', remove: true };
    expect(() => apply(removal, removal)).toThrow('Action 2: $.pet matches nothing');
  });

  it.each([
    [{ target: '$.pet', update: {}, description: '' }, 'has no reason'],
    [{ target: '$.pet' }, 'does nothing'],
    [{ target: '$.pet.size.max', update: 2 }, 'cannot take this update'],
    [{ update: {} }, 'no "target"'],
  ])('refuses %j', (action, message) => {
    expect(() => apply(action)).toThrow(message);
  });
});
