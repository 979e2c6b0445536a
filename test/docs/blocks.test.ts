/** What can be said of the manual's code without running it. */
import { expect, test } from '@jest/globals';
import { parseAllDocuments } from 'yaml';

import { commandLine } from '../../cli/command-line.ts';
import { exitCodes } from '../../cli/exit.ts';
import { checkFields } from '../../cli/submit/spec.ts';
import { settingsInFile } from '../../engine/config/properties.ts';
import { parseScript } from '../../engine/sql/parse.ts';
import { jobDefinition } from '../../operator/api/job.ts';
import { API_VERSION } from '../../operator/api/metadata.ts';
import { ringDefinition } from '../../operator/api/ring.ts';
import { scheduledJobDefinition } from '../../operator/api/scheduled-job.ts';
import { blocksIn, pages } from './blocks.ts';

const definitions = [jobDefinition, ringDefinition, scheduledJobDefinition];

test.each(blocksIn('sql'))('the SQL at $place parses', ({ code }) => {
  expect(parseScript(code)).not.toEqual([]);
});

test.each(blocksIn('properties'))('the settings at $place exist', ({ code, place }) => {
  expect(settingsInFile(code, place).entries()).not.toEqual({});
});

const manifests = blocksIn('yaml')
  .flatMap(({ place, code }) => parseAllDocuments(code).map((document) => ({ place, ...document.toJS() })))
  .filter(({ apiVersion = API_VERSION, spec }) => spec && apiVersion.startsWith('ringside'));

test.each(manifests)('the spec at $place fits its schema', ({ apiVersion = API_VERSION, kind, spec }) => {
  const problems = definitions
    .filter((definition) => (kind ?? definition.kind) === definition.kind)
    .map((definition) => {
      try {
        checkFields(spec, definition.spec, 'spec');
        return 'none';
      } catch (error) {
        return String(error);
      }
    });
  expect([apiVersion, problems]).toEqual([API_VERSION, expect.arrayContaining(['none'])]);
});

const commands = blocksIn('sh').flatMap(({ place, code }) =>
  [...code.replaceAll('\\\n', ' ').matchAll(/(?:^|\| |--no )ringside ((?:"[^"]*"|'[^']*'|[^\n"'|>&#])*)/gm)].map(
    ([, words]) => ({ place, words }),
  ),
);

test.each(commands)('the command at $place has flags that exist', ({ words }) => {
  const args = [...words.matchAll(/(?:"[^"]*"|'[^']*'|[^\s"'])+/g)].map(([word]) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'),
  );
  const program = commandLine();
  const refusals: string[] = [];
  for (const command of [program, ...program.commands]) {
    command.exitOverride().configureOutput({ writeOut: () => undefined, writeErr: (text) => refusals.push(text) });
    if (command !== program) command.action(() => undefined);
  }

  try {
    program.parse(args, { from: 'user' });
  } catch {
    // Help ends in this way too, but with nothing on standard error.
  }
  expect(refusals).toEqual([]);
});

test('the page of the command line has every command and exit status, and each command has examples', () => {
  const page = pages.get('docs/command-line.md');
  const program = commandLine();
  const shown = program.createHelp().visibleCommands(program);

  for (const command of shown.filter((each) => each.name() !== 'help')) {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toMatch(new RegExp(`Examples:[^]*ringside ${command.name()}\\b`));
    expect(page).toMatch(new RegExp(`^\\|[^|]*\`${command.name()}\\b`, 'm'));
  }
  for (const { code } of Object.values(exitCodes)) expect(page).toMatch(new RegExp(`^\\| ${code} `, 'm'));
});
