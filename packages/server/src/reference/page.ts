/** The reference of one API, with links to the others. The names come from the registry, never from a request. */
export function referencePage(name: string, names: string[]): string {
  const link = (other: string) =>
    `<a href="/docs/${other}"${other === name ? ' aria-current="page"' : ''}>${other}</a>`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name} · Turnwise API reference</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/docs/assets/swagger-ui.css">
<link rel="stylesheet" href="/docs/assets/page.css">
</head>
<body>
<header class="turnwise">
<strong>Turnwise</strong>
<nav aria-label="APIs">${names.map(link).join('')}</nav>
<a href="/specs/${name}.contract.json">The vendor's contract</a>
</header>
<main data-spec="/specs/${name}.reference.json"><noscript>This page needs JavaScript.</noscript></main>
<script src="/docs/assets/swagger-ui-bundle.js"></script>
<script src="/docs/assets/page.js"></script>
</body>
</html>
`;
}

export const pageScript: string = `const domNode = document.querySelector('main');
SwaggerUIBundle({ domNode, url: domNode.dataset.spec, deepLinking: true, validatorUrl: null,
  displayOperationId: true, showExtensions: true });
`;

export const pageStyle: string = `body { margin: 0; }
.turnwise { display: flex; flex-wrap: wrap; align-items: center; gap: 8px 24px; padding: 10px 20px;
  background: #1f2933; color: #fff; font: 15px/1.4 system-ui, sans-serif; }
.turnwise nav { display: flex; flex: 1; gap: 4px; }
.turnwise a { color: #d9e2ec; }
.turnwise nav a { padding: 6px 12px; border-radius: 4px; text-decoration: none; }
.turnwise nav a:hover { background: #3e4c59; }
.turnwise nav a[aria-current] { background: #fff; color: #1f2933; font-weight: 600; }
.swagger-ui .info { margin: 30px 0; }
`;
