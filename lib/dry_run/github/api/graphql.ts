/** The corner of GitHub's GraphQL API that Ozma uses. */

import { buildSchema, graphql, GraphQLError } from "graphql";
import { closingReferences } from "../model/pulls.ts";
import { publishedComments } from "../model/reviews.ts";
import type { InlineComment, Minimizable, PullThread, Thread } from "../model/state.ts";
import { sameName, type Store } from "../model/store.ts";
import type { Json } from "../shapes/repository.ts";

const connection = (node: string): string =>
  `type ${node}Connection { totalCount: Int!, pageInfo: PageInfo!, nodes: [${node}] }`;

const SCHEMA = buildSchema(`
  scalar DateTime
  scalar BigInt
  type Query { repository(owner: String!, name: String!): Repository, viewer: User! }
  type Mutation {
    resolveReviewThread(input: ResolveReviewThreadInput!): ResolveReviewThreadPayload
    minimizeComment(input: MinimizeCommentInput!): MinimizeCommentPayload
  }
  enum ReportedContentClassifiers { ABUSE, DUPLICATE, OFF_TOPIC, OUTDATED, RESOLVED, SPAM }
  input MinimizeCommentInput { subjectId: ID!, classifier: ReportedContentClassifiers! }
  type MinimizeCommentPayload { clientMutationId: String, minimizedComment: Minimizable }
  type Minimizable { isMinimized: Boolean!, minimizedReason: String }
  input ResolveReviewThreadInput { threadId: ID! }
  type ResolveReviewThreadPayload { thread: PullRequestReviewThread }
  type Repository { nameWithOwner: String!, issue(number: Int!): Issue, pullRequest(number: Int!): PullRequest }
  type Issue {
    number: Int!
    repository: Repository!
    lastEditedAt: DateTime
    userContentEdits(first: Int, after: String): UserContentEditConnection
  }
  type UserContentEdit { editedAt: DateTime!, diff: String }
  type PullRequest {
    number: Int!
    lastEditedAt: DateTime
    userContentEdits(first: Int, after: String): UserContentEditConnection
    reviews(last: Int!): PullRequestReviewConnection
    closingIssuesReferences(first: Int, after: String): IssueConnection
    reviewThreads(first: Int, after: String): PullRequestReviewThreadConnection!
  }
  type PullRequestReview { fullDatabaseId: BigInt, lastEditedAt: DateTime }
  type PullRequestReviewConnection { nodes: [PullRequestReview] }
  type PullRequestReviewThread {
    id: ID!
    isResolved: Boolean!
    resolvedBy: User
    comments(first: Int, after: String): PullRequestReviewCommentConnection!
  }
  type User { login: String! }
  type PullRequestReviewComment { databaseId: Int, fullDatabaseId: BigInt }
  type PageInfo { hasNextPage: Boolean!, endCursor: String }
  ${["Issue", "UserContentEdit", "PullRequestReviewThread", "PullRequestReviewComment"].map(connection).join("\n")}
`);

function fail(type: string, message: string): never {
  throw new GraphQLError(message, { extensions: { type } });
}

function pages(all: readonly Json[]): (page: { first?: number; after?: string }) => Json {
  return ({ first, after }) => {
    if (typeof first !== "number") fail("MISSING_PAGINATION_BOUNDARIES", "You must provide a `first` or `last` value.");
    if (first > 100) fail("EXCESSIVE_PAGINATION", `Requesting ${first} records exceeds the \`first\` limit of 100.`);
    const start = after ? Number(atob(after)) : 0;
    const nodes = all.slice(start, start + first);
    const end = start + nodes.length;
    const pageInfo = { hasNextPage: end < all.length, endCursor: nodes.length ? btoa(String(end)) : null };
    return { totalCount: all.length, nodes, pageInfo };
  };
}

function issueNode(store: Store, { number, edits }: Thread): Json {
  return {
    number,
    repository: { nameWithOwner: store.fullName },
    lastEditedAt: edits.at(-1)?.editedAt,
    userContentEdits: pages(edits.map(({ editedAt, body }) => ({ editedAt, diff: body })).reverse()),
  };
}

function reviewThreadId(first: InlineComment): string {
  return `PRRT_${first.id}`;
}

function reviewThreadNode(thread: PullThread, first: InlineComment): Json {
  const comments = publishedComments(thread).filter(({ id, inReplyTo }) => (inReplyTo ?? id) === first.id);
  return {
    id: reviewThreadId(first),
    isResolved: first.resolved,
    resolvedBy: first.resolved ? { login: first.resolvedBy } : null,
    comments: pages(comments.map(({ id }) => ({ databaseId: id, fullDatabaseId: String(id) }))),
  };
}

function firstComments(thread: PullThread): InlineComment[] {
  return publishedComments(thread).filter((comment) => comment.inReplyTo === null);
}

function pullNode(store: Store, thread: PullThread): Json {
  const issues = closingReferences(store, thread).map(({ repository, number }) =>
    repository === store.fullName
      ? issueNode(store, store.thread(number))
      : { number, repository: { nameWithOwner: repository } }
  );
  return {
    ...issueNode(store, thread),
    reviews: ({ last }: { last: number }) => ({
      nodes: thread.pull.reviews.slice(-last).map(({ id, editedAt }) => ({
        fullDatabaseId: `${id}`,
        lastEditedAt: editedAt,
      })),
    }),
    closingIssuesReferences: pages(issues),
    reviewThreads: pages(firstComments(thread).map((first) => reviewThreadNode(thread, first))),
  };
}

function findMinimizable(store: Store, nodeId: string): Minimizable | undefined {
  const [kind, id] = nodeId.split("_");
  const posts = store.threads().flatMap(({ comments, pull }): (Minimizable & { id: number })[] =>
    ({ IC: comments, PRRC: pull?.inlineComments, PRR: pull?.reviews })[kind] ?? []
  );
  return posts.find((post) => post.id === Number(id));
}

function rootNode(store: Store): Json {
  const missing = (what: string): never => fail("NOT_FOUND", `Could not resolve to ${what}.`);
  const repository = {
    nameWithOwner: store.fullName,
    issue: ({ number }: { number: number }) => {
      const thread = store.threads().find((thread) => thread.number === number && !thread.pull);
      return issueNode(store, thread ?? missing(`an Issue with the number of ${number}`));
    },
    pullRequest: ({ number }: { number: number }) => {
      const thread = store.pulls().find((thread) => thread.number === number);
      return pullNode(store, thread ?? missing(`a PullRequest with the number of ${number}`));
    },
  };
  return {
    viewer: { login: store.state.botLogin },
    repository: ({ owner, name }: { owner: string; name: string }) =>
      sameName(`${owner}/${name}`, store.fullName)
        ? repository
        : missing(`a Repository with the name '${owner}/${name}'`),
    minimizeComment: ({ input: { subjectId, classifier } }: { input: { subjectId: string; classifier: string } }) => {
      const post = findMinimizable(store, subjectId) ?? missing(`a node with the global id of '${subjectId}'`);
      post.minimized = classifier.toLowerCase().replace("_", "-");
      return { minimizedComment: { isMinimized: true, minimizedReason: post.minimized } };
    },
    resolveReviewThread: ({ input: { threadId } }: { input: { threadId: string } }) => {
      for (const thread of store.pulls()) {
        const first = firstComments(thread).find((comment) => reviewThreadId(comment) === threadId);
        if (!first) continue;
        first.resolved = true;
        first.resolvedBy = store.state.botLogin;
        return { thread: reviewThreadNode(thread, first) };
      }
      return missing(`a node with the global id of '${threadId}'`);
    },
  };
}

/** Errors come in the body of a 200, each with GitHub's `type`. */
export async function answerGraphql(store: Store, body: unknown): Promise<Json> {
  const { query = "", variables } = body as { query?: string; variables?: Json };
  const { data, errors } = await graphql({
    schema: SCHEMA,
    source: query,
    variableValues: variables,
    rootValue: rootNode(store),
  });
  return {
    data,
    errors: errors?.map(({ extensions, path, locations, message }) => ({ ...extensions, path, locations, message })),
  };
}
