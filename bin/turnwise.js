#!/usr/bin/env node
await import('../packages/cli/dist/main.js');
