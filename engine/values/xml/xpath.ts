/** XPath 1.0 as Spark has it: a name matches whatever its namespace is, and a name with a prefix matches nothing. */
import type { Document, Node } from '@xmldom/xmldom';

import { RingsideError } from '../../errors/error.ts';
import { malformedRecord } from '../documents/records.ts';
import { isText, load, parseDom } from './parse.ts';

/** The part of the library that is used. Its own declarations would make a browser's globals visible in the whole project. */
interface Library {
  parse(path: string): { evaluate(options: object): Outcome };
}

interface Outcome {
  stringValue(): string;
  numberValue(): number;
  booleanValue(): boolean;
  toArray?(): Node[];
}

export interface XPathResult extends Omit<Outcome, 'toArray'> {
  /** The text of each text node or attribute that was selected, and NULL for each element. */
  nodeValues(): (string | null)[];
}

const NO_NAMESPACE = 'urn:ringside:none';

function invalidPath(path: string, problem: string): RingsideError {
  return new RingsideError('INVALID_XPATH', `The XPath '${path}' ${problem}.`);
}

function attempt<Result>(path: string, problem: string, action: () => Result): Result {
  try {
    return action();
  } catch {
    throw invalidPath(path, problem);
  }
}

/** Text and CDATA that stand side by side are one node, whose value Java takes from the first. */
function nodeValues(outcome: Outcome, path: string): (string | null)[] {
  const nodes = outcome.toArray?.();
  if (!nodes) throw invalidPath(path, 'does not select nodes');
  return nodes.filter((node) => !isText(node) || !isText(node.previousSibling)).map((node) => node.nodeValue);
}

/** The library matches a node that has a prefix by its local name only if it is in no namespace. */
function dropNamespaces(document: Document): void {
  for (const element of Array.from(document.getElementsByTagName('*'))) {
    for (const node of [element, ...element.attributes]) {
      if (node.prefix && node.prefix !== 'xmlns') Object.assign(node, { namespaceURI: null });
    }
  }
}

export function compileXPath(path: string): (xml: string) => XPathResult {
  const library = load('xpath') as Library;
  const compiled = attempt(path, 'is malformed', () => library.parse(path));

  return (xml) => {
    const node = parseDom(xml);
    if (!node) throw malformedRecord(xml, 'XPath needs well-formed XML that declares no entities of its own.');
    dropNamespaces(node);

    const options = { node, allowAnyNamespaceForNoPrefix: true, namespaces: () => NO_NAMESPACE };
    const outcome = attempt(path, 'cannot be evaluated', () => compiled.evaluate(options));
    return {
      stringValue: () => outcome.stringValue(),
      numberValue: () => outcome.numberValue(),
      booleanValue: () => outcome.booleanValue(),
      nodeValues: () => nodeValues(outcome, path),
    };
  };
}
