/** The part of pino's interface that the engine uses. Only a process in a pod loads pino itself. */
export interface Log {
  info(details: object, message: string): void;
  warn(details: object, message: string): void;
}

/** On a terminal, only what went wrong is worth a line. */
export const terminalLog: Log = {
  info: () => undefined,
  warn: (_details, message) => void process.stderr.write(`Warning: ${message}\n`),
};
