// A generated validator gets zod from here, so that it works whichever zod the user's project has, or none.
export * from 'zod';
