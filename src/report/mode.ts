/** What a run did with its fixes, which decides how a report speaks of them. */
export interface Mode {
  /** The fixes were written, to the files or to stdout. */
  readonly writes: boolean;
  /** Every finding counts as a failure, fixable or not. */
  readonly check: boolean;
  readonly quiet: boolean;
  readonly verbose: boolean;
}
