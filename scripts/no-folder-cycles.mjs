// An ESLint rule: no chain of imports may lead from a folder back into it. A folder and its subfolder count as two, and
// so do imports of types. Files of one folder may import each other, which is where a recursive language has its recursion.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import typescript from 'typescript';

/** For each folder under `root`, the folders from which its files import. */
function importGraph(root) {
  const graph = new Map();
  for (const name of readdirSync(root, { recursive: true }).filter((each) => each.endsWith('.ts'))) {
    const folder = dirname(join(root, name));
    const targets = graph.get(folder) ?? graph.set(folder, new Set()).get(folder);
    for (const { fileName } of typescript.preProcessFile(readFileSync(join(root, name), 'utf8')).importedFiles)
      if (fileName.startsWith('.')) targets.add(dirname(resolve(folder, fileName)));
  }
  return graph;
}

/** A shortest chain of folders from one to another, if there is any. */
function chain(graph, from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [folder, path] of chains)
    for (const next of graph.get(folder) ?? []) if (!chains.has(next)) chains.set(next, [...path, next]);
  return chains.get(to);
}

export function noFolderCycles(root) {
  const graph = importGraph(root);
  return {
    create(context) {
      const own = dirname(context.filename);
      const visit = ({ source }) => {
        const target = source?.value.startsWith('.') ? dirname(resolve(own, source.value)) : own;
        const back = target !== own && chain(graph, target, own);
        if (!back) return;
        const folders = [own, ...back].map((folder) => relative(root, folder) || '.');
        context.report({ node: source, message: `This import closes a cycle of folders: ${folders.join(' → ')}.` });
      };
      return { ImportDeclaration: visit, ExportNamedDeclaration: visit, ExportAllDeclaration: visit };
    },
  };
}
