// The ceiling: the measured routes with no credentials, no validation and no state.
import express from 'express';

const time = new Date().toISOString();
const conversation = { project_id: 'proj_1', name: null, status: 'open', created_at: time, updated_at: time };

express()
  .get('/api/v1/conversations/:id', ({ params }, response) => response.json({ id: params.id, ...conversation }))
  .post('/api/v1/conversations/:id/messages', express.json(), ({ body }, response) =>
    response.status(201).json({ document_id: 'doc_1', role: body.role, content: body.message, position: 0 }),
  )
  .listen(Number(process.argv.at(-1)), '127.0.0.1');
