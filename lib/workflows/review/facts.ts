/** What a round keeps from before the agent runs, and what it reads again afterwards. */

import type { Section } from "../../engine/workflow.ts";
import type { Pull, Review } from "../../github/model.ts";
import type { History } from "./history.ts";
import type { ReviewMemory } from "./memory.ts";
import type { Piece } from "./parts.ts";
import type { Round } from "./rounds.ts";

export interface File {
  readonly path: string;
  readonly oldPath: string;
  /** Changes whenever the file's content does. */
  readonly version: string;
  /** How many rows of its diff earlier rounds have read. */
  readonly read?: number;
  /** For placing comments. A very large change has it only for the files that this round shows. */
  readonly patch?: string;
}

export interface Facts {
  readonly number: number;
  readonly key: string;
  /** What is read: the base branch, the merge base and the head. */
  readonly branch: string;
  readonly base: string;
  readonly head: string;
  /** In git's order. */
  readonly files: readonly File[];
  /** What each prompt holds of the diff. */
  readonly parts: readonly (readonly Piece[])[];
  readonly onlyEdits: readonly string[];
  readonly unreadable: readonly string[];
  readonly ignored: readonly string[];
  readonly selfMarked: readonly string[];
  /** How many rounds came before, and what the agent was shown of them. */
  readonly rounds: number;
  readonly history: History;
  /** For the second look. */
  readonly background: readonly Section[];
  readonly isByOutsider: boolean;
  readonly isForMaintainer: boolean;
  readonly isSpec: boolean;
  readonly reviewersAsked: readonly string[];
  /** The limits that this round counts against. */
  readonly counted?: ReviewMemory;
  /** The comments that say an automatic review failed, which this one makes untrue, and the runs that they record. */
  readonly failures: readonly { readonly id: number; readonly paid: readonly number[] }[];
}

export interface Now {
  readonly pull: Pull;
  /** The merge base. It is fetched again only if the round could end in an approval. */
  readonly base: string;
  readonly reviews: readonly Review[];
  /** Without this one, which an earlier attempt may have posted. */
  readonly rounds: readonly Round[];
  readonly history: History;
  /** The stakeholders of the changed files, and those of them who can be called maintainers. */
  readonly owners: readonly string[];
  readonly maintainers: readonly string[];
}
