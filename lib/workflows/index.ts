// Generated from lib/workflows by `deno task generate`.

import { manifest as announceReady } from "./announce-ready/manifest.ts";
import { manifest as answer } from "./answer/manifest.ts";
import { manifest as enforce } from "./enforce/manifest.ts";
import { manifest as help } from "./help/manifest.ts";
import { manifest as implementation } from "./implementation/manifest.ts";
import { manifest as learn } from "./learn/manifest.ts";
import { manifest as planApproved } from "./plan-approved/manifest.ts";
import { manifest as prComment } from "./pr-comment/manifest.ts";
import { manifest as review } from "./review/manifest.ts";
import { manifest as spec } from "./spec/manifest.ts";
import { manifest as sweep } from "./sweep/manifest.ts";
import { manifest as triage } from "./triage/manifest.ts";
import { manifest as unreadyAssignment } from "./unready-assignment/manifest.ts";
import { manifest as verify } from "./verify/manifest.ts";

export const MANIFESTS = [
  announceReady,
  answer,
  enforce,
  help,
  implementation,
  learn,
  planApproved,
  prComment,
  review,
  spec,
  sweep,
  triage,
  unreadyAssignment,
  verify,
];
