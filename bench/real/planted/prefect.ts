import type { Call, Plant, Reading } from './readings.ts';

const PAGE = 200;

const KINDS = [
  'flows',
  'flow_runs',
  'task_runs',
  'deployments',
  'work_pools',
  'work_queues',
  'variables',
  'artifacts',
  'saved_searches',
  'concurrency_limits',
  'v2/concurrency_limits',
  'logs',
];

/** The server works these out from the time of the request. */
const ESTIMATES = ['estimated_run_time', 'estimated_start_time_delta'];

async function allPages(call: Call, path: string, offset = 0): Promise<unknown[]> {
  const items: unknown[] = await call('POST', path, { limit: PAGE, offset });
  return items.length < PAGE ? items : [...items, ...(await allPages(call, path, offset + PAGE))];
}

/** Some creates return or overwrite the thing that has the name already, so the names are those that a tool would guess. */
async function plantNamed(call: Call, name: string): Promise<Reading[]> {
  const key = name.replaceAll('-', '_');
  const flow = await call('POST', '/flows/', { name, tags: ['planted'] });
  await call('POST', '/work_pools/', { name, type: 'process' });
  await call('POST', `/work_pools/${name}/queues`, { name });
  await call('POST', `/work_pools/${name}/workers/heartbeat`, { name });
  const schedules = [{ schedule: { interval: 3600 }, active: true }];
  const deployment = await call('POST', '/deployments/', { name, flow_id: flow.id, work_pool_name: name, schedules });
  const run = await call('POST', `/deployments/${deployment.id}/create_flow_run`, { name });
  await call('POST', `/flow_runs/${run.id}/input`, { key: name, value: '"planted"' });
  await call('POST', '/task_runs/', { name, flow_run_id: run.id, task_key: name, dynamic_key: '0' });
  await call('POST', '/logs/', [{ name, level: 20, message: 'Planted', timestamp: run.created, flow_run_id: run.id }]);
  await call('POST', '/variables/', { name: key, value: 'planted' });
  await call('POST', '/artifacts/', { key: name, type: 'markdown', data: 'Planted' });
  await call('PUT', '/saved_searches/', { name, filters: [] });
  await call('POST', '/concurrency_limits/', { tag: name, concurrency_limit: 3 });
  await call('POST', '/v2/concurrency_limits/', { name, limit: 3 });

  const lists = {
    [`queues of ${name}`]: `/work_pools/${name}/queues/filter`,
    [`workers of ${name}`]: `/work_pools/${name}/workers/filter`,
  };
  return [
    // A worker counts as offline once its last heartbeat is old enough.
    ...Object.entries(lists).map(([name, path]) => ({ name, read: () => allPages(call, path), ignore: ['status'] })),
    { name: `inputs of ${name}`, read: () => call('POST', `/flow_runs/${run.id}/input/filter`, { prefix: '' }) },
    { name: `states of ${name}`, read: () => call('GET', `/flow_run_states/?flow_run_id=${run.id}`) },
    { name: `latest artifact of ${name}`, read: () => call('GET', `/artifacts/${name}/latest`) },
  ];
}

export const plantPrefect: Plant = async (call) => {
  const readings: Reading[] = [];
  // The last two are among the examples in its document.
  for (const name of ['test', 'my-flow', 'my-deployment']) readings.push(...(await plantNamed(call, name)));
  const lists = KINDS.map((name) => ({ name, read: () => allPages(call, `/${name}/filter`) }));
  return [...readings, ...lists.map((list) => ({ ...list, open: true, ignore: ESTIMATES }))];
};
