import type { Call, Plant, Reading } from './readings.ts';

const PAGE = 50;

const IN_REPOSITORY = [
  'issues?state=all',
  'issues/comments',
  'issues/1/reactions',
  'issues/1/times',
  'issues/1/subscriptions',
  'labels',
  'milestones?state=all',
  'branches',
  'branch_protections',
  'tags',
  'releases',
  'contents',
  'collaborators',
  'topics',
  'keys',
  'wiki/pages',
];

/** The names are those that a tool would guess, or find in an example. Being the first, the things have the lowest ids. */
async function plantFor(call: Call, user: string, org: string): Promise<Reading[]> {
  await call('PATCH', '/user/settings', { full_name: `User ${user}`, location: 'Lisbon', description: 'Planted' });
  await call('POST', '/user/emails', { emails: [`${user}.work@example.invalid`] });
  await call('POST', '/orgs', { username: org, description: 'Planted' });
  await call('POST', `/orgs/${org}/teams`, { name: 'developers', permission: 'read', units: ['repo.code'] });
  await call('POST', `/orgs/${org}/labels`, { name: 'urgent', color: '#ff0000' });
  await call('POST', '/user/repos', { name: 'test', auto_init: true });
  await call('POST', `/orgs/${org}/repos`, { name: 'repo', auto_init: true, private: true });

  const repositories = [`/repos/${user}/test`, `/repos/${org}/repo`];
  for (const path of repositories) {
    const label = await call('POST', `${path}/labels`, { name: 'bug', color: '#ee0701' });
    const milestone = await call('POST', `${path}/milestones`, { title: 'v1.0' });
    await call('POST', `${path}/issues`, { title: 'First', body: 'Text', labels: [label.id], milestone: milestone.id });
    await call('POST', `${path}/issues/1/comments`, { body: 'A comment' });
    await call('POST', `${path}/branches`, { new_branch_name: 'develop' });
    await call('POST', `${path}/releases`, { tag_name: 'v1.0', name: 'First release' });
    await call('POST', `${path}/wiki/new`, { title: 'Home', content_base64: btoa('Welcome') });
    await call('PUT', `${path}/topics/notes`);
  }
  await call('PUT', `/user/starred/${user}/test`);

  const reading = (path: string): Reading => ({ name: `${user} ${path}`, read: () => call('GET', path) });
  const openList = (path: string): Reading => ({ ...reading(path), open: true, read: () => allPages(call, path) });
  const account = ['', '/settings', '/following', '/blocks'].map((path) => `/user${path}`);
  const organisation = ['', '/teams', '/labels', '/members', '/public_members', '/blocks', '/repos'];
  return [
    ...account.map(reading),
    ...organisation.map((path) => reading(`/orgs/${org}${path}`)),
    ...repositories.flatMap((path) => IN_REPOSITORY.map((part) => reading(`${path}/${part}`))),
    ...['repos', 'orgs', 'keys', 'gpg_keys', 'starred', 'subscriptions'].map((kind) => openList(`/user/${kind}`)),
    { ...reading('/user/emails'), open: true },
  ];
}

async function allPages(call: Call, path: string, page = 1): Promise<unknown[]> {
  const items: unknown[] = await call('GET', `${path}?limit=${PAGE}&page=${page}`);
  return items.length < PAGE ? items : [...items, ...(await allPages(call, path, page + 1))];
}

export const plantGitea: Plant = async (one, two) => {
  const readings = [...(await plantFor(one, 'one', 'acme')), ...(await plantFor(two, 'two', 'example'))];
  await one('PUT', '/user/following/two');
  // Each user gets an unread notification, which a request with no parameter at all can mark as read.
  await one('POST', '/repos/two/test/issues/1/comments', { body: 'From one' });
  await two('POST', '/repos/one/test/issues/1/comments', { body: 'From two' });
  const notifications = Object.entries({ one, two }).map(([user, call]) => ({
    name: `${user} /notifications`,
    read: () => call('GET', `/repos/${user}/test/notifications?all=true`),
  }));
  // A user's count of stars, which every thing of theirs shows, follows the open list of starred repositories.
  return [...readings, ...notifications].map((reading) => ({ ...reading, ignore: ['starred_repos_count'] }));
};
