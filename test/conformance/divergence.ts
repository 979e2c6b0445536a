/** Where the session is no longer as Spark's was, because a statement that Spark carried out was refused. */
const SETTING = /^\s*(?:set\s+(?!var\b|variable\b)|reset\s+)([\w.:]+)/i;
const CHANGE =
  /^\s*(?:with\b.*?)?\b(create|drop|alter|insert|truncate|declare|set|analyze|comment|use)\s+(?:(?:or|replace|global|temp|temporary|table|view|function|database|schema|var|variable|into|overwrite|if|not|exists|on)\s+|\(\s*)*([\w.`]+)/is;

function wordsOf(sql: string): string[] {
  return sql.toLowerCase().match(/\w+/g) ?? [];
}

export class Divergence {
  readonly #settings = new Set<string>();
  /** Tables, views, functions and variables, by the last part of their names. */
  readonly #names = new Set<string>();

  /** Whether another answer than Spark's is to be expected. */
  affects(sql: string): boolean {
    const listsAll = /^\s*show\s+(tables|views)/i.test(sql) && this.#names.size > 0;
    return this.#settings.size > 0 || listsAll || wordsOf(sql).some((word) => this.#names.has(word));
  }

  refuseSetting(key: string): void {
    this.#settings.add(key);
  }

  /** `agreed` is whether the statement succeeded, or failed, both here and in Spark. */
  follow(text: string, agreed: boolean): void {
    const sql = text.replace(/--.*|\/\*[^]*?\*\//g, '');
    const setting = SETTING.exec(sql)?.[1];
    if (setting?.startsWith('spark.')) {
      if (agreed) this.#settings.delete(setting);
      else if (sql.includes('=')) this.#settings.add(setting);
      return;
    }

    const [heading = '', verb = '', target = ''] = CHANGE.exec(sql) ?? [];
    // What a statement changes is not plain to see when its name is computed, or when it has many targets.
    const unclear = /identifier\s*\(|^\s*execute\b|\binsert\b.*\binsert\b/is.test(sql);
    const names = unclear
      ? [...sql.matchAll(/(?:into|identifier\s*\(')\s*(\w+)/gi)].map(([, name]) => name.toLowerCase())
      : [];
    names.push(...wordsOf(target).slice(-1));

    const inherits = /^(create|insert|set|alter|declare)$/i.test(verb) && this.affects(sql.slice(heading.length));
    for (const name of names) {
      if (!agreed || inherits) this.#names.add(name);
      else if (/^(create|drop|declare)$/i.test(verb)) this.#names.delete(name);
    }
  }
}
