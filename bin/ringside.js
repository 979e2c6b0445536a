#!/usr/bin/env node
// This file must run on any Node, so that an old one gets an explanation rather than a syntax error.
import { existsSync } from 'node:fs';
import module from 'node:module';

const [major, minor] = process.versions.node.split('.').map(Number);
const main = new URL('../dist/cli/main.js', import.meta.url);

if (major < 22 || (major === 22 && minor < 19)) {
  console.error(
    `Ringside needs Node 22.19 or later, and this is ${process.versions.node}.\n` +
      'Upgrade Node, or run `npm install --save-dev node@24` in your project and then use `npx --no ringside`.',
  );
  process.exitCode = 1;
} else if (!existsSync(main)) {
  console.error('Ringside has not been built. Run `make build` in its folder.');
  process.exitCode = 1;
} else {
  module.enableCompileCache();
  import(main.href);
}
