import { Command } from 'commander';

const EXAMPLES = `
In a project that exists, it adds what is missing and replaces nothing.

Examples:
  ringside init totals
  ringside init`;

export function initCommand(): Command {
  return new Command('init')
    .description('start a typed project with one job')
    .argument('[folder]', 'where to put it', '.')
    .addHelpText('after', EXAMPLES)
    .action(async (folder: string) => {
      const { initProject } = await import('../init.ts');
      initProject(folder);
    });
}
